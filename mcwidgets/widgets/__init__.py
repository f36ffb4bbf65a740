"""The Explorer, and its panels: each is a widget of its own that takes a Workspace.

Start at `explorer`, which puts `panels/` together; those are made of `parts/`. `lesson/` teaches, and `app`
is the start page of a hosted copy.
"""

from .app import App
from .explorer import Explorer
from .lesson.lesson import Lesson
from .panels.analyses.lifetime import LifetimePanel
from .panels.analyses.prediction import PredictionPanel
from .panels.analyses.rheology import RheologyPanel
from .panels.analyses.spectrum import SpectrumPanel
from .panels.analyses.subsets import SubsetPanel
from .panels.analyses.transition import TransitionPanel
from .panels.data import DataPanel
from .panels.files.export import ExportPanel
from .panels.files.importer import ImportPanel
from .panels.findings import FindingsPanel
from .panels.landscape import LandscapePanel
from .panels.legend import Legend
from .panels.master import MasterPanel
from .panels.misfit import MisfitMeter
from .panels.options import OptionsPanel
from .panels.prior import PriorPanel
from .panels.shared import SharedPanel
from .panels.shifts import ShiftPanel
from .panels.specimens import SpecimenPanel
from .panels.table import ShiftTable
from .panels.toolbar import Toolbar

__all__ = [
    "App",
    "DataPanel",
    "Explorer",
    "ExportPanel",
    "FindingsPanel",
    "ImportPanel",
    "LandscapePanel",
    "Legend",
    "Lesson",
    "LifetimePanel",
    "MasterPanel",
    "MisfitMeter",
    "OptionsPanel",
    "PredictionPanel",
    "PriorPanel",
    "RheologyPanel",
    "SharedPanel",
    "ShiftPanel",
    "ShiftTable",
    "SpecimenPanel",
    "SpectrumPanel",
    "SubsetPanel",
    "Toolbar",
    "TransitionPanel",
]
