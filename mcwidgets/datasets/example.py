"""An example: curves, how to superpose them and, if they are generated, the right answer."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.printing import Printable
from mcwidgets.errors import DataError

Model = Callable[[float, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False, repr=False)
class Example(Printable):
    """Curves to try things on, how to superpose them and, if they are generated, the right answer.

    Attributes
    ----------
    title : str
        A short name.
    description : str
        What it is and, for measurements, who made them.
    curves : Curves
        The data, for `superpose`, `Workspace` or `Explorer`.
    options : dict
        The other arguments that those calls need for these curves.
    truth : pandas.DataFrame or None
        The true shifts, as `state`, `log10_a` and `log10_b`, relative to the first state. It is None for
        measurements.
    parameters : dict
        The other true values, by name. It is empty for measurements.
    model : callable or None
        `model(state, x)` gives y without noise, with a row for each channel if there are several. It is None
        for measurements.

    Examples
    --------
    >>> example = mc.datasets.creep()
    >>> fit = mc.superpose(example.curves, **example.options)
    >>> error = fit.shifts.log10_a - example.truth.log10_a
    >>> bool(error.abs().median() < 0.1)
    True
    """

    title: str
    description: str
    curves: Curves
    options: dict[str, Any] = field(default_factory=dict)
    truth: pd.DataFrame | None = None
    parameters: dict[str, float] = field(default_factory=dict)
    model: Model | None = None

    @property
    def generated(self) -> bool:
        """Whether the curves are generated rather than measured."""
        return self.model is not None

    def __repr__(self) -> str:
        return f"{self.title}\n{self.description}\n{self.curves!r}"

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in self.description.split("\n\n"))
        return f"<div><p><b>{escape(self.title)}</b></p>{paragraphs}</div>"


def measure(
    model: Model,
    states: Sequence[float],
    grid: np.ndarray,
    noise: float,
    seed: int,
    share: float = 1.0,
    **naming: Any,
) -> Curves:
    """What an instrument would read. `noise` is a fraction: of y, or on a linear axis of the curve's peak.

    The points get this `share` of it, and the model has the rest.
    """
    if not (isinstance(noise, int | float | np.number) and math.isfinite(noise) and noise >= 0):
        raise DataError(f"noise={noise!r} is not a noise level. Give a fraction, such as 0.02 for 2%.")
    random = generator(seed)
    readings = []
    for state in states:
        exact = np.atleast_2d(model(state, grid))
        errors = share * noise * random.standard_normal(exact.shape)
        linear = naming.get("y_scale") == "linear"
        readings.append((exact + errors * exact.max() if linear else exact * np.exp(errors)).T)
    return Curves.from_arrays(states, [grid] * len(states), readings, **naming)


def generator(seed: int) -> np.random.Generator:
    """The random numbers that belong to a seed."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise DataError(f"seed={seed!r} is not a seed. Give a whole number, 0 or more.")
    return np.random.default_rng(seed)


def true_shifts(states: Sequence[float], log10_a: Any = 0.0, log10_b: Any = 0.0) -> pd.DataFrame:
    """The table of `Example.truth`, from shifts relative to anything."""
    table = pd.DataFrame({"state": np.array(states, dtype=float), "log10_a": log10_a, "log10_b": log10_b})
    table[["log10_a", "log10_b"]] -= table[["log10_a", "log10_b"]].iloc[0]
    return table


@dataclass(frozen=True)
class TrueWLF:
    """The WLF law that a generated material obeys."""

    C1: float
    C2: float
    reference: float

    def __call__(self, temperature: Any) -> np.ndarray:
        """log10 aT."""
        above = np.asarray(temperature, dtype=float) - self.reference
        return -self.C1 * above / (self.C2 + above)

    def constants_at(self, reference: float) -> dict[str, float]:
        """C1 and C2 for another reference temperature."""
        c2 = self.C2 + reference - self.reference
        return {"C1": self.C1 * self.C2 / c2, "C2": c2}
