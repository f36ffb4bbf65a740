"""A precision matrix in which each coefficient meets only its three neighbours on either side."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack

BANDS = 4
_ROW, _COLUMN = np.tril_indices(BANDS)
_DISTANCE = np.abs(np.arange(BANDS)[:, None] - np.arange(BANDS))
_FIRST = np.minimum(np.arange(BANDS)[:, None], np.arange(BANDS))


class Banded:
    """precision = root · rootᵀ. In `root`, row d holds the d-th diagonal below the main one."""

    def __init__(self, first: np.ndarray, basis: np.ndarray, weight: np.ndarray, size: int, ridge: float):
        """basisᵀ · diag(weight) · basis + ridge. Each row of `basis` starts at its coefficient `first`."""
        entries = (_ROW - _COLUMN) * size + _COLUMN + first[:, None]
        products = basis[:, _ROW] * basis[:, _COLUMN] * weight[:, None]
        precision = np.bincount(entries.ravel(), products.ravel(), BANDS * size).reshape(BANDS, size)
        precision[0] += 1e-14 * precision[0] + ridge
        self.root, self.size = lapack.dpbtrf(precision, lower=True)[0], size

    def whiten(self, columns: np.ndarray) -> np.ndarray:
        """root⁻¹ · columns."""
        return lapack.dtbtrs(self.root, columns, uplo="L")[0]

    def colour(self, whitened: np.ndarray) -> np.ndarray:
        """root⁻ᵀ · whitened. White noise gets the covariance precision⁻¹."""
        return lapack.dtbtrs(self.root, whitened, uplo="L", trans="T")[0]

    @cached_property
    def blocks(self) -> np.ndarray:
        """The covariance of every four neighbouring coefficients, without the rest of precision⁻¹.

        rootᵀ · covariance = root⁻¹, whose upper triangle is known. Within the bands, that is one more
        triangular system (Takahashi's), in the unknowns covariance[i, i + d] at position 4 i + d.
        """
        ratios, reach = self.root / self.root[0], BANDS * (BANDS - 1)
        system = np.zeros((reach + 1, BANDS * self.size + reach))
        for below in range(1, BANDS):
            for band in range(BANDS):
                column = BANDS * _FIRST[below, band] + _DISTANCE[below, band]
                system[reach - column + band, column::BANDS][: self.size] = ratios[below]
        known = np.zeros((system.shape[1], 1))
        known[: BANDS * self.size : BANDS, 0] = self.root[0] ** -2
        bands = lapack.dtbtrs(system, known, diag="U")[0].reshape(-1, BANDS)
        return bands[np.arange(self.size - BANDS + 1)[:, None, None] + _FIRST, _DISTANCE]
