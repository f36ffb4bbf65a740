"""Steps across a gap, from the master curve's smoothness and the trend of the other steps."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from .audit.audit import Audit
from .audit.trend import predict_shift
from .budget.sources import Budget
from .joint.gaps import Gap, measure_gap
from .joint.master import Master
from .unknowns import Limits

LITTLE_OVERLAP = 0.1  # of the curves' width, only a few end points; a weak step with less may yet be bridged
_MOST_RATIO = 4  # of the steepest other step; beyond it the curves more likely differ in level
_TREND_FAILS = 0.2  # the prior chance that the other steps are no guide, as at a transition
_LEAST_TREND_ERROR = (0.5, 0.25, 0.1)  # of the step, from one other step, two, and more


def find_gaps(master: Master, limits: Limits, pairs: np.ndarray, known: np.ndarray) -> dict[int, Gap]:
    """Those of the marked `pairs` that can be bridged. The `known` steps say what is plausible."""
    a, b = master.problem.layout.a, master.problem.layout.b
    # Across a gap, nothing tells a free b from a.
    level_known = ~limits.free[b] | (np.diag(master.level_prior)[b] > 0)
    distances = np.diff(master.problem.positions)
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


def bridge(checked: Audit, limits: Limits, budget: Budget) -> tuple[Audit, np.ndarray, Budget]:
    """The audit with its `bridged` steps no longer open, the unknowns, and their budget."""
    unknowns, known = checked.master.unknowns, ~checked.open
    gaps = find_gaps(checked.master, limits, checked.open & (checked.overlap < LITTLE_OVERLAP), known)
    beyond_noise = np.diag(budget.without("noise"))
    bridged = np.zeros_like(known)
    for pair, gap in gaps.items():
        if budget.total[pair, pair] <= 0:
            continue
        value, variance = gap.step, gap.variance + beyond_noise[pair]
        if known.any():
            trend = _trend(checked, budget.total, np.flatnonzero(known), pair)
            value, variance = _combined(value, variance, *trend)
        # The step gets this value and variance, and the other unknowns follow it as they did.
        follow = budget.total[:, pair] / budget.total[pair, pair]
        given_the_step = np.eye(len(unknowns))
        given_the_step[:, pair] -= follow
        unknowns = unknowns + follow * (value - unknowns[pair])
        budget = budget.through(given_the_step).plus("gap", variance * np.outer(follow, follow))
        bridged[pair] = True
    closed = replace(checked, bridged=bridged, apart=checked.apart & ~bridged, weak=checked.weak & ~bridged)
    return closed, unknowns, budget


def _trend(checked: Audit, covariance: np.ndarray, others: np.ndarray, step: int) -> tuple[float, float]:
    """A step and its variance, from how the `others` change with the state."""
    positions = checked.master.problem.positions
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
