"""The error budget: one named covariance for each source, summed once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import drift, gain, mismatch, noise, specimens, thermostat
from .sensitivity import Sensitivity, Sizes

SOURCES = {
    "noise": noise.covariance,
    "mismatch": mismatch.covariance,
    "gain": gain.covariance,
    "drift": drift.covariance,
    "thermostat": thermostat.covariance,
    "specimens": specimens.covariance,
}
# These act just as a shift does, and so leave every curve on the master curve.
SHIFT_LIKE = ("thermostat", "specimens")


@dataclass(frozen=True)
class Budget:
    """`parts` has a covariance of the unknowns for each source. Later stages may add sources of their own."""

    parts: dict[str, np.ndarray]

    @classmethod
    def of(cls, fit: Sensitivity, sizes: Sizes) -> "Budget":
        return cls({name: covariance(fit, sizes) for name, covariance in SOURCES.items()})

    @cached_property
    def total(self) -> np.ndarray:
        return self.sum_of(*self.parts)

    def sum_of(self, *names: str) -> np.ndarray:
        summed = np.sum([self.parts[name] for name in names], axis=0)
        return (summed + summed.T) / 2

    def without(self, *names: str) -> np.ndarray:
        """The sum of all the other sources."""
        return self.sum_of(*(name for name in self.parts if name not in names))

    def plus(self, name: str, covariance: np.ndarray) -> "Budget":
        return Budget(self.parts | {name: self.parts.get(name, 0) + covariance})

    def through(self, change: np.ndarray) -> "Budget":
        """The budget of `change` @ unknowns."""
        return Budget({name: change @ part @ change.T for name, part in self.parts.items()})
