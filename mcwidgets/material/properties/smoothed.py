"""A trace as a smooth curve, with draws of what its errors could make of it."""

import numpy as np
import scipy  # its interpolate is loaded on first use

from mcwidgets.analysis.traces import Trace, white_variance

_KNOT_SPACING = 0.5  # in ln x; fine enough for the peak of a single mode
_MOST_KNOTS = 80
_STIFFNESSES = np.geomspace(1e-1, 1e9, 41)
_LEAST_NOISE = 1e-3  # in ln y
_MOST_CORRELATION = 0.9
_ROUNDS = 2


def smoothed(
    trace: Trace, u: np.ndarray, errors: np.ndarray, stretch: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """v at these ln x: the best curve in the first row, and then a draw for each column of `errors`.

    It is a penalized spline, whose stiffness is the likeliest one. `errors` are the sizes drawn for the
    curves' misplacements, which all traces share. `stretch` is the part of each error that moves the
    master curve smoothly along x, at each of `u`. That can be large, and is left for the caller to apply.
    """
    trace = trace.thinned()
    own, v = np.log(trace.x), trace.v
    cells = int(np.clip(np.ptp(own) / _KNOT_SPACING, 3, _MOST_KNOTS))
    knots = own.min() + np.ptp(own) / cells * np.arange(-3, cells + 4)
    splines = scipy.interpolate.BSpline(knots, np.eye(cells + 3), 3)
    basis, bends = splines(own), np.diff(np.eye(cells + 3), 3, axis=0)
    variance = np.maximum(white_variance(trace, v), _LEAST_NOISE**2)
    for _ in range(_ROUNDS):
        precision = _likeliest(basis, v, variance, bends.T @ bends)
        response = np.linalg.solve(precision, basis.T / variance)
        residuals = v - basis @ response @ v
        variance = np.maximum(white_variance(trace, residuals), _LEAST_NOISE**2)
    weights = response @ v

    # Curves that differ in shape miss by more than their noise, and neighbours then err together.
    scaled = residuals / np.sqrt(variance)
    freedom = np.sum(response.T * basis)
    excess = np.sum(scaled**2) / max(len(v) - freedom, 1)
    together = np.clip(scaled[1:] @ scaled[:-1] / max(scaled @ scaled, 1), 0, _MOST_CORRELATION)
    redundancy = min((1 + together) / (1 - together), len(v) / freedom)  # at worst, averaging gains nothing
    inflation = max(excess, 1) * redundancy
    noise = np.linalg.solve(
        np.linalg.cholesky(precision).T, random.standard_normal((len(weights), errors.shape[1]))
    )
    slope = splines.derivative()(own) @ weights
    moves = trace.moves(basis @ weights, slope) + slope[:, None] * stretch[np.searchsorted(u[:-1], own)]
    draws = weights[:, None] + np.sqrt(inflation) * noise + response @ moves @ errors
    return (splines(u) @ np.column_stack([weights, draws])).T


def _likeliest(basis: np.ndarray, v: np.ndarray, variance: np.ndarray, roughness: np.ndarray) -> np.ndarray:
    """The precision of the weights, at the stiffness with the highest marginal likelihood."""
    information, pull = basis.T / variance @ basis, basis.T / variance @ (v - v.mean())

    def cost(stiffness: float) -> float:
        precision = information + stiffness * roughness
        penalized = (len(pull) - 3) * np.log(stiffness)
        return np.linalg.slogdet(precision)[1] - penalized - pull @ np.linalg.solve(precision, pull)

    return information + min(_STIFFNESSES, key=cost) * roughness
