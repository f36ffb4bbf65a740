"""The equations of the shift laws.

Each is written as log10 aT = size × shape(state, bend). It is linear in `size`, and has at most one other
parameter, its `bend`, so that the best fit can be found by a scan and needs no starting guess.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.constants import gas_constant

from mcwidgets.fitting.parameters import LN10

_MOST_BEND = 7  # puts the pole within a thousandth of the states' range from their end
_NUDGE = 1e-5  # of the bend, for its derivative
_AT_POLE = 1e-9  # a smaller denominator is the pole but for rounding, or beyond it


@dataclass(frozen=True)
class Form:
    """A law over the states from `low` to `high`, in kelvin where they are temperatures."""

    reference: float
    low: float
    high: float

    title: ClassVar[str]
    equation: ClassVar[str]
    units: ClassVar[dict[str, str]]
    thermal: ClassVar[bool] = True
    bends: ClassVar[np.ndarray] = np.zeros(1)

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        """Zero at the reference, and NaN where the law has no value."""
        raise NotImplementedError

    def constants(self, size: Any, bend: Any) -> list[Any]:
        """The parameters as people quote them, in the order of `units`."""
        return [size]

    def tangents(self, state: np.ndarray, bend: float) -> np.ndarray:
        """The ways in which the law can change from here: a column for each parameter."""
        shape = self.shape(state, bend)
        bending = (self.shape(state, bend + _NUDGE) - self.shape(state, bend - _NUDGE)) / (2 * _NUDGE)
        return np.column_stack([shape, bending][: len(self.units)])


class Arrhenius(Form):
    title = "Arrhenius"
    equation = "ln aT = Ea/R · (1/T − 1/Tref)"
    units: ClassVar = {"Ea": "kJ/mol"}

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        return 1000 / (gas_constant * LN10) * (1 / state - 1 / self.reference)


class Power(Form):
    title = "Power law"
    equation = "aT = (state / reference)^exponent"
    units: ClassVar = {"exponent": ""}
    thermal = False

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        return np.log10(state / self.reference)


class Quadratic(Form):
    """`bend` is asinh of the square's share beside the straight line, across the states."""

    title = "Quadratic"
    equation = "log10 aT = A1 (state − reference) + A2 (state − reference)²"
    units: ClassVar = {"A1": "", "A2": ""}
    thermal = False
    bends = np.linspace(-_MOST_BEND, _MOST_BEND, 141)

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        along, start = self._along(state), self._along(self.reference)
        return along - start + np.sinh(bend) * (along**2 - start**2)

    def constants(self, size: Any, bend: Any) -> list[Any]:
        span, square = self.high - self.low, size * np.sinh(bend)
        return [(size + 2 * square * self._along(self.reference)) / span, square / span**2]

    def _along(self, state: Any) -> Any:
        return (state - self.low) / (self.high - self.low) - 0.5


class WLF(Form):
    """`bend` is ln[(high − pole) / (low − pole)], so no value of it puts the pole among the states.

    It passes smoothly through 0, a straight line, where C1 and C2 are infinite.
    """

    title = "WLF"
    equation = "log10 aT = −C1 (T − Tref) / (C2 + T − Tref)"
    units: ClassVar = {"C1": "", "C2": "K"}
    bends = np.linspace(-_MOST_BEND, _MOST_BEND, 140)  # an even count skips 0

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        return self._rise(state, bend) - self._rise(self.reference, bend)

    def constants(self, size: Any, bend: Any) -> list[Any]:
        when_hot = np.exp(bend) / _curvature(bend) - self._rise(self.reference, bend)
        return [-size * when_hot, self.reference - self.pole(bend)]

    def pole(self, bend: Any) -> Any:
        """The temperature at which the law diverges."""
        return self.low - (self.high - self.low) / _curvature(bend)

    def _rise(self, state: Any, bend: Any) -> np.ndarray:
        """The hyperbola that runs from 0 at `low` to 1 at `high`."""
        along = (state - self.low) / (self.high - self.low)
        denominator = 1 + np.expm1(bend) * along
        return along * np.exp(bend) / np.where(denominator > _AT_POLE, denominator, np.nan)


class VFT(WLF):
    title = "VFT"
    equation = "ln aT = B / (T − T0) − B / (Tref − T0)"
    units: ClassVar = {"B": "K", "T0": "K"}

    def constants(self, size: Any, bend: Any) -> list[Any]:
        c1, c2 = super().constants(size, bend)
        return [LN10 * c1 * c2, self.pole(bend)]


def _curvature(bend: Any) -> np.ndarray:
    """Never quite zero, so that a straight line has huge constants rather than none."""
    return np.expm1(np.where(bend == 0, 1e-15, bend))


FORMS: dict[str, type[Form]] = {
    "wlf": WLF,
    "arrhenius": Arrhenius,
    "vft": VFT,
    "power": Power,
    "quadratic": Quadratic,
}
