"""The regression of a law with a kink, whose three parameters no scan could cover."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import scipy  # its optimize is loaded on first use

from .forms import Form, Kink
from .regression import Regression

_STRIDES = np.geomspace(0.5, 32, 7)  # in σ, at which a curved valley of χ² is followed
_HALVINGS = 14  # of ln of a ray's length, which leaves an error of 0.1%
_SHORTEST, _LONGEST = 1e-3, 1e3  # rays, in σ
_FAINT = 1e-2  # the curvature that stands in where a parameter changes nothing
_OUT_OF_REACH = 9  # a rise of χ², 3σ
_AT_LIMIT = 1e-6
_DIRECTIONS = np.array([one for one in product(range(-2, 3), repeat=3) if np.gcd.reduce(one) == 1])


def regression_for(form: Form) -> type[Regression]:
    return Search if isinstance(form, Kink) else Regression


@dataclass(frozen=True, eq=False)
class Search(Regression):
    """`guess`, the answer to a problem much like this one, saves the search from several starts."""

    form: Kink
    guess: np.ndarray | None = None

    def widened(self) -> "Search":
        wider = Regression.widened(replace(self, guess=self.bend))
        return self if wider.variances is self.variances else replace(self, variances=wider.variances)

    def at(self, bend: Any) -> tuple[float, float, float]:
        strength = max(float(np.linalg.norm(self.whiten @ self.form.shape(self.states, bend))), _FAINT)
        return 1.0, float(1 / strength), float(self._chi2(bend[:, None])[0])

    @cached_property
    def bend(self) -> Any:
        if self.guess is not None:
            return self._descended(self.guess)
        slope = np.polyfit(self.states, self.shifts, 1)[0]
        return min(map(self._descended, self.form.starts(slope)), key=lambda bend: self.at(bend)[2])

    def region(self, sigmas: float) -> tuple[np.ndarray, np.ndarray]:
        """The ends of rays from the best fit, and from points along the valleys that lead away from it."""
        limit = self.chi2 + sigmas**2
        bends = np.hstack([self._rays(start, limit) for start in self._valleys if self.at(start)[2] < limit])
        return np.ones(bends.shape[1]), bends

    def determines(self, bends: np.ndarray) -> bool:
        low, high = np.array(self.form.limits)[:, :, None]
        return bool(np.all((bends > low + _AT_LIMIT) & (bends < high - _AT_LIMIT)))

    @cached_property
    def _valleys(self) -> list[np.ndarray]:
        """The best fits with each parameter held ever further from its best value."""
        found, stds = [self.bend], np.linalg.norm(self._axes(self.bend), axis=1)
        for index, sign in product(range(len(stds)), (1, -1)):
            bend = self.bend
            for stride in _STRIDES:
                start = bend.copy()
                start[index] = self.bend[index] + sign * stride * stds[index]
                inside = np.clip(start, *self.form.limits)
                found.append(bend := self._descended(inside, held=index))
                if inside[index] != start[index] or self.at(bend)[2] > self.chi2 + _OUT_OF_REACH:
                    break
        return found

    def _descended(self, start: np.ndarray, held: int | None = None) -> np.ndarray:
        free = np.arange(len(start)) != held

        def whole(moving: np.ndarray) -> np.ndarray:
            bend = start.copy()
            bend[free] = moving
            return bend

        scale = np.sqrt(self.variances.max())  # keeps the residuals of exact shifts of ordinary size
        best = scipy.optimize.least_squares(
            lambda moving: scale * self.whiten @ (self.form.shape(self.states, whole(moving)) - self.shifts),
            start[free],
            lambda moving: scale * self.whiten @ self.form.tangents(self.states, whole(moving))[:, free],
            bounds=np.array(self.form.limits)[:, free],
            x_scale="jac",
            gtol=1e-12,
            max_nfev=60,
        )
        return whole(best.x)

    def _axes(self, bend: np.ndarray) -> np.ndarray:
        """Of the ellipsoid on which χ² has risen by 1, were the law linear from here; as columns."""
        jacobian = self.whiten @ self.form.tangents(self.states, bend)
        _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
        return directions.T / np.maximum(strengths, _FAINT)

    def _rays(self, start: np.ndarray, limit: float) -> np.ndarray:
        moves = self._axes(start) @ _DIRECTIONS.T
        lowest, highest = np.array(self.form.limits)[:, :, None]

        def ends(lengths: np.ndarray) -> np.ndarray:
            return np.clip(start[:, None] + moves * lengths, lowest, highest)

        inside, outside = (np.full(len(_DIRECTIONS), length) for length in (_SHORTEST, _LONGEST))
        for _ in range(_HALVINGS):
            middle = np.sqrt(inside * outside)
            holds = self._chi2(ends(middle)) <= limit
            inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
        return ends(inside)

    def _chi2(self, bends: np.ndarray) -> np.ndarray:
        misses = self.form.shape(self.states[:, None], bends) - self.shifts[:, None]
        return np.sum((self.whiten @ misses) ** 2, axis=0)
