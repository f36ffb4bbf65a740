"""What the data can and cannot tell at given shifts: weak steps, mismatch, and honest covariances."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mcwidgets.engine.joint.descent import prior_hessian
from mcwidgets.engine.joint.linearization import Linearization
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.unknowns import Limits

from .levels import Levels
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
    `information` is the Hessian but for any prior on b, and `inverse` is that of the whole Hessian. The noise
    gives `inflation` times that, since it was itself learned, and `slope_noise` through the master's slope.
    """

    linear: Linearization
    information: np.ndarray
    inverse: np.ndarray
    inflation: float
    slope_noise: np.ndarray
    mismatch: Mismatch
    weak: np.ndarray
    apart: np.ndarray
    overlap: np.ndarray
    blank: np.ndarray
    bridged: np.ndarray
    _levels: dict[tuple[bytes, ...], Levels] = field(default_factory=dict, init=False, repr=False)

    @property
    def master(self) -> Master:
        return self.linear.master

    @property
    def open(self) -> np.ndarray:
        return self.weak | self.apart

    @property
    def noise(self) -> np.ndarray:
        return self.inflation * self.inverse + self.slope_noise

    @cached_property
    def covariance(self) -> np.ndarray:
        """From noise and mismatch: what the curves themselves show."""
        return self.noise + self.mismatch.covariance

    def levels(self, limits: Limits) -> Levels:
        """Kept, since the choice of b, the budget and the findings all ask."""
        key = limits.free.tobytes(), limits.sums.tobytes()
        if key not in self._levels:
            self._levels[key] = Levels.of(self.linear, limits, self.mismatch)
        return self._levels[key]


def audit(master: Master, limits: Limits, penalty: np.ndarray, optimum: bool = True) -> Audit:
    """`limits` say what is free. `optimum` is whether the master stands at its own minimum."""
    layout, linear = master.problem.layout, Linearization(master, trace_shapes(master))
    prior = np.diag(prior_hessian(master, penalty))
    # The tests leave the user's prior out, so that it cannot pass for data.
    unaided = limits.covariance(linear.hessian + np.diag(prior_hessian(master, 0)))
    inverse = limits.covariance(linear.hessian + prior) if penalty.any() else unaided
    mismatch = measure_mismatch(linear, unaided)

    free_a, free_b = limits.free[layout.a], limits.free[layout.b]

    if free_a.any():
        signal, needed = slope_signal(linear, unaided)
    else:
        signal, needed = np.full(len(free_a), np.inf), np.zeros(1)
    holding = signal
    if master.level_prior.any() and master.problem.spread is not None and free_a.any():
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
    discount = excess / np.maximum(np.diag(inverse)[layout.a], 1e-200)
    return Audit(
        linear=linear,
        information=linear.data_hessian + prior,
        inverse=inverse,
        inflation=1 + _LEARNED_NOISE / max(master.noise_freedom, _LEAST_FREEDOM),
        slope_noise=(inverse[:, layout.a] * discount) @ inverse[layout.a],
        mismatch=mismatch,
        weak=weak,
        apart=apart,
        overlap=overlap,
        blank=apart | (holding < _BLANK * needed),
        bridged=np.zeros_like(apart),
    )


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
