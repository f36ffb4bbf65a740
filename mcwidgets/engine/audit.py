"""What the data can and cannot tell at given shifts: weak steps, mismatch, and honest covariances."""

from dataclasses import dataclass

import numpy as np

from .linearization import Linearization, sum_by
from .master import Master
from .mismatch import Mismatch, measure_mismatch, trace_shapes
from .unknowns import Limits

_SLOPE_DRAWS = 32
_LEAST_SIGNAL = 16.0
_WIDEST_STEP = 0.2  # σ, as a share of the curves' width


@dataclass(frozen=True)
class Audit:
    """`weak` and `apart` mark the pairs whose step the data leave open; `overlap` is a share of their width."""

    master: Master
    covariance: np.ndarray
    mismatch: Mismatch
    weak: np.ndarray
    apart: np.ndarray
    overlap: np.ndarray
    signal: np.ndarray

    @property
    def blank(self) -> np.ndarray:
        """The steps of which the data tell next to nothing, not even roughly."""
        return self.apart | (self.signal < _LEAST_SIGNAL / 2)


def prior_hessian(master: Master, penalty: np.ndarray) -> np.ndarray:
    """The diagonal of the user's prior, plus a faint one that keeps open steps from running off."""
    problem, layout = master.problem, master.problem.layout
    diagonal = np.full(layout.size, 1e-4)
    diagonal[layout.a] = 2 * penalty + 0.25 / problem.overlap_range(master.unknowns[layout.shared])[2] ** 2
    diagonal[layout.shared] = 1 / np.maximum(np.ptp(problem.shared_bounds, axis=1), 1e-150) ** 2
    return diagonal


def audit(master: Master, limits: Limits, penalty: np.ndarray) -> Audit:
    """`limits` say what is free; their bounds play no part."""
    layout = master.problem.layout
    shapes = trace_shapes(master)
    linear = Linearization(master, shapes)
    hessian = linear.hessian
    unaided = limits.covariance(hessian + np.diag(prior_hessian(master, 0 * penalty)))
    covariance = (
        limits.covariance(hessian + np.diag(prior_hessian(master, penalty))) if penalty.any() else unaided
    )
    mismatch = measure_mismatch(linear, shapes, unaided)

    free_a, free_b = limits.free[layout.a], limits.free[layout.b]
    signal = _slope_signal(linear, unaided) if free_a.any() else np.full(len(free_a), np.inf)
    low, high, width = master.problem.overlap_range(master.unknowns[layout.shared])
    step = master.unknowns[layout.a]
    overlap = np.minimum(step - low, high - step) / width
    apart = (overlap < 0.01) & (free_a | free_b)
    spread = np.sqrt(np.abs(np.diag(unaided + mismatch.covariance)[layout.a]))
    weak = free_a & ((signal < _LEAST_SIGNAL) | (spread > _WIDEST_STEP * width))

    # The part of a step's information that is only noise in the slope does not count.
    stretch = np.ones(layout.size)
    stretch[layout.a] = 1 / np.sqrt(1 - 1 / np.maximum(signal, 2))
    extra = (stretch[layout.a] ** 2 - 1) / np.maximum(np.diag(covariance)[layout.a], 1e-300)
    covariance = covariance + (covariance[:, layout.a] * extra) @ covariance[layout.a] + mismatch.covariance
    return Audit(master, covariance, mismatch, weak, apart, overlap, signal)


def ignorance(checked: Audit, limits: Limits) -> np.ndarray:
    """A covariance as wide as the curves, along every move that the data do not resist."""
    master, layout = checked.master, checked.master.problem.layout
    width = np.maximum(master.problem.overlap_range(master.unknowns[layout.shared])[2], np.log(10))
    moves = np.zeros((layout.size, 2, layout.curves - 1))
    for a in np.flatnonzero(checked.weak | checked.apart):
        b = layout.b.start + a
        # On a straight line, b follows a by the line's slope.
        slope = checked.covariance[a, b] / max(checked.covariance[a, a], 1e-300)
        moves[[a, b], 0, a] = width[a], width[a] * slope
        moves[b, 1, a] = width[a] * (checked.apart[a] and not checked.weak[a])
    return limits.spread(moves.reshape(layout.size, -1))


def _slope_signal(linear: Linearization, covariance: np.ndarray) -> np.ndarray:
    """For each step a, its information over what errors in the master's slope would give by themselves.

    A GP fitted to a noisy plateau has wiggles, and they pass for information. Here draws of the slope's
    error take the place of the slope, so a ratio near 1 means that nothing but wiggles holds the step.
    """
    master, layout = linear.master, linear.master.problem.layout
    points = master.problem.points
    random = np.random.default_rng(0)
    sizes, axes = np.linalg.eigh(covariance)
    wander = (axes * np.sqrt(np.abs(sizes))) @ (axes.T @ random.standard_normal((layout.size, _SLOPE_DRAWS)))
    # The least certain move of all unknowns that changes each step.
    moves = covariance[:, layout.a]
    shifts = np.vstack([np.zeros(layout.curves - 1), np.cumsum(moves[layout.a], axis=0)])
    spurious = np.zeros((layout.curves, layout.curves))
    for channel, rows in master.rows.items():
        spline, curve = master.splines[channel], points.traces.curve[master.row_owners(channel)]
        draws = np.zeros((len(curve), _SLOPE_DRAWS))
        draws[: len(rows)] = random.standard_normal((len(rows), _SLOPE_DRAWS))
        draws /= np.sqrt(np.where(spline.row_weight > 0, spline.row_weight, np.inf))[:, None]
        whitened = (
            spline.whitened_moments(draws, 0 * curve, 1) + linear.absorbed_by_unknowns[channel] @ wander
        )
        rate = master.problem.axes.x.shift_rate(np.append(master.placed[0][rows], spline.middles))
        errors = spline.row_slopes(spline.inverse_root.T @ whitened) * rate[:, None]
        moments = spline.whitened_moments(errors, curve, layout.curves).reshape(
            spline.size, layout.curves, -1
        )
        moments = moments.transpose(1, 0, 2).reshape(layout.curves, -1)
        spurious += (
            np.diag(sum_by(curve, spline.row_weight * (errors**2).sum(axis=1), layout.curves))
            - moments @ moments.T
        )
    real = np.einsum("ik,ik->k", moves, linear.hessian @ moves)
    noise = np.einsum("ik,ik->k", shifts, spurious @ shifts) / _SLOPE_DRAWS
    return np.where(noise > 0, real / np.maximum(noise, 1e-300), np.inf)
