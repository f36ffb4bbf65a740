"""The master GP of one channel: a thrice-integrated white noise, on a basis of cubic B-splines.

The basis makes its cost grow in proportion to the number of points, and the prior has one
hyperparameter, the stiffness. Lines and parabolas cost nothing, so power laws are fitted without bias.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import lapack

ORDER = 3
_MOST_KNOTS = 500
_PIECES = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_SLOPES = _PIECES[1:] * np.array([[1], [2], [3]])
_FOUR = np.arange(4)


class Spline:
    """The posterior given values `v` at `u` with precisions `weight`. A knot stands at `anchor`."""

    def __init__(
        self,
        u: np.ndarray,
        v: np.ndarray,
        weight: np.ndarray,
        anchor: float,
        spacing: float,
        stiffness: float,
    ):
        self.low, self.high = float(u.min()), float(u.max())
        self.spacing = max(spacing, (self.high - self.low) / _MOST_KNOTS)
        self.origin = anchor + np.floor((self.low - anchor) / self.spacing - 1e-6) * self.spacing
        self.size = size = int((self.high - self.origin) / self.spacing + 1e-6) + 4
        self.weight = weight
        self.index, self.basis, self.slopes = self._design(u)
        self._pairs = (self.index[:, :, None] * size + self.index[:, None, :]).ravel()
        weighted = self.basis * weight[:, None]
        gram = np.bincount(self._pairs, (weighted[:, :, None] * self.basis[:, None, :]).ravel(), size * size)
        density = weight.sum() / size
        self.stiffness = float(np.clip(stiffness, 1e-5 * density, 1e7 * density))
        precision = gram.reshape(size, size) + self.stiffness * _roughness(size)
        precision.flat[:: size + 1] += 1e-14 * precision.flat[:: size + 1] + 1e-12 * density
        self._root, _ = lapack.dpotrf(precision, lower=True)
        level = weight @ v / weight.sum()
        moments = np.bincount(self.index.ravel(), (weighted * (v - level)[:, None]).ravel(), size)
        self.coefficients = level + lapack.dpotrs(self._root, moments, lower=True)[0]
        self.mean = (self.basis * self.coefficients[self.index]).sum(axis=1)
        self.residual = v - self.mean
        self.roughness = float(np.sum(np.diff(self.coefficients, ORDER) ** 2))

    @property
    def misfit(self) -> float:
        """The negative log marginal likelihood, without its determinants."""
        return float(self.weight @ self.residual**2 + self.stiffness * self.roughness) / 2

    @property
    def determinants(self) -> float:
        """The rest of the negative log marginal likelihood, apart from the noise's."""
        return float(np.log(self._root.diagonal()).sum() - (self.size - ORDER) * np.log(self.stiffness) / 2)

    @cached_property
    def slope(self) -> np.ndarray:
        return (self.slopes * self.coefficients[self.index]).sum(axis=1)

    @cached_property
    def inverse_root(self) -> np.ndarray:
        """R such that RᵀR is the covariance of the coefficients."""
        return lapack.dtrtri(self._root, lower=True)[0]

    @cached_property
    def covariance(self) -> np.ndarray:
        return self.inverse_root.T @ self.inverse_root

    @cached_property
    def variance(self) -> np.ndarray:
        """Of the mean at each point."""
        return self._variance(self.index, self.basis)

    def better_stiffness(self) -> float:
        """A fixed-point step toward the most likely stiffness (Fellner and Schall)."""
        freedom = max(float(self.weight @ self.variance) - ORDER, 1e-3)
        return freedom / max(self.roughness, 1e-300)

    def whitened_moments(self, columns: np.ndarray, owner: np.ndarray, owners: int) -> np.ndarray:
        """What the GP can absorb of each column, restricted to each owner's points: (knot, owner × column)."""
        count = columns.shape[1]
        cells = ((self.index * owners + owner[:, None]) * count)[:, :, None] + np.arange(count)
        values = (self.basis * self.weight[:, None])[:, :, None] * columns[:, None, :]
        moments = np.bincount(cells.ravel(), values.ravel(), self.size * owners * count)
        return self.inverse_root @ moments.reshape(self.size, -1)

    def predict(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Mean, slope and variance. Beyond the data the mean runs straight, and the variance grows."""
        inside = np.clip(u, self.low, self.high)
        index, basis, slopes = self._design(inside)
        basis = basis + slopes * (u - inside)[:, None]
        bends = (
            np.diff(self.coefficients, 2) ** 2 + np.diff(np.diff(self.covariance, 2), 2, axis=0).diagonal()
        )
        unseen = bends.mean() * ((u - inside) / self.spacing) ** 4 / 4
        coefficients = self.coefficients[index]
        mean, slope = (basis * coefficients).sum(axis=1), (slopes * coefficients).sum(axis=1)
        return mean, slope, self._variance(index, basis) + unseen

    def _variance(self, index: np.ndarray, basis: np.ndarray) -> np.ndarray:
        blocks = self.covariance[index[:, :, None], index[:, None, :]]
        return ((blocks @ basis[..., None])[..., 0] * basis).sum(axis=1)

    def _design(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        place = (u - self.origin) / self.spacing
        cell = place.astype(np.intp)
        powers = np.vander(place - cell, 4, increasing=True)
        return cell[:, None] + _FOUR, powers @ _PIECES, powers[:, :3] @ _SLOPES / self.spacing


@lru_cache(maxsize=16)
def _roughness(size: int) -> np.ndarray:
    differences = np.diff(np.eye(size), ORDER, axis=0)
    return differences.T @ differences
