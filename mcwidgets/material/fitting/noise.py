"""The scatter about a fit: how much each point counts, and what a refit must add to it."""

from dataclasses import dataclass, replace

import numpy as np
import scipy  # its ndimage is loaded on first use

from .grid import fit_grid
from .points import Points
from .responses import Terms

LEAST_NOISE = 1e-3  # in ln y; no instrument is better, and exact data would otherwise buy endless terms
_NEIGHBOURS = 15  # points from which the noise at one of them is judged
_MEDIAN_TO_SIGMA = 1.4826
_TOLERATED = 3.0  # times the usual scatter: a stretch that is noisier counts less
_ORDINARY = 0.025  # in ln y: up to this scatter, every point counts alike
_WILD = 5.0  # times that again: so does a single point
_MOST_CORRELATION = 0.9
_ROUNDS = 2


def weighted(points: Points) -> Points:
    """Equal weights, but for wild points and noisy stretches, such as G′ near the torque limit."""
    for _ in range(_ROUNDS):
        terms = fit_grid(points, points.response.widest_is_solid)
        residuals = points.residuals(points.model(terms))
        # From point to point, since a smooth departure is misfit, which must not be weighted away.
        jumps = np.abs(np.diff(residuals, prepend=residuals[1])) / np.sqrt(2)
        local = _MEDIAN_TO_SIGMA * _along_channels(points, jumps, scipy.ndimage.median_filter)
        tolerated = max(_TOLERATED * _MEDIAN_TO_SIGMA * float(np.median(np.abs(residuals))), _ORDINARY)
        noise = np.maximum(np.maximum(local, np.abs(residuals) / _WILD), tolerated)
        points = replace(points, weight=tolerated / noise)
    return points


@dataclass(frozen=True, eq=False)
class Noise:
    """Each point's σ in ln y, and the `variance` of a weighted residual.

    Both are raised where neighbours err together, since they then say less than their number suggests.
    """

    sigma: np.ndarray
    variance: float

    @classmethod
    def about(cls, points: Points, terms: Terms) -> "Noise":
        residuals = points.weight * points.residuals(points.model(terms))
        count, fitted = len(residuals), int(np.count_nonzero(terms.weights))
        inflation = count / max(count - fitted, 1) * _redundancy(points, residuals)
        local = np.abs(_along_channels(points, residuals**2, scipy.ndimage.uniform_filter1d))
        variance = max(inflation * float(np.mean(residuals**2)), LEAST_NOISE**2)
        return cls(np.sqrt(inflation * local) / points.weight, variance)


def _redundancy(points: Points, residuals: np.ndarray) -> float:
    """The points that are worth one independent point, were the residuals a first-order autoregression."""
    same_sweep = (np.diff(points.curve) == 0) & (points.second[1:] == points.second[:-1])
    together = (residuals[1:] * residuals[:-1])[same_sweep].sum()
    correlation = np.clip(together / max(residuals @ residuals, np.finfo(float).tiny), 0, _MOST_CORRELATION)
    return float((1 + correlation) / (1 - correlation))


def _along_channels(points: Points, values: np.ndarray, running: np.ufunc) -> np.ndarray:
    """A running median or mean along each channel of the master curve."""
    result = np.empty_like(values)
    for channel in np.unique(points.second):
        rows = np.flatnonzero(points.second == channel)
        rows = rows[np.argsort(points.time[rows])]
        result[rows] = running(values[rows], min(_NEIGHBOURS, len(rows)), mode="reflect")
    return result
