"""The Explorer, and its panels: each is a widget of its own that takes a Workspace.

Start at `explorer`, which puts `panels/` together; those are made of `parts/`. `lesson/` teaches, and `app`
is the start page of a hosted copy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .app import App
    from .explorer import Explorer
    from .lesson.lesson import Lesson
    from .panels.analyses.formula import FormulaPanel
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
    from .panels.measured.panel import MeasuredPanel
    from .panels.misfit import MisfitMeter
    from .panels.options import OptionsPanel
    from .panels.prior import PriorPanel
    from .panels.shared import SharedPanel
    from .panels.shifts import ShiftPanel
    from .panels.specimens import SpecimenPanel
    from .panels.table import ShiftTable
    from .panels.toolbar import Toolbar

# Loaded on first use, so that a lesson does not wait for the Explorer's panels, the readers and the writers.
_LAZY = {
    "App": ".app",
    "Explorer": ".explorer",
    "Lesson": ".lesson.lesson",
    "FormulaPanel": ".panels.analyses.formula",
    "LifetimePanel": ".panels.analyses.lifetime",
    "PredictionPanel": ".panels.analyses.prediction",
    "RheologyPanel": ".panels.analyses.rheology",
    "SpectrumPanel": ".panels.analyses.spectrum",
    "SubsetPanel": ".panels.analyses.subsets",
    "TransitionPanel": ".panels.analyses.transition",
    "DataPanel": ".panels.data",
    "ExportPanel": ".panels.files.export",
    "ImportPanel": ".panels.files.importer",
    "FindingsPanel": ".panels.findings",
    "LandscapePanel": ".panels.landscape",
    "Legend": ".panels.legend",
    "MasterPanel": ".panels.master",
    "MeasuredPanel": ".panels.measured.panel",
    "MisfitMeter": ".panels.misfit",
    "OptionsPanel": ".panels.options",
    "PriorPanel": ".panels.prior",
    "SharedPanel": ".panels.shared",
    "ShiftPanel": ".panels.shifts",
    "SpecimenPanel": ".panels.specimens",
    "ShiftTable": ".panels.table",
    "Toolbar": ".panels.toolbar",
}

__all__ = [
    "App",
    "DataPanel",
    "Explorer",
    "ExportPanel",
    "FindingsPanel",
    "FormulaPanel",
    "ImportPanel",
    "LandscapePanel",
    "Legend",
    "Lesson",
    "LifetimePanel",
    "MasterPanel",
    "MeasuredPanel",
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


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name], __name__), name)
    if name in ("app", "explorer", "lesson", "panels", "parts"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
