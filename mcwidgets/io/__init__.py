"""Files in, results out."""

from .exporting import export, plot
from .reader import read

__all__ = ["export", "plot", "read"]
