"""Steps across a gap, from the master curve's smoothness and the trend of the other steps."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from mcwidgets.engine.unknowns import Limits

from .audit import Audit
from .trend import predict_shift

_WIDEST_GAP = 0.6  # of the curves' width; a wider one could hide a whole transition
_WIDENING = 1.5  # of σ; the curve's stiffness is learned beside the gap, and may differ inside it
_MOST_RATIO = 4  # of the steepest other step; beyond it the curves more likely differ in level
_TREND_FAILS = 0.2  # the prior chance that the other steps are no guide, as at a transition
_LEAST_TREND_ERROR = (0.5, 0.25, 0.1)  # of the step, from one other step, two, and more


def bridgeable(checked: Audit, limits: Limits) -> np.ndarray:
    """The pairs without overlap whose step the master curve's smoothness settles."""
    master, problem = checked.master, checked.master.problem
    a, b = problem.layout.a, problem.layout.b
    # Across a gap, nothing tells a free b from a.
    level_known = ~limits.free[b] | (np.diag(master.belief)[b] > 0)
    narrow = checked.overlap > -_WIDEST_GAP
    steepness = np.abs(master.unknowns[a]) / np.diff(_positions(checked))
    others = ~checked.apart & ~checked.weak
    plausible = steepness < _MOST_RATIO * steepness[others].max() if others.any() else True
    return checked.apart & ~checked.weak & limits.free[a] & level_known & narrow & plausible


def bridge(checked: Audit, limits: Limits, covariance: np.ndarray) -> tuple[Audit, np.ndarray, np.ndarray]:
    """The audit with its `bridged` steps no longer `apart`, the unknowns, and their covariance."""
    bridged, unknowns = bridgeable(checked, limits), checked.master.unknowns
    others = np.flatnonzero(~checked.apart & ~checked.weak)
    for step in np.flatnonzero(bridged & (np.diag(covariance)[: len(bridged)] > 0)).tolist():
        before = covariance[step, step]
        follow = covariance[:, step] / before
        value, variance = unknowns[step], before + (_WIDENING**2 - 1) * checked.covariance[step, step]
        if len(others):
            value, variance = _combined(value, variance, *_trend(checked, covariance, others, step))
        unknowns = unknowns + follow * (value - unknowns[step])
        covariance = covariance + np.outer(follow, follow) * (variance - before)
    return replace(checked, apart=checked.apart & ~bridged, bridged=bridged), unknowns, covariance


def _positions(checked: Audit) -> np.ndarray:
    """The states; text ones count as evenly spaced."""
    states = checked.master.problem.warp.states
    return (
        np.arange(len(states), dtype=float) if isinstance(states[0], str) else np.array(states, dtype=float)
    )


def _trend(checked: Audit, covariance: np.ndarray, others: np.ndarray, step: int) -> tuple[float, float]:
    """A step and its variance, from how the `others` change with the state."""
    positions = _positions(checked)
    middles, distances = (positions[1:] + positions[:-1]) / 2, np.diff(positions)
    slopes = checked.master.unknowns[others] / distances[others]
    errors = covariance[np.ix_(others, others)] / np.outer(distances[others], distances[others])
    slope, variance = slopes[0], 0.0
    if len(others) > 1:
        slope, variance = predict_shift(middles[others], slopes, errors, middles[step])
    least = _LEAST_TREND_ERROR[min(len(others), len(_LEAST_TREND_ERROR)) - 1] * slope
    nearest = np.abs(others - step).argmin()
    return slope * distances[step], (variance + least**2 + errors[nearest, nearest]) * distances[step] ** 2


def _combined(value: float, variance: float, trend: float, trend_variance: float) -> tuple[float, float]:
    """Mean and variance of a step, given both estimates and the chance that the trend is no guide."""
    trend_variances = np.array([trend_variance, trend_variance + value**2])
    totals = variance + trend_variances
    log_chances = (
        np.log([1 - _TREND_FAILS, _TREND_FAILS]) - ((trend - value) ** 2 / totals + np.log(totals)) / 2
    )
    chances = softmax(log_chances)
    means = value + (trend - value) * variance / totals
    mean = chances @ means
    return mean, chances @ (variance * trend_variances / totals + (means - mean) ** 2)
