"""The generalized Maxwell model, the Kelvin chain, and the exact conversion between them.

In the Laplace domain each is the other's reciprocal, so the rates of one are the zeros of the other, and
exactly one zero lies between two neighbouring poles.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

_HALVINGS = 62  # of ln(rate), which leaves only rounding of a bracket 100 decades wide
_NEAR_ZERO = 1e-100  # stands in for a pole at rate 0, which has no logarithm


@dataclass(frozen=True, eq=False)
class Maxwell:
    """G(t) = equilibrium + Σ modulus · exp(−t/tau), with `tau` ascending."""

    tau: np.ndarray
    modulus: np.ndarray
    equilibrium: float

    @property
    def instantaneous(self) -> float:
        return float(self.equilibrium + self.modulus.sum())

    @property
    def viscosity(self) -> float:
        return np.inf if self.equilibrium else float(self.modulus @ self.tau)

    @property
    def steady_state_compliance(self) -> float:
        return float(self.modulus @ self.tau**2) / self.viscosity**2

    def viscosity_until(self, time: float) -> float:
        """∫ G dt up to `time`, which the viscosity exceeds whatever comes later."""
        return float(self.equilibrium * time - (self.modulus * self.tau) @ np.expm1(-time / self.tau))

    def relaxation(self, time: np.ndarray) -> np.ndarray:
        return self.equilibrium + np.exp(-time[:, None] / self.tau) @ self.modulus

    def creep(self, time: np.ndarray) -> np.ndarray:
        return self.kelvin.creep(time)

    def dynamic(self, omega: np.ndarray) -> np.ndarray:
        """G* = G′ + iG″."""
        product = 1j * omega[:, None] * self.tau
        return self.equilibrium + (product / (1 + product)) @ self.modulus

    def scaled(self, factor: float) -> "Maxwell":
        return Maxwell(self.tau, self.modulus * factor, self.equilibrium * factor)

    @cached_property
    def kelvin(self) -> "Kelvin":
        poles, moduli = 1 / self.tau[::-1], self.modulus[::-1]

        def operational_modulus(rate: np.ndarray) -> np.ndarray:
            return self.equilibrium + (rate[:, None] / (rate[:, None] - poles)) @ moduli

        # A solid has one more zero, below its slowest rate.
        edges = np.append(poles[:1] * _NEAR_ZERO, poles) if self.equilibrium else poles
        rates = _falling_zeros(operational_modulus, edges)
        compliance = _strengths(rates, poles, moduli * poles)
        return Kelvin(1 / rates[::-1], compliance[::-1], 1 / self.instantaneous, 1 / self.viscosity)


@dataclass(frozen=True, eq=False)
class Kelvin:
    """J(t) = glassy + Σ compliance · (1 − exp(−t/tau)) + fluidity · t, with `tau` ascending."""

    tau: np.ndarray
    compliance: np.ndarray
    glassy: float
    fluidity: float

    def creep(self, time: np.ndarray) -> np.ndarray:
        return self.glassy - np.expm1(-time[:, None] / self.tau) @ self.compliance + self.fluidity * time

    def dynamic(self, omega: np.ndarray) -> np.ndarray:
        """J* = J′ − iJ″."""
        delayed = (1 / (1 + 1j * omega[:, None] * self.tau)) @ self.compliance
        return self.glassy + delayed + self.fluidity / (1j * omega)

    @cached_property
    def maxwell(self) -> Maxwell:
        poles = 1 / self.tau[::-1]
        residues = self.compliance[::-1] * poles
        if self.fluidity:  # flow is a pole at rate 0
            poles, residues = np.append(0.0, poles), np.append(self.fluidity, residues)

        def negative_compliance(rate: np.ndarray) -> np.ndarray:
            return (1 / (rate[:, None] - poles)) @ residues - self.glassy

        fastest = poles.max(initial=0.0) + 2 * residues.sum() / self.glassy  # beyond the last zero
        edges = np.append(poles, fastest)
        if self.fluidity:
            edges[0] = edges[1] * _NEAR_ZERO
        rates = _falling_zeros(negative_compliance, edges)
        equilibrium = 0.0 if self.fluidity else 1 / (self.glassy + self.compliance.sum())
        return Maxwell(1 / rates[::-1], _strengths(rates, poles, residues)[::-1], float(equilibrium))


def _falling_zeros(function: Callable[[np.ndarray], np.ndarray], edges: np.ndarray) -> np.ndarray:
    """Where `function` falls through zero between each two edges. All are bisected at once."""
    low, high = edges[:-1], edges[1:]
    with np.errstate(divide="ignore", invalid="ignore"):  # a faint term's zero lies on its pole
        for _ in range(_HALVINGS):
            middle = np.sqrt(low) * np.sqrt(high)
            before = function(middle) > 0
            low, high = np.where(before, middle, low), np.where(before, high, middle)
    return (low + high) / 2


def _strengths(zeros: np.ndarray, poles: np.ndarray, residues: np.ndarray) -> np.ndarray:
    """The reciprocal's terms, from the function's slope at each zero."""
    with np.errstate(divide="ignore"):
        return 1 / (zeros * (1 / (zeros[:, None] - poles) ** 2 @ residues))
