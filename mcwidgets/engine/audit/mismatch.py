"""Whether overlapping curves differ in shape by more than their noise, and what that does to the shifts."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from mcwidgets.engine.joint.linearization import Linearization, sum_by
from mcwidgets.engine.joint.master import Master

_SHAPES = 4  # offset, tilt, bend and twist; anything finer counts as noise
_FEWEST_SHAPES = 2  # an offset alone can vanish into the shifts
_POINTS_PER_SHAPE = 3  # a short trace must keep points to tell its noise by
_FALSE_ALARM = 0.002  # for all traces together, and for each channel: good data should seldom be accused
_LEAST_VISIBLE = 0.05  # degrees of freedom; with fewer, the master and the shifts absorb a trace's shapes
_LEAST_RESPONSE = 0.05  # keeps shapes that are barely seen from implying a huge variance
_LEAST_FREEDOM = 0.5  # the smooth part can use up all of a short trace's points
_TREND_RIDGE = 0.02  # keeps shapes that the fit absorbs from dominating the trend


@dataclass(frozen=True)
class Mismatch:
    """`size` is each trace's rms departure from the master beyond its noise; 0 where none is evident.

    `trend` is the share of it that builds up steadily from state to state, as when a material changes.
    `excess` is the χ² of all smooth residuals, less what noise would give. `variance` is that of each
    trace's shapes, and `offset` the σ of its level that follows from it.
    """

    size: np.ndarray
    covariance: np.ndarray
    trend: float
    excess: float
    variance: np.ndarray
    offset: np.ndarray


def trace_shapes(master: Master) -> np.ndarray:
    """Offset, tilt, bend and twist of each trace, orthonormal under the points' weights."""
    points, (u, _, gain) = master.problem.points, master.placed
    trace, traces, weight = points.trace, len(master.noise), master.weight
    total = master.per_trace(weight)
    centred = u - (master.per_trace(weight * u) / total)[trace]
    centred /= np.sqrt(master.per_trace(weight * centred**2) / total)[trace]
    powers = np.vander(centred, _SHAPES, increasing=True) * gain[:, None]
    gram = sum_by(trace, weight[:, None, None] * powers[:, :, None] * powers[:, None, :], traces)
    gram += 1e-9 * gram[:, :1, :1] * np.eye(_SHAPES)
    shapes = (np.linalg.inv(np.linalg.cholesky(gram))[trace] @ powers[..., None])[..., 0]
    allowed = np.clip(master.per_trace(~master.wild) // _POINTS_PER_SHAPE, _FEWEST_SHAPES, _SHAPES)
    return shapes * (np.arange(_SHAPES) < allowed[trace, None])


def measure_mismatch(linear: Linearization, covariance: np.ndarray) -> Mismatch:
    """Compare the smooth part of each trace's residuals with the rough part, which is its noise.

    The excess is a smooth error that no number of points averages away. The shifts absorb an offset
    unseen, so the offset is taken to be as large as the tilt and bend that can be seen.
    """
    master, traces = linear.master, len(linear.master.noise)
    raw_scores, hessian, cross = linear.shape_terms
    response = covariance @ cross.T
    raw_expected, moving = _by_trace(np.diag(hessian)), covariance.any(axis=0)
    scores, hessian = raw_scores - response.T @ linear.gradient, hessian - cross[:, moving] @ response[moving]
    expected, smooth = np.maximum(_by_trace(np.diag(hessian)), 1e-9), _by_trace(scores**2)
    products = (hessian**2).reshape(traces, _SHAPES, traces, _SHAPES).sum(axis=(1, 3)) + 1e-18
    raw_smooth = _by_trace(raw_scores**2)
    noise, freedom = _rough_noise(master, raw_smooth, raw_expected)

    # F tests with Satterthwaite's degrees of freedom: each trace, then each channel as a whole.
    ratios = smooth / noise / expected
    testable = master.chosen & (expected > _LEAST_VISIBLE)
    chances = fdtrc(expected**2 / np.diag(products), freedom, ratios)
    evident = chances < _FALSE_ALARM / master.chosen.sum()
    for channel in master.rows:
        rows = master.chosen & (master.problem.points.traces.channel == channel)
        total = expected[rows].sum()
        smooth_freedom = total**2 / products[rows][:, rows].sum()
        mean_ratio = ratios[rows] @ expected[rows] / total
        chance = fdtrc(smooth_freedom, freedom[rows].sum(), mean_ratio)
        evident |= rows & (chance < _FALSE_ALARM)
    evident &= testable

    beyond_noise = np.maximum(smooth - noise * expected, 0)
    variance = evident * beyond_noise / np.maximum(products.sum(axis=1), _LEAST_RESPONSE)
    per_point = master.noise / master.per_trace(~master.wild / master.share)
    spread = response[:, np.repeat(evident, _SHAPES)] * np.sqrt(np.repeat(variance[evident], _SHAPES))
    return Mismatch(
        size=np.sqrt(variance * per_point * expected),
        covariance=spread @ spread.T,
        trend=_trend(master, scores, hessian) if evident.any() else 0.0,
        excess=float((smooth / noise - expected)[testable].sum()),
        variance=np.repeat(variance, _SHAPES),
        offset=np.sqrt(variance * per_point),
    )


def _by_trace(values: np.ndarray) -> np.ndarray:
    return values.reshape(-1, _SHAPES).sum(axis=1)


def _rough_noise(
    master: Master, smooth: np.ndarray, smooth_freedom: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each trace's variance without its smooth part, relative to the master's, and the degrees of freedom."""
    kept = ~master.wild - master.weight * master.gather("variance")
    freedom = np.maximum(master.per_trace(kept) - smooth_freedom, _LEAST_FREEDOM)
    squares = np.maximum(master.per_trace(master.weight * master.gather("residual") ** 2) - smooth, 0)
    noise = master.pooled_noise(squares * master.noise, freedom)
    return np.maximum(noise, master.problem.floor**2) / master.noise, freedom


def _trend(master: Master, scores: np.ndarray, hessian: np.ndarray) -> float:
    traces = master.problem.points.traces
    precision = master.per_trace(master.weight * master.placed[2] ** 2)
    steady = (traces.curve - traces.curve.mean()) * np.sqrt(precision)
    drifts = np.kron(steady[:, None] * (traces.channel[:, None] == list(master.rows)), np.eye(_SHAPES))
    hessian = hessian + _TREND_RIDGE * np.eye(len(hessian))
    along = drifts.T @ scores
    explained = along @ np.linalg.lstsq(drifts.T @ hessian @ drifts, along, rcond=None)[0]
    return float(explained / (scores @ np.linalg.solve(hessian, scores)))
