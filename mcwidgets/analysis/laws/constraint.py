"""A shift law in the form that the engine can make the steps follow."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import temperature_unit
from mcwidgets.errors import DataError

from .forms import Form
from .law import coordinate, law_form
from .regression import Regression


@dataclass(frozen=True)
class Constraint:
    """`states` are as the equation takes them."""

    form: Form
    states: np.ndarray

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
        return cls(kind(states[0], states[0], states[-1]), states)

    def nearest(self, steps: np.ndarray, precision: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `engine.following.Law` asks."""
        contrasts = np.linalg.cholesky(precision).T @ np.diff(np.eye(len(self.states)), axis=0)
        shifts = np.append(0, np.cumsum(steps))
        fitted = Regression(self.form, self.states, shifts, contrasts, np.ones(len(steps)))
        tangents = np.diff(self.form.tangents(self.states, fitted.bend), axis=0)
        return fitted.size * tangents[:, 0], tangents
