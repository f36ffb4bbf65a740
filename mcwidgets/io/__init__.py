"""Files in (`reading/`), results out (`exporting/`). Neither imports the other."""

from .exporting.exporter import export, plot
from .reading.reader import read, survey

__all__ = ["export", "plot", "read", "survey"]
