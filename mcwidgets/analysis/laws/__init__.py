"""Shift laws. Start at `law`; `forms` has the equations, and `regression` or `search` fits them.

`constraint` hands a law to the engine, for `superpose(law=)`.
"""

from .law import LAWS, ShiftLaw, fit_law

__all__ = ["LAWS", "ShiftLaw", "fit_law"]
