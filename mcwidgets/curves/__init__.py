"""Measurements, with their names and units.

Start at `curves`. `columns` checks a caller's table or arrays, and `quantities` reads names and units.
"""

from .curves import Curves

__all__ = ["Curves"]
