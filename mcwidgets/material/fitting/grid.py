"""Non-negative weights on a fine grid of times. Too many terms for a card, but no choice biases them."""

import numpy as np
import scipy  # its optimize is loaded on first use
from scipy.linalg import cholesky, solve_triangular

from .points import Points
from .responses import Terms

_TIMES = 100  # on the grid, if that keeps within the densities below
_PER_DECADE = (4, 12)  # a sharp mode between two times of the sparsest grid is blurred by 1 or 2%
REACH = 10.0  # a term this far outside the data is still seen in them; farther ones all look alike
_RIDGE = 1e-11  # keeps the normal equations of nearly equal columns positive definite
_MOST_STEP = 1.0  # in ln y; the linearized logarithm means nothing farther from the model


def tau_limits(points: Points, reach: float) -> tuple[float, float]:
    """`reach` is the slowest tau allowed, over the longest time measured."""
    first, last = points.span
    return first / REACH, last * reach


def fit_grid(
    points: Points, solid: bool, reach: float = REACH, start: np.ndarray | None = None, steps: int = 3
) -> Terms:
    """Least squares in ln y, by Gauss-Newton steps. `start` guesses the model, by default as the data."""
    low, high = tau_limits(points, reach)
    count = np.clip(_TIMES, *np.multiply(_PER_DECADE, np.log10(high / low)))
    tau = np.geomspace(low, high, round(count) + 1)
    basis, model = points.basis(tau, solid), points.y if start is None else start
    for _ in range(steps):
        residuals = np.clip(points.residuals(model), -_MOST_STEP / 2, _MOST_STEP)
        target = points.weight * (points.measured_part(np.ones_like(model)) + residuals)
        weights = _non_negative(points.sensitivity(basis, model), target)
        model = basis @ weights
        model = np.where(model == 0, points.y, model)  # a purely elastic model has no loss
    kept = np.flatnonzero(weights[: len(tau)])
    if not len(kept):  # nothing relaxes, so one term of no consequence stands for the spectrum
        kept = np.array([len(tau) // 2])
        weights[kept] = np.abs(points.y).min() * _RIDGE
    return Terms(tau[kept], np.append(weights[kept], weights[len(tau) :]), solid)


def _non_negative(rows: np.ndarray, target: np.ndarray) -> np.ndarray:
    """NNLS on the triangular factor, which is several times as fast as on all the rows."""
    size = np.maximum(np.linalg.norm(rows, axis=0), np.finfo(float).tiny)
    rows = rows / size
    factor = cholesky(rows.T @ rows + _RIDGE * np.eye(len(size)), check_finite=False)
    reduced = solve_triangular(factor, rows.T @ target, trans="T", check_finite=False)
    return scipy.optimize.nnls(factor, reduced, maxiter=30 * len(size))[0] / size
