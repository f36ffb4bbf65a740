"""Master curves with honest error bars: Gaussian-process superposition, in scripts and Jupyter widgets.

Start at `superpose`, which takes `curves/` and returns a `fit`. CONTRIBUTING.md maps the other folders.
"""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from .curves import Curves
from .engine.instrument import Instrument
from .engine.priors import GaussianPrior
from .engine.progress import Stopped
from .engine.transforms import Background, PowerLawAging, Transform
from .errors import DataError
from .fitting.finding import Finding, Remedy
from .fitting.thermal import TemperatureDensity
from .superpose import superpose

if TYPE_CHECKING:
    from .analysis.formulas import Formula
    from .comparison import Comparison, compare
    from .fit import Fit
    from .io import export, plot, read, survey
    from .material import Spectrum, spectrum
    from .subsets import subset_estimates
    from .transition import Transition, find_transition
    from .widgets import Explorer, Lesson
    from .workspace import Workspace

__version__ = version("mcwidgets")

# Loaded on first use, so that a script never pays for the widget libraries.
_LAZY = {
    "Fit": "fit",
    "Formula": "analysis.formulas",
    "Comparison": "comparison",
    "compare": "comparison",
    "Transition": "transition",
    "find_transition": "transition",
    "subset_estimates": "subsets",
    "spectrum": "material",
    "Spectrum": "material",
    "read": "io",
    "survey": "io",
    "export": "io",
    "plot": "io",
    "Workspace": "workspace",
    "Explorer": "widgets",
    "Lesson": "widgets",
}
_SUBMODULES = ("datasets", "io", "teaching", "widgets")

__all__ = [
    "Background",
    "Comparison",
    "Curves",
    "DataError",
    "Explorer",
    "Finding",
    "Fit",
    "Formula",
    "GaussianPrior",
    "Instrument",
    "Lesson",
    "PowerLawAging",
    "Remedy",
    "Spectrum",
    "Stopped",
    "TemperatureDensity",
    "Transform",
    "Transition",
    "Workspace",
    "compare",
    "export",
    "find_transition",
    "plot",
    "read",
    "spectrum",
    "subset_estimates",
    "superpose",
    "survey",
]


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)
    if name in _SUBMODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'mcwidgets' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *_SUBMODULES})
