"""Changes of x or y that all curves share, each with one parameter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError


class Transform:
    """Subclass this: set `name` and `bounds`, and override `x`, `y` or both.

    Both take and return arrays in the data's units, before the shifts a and b. `x` must be monotonic
    in x, and `y` in y. Set `state_in_x_unit` to get the state converted to the unit of x.
    """

    name: str
    bounds: tuple[float, float] | None = None
    state_in_x_unit = False

    def x(self, x: np.ndarray, state: State, value: float) -> np.ndarray:
        """The new x of the curve at `state`, when the parameter is `value`."""
        return x

    def y(self, x: np.ndarray, y: np.ndarray, state: State, value: float) -> np.ndarray:
        """The new y of points (x, y), where x is as measured."""
        return y

    def x_unit(self, reference: State, value: float) -> float:
        """A factor on the master curve's x that depends on the reference alone."""
        return 1.0

    def search_range(self, x: np.ndarray, y: np.ndarray) -> tuple[float, float] | None:
        """Where to look for the parameter, given all the points."""
        return self.bounds

    @property
    def start(self) -> float:
        """The parameter's value before any fit."""
        return sum(self.bounds or (0, 0)) / 2


@dataclass(frozen=True)
class Background(Transform):
    """Subtracts c·h(x) from y. `shape` is h, by default x itself: a viscosity under a flow curve.

    Without `bounds`, c is sought from 0 up to the value that would use up a whole point.
    """

    bounds: tuple[float, float] | None = None
    shape: Callable[[np.ndarray], np.ndarray] | None = None
    name = "background"

    def y(self, x: np.ndarray, y: np.ndarray, state: State, value: float) -> np.ndarray:
        return y - value * self._shape(x)

    def search_range(self, x: np.ndarray, y: np.ndarray) -> tuple[float, float] | None:
        if self.bounds is not None:
            return self.bounds
        shape = self._shape(x)
        if not np.any(shape > 0) or np.any(y[shape > 0] <= 0):
            raise DataError(
                "These data suggest no range for the background. Give Background(bounds=(low, high))."
            )
        return 0.0, float(np.min(y[shape > 0] / shape[shape > 0]))

    @property
    def start(self) -> float:
        low, high = self.bounds or (0.0, 0.0)
        return float(min(max(low, 0), high))

    def _shape(self, x: np.ndarray) -> np.ndarray:
        return x if self.shape is None else np.broadcast_to(np.asarray(self.shape(x), dtype=float), x.shape)


@dataclass(frozen=True)
class PowerLawAging(Transform):
    """Turns time since the start of a test into effective time. The state is the wait time."""

    bounds: tuple[float, float] = (0.1, 1.9)
    name = "mu"
    state_in_x_unit = True

    def x(self, x: np.ndarray, state: State, value: float) -> np.ndarray:
        if isinstance(state, str) or state <= 0:
            raise DataError(
                f"PowerLawAging needs positive wait times as states, not {state!r}. Exclude that curve, "
                "or use the wait time as the state."
            )
        aged, power = np.log1p(x / state), 1 - value
        return aged if power == 0 else state**power * np.expm1(power * aged) / power

    def x_unit(self, reference: State, value: float) -> float:
        return float(reference) ** value
