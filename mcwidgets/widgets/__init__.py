"""The Explorer, and its panels: each is a widget of its own that takes a Workspace."""

from .app import App
from .data_panel import DataPanel
from .explorer import Explorer
from .export import ExportPanel
from .findings import FindingsPanel
from .importer import ImportPanel
from .landscape_panel import LandscapePanel
from .legend import Legend
from .lesson import Lesson
from .master_panel import MasterPanel
from .misfit import MisfitMeter
from .options_panel import OptionsPanel
from .prediction_panel import PredictionPanel
from .prior_panel import PriorPanel
from .rheology_panel import RheologyPanel
from .shared_panel import SharedPanel
from .shift_panel import ShiftPanel
from .subset_panel import SubsetPanel
from .table import ShiftTable
from .toolbar import Toolbar
from .transition_panel import TransitionPanel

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
    "MasterPanel",
    "MisfitMeter",
    "OptionsPanel",
    "PredictionPanel",
    "PriorPanel",
    "RheologyPanel",
    "SharedPanel",
    "ShiftPanel",
    "ShiftTable",
    "SubsetPanel",
    "Toolbar",
    "TransitionPanel",
]
