"""What each kind of test sees of a term. Every one is linear in the terms' weights."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mcwidgets.material.series import Kelvin, Maxwell

_LEAST_GLASSY = 1e-2  # of the first compliance measured: with none, the instantaneous modulus is infinite


@dataclass(frozen=True, eq=False)
class Terms:
    """`weights` has an entry for each of `tau`, then one for each of the response's `extras`."""

    tau: np.ndarray
    weights: np.ndarray
    solid: bool


class Response:
    """`time` is t, or 1/ω. `second` marks the loss modulus, or the phase angle, among the points."""

    # The log-log slope of `elastic` beyond which flow has set in; steady flow has ∞, 2 and 1.
    flowing_slope: ClassVar[float]
    # Whether it is the solid that has a column more, and so includes the liquid.
    widest_is_solid: ClassVar[bool] = True

    def modes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        """A term of unit weight, at `ratio` = time/tau."""
        raise NotImplementedError

    def slopes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The derivative of `modes` by ln tau."""
        raise NotImplementedError

    def extras(self, time: np.ndarray, second: np.ndarray, solid: bool) -> np.ndarray:
        """The columns without a tau."""
        return np.ones((len(time), int(solid)))

    def elastic(self, series: Maxwell, time: np.ndarray) -> np.ndarray:
        """The measured function that levels off in a solid."""
        raise NotImplementedError

    def least_extras(self, y: np.ndarray, solid: bool) -> np.ndarray:
        return np.zeros(int(solid))

    def series(self, terms: Terms, y: np.ndarray) -> Maxwell:
        moduli, extras = np.split(terms.weights, [len(terms.tau)])
        return Maxwell(terms.tau[moduli > 0], moduli[moduli > 0], float(extras.sum()))

    def hidden_terms(self, solid: bool) -> int:
        """How many more terms the Maxwell model has than were fitted."""
        return 0


class Relaxation(Response):
    flowing_slope = 2.0

    def modes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return _decay(ratio)

    def slopes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return ratio * _decay(ratio)

    def elastic(self, series: Maxwell, time: np.ndarray) -> np.ndarray:
        return series.relaxation(time)


class Creep(Response):
    """The terms are those of a Kelvin chain; the extras are the glassy compliance and a liquid's fluidity."""

    flowing_slope = 0.85
    widest_is_solid = False

    def modes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return -np.expm1(-ratio)

    def slopes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return -ratio * _decay(ratio)

    def extras(self, time: np.ndarray, second: np.ndarray, solid: bool) -> np.ndarray:
        return np.vander(time, 1 if solid else 2, increasing=True)

    def elastic(self, series: Maxwell, time: np.ndarray) -> np.ndarray:
        return 1 / series.creep(time)

    def least_extras(self, y: np.ndarray, solid: bool) -> np.ndarray:
        return np.array([_LEAST_GLASSY * y.min(), 0.0][: 1 if solid else 2])

    def series(self, terms: Terms, y: np.ndarray) -> Maxwell:
        delayed, extras = np.split(terms.weights, [len(terms.tau)])
        glassy, *fluidity = np.maximum(extras, self.least_extras(y, terms.solid))
        return Kelvin(terms.tau[delayed > 0], delayed[delayed > 0], glassy, sum(fluidity)).maxwell

    def hidden_terms(self, solid: bool) -> int:
        return int(not solid)


class StorageAndLoss(Response):
    flowing_slope = 1.4

    def modes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.where(second[:, None], ratio, 1.0) / (1 + ratio**2)

    def slopes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        square = ratio**2
        return np.where(second[:, None], square - 1, 2 * ratio) * ratio / (1 + square) ** 2

    def extras(self, time: np.ndarray, second: np.ndarray, solid: bool) -> np.ndarray:
        return super().extras(time, second, solid) * ~second[:, None]

    def elastic(self, series: Maxwell, time: np.ndarray) -> np.ndarray:
        return series.dynamic(1 / time).real


class MagnitudeAndPhase(Response):
    """y is the complex modulus, whose logarithm holds ln |G*| and δ. So each keeps its own noise."""

    flowing_slope = StorageAndLoss.flowing_slope

    def modes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return 1 / (1 - 1j * ratio)

    def slopes(self, ratio: np.ndarray, second: np.ndarray) -> np.ndarray:
        return -1j * ratio / (1 - 1j * ratio) ** 2

    def elastic(self, series: Maxwell, time: np.ndarray) -> np.ndarray:
        return series.dynamic(1 / time).real


def _decay(ratio: np.ndarray) -> np.ndarray:
    """exp(−ratio), kept above 10⁻¹⁰⁰: a model of 0 has no logarithm, and subnormal numbers are slow."""
    return np.exp(-np.minimum(ratio, 230.0))
