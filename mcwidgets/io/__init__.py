"""Files in (`reading/`), results out (`exporting/`). Neither imports the other."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .reading.reader import read, survey

if TYPE_CHECKING:
    from .exporting.exporter import export, plot

__all__ = ["export", "plot", "read", "survey"]


def __getattr__(name: str) -> Any:
    """The exports are loaded on first use, as most runs only read."""
    if name in ("export", "plot"):
        return getattr(import_module(".exporting.exporter", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
