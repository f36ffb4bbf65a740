"""The lookup of units, for `material/`. It lives in `mcwidgets.curves.units`."""

from mcwidgets.curves.units import dimension, find_unit

__all__ = ["dimension", "find_unit"]
