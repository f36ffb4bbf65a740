"""Parameters by key, relative to a reference, and their relation to the engine's steps."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.typed import as_number
from mcwidgets.engine.unknowns import Layout
from mcwidgets.errors import DataError

from .options import Options
from .scaling import Scaling

_MOST_LEVERAGE = 1.6  # sum of |weights|; a cubic amid evenly spaced states has at most 1.25
Key = tuple[str, State] | str
LN10 = math.log(10)


class Parameters:
    """`matrix @ unknowns` gives the values of `keys`: every log10_a, every log10_b, the shared ones."""

    def __init__(self, curves: Curves, options: Options, reference: State | None):
        self.curves, self.options = curves, options
        states = curves.states
        self.layout = layout = Layout(len(states), len(options.transforms))
        self.reference = _resolve(curves, reference)
        self.keys: list[Key] = [(kind, state) for kind in ("log10_a", "log10_b") for state in states]
        self.keys += [transform.name for transform in options.transforms]
        self._index = {key: index for index, key in enumerate(self.keys)}
        weights, self._cruder = interpolation_weights(states, self.reference)
        self.weights = weights
        sums = layout.sums
        self.matrix = np.zeros((len(self.keys), layout.size))
        self.matrix[: len(states), layout.a] = (sums - weights @ sums) / LN10
        self.matrix[len(states) : 2 * len(states), layout.b] = (sums - weights @ sums) / LN10
        self.tie = Scaling.of(curves, options).tie
        self.matrix[len(states) : 2 * len(states)] += self.tie * self.matrix[: len(states)]
        self.matrix[2 * len(states) :, layout.shared] = np.eye(layout.transforms)
        self.matrix[np.abs(self.matrix) < 1e-14] = 0

    @property
    def adjustable(self) -> list[Key]:
        """The keys that a user can set and lock."""
        fitted = {"log10_a": self.options.horizontal, "log10_b": self.options.fits_b}
        return [
            key for key in self.keys if isinstance(key, str) or (fitted[key[0]] and key[1] != self.reference)
        ]

    @property
    def followers(self) -> list[Key]:
        """The vertical shifts that only a fit sets, or that follow a."""
        if not (self.options.chooses_b or self.tie):
            return []
        return [("log10_b", state) for state in self.curves.states if state != self.reference]

    def index(self, key: Key) -> int:
        return self._index[key]

    def rows(self, keys: Iterable[Key]) -> np.ndarray:
        return self.matrix[[self._index[key] for key in keys]]

    def values(self, unknowns: np.ndarray) -> dict[Key, float]:
        return dict(zip(self.keys, (self.matrix @ unknowns + 0.0).tolist(), strict=True))

    def unknowns(self, values: Mapping[Key, float]) -> np.ndarray:
        """The steps between `values`, which must hold every key."""
        every, count = np.array([values[key] for key in self.keys], dtype=float), self.layout.curves
        a, b = np.diff(every[: 2 * count].reshape(2, -1)) * LN10
        return np.concatenate([a, b - self.tie * a, every[2 * count :]])

    def interpolation_covariance(self, unknowns: np.ndarray) -> np.ndarray:
        """The error that all shifts share when the reference lies between measured states."""
        covariance, count = np.zeros((len(self.keys), len(self.keys))), self.layout.curves
        a, b = self.layout.shifts(unknowns)
        for start, shifts in ((0, a), (count, b + self.tie * a)):
            block = slice(start, start + count)
            covariance[block, block] = ((self.weights - self._cruder) @ shifts / LN10) ** 2
        return covariance

    def checked(self, given: Mapping[Any, float] | None, argument: str) -> dict[Key, float]:
        """`initial` or `locked`, with each key in its standard form."""
        if not isinstance(given, Mapping | None):
            raise DataError(
                f'{argument} must be a dict from key to value, such as {{("log10_a", state): 1.5}}.'
            )
        checked: dict[Key, float] = {}
        for key, value in (given or {}).items():
            known = self.key(key, argument)
            limit = math.inf if isinstance(known, str) else 100
            if not isinstance(value, Real) or not abs(float(value)) < limit:
                hint = "" if isinstance(known, str) else " of decades: the logarithm, not the factor itself"
                raise DataError(f"{argument} gives {key!r} the value {value!r}. Give a finite number{hint}.")
            checked[known] = float(value)
        return checked

    def key(self, key: Any, argument: str = "The key") -> Key:
        pair = isinstance(key, tuple | list) and len(key) == 2
        known = (key[0], self.curves.find_state(key[1])) if pair else key
        if known in self.keys:
            return known
        shared = "".join(f", or {transform.name!r}" for transform in self.options.transforms)
        raise DataError(
            f'{argument} names {key!r}, which is not a parameter. Use ("log10_a", state) or '
            f'("log10_b", state) with a state from {_listed(self.curves)}{shared}.'
        )


def interpolation_weights(states: tuple[State, ...], state: State) -> tuple[np.ndarray, np.ndarray]:
    """Weights that interpolate at `state`, up to cubically, and those of the next best order."""
    if state in states:
        exact = np.eye(len(states))[states.index(state)]
        return exact, exact
    offsets = np.array(states, dtype=float) - float(state)
    above = int(np.searchsorted(offsets, 0))
    outer = [index for index in (above - 2, above + 1) if 0 <= index < len(states)]
    nodes = [above - 1, above, *sorted(outer, key=lambda index: abs(offsets[index]))]
    orders: list[np.ndarray] = []
    for count in range(2, len(nodes) + 1):
        weights, chosen = np.zeros(len(states)), offsets[nodes[:count]]
        weights[nodes[:count]] = np.linalg.inv(np.vander(chosen / np.abs(chosen).max()))[-1]
        # Between unevenly spaced states, a higher order would magnify the shifts' errors.
        if np.abs(weights).sum() > _MOST_LEVERAGE:
            return orders[-1], weights
        orders.append(weights)
    return orders[-1], orders[max(len(orders) - 2, 0)]


def _resolve(curves: Curves, reference: Any) -> State:
    states = curves.states
    if reference is None:
        return states[0]
    if (measured := curves.find_state(reference)) in states:
        return measured
    numeric = not isinstance(states[0], str)
    unit = curves.state_quantity.unit
    number = as_number(reference, unit) if numeric else None
    if number is not None and float(states[0]) < number < float(states[-1]):
        return number
    between = f", or a number between them{f' in {unit}' * bool(unit)}" if numeric else ""
    raise DataError(
        f"The reference {reference!r} is not among the states. Use one of {_listed(curves)}{between}."
    )


def _listed(curves: Curves) -> str:
    return ", ".join(repr(state) if isinstance(state, str) else f"{state:.10g}" for state in curves.states)
