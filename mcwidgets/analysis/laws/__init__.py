"""Shift laws. Start at `law`; `forms` has the equations, and `regression` fits them."""

from .law import LAWS, ShiftLaw, fit_law

__all__ = ["LAWS", "ShiftLaw", "fit_law"]
