"""Whether overlapping curves differ in shape by more than their noise, and what that does to the shifts."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from .linearization import Linearization, sum_by
from .master import Master
from .noise import pooled_variances

_SHAPES = 4
_FALSE_ALARM = 0.002


@dataclass(frozen=True)
class Mismatch:
    """`size` is each trace's rms departure from the master beyond its noise; 0 where none is evident.

    `trend` is the share of it that builds up steadily from state to state, as when a material changes.
    """

    size: np.ndarray
    covariance: np.ndarray
    trend: float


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
    # A short trace must keep points to tell its noise by.
    allowed = np.clip(master.per_trace(~master.wild) // 3, 2, _SHAPES)
    return shapes * (np.arange(_SHAPES) < allowed[trace, None])


def measure_mismatch(linear: Linearization, shapes: np.ndarray, covariance: np.ndarray) -> Mismatch:
    """Compare the smooth part of each trace's residuals with the rough part, which is its noise.

    The excess is a smooth error that no number of points averages away. The shifts absorb an offset
    unseen, so the offset is taken to be as large as the tilt and bend that can be seen.
    """
    master, traces = linear.master, len(linear.master.noise)
    raw_scores, hessian, cross = linear.shape_terms()
    response = covariance @ cross.T
    scores, hessian = raw_scores - response.T @ linear.gradient, hessian - cross @ response

    def by_trace(values: np.ndarray) -> np.ndarray:
        return values.reshape(traces, _SHAPES).sum(axis=1)

    leverage = master.weight * master.gather("variance")
    expected = np.maximum(by_trace(np.diag(hessian)), 1e-9)
    freedom = np.maximum(
        master.per_trace(~master.wild - leverage) - by_trace(np.diag(hessian + cross @ response)), 0.5
    )
    rough = np.maximum(
        master.per_trace(master.weight * master.gather("residual") ** 2) - by_trace(raw_scores**2), 0
    )
    noise, channel = master.noise.copy(), master.problem.points.traces.channel
    for index in master.rows:
        rows = master.chosen & (channel == index)
        noise[rows] = pooled_variances((rough * master.noise)[rows], freedom[rows])
    noise = np.maximum(noise, max(master.problem.floor, master.floor) ** 2) / master.noise

    # Satterthwaite's degrees of freedom, for each trace and for each channel as a whole.
    smooth = by_trace(scores**2)
    products = (hessian**2).reshape(traces, _SHAPES, traces, _SHAPES).sum(axis=(1, 3)) + 1e-18
    chance = fdtrc(expected**2 / np.diag(products), freedom + 4, smooth / noise / expected)
    evident = master.chosen & (expected > 0.05) & (chance < _FALSE_ALARM / master.chosen.sum())
    for index in master.rows:
        rows = master.chosen & (channel == index)
        total = expected[rows].sum()
        ratio = (smooth / noise)[rows].sum() / total
        if (
            total > 0.05
            and fdtrc(total**2 / products[rows][:, rows].sum(), freedom[rows].sum(), ratio) < _FALSE_ALARM
        ):
            evident |= rows & (expected > 0.05)

    excess = evident * np.maximum(smooth - noise * expected, 0) / np.maximum(products.sum(axis=1), 0.05)
    typical_variance = master.noise / master.per_trace(~master.wild / master.problem.points.share)
    size = np.sqrt(excess * typical_variance * expected)
    trend = _trend(master, scores, hessian) if evident.any() else 0.0
    return Mismatch(size, (response * np.repeat(excess, _SHAPES)) @ response.T, trend)


def _trend(master: Master, scores: np.ndarray, hessian: np.ndarray) -> float:
    traces = master.problem.points.traces
    steady = (traces.curve - traces.curve.mean()) * np.sqrt(
        master.per_trace(master.weight * master.placed[2] ** 2)
    )
    drifts = np.kron(steady[:, None] * (traces.channel[:, None] == list(master.rows)), np.eye(_SHAPES))
    hessian = hessian + 0.02 * np.eye(len(hessian))
    along = drifts.T @ scores
    explained = along @ np.linalg.lstsq(drifts.T @ hessian @ drifts, along, rcond=None)[0]
    return float(explained / (scores @ np.linalg.solve(hessian, scores)))
