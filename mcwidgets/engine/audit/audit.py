"""What the data can and cannot tell at given shifts: weak steps, mismatch, and honest covariances."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.engine.joint.descent import prior_hessian
from mcwidgets.engine.joint.linearization import Linearization
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.unknowns import Limits

from .mismatch import Mismatch, measure_mismatch, trace_shapes
from .probing import probe_steps
from .slope_signal import slope_signal

_WIDEST_STEP = 0.2  # σ over the curves' width; beyond it, ±2σ spans most of a curve
_APART = 0.01  # overlap over the curves' width; with less, only end points touch
_RESTING = 0.5  # σ from the misfit's minimum; further off, something else holds the step
_BLANK = 0.5  # of the signal needed; with less, a step is not even a rough guide
_LEAST_FREEDOM = 3  # the correction for learned noise is first order, and would blow up below this
_LEAST_IGNORANCE = np.log(10)  # an open step is unknown by a decade, however narrow the curves
_LEARNED_NOISE = 2.5  # weights from ν degrees of freedom add about this over ν to a variance


@dataclass(frozen=True)
class Audit:
    """`weak` and `apart` mark the pairs whose step the data leave open.

    Of a `blank` step they tell next to nothing, not even roughly. `overlap` is a share of the curves' width.
    A `bridged` pair does not overlap, yet its step is known.
    """

    linear: Linearization
    covariance: np.ndarray
    mismatch: Mismatch
    weak: np.ndarray
    apart: np.ndarray
    overlap: np.ndarray
    blank: np.ndarray
    bridged: np.ndarray

    @property
    def master(self) -> Master:
        return self.linear.master


def audit(master: Master, limits: Limits, penalty: np.ndarray, optimum: bool = True) -> Audit:
    """`limits` say what is free. `optimum` is whether the master stands at its own minimum."""
    layout, linear = master.problem.layout, Linearization(master, trace_shapes(master))
    covariance = unaided = limits.covariance(linear.hessian + np.diag(prior_hessian(master, 0)))
    if penalty.any():
        covariance = limits.covariance(linear.hessian + np.diag(prior_hessian(master, penalty)))
    mismatch = measure_mismatch(linear, unaided)

    free_a, free_b = limits.free[layout.a], limits.free[layout.b]

    if free_a.any():
        signal, needed = slope_signal(linear, unaided)
    else:
        signal, needed = np.full(len(free_a), np.inf), np.zeros(1)
    holding = signal
    if master.belief.any() and master.problem.spread is not None and free_a.any():
        # The specimens' spread bounds b, so a needs no bend in the curve to be told from it.
        hessian = linear.hessian + np.diag(prior_hessian(master, 0))
        holding, needed = slope_signal(linear, limits.holding(layout.b, master.unknowns).covariance(hessian))
    low, high, width = master.problem.overlap_range(master.unknowns[layout.shared])
    step = master.unknowns[layout.a]
    overlap = np.minimum(step - low, high - step) / width
    apart = (overlap < _APART) & (free_a | free_b)
    spread = np.sqrt(np.abs(np.diag(unaided + mismatch.covariance)[layout.a]))
    weak = free_a & ((holding < needed) | (spread > _WIDEST_STEP * width))

    # A prior or a bound can hold a step on a slope of the misfit, where probing means nothing.
    to_minimum = (unaided @ linear.gradient)[layout.a]
    resting = to_minimum**2 < _RESTING**2 * np.diag(unaided)[layout.a]
    widening = probe_steps(master, unaided, free_a & ~weak & ~apart & resting & optimum)
    weak |= np.isinf(widening)

    # The part of a step's information that is only noise in the slope does not count.
    excess = 1 / np.maximum(signal - 1, 1) + np.where(weak, 0, widening - 1)
    discount = excess / np.maximum(np.diag(covariance)[layout.a], 1e-200)
    wiggles = (covariance[:, layout.a] * discount) @ covariance[layout.a]
    freedom = max(master.noise_freedom, _LEAST_FREEDOM)
    covariance = (1 + _LEARNED_NOISE / freedom) * covariance + wiggles + mismatch.covariance
    blank = apart | (holding < _BLANK * needed)
    return Audit(linear, covariance, mismatch, weak, apart, overlap, blank, np.zeros_like(apart))


def ignorance(checked: Audit, limits: Limits) -> np.ndarray:
    """A covariance as wide as the curves, along every move that the data do not resist."""
    master, layout = checked.master, checked.master.problem.layout
    width = np.maximum(master.problem.overlap_range(master.unknowns[layout.shared])[2], _LEAST_IGNORANCE)
    moves = np.zeros((layout.size, 2, layout.curves - 1))
    for a in np.flatnonzero(checked.weak | checked.apart):
        b = layout.b.start + a
        # On a straight line, b follows a by the line's slope.
        slope = checked.covariance[a, b] / max(checked.covariance[a, a], 1e-300)
        moves[[a, b], 0, a] = width[a], width[a] * slope
        moves[b, 1, a] = width[a] * (checked.apart[a] and not checked.weak[a])
    return limits.spread(moves.reshape(layout.size, -1))
