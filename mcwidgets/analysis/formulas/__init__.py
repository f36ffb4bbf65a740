"""Formulas for the master curve. Start at `formula`.

Each is a small `model`, listed in `catalogue`: those of `oscillation`, `transient` and `flow`, or the user's
own. `regression` fits one, and finds its errors.
"""

from .catalogue import FORMULAS, formulas_for, model_named
from .formula import Formula, fit_formula

__all__ = ["FORMULAS", "Formula", "fit_formula", "formulas_for", "model_named"]
