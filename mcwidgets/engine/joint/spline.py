"""The master GP of one channel: a thrice-integrated white noise, on a basis of cubic B-splines.

The basis makes its cost grow in proportion to the number of points. Lines and parabolas cost nothing, so
power laws are fitted without bias. The stiffness varies along the curve, because a master curve joins
plateaus to sharp transitions, and one stiffness for both would fill the plateaus with wiggles.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .banded import Banded

ORDER = 3  # of the differences that the prior resists, so that parabolas are free
MOST_KNOTS = 500  # bounds the memory, which grows with knots × curves
_STIFFNESS_RANGE = (1e-5, 1e7)  # times the data's weight per knot, to keep the precision solvable
_WINDOW = 1.5  # degrees of freedom over which the stiffness is averaged, as one cell cannot tell its own
# A cell's third difference, and its cubic's coefficients, from its four B-splines.
_DIFFERENCE = np.array([-1.0, 3.0, -3.0, 1.0])
_PIECES = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_SLOPES = _PIECES[1:] * np.array([[1], [2], [3]])
_BEND = np.array([1.0, -1.0, -1.0, 1.0]) / 2  # the second difference at a cell's middle
_FOUR = np.arange(4)


@dataclass(frozen=True)
class Stiffness:
    """The logarithm of the prior's precision, at some positions along the master curve."""

    at: np.ndarray
    log: np.ndarray

    def halved(self) -> "Stiffness":
        """The same prior, for knots at half the spacing."""
        return Stiffness(self.at, self.log + (2 * ORDER - 1) * np.log(2))


