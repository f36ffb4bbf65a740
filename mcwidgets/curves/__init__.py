"""Measurements, with their names and units.

Start at `curves`. `columns` checks a caller's table or arrays, `quantities` reads names and units, and
`roles` tells from those how a quantity shifts. `units` converts, also for values that come `typed` with one.
"""

from .curves import Curves

__all__ = ["Curves"]
