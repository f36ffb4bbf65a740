"""What every formula has: an equation, its constants, the data that it suits, and a guess."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from mcwidgets.analysis.traces import Trace
from mcwidgets.curves import Curves

Constants = Mapping[str, Any]
_LOOSEST_FACTOR = 0.7  # σ of a logarithm: a factor of 4 either way, at 95%


@dataclass(frozen=True)
class Constant:
    """In `unit`, {y} and {x} stand for the data's. A `log` constant is positive, and sought by its logarithm.

    It counts as undetermined if its σ exceeds `loosest`, which for None is the size of the data.
    """

    unit: str = ""
    log: bool = False
    low: float = -np.inf
    high: float = np.inf
    loosest: float | None = None


def positive(unit: str = "") -> Constant:
    return Constant(unit, log=True, loosest=_LOOSEST_FACTOR)


def floor(unit: str = "{y}") -> Constant:
    """A level that the curve tends to, which may well be 0."""
    return Constant(unit, low=0.0)


def exponent(high: float = 1.0, low: float = 1e-3) -> Constant:
    return Constant(low=low, high=high, loosest=0.3)


@dataclass(frozen=True)
class Data:
    """What a model is fitted to. `x_factor` takes x to the unit of its equation."""

    traces: list[Trace]
    x_factor: float = 1.0
    guesses: list[str] = field(default_factory=list)


class Model:
    """`needs` says in words which data it suits. `derived_units` lists what `derived` gives.

    The constants `of_the_reference` change with the reference state.
    """

    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    title: str
    equation: str
    needs: ClassVar[str]
    constants: dict[str, Constant]
    derived_units: ClassVar[Mapping[str, str]] = {}
    of_the_reference: ClassVar[tuple[str, ...]] = ()

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        """y, which is complex if the model has a phase."""
        raise NotImplementedError

    def suits(self, curves: Curves) -> bool:
        raise NotImplementedError

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        raise NotImplementedError

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        """From the first trace, in the order of x."""
        raise NotImplementedError

    def derived(self, c: Constants) -> dict[str, float]:
        return {}

    def advice(self, c: Constants, unit: str) -> str:
        """On constants that fit, but that no material has. `unit` is that of y."""
        return ""


def kinds_of(curves: Curves) -> set[str | None]:
    return {quantity.kind for quantity in curves.channel_quantities}


def x_at(level: float, x: np.ndarray, y: np.ndarray) -> float:
    """Where the curve comes nearest to a level."""
    return float(x[np.argmin(np.abs(y - level))])


def end_slope(x: np.ndarray, y: np.ndarray) -> float:
    """On log axes, over the last quarter of the points."""
    last = slice(-max(len(x) // 4, 3), None)
    return float(np.polyfit(np.log(x[last]), np.log(np.abs(y[last])), 1)[0])
