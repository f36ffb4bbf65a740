"""Steps across a gap, from the master curve's smoothness and the trend of the other steps."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from mcwidgets.engine.joint.gaps import Gap, measure_gap
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.unknowns import Limits

from .audit import Audit
from .trend import predict_shift

_WIDENING = 1.1  # of σ; the curve's stiffness is learned beside the gap, and may differ inside it
LITTLE_OVERLAP = 0.1  # of the curves' width, only a few end points; a weak step with less may yet be bridged
_MOST_RATIO = 4  # of the steepest other step; beyond it the curves more likely differ in level
_TREND_FAILS = 0.2  # the prior chance that the other steps are no guide, as at a transition
_LEAST_TREND_ERROR = (0.5, 0.25, 0.1)  # of the step, from one other step, two, and more


def find_gaps(master: Master, limits: Limits, pairs: np.ndarray, known: np.ndarray) -> dict[int, Gap]:
    """Those of the marked `pairs` that can be bridged. The `known` steps say what is plausible."""
    a, b = master.problem.layout.a, master.problem.layout.b
    # Across a gap, nothing tells a free b from a.
    level_known = ~limits.free[b] | (np.diag(master.belief)[b] > 0)
    distances = np.diff(_positions(master))
    steepest = np.abs(master.unknowns[a] / distances)[known].max() if known.any() else np.inf
    gaps = {
        pair: measure_gap(master, pair)
        for pair in np.flatnonzero(pairs & limits.free[a] & level_known).tolist()
    }
    return {
        pair: gap
        for pair, gap in gaps.items()
        if gap and abs(gap.step) / distances[pair] < _MOST_RATIO * steepest
    }


def bridge(checked: Audit, limits: Limits, added: np.ndarray) -> tuple[Audit, np.ndarray, np.ndarray]:
    """The audit with its `bridged` steps no longer open, the unknowns, and their covariance.

    `added` is the covariance that comes on top of the audit's.
    """
    master, b = checked.master, checked.master.problem.layout.b
    unknowns, covariance = master.unknowns, checked.covariance + added
    known = ~checked.apart & ~checked.weak
    gaps = find_gaps(master, limits, ~known & (checked.overlap < LITTLE_OVERLAP), known)
    with_b = checked.covariance[:, b]
    from_b = with_b @ np.linalg.pinv(with_b[b], hermitian=True) @ with_b.T
    beyond_noise = np.diag(added + checked.mismatch.covariance + from_b)
    bridged = np.zeros_like(known)
    for pair, gap in gaps.items():
        if (before := covariance[pair, pair]) <= 0:
            continue
        value, variance = gap.step, _WIDENING**2 * gap.variance + beyond_noise[pair]
        if known.any():
            value, variance = _combined(
                value, variance, *_trend(checked, covariance, np.flatnonzero(known), pair)
            )
        follow = covariance[:, pair] / before
        unknowns = unknowns + follow * (value - unknowns[pair])
        covariance = covariance + np.outer(follow, follow) * (variance - before)
        bridged[pair] = True
    return (
        replace(checked, bridged=bridged, apart=checked.apart & ~bridged, weak=checked.weak & ~bridged),
        unknowns,
        covariance,
    )


def _positions(master: Master) -> np.ndarray:
    """The states; text ones count as evenly spaced."""
    states = master.problem.warp.states
    return (
        np.arange(len(states), dtype=float) if isinstance(states[0], str) else np.array(states, dtype=float)
    )


def _trend(checked: Audit, covariance: np.ndarray, others: np.ndarray, step: int) -> tuple[float, float]:
    """A step and its variance, from how the `others` change with the state."""
    positions = _positions(checked.master)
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
