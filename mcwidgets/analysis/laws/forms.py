"""The equations of the shift laws.

Each is written as log10 aT = size × shape(state, bend). It is linear in `size`, and has at most one other
parameter, its `bend`, so that the best fit can be found by a scan and needs no starting guess. A law
with a `Kink` has three parameters, which are searched for together.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.constants import gas_constant

from mcwidgets.fitting.parameters import LN10

_MOST_BEND = 7  # puts the pole within a thousandth of the states' range from their end
_NUDGE = 1e-5  # of the bend, for its derivative
_KINKS = (0.1, 0.3, 0.5, 0.7, 0.9)  # places along the states from which a kink is sought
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

    def tangents(self, state: np.ndarray, bend: Any) -> np.ndarray:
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


class Kink(Form):
    """A law that changes its course at some temperature. Its size is 1, and `bend` holds all its parameters.

    The last of them is the place of the kink, from 0 at `low` to 1 at `high`.
    """

    limits: ClassVar[tuple[tuple[float, ...], tuple[float, ...]]]
    without_kink: ClassVar[str]

    def starts(self, slope: float) -> list[np.ndarray]:
        """Guesses, from the mean slope of log10 aT for each kelvin."""
        raise NotImplementedError

    def tangents(self, state: np.ndarray, bend: Any) -> np.ndarray:
        nudges = _NUDGE * np.eye(len(bend))
        up, down = (self.shape(state[:, None], bend[:, None] + sign * nudges) for sign in (1, -1))
        return (up - down) / (2 * _NUDGE)

    def _place(self, along: Any) -> Any:
        return self.low + along * (self.high - self.low)


class Kaelble(Kink):
    """`bend` is the slope at Td times the states' range, ln of C2 over that range, and the place of Td."""

    title = "Kaelble"
    equation = "log10 aT = −C1 (T − Td) / (C2 + |T − Td|), less its value at Tref"
    units: ClassVar = {"C1": "", "C2": "K", "Td": "K"}
    limits = (-np.inf, -4.0, 0.0), (np.inf, 4.0, 1.0)
    without_kink = "WLF"

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        c1, c2, inflection = self.constants(1, bend)
        here, there = state - inflection, self.reference - inflection
        return -c1 * (here / (c2 + np.abs(here)) - there / (c2 + np.abs(there)))

    def constants(self, size: Any, bend: Any) -> list[Any]:
        return [-bend[0] * np.exp(bend[1]), (self.high - self.low) * np.exp(bend[1]), self._place(bend[2])]

    def starts(self, slope: float) -> list[np.ndarray]:
        return [np.array([2 * slope * (self.high - self.low), -0.5, along]) for along in _KINKS]


class TwoArrhenius(Kink):
    """Two processes whose rates add. `bend` is E2, E1 − E2, and the place where the rates are equal."""

    title = "Double Arrhenius"
    equation = "1/aT ∝ k1 exp(−E1/RT) + k2 exp(−E2/RT), whose terms are equal at Tc"
    units: ClassVar = {"E1": "kJ/mol", "E2": "kJ/mol", "Tc": "K"}
    limits = (0.0, 0.0, -0.25), (2000.0, 2000.0, 1.25)
    without_kink = "Arrhenius"

    def shape(self, state: np.ndarray, bend: Any) -> np.ndarray:
        hot, cold, crossover = self.constants(1, bend)

        def ln_rate(temperature: Any) -> np.ndarray:
            warmth = 1000 / gas_constant * (1 / crossover - 1 / temperature)
            return np.logaddexp(hot * warmth, cold * warmth)

        return (ln_rate(self.reference) - ln_rate(state)) / LN10

    def constants(self, size: Any, bend: Any) -> list[Any]:
        return [bend[0] + bend[1], bend[0], self._place(bend[2])]

    def starts(self, slope: float) -> list[np.ndarray]:
        energy = np.clip(-slope * LN10 * gas_constant / 1000 * self.low * self.high, 1, 1000)
        return [np.array([energy / 2, energy, along]) for along in _KINKS]


def _curvature(bend: Any) -> np.ndarray:
    """Never quite zero, so that a straight line has huge constants rather than none."""
    return np.expm1(np.where(bend == 0, 1e-15, bend))


FORMS: dict[str, type[Form]] = {
    "wlf": WLF,
    "arrhenius": Arrhenius,
    "vft": VFT,
    "power": Power,
    "quadratic": Quadratic,
    "kaelble": Kaelble,
    "two-arrhenius": TwoArrhenius,
}