class Spline:
    """The posterior given values `v` at `u` with precisions `weight`. A knot stands at `anchor`."""

    def __init__(
        self,
        u: np.ndarray,
        v: np.ndarray,
        weight: np.ndarray,
        anchor: float,
        spacing: float,
        prior: Stiffness,
    ):
        self.low, self.high = float(u.min()), float(u.max())
        self.spacing = max(spacing, (self.high - self.low) / MOST_KNOTS)
        self.origin = anchor + np.floor((self.low - anchor) / self.spacing - 1e-6) * self.spacing
        self.size = size = int((self.high - self.origin) / self.spacing + 1e-6) + 4
        self.weight = weight
        self.index, self.basis, self.slopes = self._design(u)
        density, cells = weight.sum() / size, np.arange(size - ORDER)
        self.middles, self._cells = self.origin + (cells + 0.5) * self.spacing, cells[:, None] + _FOUR
        softest, stiffest = (bound * density for bound in _STIFFNESS_RANGE)
        self._stiffness = np.exp(np.interp(self.middles, prior.at, prior.log)).clip(softest, stiffest)

        # The prior acts like one more observation in each cell, of a third difference of zero.
        self.row_weight = np.concatenate([weight, self._stiffness])
        self._row_index = index = np.concatenate([self.index, self._cells])
        basis = np.concatenate([self.basis, _DIFFERENCE[None].repeat(len(cells), axis=0)])
        self._weighted_basis = basis * self.row_weight[:, None]
        self.precision = Banded(index[:, 0], basis, self.row_weight, size, ridge=1e-12 * density)
        level = weight @ v / weight.sum()
        weighted_values = self._weighted_basis[: len(v)] * (v - level)[:, None]
        moments = np.bincount(self.index.ravel(), weighted_values.ravel(), size)
        self.coefficients = level + self.precision.colour(self.precision.whiten(moments[:, None]))[:, 0]
        self.mean = np.einsum("pk,pk->p", self.basis, self.coefficients[self.index])
        self.residual = v - self.mean
        self._roughness = (self.coefficients[self._cells] @ _DIFFERENCE) ** 2

    @property
    def misfit(self) -> float:
        """The negative log marginal likelihood, without its determinants."""
        return float(self.weight @ self.residual**2 + self._stiffness @ self._roughness) / 2

    @property
    def determinants(self) -> float:
        """The rest of the negative log marginal likelihood, apart from the noise's."""
        return float(np.log(self.precision.root[0]).sum() - np.log(self._stiffness).sum() / 2)

    @cached_property
    def slope(self) -> np.ndarray:
        return np.einsum("pk,pk->p", self.slopes, self.coefficients[self.index])

    def row_slopes(self, coefficients: np.ndarray) -> np.ndarray:
        """For each column of coefficients, the slope at each point, then that of each cell's difference.

        These slopes are themselves a spline on the same knots, so the master can follow any common move
        exactly. The true slope is not one: what the knots cannot follow would pin each curve to them, and
        pass for information on its shift.
        """
        slopes = np.gradient(coefficients, self.spacing, axis=0, edge_order=2)
        return np.vstack([(self.basis[:, None] @ slopes[self.index])[:, 0], np.diff(slopes, ORDER, axis=0)])

    @property
    def drag(self) -> np.ndarray:
        """How the misfit changes as each cell's stiffness is carried along the axis."""
        if len(self.middles) < 2:
            return np.zeros(len(self.middles))
        return -np.gradient(np.log(self._stiffness), self.spacing) * self._stiffness * self._roughness / 2

    @cached_property
    def variance(self) -> np.ndarray:
        """Of the mean at each point."""
        return self._variance(self.index, self.basis)

    @cached_property
    def freedom(self) -> np.ndarray:
        """The degrees of freedom that the data use in each cell; near 1, the knots are too few."""
        return np.maximum(1 - self._stiffness * (self.precision.blocks @ _DIFFERENCE @ _DIFFERENCE), 1e-6)

    def better_stiffness(self) -> Stiffness:
        """A fixed-point step toward the most likely stiffness (Fellner and Schall), taken locally."""
        freedom = self.freedom
        along = np.cumsum(freedom) - freedom / 2
        window = np.exp(np.maximum(-(((along[:, None] - along) / _WINDOW) ** 2) / 2, -50))
        return Stiffness(self.middles, np.log(window @ freedom / (window @ self._roughness + 1e-250)))

    def whitened_moments(self, columns: np.ndarray, owner: np.ndarray, owners: int) -> np.ndarray:
        """What the GP can absorb of each column (points, then cells), by owner: (knot, owner × column)."""
        count = columns.shape[1]
        cells = ((self._row_index * owners + owner[:, None]) * count)[:, :, None] + np.arange(count)
        values = self._weighted_basis[:, :, None] * columns[:, None, :]
        moments = np.bincount(cells.ravel(), values.ravel(), self.size * owners * count)
        return self.precision.whiten(moments.reshape(self.size, -1))

    def predict(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Mean, slope and variance. Beyond the data the mean runs straight, and the variance grows."""
        inside = np.clip(u, self.low, self.high)
        index, basis, slopes = self._design(inside)
        basis = basis + slopes * (u - inside)[:, None]
        bends = (self.coefficients[self._cells] @ _BEND) ** 2 + self.precision.blocks @ _BEND @ _BEND
        unseen = bends.mean() * ((u - inside) / self.spacing) ** 4 / 4
        coefficients = self.coefficients[index]
        mean, slope = (basis * coefficients).sum(axis=1), (slopes * coefficients).sum(axis=1)
        return mean, slope, self._variance(index, basis) + unseen

    def _variance(self, index: np.ndarray, basis: np.ndarray) -> np.ndarray:
        return np.einsum(
            "pk,pk->p", np.einsum("pjk,pj->pk", self.precision.blocks[index[:, 0]], basis), basis
        )

    def _design(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        place = (u - self.origin) / self.spacing
        cell = place.astype(np.intp)
        powers = np.vander(place - cell, 4, increasing=True)
        return cell[:, None] + _FOUR, powers @ _PIECES, powers[:, :3] @ _SLOPES / self.spacing
