"""The vector that every optimizer works on, and the limits on it.

It holds the steps in ln a between neighbouring curves, then the steps in ln b, then the shared
parameters. Steps do not depend on the reference, so neither does a fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import null_space

_ROUNDING = 1e-9  # the sums' entries are of order 1, so less than this is rounding
_LOCK_TOLERANCE = 1e-6  # in ln a or ln b; above the solver's error, and far below any error bar
RAMP_POWERS = 3  # a cubic follows WLF over a few states, and magnifies their errors little
_MOST_PASSES = 40  # holding and releasing bounds can cycle


@dataclass(frozen=True)
class Layout:
    curves: int
    transforms: int

    @property
    def size(self) -> int:
        return 2 * (self.curves - 1) + self.transforms

    @property
    def a(self) -> slice:
        return slice(0, self.curves - 1)

    @property
    def b(self) -> slice:
        return slice(self.curves - 1, 2 * (self.curves - 1))

    @property
    def shared(self) -> slice:
        return slice(2 * (self.curves - 1), self.size)

    @property
    def sums(self) -> np.ndarray:
        """From the steps to each curve's shift, relative to the first."""
        return np.tri(self.curves, self.curves - 1, -1)

    def shifts(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """ln a and ln b of every curve, relative to the first."""
        shifts = np.zeros((2, self.curves))
        shifts[:, 1:] = unknowns[: self.b.stop].reshape(2, -1).cumsum(axis=1)
        return shifts[0], shifts[1]


def ramp_terms(states: Sequence[Any]) -> np.ndarray:
    """From the steps to the terms of each curve's shift in powers of a point's offset: (power, curve, step).

    The terms are those of a polynomial through the nearest states. Shifts bend, so a slope alone would
    misplace both ends of a fast sweep in the same direction.
    """
    positions, sums = np.array(states, dtype=float), Layout(len(states), 0).sums
    terms = np.zeros((RAMP_POWERS, *sums.shape))
    for curve, position in enumerate(positions):
        near = np.argsort(np.abs(positions - position), kind="stable")[: RAMP_POWERS + 1]
        powers = np.vander(positions[near] - position, increasing=True)
        terms[: len(near) - 1, curve] = np.linalg.solve(powers, sums[near])[1:]
    return terms


def on_ramp(terms: np.ndarray, steps: np.ndarray, curve: np.ndarray, offset: np.ndarray) -> np.ndarray:
    """What each point's `offset` adds to its curve's shift."""
    return ((terms @ steps)[:, curve] * offset_powers(offset)).sum(axis=0)


def offset_powers(offset: np.ndarray) -> np.ndarray:
    return offset ** np.arange(1, RAMP_POWERS + 1)[:, None]


@dataclass(frozen=True)
class Limits:
    """`lower ≤ unknowns ≤ upper`, and `sums @ unknowns = totals` for locks that span several steps."""

    lower: np.ndarray
    upper: np.ndarray
    sums: np.ndarray
    totals: np.ndarray

    @classmethod
    def build(cls, lower: np.ndarray, upper: np.ndarray, sums: np.ndarray, totals: np.ndarray) -> "Limits":
        """Turn each unknown that the sums alone settle into one whose bounds coincide."""
        if not len(sums):
            return cls(lower, upper, sums, totals)
        inverse = np.linalg.pinv(sums, rcond=1e-10)
        solution, settled = inverse @ totals, np.einsum("ij,ji->i", inverse, sums) > 1 - _ROUNDING
        _, strength, rows = np.linalg.svd(sums * ~settled, full_matrices=False)
        rows = rows[strength > _ROUNDING]
        rows[np.abs(rows) < 1e-12] = 0
        lower = np.where(settled, solution, lower)
        upper = np.where(settled, solution, upper)
        return cls(lower, upper, rows, rows @ solution)

    @property
    def free(self) -> np.ndarray:
        return self.lower < self.upper

    @cached_property
    def directions(self) -> np.ndarray:
        """An orthonormal basis of the moves that keep every lock."""
        free = np.eye(len(self.lower))[:, self.free]
        return free @ null_space(self.sums @ free) if len(self.sums) and free.size else free

    def fixed(self, which: slice) -> np.ndarray:
        """The values of these unknowns where they are fixed, and NaN where they are free."""
        return np.where(self.free, np.nan, self.lower)[which]

    def spread(self, moves: np.ndarray) -> np.ndarray:
        """The covariance of independent `moves` (columns), less what the locks rule out."""
        moves = moves * self.free[:, None]
        if len(self.sums) and moves.size:
            moves = moves @ null_space(self.sums @ moves, rcond=1e-8)
        return moves @ moves.T

    def without_sums(self) -> "Limits":
        return replace(self, sums=self.sums[:0], totals=self.totals[:0])

    def holding(self, which: slice | np.ndarray, unknowns: np.ndarray) -> "Limits":
        """These limits, with some unknowns fixed where they stand."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[which] = upper[which] = unknowns[which]
        return replace(self, lower=lower, upper=upper)

    def within(self, which: slice, low: np.ndarray, high: np.ndarray) -> "Limits":
        """These limits narrowed to a preferred range, as far as the bounds and locks allow."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[which] = np.clip(low, self.lower[which], self.upper[which])
        upper[which] = np.clip(high, self.lower[which], self.upper[which])
        narrowed = replace(self, lower=lower, upper=upper)
        if narrowed.feasible():
            return narrowed
        tied = self.sums.any(axis=0)
        return replace(self, lower=np.where(tied, self.lower, lower), upper=np.where(tied, self.upper, upper))

    def feasible(self) -> bool:
        if not len(self.sums):
            return True
        closest = self.nearest(np.zeros(len(self.lower)))
        return bool(np.allclose(self.sums @ closest, self.totals, atol=_LOCK_TOLERANCE))

    def nearest(self, unknowns: np.ndarray) -> np.ndarray:
        if not len(self.sums):
            return np.clip(unknowns, self.lower, self.upper)
        return self.minimize(unknowns, np.zeros(len(unknowns)), np.eye(len(unknowns)))

    def minimize(self, unknowns: np.ndarray, gradient: np.ndarray, hessian: np.ndarray) -> np.ndarray:
        """The allowed minimum of the quadratic with this gradient and Hessian at `unknowns`."""
        held, result = ~self.free, np.clip(unknowns, self.lower, self.upper)
        for _ in range(_MOST_PASSES):
            result, pull = self._solve(unknowns, gradient, hessian, held, result)
            outside = (result < self.lower) | (result > self.upper)
            result = np.clip(result, self.lower, self.upper)
            inward = held & self.free & np.where(result <= self.lower, pull < 0, pull > 0)
            if outside.any():
                held = held | outside
            elif inward.any():
                held = held & ~inward
            else:
                break
        return result

    def covariance(self, hessian: np.ndarray) -> np.ndarray:
        """The inverse Hessian, given the locks."""
        if not len(self.sums):  # the usual case, in which the products below would only copy
            free, covariance = np.ix_(self.free, self.free), np.zeros_like(hessian)
            covariance[free] = np.linalg.inv(hessian[free])
            return covariance
        basis = self.directions
        return basis @ np.linalg.solve(basis.T @ hessian @ basis, basis.T)

    def _solve(
        self, origin: np.ndarray, gradient: np.ndarray, hessian: np.ndarray, held: np.ndarray, at: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The minimum with `held` unknowns kept `at` their bounds, and the gradient that remains."""
        move, free = np.where(held, at - origin, 0.0), np.flatnonzero(~held)
        system, target = hessian[free[:, None], free], -(gradient + hessian @ move)[free]
        if len(self.sums):
            # The tiny corner keeps the system solvable when all of a lock's steps are held.
            corner = -1e-13 / np.abs(hessian).max() * np.eye(len(self.sums))
            system = np.block([[system, self.sums[:, free].T], [self.sums[:, free], corner]])
            target = np.append(target, self.totals - self.sums @ (origin + move))
        try:
            solution = np.linalg.solve(system, target)
        except np.linalg.LinAlgError:  # rounding lost the corner, where several locks hold the same steps
            solution = np.linalg.lstsq(system, target, rcond=None)[0]
        move[free] = solution[: len(free)]
        multipliers = solution[len(free) :]
        pull = gradient + hessian @ move + self.sums.T @ multipliers
        return np.where(held, at, origin + move), pull
