"""Files in (`reading/`), results out (`exporting/`). Neither imports the other."""

from .exporting.exporter import export, plot
from .reading.reader import read

__all__ = ["export", "plot", "read"]
