"""A shift law in the form that the engine can make the steps follow."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import aT_sign, temperature_unit
from mcwidgets.errors import DataError
from mcwidgets.fitting.parameters import LN10

from .forms import Form
from .law import coordinate, law_form
from .search import regression_for

_IDLE = 1e-9  # a parameter that moves no step further has lost its meaning, as a kink that is gone


@dataclass(frozen=True)
class Constraint:
    """`states` are as the equation takes them. `to_ln_a` turns its log10 aT into ln a."""

    form: Form
    states: np.ndarray
    to_ln_a: float

    @classmethod
    def of(cls, name: str, curves: Curves) -> "Constraint":
        kind = law_form(name, curves.states, curves.state_quantity)
        if len(curves.states) <= len(kind.units):
            raise DataError(
                f"law={name!r} needs at least {len(kind.units) + 1} states, and there are "
                f"{len(curves.states)}. Add curves, or pass law=None."
            )
        given = [float(state) for state in curves.states]
        unit = temperature_unit(curves.state_quantity, given)[0] if kind.thermal else ""
        states = coordinate(given, kind, unit)
        return cls(kind(states[0], states[0], states[-1]), states, LN10 * aT_sign(curves.x_kind))

    def nearest(self, steps: np.ndarray, precision: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `engine.following.Law` asks."""
        contrasts = np.linalg.cholesky(precision).T @ np.diff(np.eye(len(self.states)), axis=0)
        shifts = np.append(0, np.cumsum(steps)) / self.to_ln_a
        fitted = regression_for(self.form)(self.form, self.states, shifts, contrasts, np.ones(len(steps)))
        tangents = np.diff(self.form.tangents(self.states, fitted.bend), axis=0)
        on_law = self.to_ln_a * fitted.size * np.diff(self.form.shape(self.states, fitted.bend))
        return on_law, tangents[:, np.abs(tangents).max(axis=0) > _IDLE]
