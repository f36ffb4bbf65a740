"""Measurements, with their names and units.

Start at `curves`. `columns` checks a caller's table or arrays. `kinds/` has the table of what can be
measured, `quantities` names one such thing, and `meaning` settles them together. `units` converts, also for
values that come `typed` with one. `protocol/` sees from bare numbers how they were measured.
"""

from .curves import Curves

__all__ = ["Curves"]
