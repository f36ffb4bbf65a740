"""Changes of x or y that all curves share, each with one parameter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcwidgets.checks import refusal
from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError


class Transform:
    """A change of x or y before the shifts, with one parameter that all curves share.

    For your own, subclass this: set `name` and `bounds`, and override `x`, `y` or both. You may also override
    `start`, `search_range` and `x_unit`. A value that would make a point NaN, or not positive on a log axis,
    is never chosen.

    Attributes
    ----------
    name : str
        The parameter's key in `Fit.values`, `Fit.shared` and `locked`.
    bounds : tuple of float or None
        The range in which the parameter is sought.
    state_in_x_unit : bool
        Whether the methods get the state converted to the unit of x. By default they do not.

    Examples
    --------
    >>> import numpy as np
    >>> class Baseline(mc.Transform):
    ...     name, bounds = "baseline", (0.0, 0.9)
    ...
    ...     def y(self, x, y, state, value):
    ...         return y - value
    >>> t = np.geomspace(0.1, 100, 20)
    >>> decays = mc.Curves.from_arrays([1, 2, 3], [t] * 3, [k / (1 + t / 30) + 0.4 for k in (1, 2, 4)])
    >>> fit = mc.superpose(decays, horizontal=False, vertical=True, transforms=[Baseline()])
    >>> round(fit.values["baseline"], 1)
    0.4
    """

    name: str
    bounds: tuple[float, float] | None = None
    state_in_x_unit = False

    def x(self, x: np.ndarray, state: State, value: float) -> np.ndarray:
        """The new x of one curve. It must be monotonic in x.

        Parameters
        ----------
        x
            The values, in the data's unit.
        state
            The curve's state.
        value
            The parameter.

        Returns
        -------
        numpy.ndarray
            The new x; by default unchanged.
        """
        return x

    def y(self, x: np.ndarray, y: np.ndarray, state: State, value: float) -> np.ndarray:
        """The new y of one curve. It must be monotonic in y.

        Parameters
        ----------
        x, y
            The points in the data's units, with x as measured.
        state
            The curve's state.
        value
            The parameter.

        Returns
        -------
        numpy.ndarray
            The new y; by default unchanged.
        """
        return y

    def x_unit(self, reference: State, value: float) -> float:
        """A factor on the master curve's x that depends on the reference alone.

        Parameters
        ----------
        reference
            The reference state.
        value
            The parameter.

        Returns
        -------
        float
            The factor; by default 1.
        """
        return 1.0

    def search_range(self, x: np.ndarray, y: np.ndarray) -> tuple[float, float] | None:
        """Where to look for the parameter. Override it for bounds that depend on the data.

        Parameters
        ----------
        x, y
            The points of all curves.

        Returns
        -------
        tuple of float or None
            The low and the high end; by default `bounds`.
        """
        return self.bounds

    @property
    def start(self) -> float:
        """The parameter's value before any fit."""
        return 0.0 if self.bounds is None else sum(self.bounds) / 2


@dataclass(frozen=True)
class Background(Transform):
    """A transform that subtracts c·h(x) from y, such as a solvent's stress from a flow curve.

    Its parameter c is named "background".

    Parameters
    ----------
    bounds
        The range (low, high) of c. By default it runs from 0 to the value that would use up a whole point.
    shape
        The function h, which takes and returns an array. By default it is x itself, so that c is a viscosity.

    Examples
    --------
    >>> curves = mc.datasets.emulsion_like().curves
    >>> fit = mc.superpose(curves, vertical=True, transforms=[mc.Background()])
    >>> print(f"{fit.values['background']:.2f}")
    0.04
    """

    bounds: tuple[float, float] | None = None
    shape: Callable[[np.ndarray], np.ndarray] | None = None
    name = "background"

    def __post_init__(self) -> None:
        if not (self.shape is None or callable(self.shape)):
            raise refusal("shape", self.shape, "a function of x, such as np.sqrt")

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
        low, high = (0.0, 0.0) if self.bounds is None else self.bounds
        return float(min(max(low, 0), high))

    def _shape(self, x: np.ndarray) -> np.ndarray:
        return x if self.shape is None else np.broadcast_to(np.asarray(self.shape(x), dtype=float), x.shape)


@dataclass(frozen=True)
class PowerLawAging(Transform):
    """A transform that turns the time since a test began into effective time, for a material that ages.

    The state is the wait time, and is converted to the unit of x. The ageing exponent is named "mu".

    Parameters
    ----------
    bounds
        The range (low, high) of the exponent.

    Examples
    --------
    >>> curves = mc.datasets.aging().curves
    >>> fit = mc.superpose(curves, horizontal=False, vertical=True, transforms=[mc.PowerLawAging()])
    >>> round(fit.values["mu"], 1)
    1.1
    """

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
