"""Generalized least squares of a shift law, on shifts whose errors are correlated."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy  # its optimize is loaded on first use, which a fit without a law never comes to
from scipy.linalg import helmert

from .forms import WLF, Form

_ROUNDING = 1e-12  # of the largest variance; a smaller eigenvalue is a lock's zero
_BEND_TOLERANCE = 1e-11  # tight, as exact shifts make χ² very sharp
_EDGE_BENDS = 61  # samples along the confidence region, enough to find its extremes
_LEAST_VARIANCE = 1e-14  # stands for "exact", in decades squared


@dataclass(frozen=True, eq=False)
class Regression:
    """Only differences between shifts count, which makes the result independent of the reference.

    The rows of `contrasts` are the differences whose errors are independent, with `variances`.
    """

    form: Form
    states: np.ndarray
    shifts: np.ndarray
    contrasts: np.ndarray
    variances: np.ndarray

    @classmethod
    def of(cls, form: Form, states: np.ndarray, shifts: np.ndarray, covariance: np.ndarray) -> "Regression":
        """A locked shift has no error, yet no law is exact: it gets the weight of a typical shift."""
        differences = helmert(len(states))
        variances, directions = np.linalg.eigh(differences @ covariance @ differences.T)
        measured = variances > max(_ROUNDING * variances.max(), _LEAST_VARIANCE)
        typical = np.median(variances[measured]) if measured.any() else _LEAST_VARIANCE
        return cls(form, states, shifts, directions.T @ differences, np.where(measured, variances, typical))

    @property
    def weighted(self) -> bool:
        """False if no shift has an error bar."""
        return bool(self.variances.max() > _LEAST_VARIANCE)

    @property
    def dof(self) -> int:
        """Degrees of freedom."""
        return len(self.variances) - len(self.form.units)

    @cached_property
    def whiten(self) -> np.ndarray:
        """Turns the shifts' errors into independent ones of unit σ."""
        return self.contrasts / np.sqrt(self.variances)[:, None]

    def at(self, bend: Any) -> tuple[float, float, float]:
        """The best size at this bend, its σ, and χ²."""
        shape, shifts = self.whiten @ self.form.shape(self.states, bend), self.whiten @ self.shifts
        size = shape @ shifts / (shape @ shape)
        return size, (shape @ shape) ** -0.5, float(np.sum((shifts - size * shape) ** 2))

    @cached_property
    def _scan(self) -> np.ndarray:
        return np.array([self.at(bend)[2] for bend in self.form.bends])

    @cached_property
    def bend(self) -> Any:
        """The best bend: guessed by a scan of all there are, then refined."""
        bends, guess = self.form.bends, int(self._scan.argmin())
        if len(bends) == 1:
            return float(bends[0])
        around = bends[max(guess - 1, 0)], bends[min(guess + 1, len(bends) - 1)]
        options = {"xatol": _BEND_TOLERANCE}
        return scipy.optimize.minimize_scalar(lambda bend: self.at(bend)[2], bounds=around, options=options).x

    @property
    def size(self) -> float:
        """The best size."""
        return self.at(self.bend)[0]

    @property
    def chi2(self) -> float:
        """χ² of the best fit."""
        return self.at(self.bend)[2]

    def widened(self) -> "Regression":
        """The same problem with errors large enough to explain the scatter about the law.

        Each shift gets an extra error of its own, up to χ² = dof (Paule and Mandel): merely scaling
        correlated errors would leave a law that does not hold running wide of nearly every point.
        """
        if self.dof == 0 or self.chi2 <= self.dof:
            return self

        def with_scatter(log_variance: float) -> "Regression":
            return replace(self, variances=self.variances + np.exp(log_variance))

        # The extra variance lies between these: the first changes χ² too little, the second enough.
        excess = self.chi2 / self.dof
        limits = np.log((excess - 1) * self.variances.min()) - 1, np.log(excess * self.variances.max()) + 1
        wider = with_scatter(
            scipy.optimize.brentq(lambda log: with_scatter(log).chi2 - self.dof, *limits, xtol=1e-6)
        )
        # The given errors may instead be too small throughout, so grow by √(χ²/dof) at the least.
        shortfall = excess * (self.at(wider.bend)[1] / wider.at(wider.bend)[1]) ** 2
        return replace(wider, variances=wider.variances * max(shortfall, 1))

    def through_the_points(self, pinned: bool) -> "Regression":
        """The same problem with equal weights, and error bars no smaller than here.

        If `pinned`, each shift counts from the reference, where the law is zero.
        """
        count = len(self.states)
        contrasts = np.eye(count)[self.states != self.form.reference] if pinned else helmert(count)
        plain = replace(self, contrasts=contrasts, variances=np.ones(len(contrasts)))
        as_wide = (self.at(plain.bend)[1] / plain.at(plain.bend)[1]) ** 2
        return replace(plain, variances=plain.variances * max(as_wide, plain.chi2 / plain.dof))

    def region(self, sigmas: float) -> tuple[np.ndarray, np.ndarray]:
        """Sizes and bends on the edge of the confidence region, where χ² has risen by sigmas²."""
        limit = self.chi2 + sigmas**2
        bends = np.linspace(self._last_bend(limit, -1), self._last_bend(limit, 1), _EDGE_BENDS)
        sizes, stds, chi2 = np.array([self.at(bend) for bend in bends]).T
        reach = stds * np.sqrt(np.maximum(limit - chi2, 0))
        return np.concatenate([sizes - reach, sizes + reach]), np.tile(bends, 2)

    def determines(self, bends: np.ndarray) -> bool:
        """Whether a region with these bends leaves out a straight line, and the most extreme bends."""
        if not isinstance(self.form, WLF):
            return True
        return bool(bends.min() * bends.max() > 0 and np.abs(bends).max() < self.form.bends.max())

    def _last_bend(self, limit: float, side: int) -> float:
        bends = self.form.bends
        inside = side * max(side * np.append(bends[self._scan <= limit], self.bend))
        beyond = bends[side * bends > side * inside]
        if not len(beyond):
            return inside
        return scipy.optimize.brentq(lambda bend: self.at(bend)[2] - limit, inside, side * min(side * beyond))
