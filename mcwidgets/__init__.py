"""Master curves with honest error bars: Gaussian-process superposition, in scripts and Jupyter widgets."""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from .curves import Curves
from .errors import DataError

if TYPE_CHECKING:
    pass

__version__ = version("mcwidgets")

# Loaded on first use, so that a script never pays for the widget libraries.
_LAZY = {
    "read": "io",
    "Workspace": "workspace",
    "Explorer": "widgets",
    "Lesson": "widgets",
}
_SUBMODULES = ("datasets", "io", "teaching", "widgets")

__all__ = ["Curves", "DataError"]


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)
    if name in _SUBMODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'mcwidgets' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *_SUBMODULES})
