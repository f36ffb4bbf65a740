"""The paper's loss: each curve's points under its neighbour's GP, and the other way round."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.engine.axes import Axes
from mcwidgets.engine.gp.curve_fits import CurveFits
from mcwidgets.engine.gp.tables import Tables
from mcwidgets.engine.overlap import overlap_range
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.traces import Traces

_MISMATCHES = (0.0, 0.015, 0.06, 0.25)  # rms, from none to gross; a start needs only the order of size
_MOST_ITERATIONS = 25  # for b on a linear axis, which moves by at most 1 in each
_SETTLED_STEP = 1e-7  # in ln b; far below any error bar
_VALUES_PER_PASS = 30_000  # keeps the work in the processor's cache


@dataclass(frozen=True)
class Agreement:
    """How each pair compares at given steps."""

    chi_square: np.ndarray
    overlap: np.ndarray
    gap: np.ndarray


class Pairs:
    """The losses of many pairs at once. Steps `a` and `b` have shape (pair, candidate).

    `links` has a row (pair, earlier trace, later trace) for each channel that a pair shares, sorted by
    pair. With `mismatch`, each pair may blame a part of its residuals on a difference in shape.
    """

    def __init__(
        self,
        traces: Traces,
        tables: Tables,
        noise: np.ndarray,
        links: np.ndarray,
        axes: Axes,
        mismatch: bool = False,
    ):
        self.axes, self.tables = axes, tables
        self._traces, self._noise, self._links = traces, noise, links
        source, self._target = links[:, :0:-1].ravel(), links[:, 1:].ravel()
        self._pair = np.repeat(links[:, 0], 2)
        self._sign = np.tile([1.0, -1.0], len(links))[:, None]
        self._starts = np.flatnonzero(np.diff(self._pair, prepend=-1))
        self._u, self._v, self._count = (part[source, None] for part in (traces.u, traces.v, traces.count))
        self._y = axes.y.of(traces.channel[source, None, None])
        unit = traces.y_unit(axes.y)
        self._unit = unit[self._target, None, None]
        # A bin stands for its points, which scatter about it.
        binned = 1 - 1 / np.maximum(self._count, 1)
        self._scatter = (noise * unit)[source, None, None] ** 2 * binned if binned.any() else None
        self._mismatches = _MISMATCHES if mismatch else ()
        _, earlier, later = links[self._starts // 2].T
        self.low, self.high, self.width = overlap_range(traces.u[earlier], traces.u[later], axes.x.log)

    def __len__(self) -> int:
        return len(self._starts)

    def only(self, pairs: np.ndarray) -> "Pairs":
        """Some of the pairs, given in ascending order."""
        links = self._links[np.isin(self._links[:, 0], pairs)]
        links[:, 0] = np.searchsorted(pairs, links[:, 0])
        return Pairs(self._traces, self.tables, self._noise, links, self.axes, bool(self._mismatches))

    def loss(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The negative log likelihood, and the steps b: where given as NaN, they are the best ones."""
        b = np.broadcast_to(b, a.shape)
        chunk = max(1, _VALUES_PER_PASS // self._u.size)
        parts = [self._loss(a[:, i : i + chunk], b[:, i : i + chunk]) for i in range(0, a.shape[1], chunk)]
        return np.hstack([loss for loss, _ in parts]), np.hstack([steps for _, steps in parts])

    def agreement(self, a: np.ndarray, b: np.ndarray) -> Agreement:
        """Mean χ² and share of the points inside the overlap, and the rms gap as a fraction."""
        u, mean, log_variance = self._predict(a)
        squares, precision = (self._shifted_v(a, b) - mean) ** 2, np.exp(-log_variance)
        centre = self.tables.centre[self._target, None, None]
        half_width = self.tables.half_width[self._target, None, None]
        inside, weight = self._count * (np.abs(u - centre) <= half_width), self._count * precision
        return Agreement(
            self._total(inside * squares * precision) / np.maximum(self._total(inside), 1),
            self._total(inside) / self._total(self._count),
            np.sqrt(self._total(weight * squares) / self._total(weight * self._unit**2)),
        )

    def _loss(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        _, mean, log_variance = self._predict(a)
        variance = np.exp(log_variance)
        if not self._mismatches:
            return self._loss_given(mean, variance, log_variance, a, b)
        widened = (variance + (mismatch * self._unit) ** 2 for mismatch in self._mismatches)
        losses, steps = np.stack(
            [self._loss_given(mean, each, np.log(each), a, b) for each in widened], axis=1
        )
        best = losses.argmin(axis=0)[None]
        return np.take_along_axis(losses, best, 0)[0], np.take_along_axis(steps, best, 0)[0]

    def _loss_given(
        self, mean: np.ndarray, variance: np.ndarray, log_variance: np.ndarray, a: np.ndarray, b: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        if np.isnan(b).any():
            b = np.where(np.isnan(b), self._best_b(a, mean, self._count / variance), b)
        terms = (self._shifted_v(a, b) - mean) ** 2
        if self._scatter is not None:
            terms += self._scatter
        terms /= variance
        terms += log_variance
        per_link = (terms @ self._count.mT)[..., 0] + self._count.sum(axis=2) * np.log(2 * np.pi)
        return np.add.reduceat(per_link, self._starts) / 2, b

    def _best_b(self, a: np.ndarray, mean: np.ndarray, weight: np.ndarray) -> np.ndarray:
        """By Newton's method, whose first step is exact on a log axis."""
        b = np.zeros_like(a)
        linear = not np.all(self._y.log)
        power = self._sign[..., None] * self._y.b_power
        for _ in range(_MOST_ITERATIONS if linear else 1):
            v = self._shifted_v(a, b)
            rate = power * self._y.shift_rate(v) if linear else power
            pull = weight * (v - mean) * rate
            bend = self._total(np.where(self._y.log, 0, pull * power)) if linear else 0.0
            curvature = self._total(weight * rate**2) + np.maximum(bend, 0)
            step = self._total(pull) / (curvature + 1e-300)
            b -= np.clip(step, -1, 1) if linear else step
            if np.abs(step).max() < _SETTLED_STEP:
                break
        return b

    def _predict(self, a: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        u = self.axes.x.shift(self._u, (self._sign * a[self._pair])[..., None])
        return u, *self.tables.at(self._target, u)

    def _shifted_v(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        if not (b.any() or np.any(self._y.a_power)):
            return self._v
        own_a, own_b = ((self._sign * steps[self._pair])[..., None] for steps in (a, b))
        return self._y.shift(self._v, self._y.ln_factor(own_a, own_b))

    def _total(self, per_point: np.ndarray) -> np.ndarray:
        return np.add.reduceat(per_point.sum(axis=2), self._starts)


def pairs_of(
    problem: Problem, trials: Sequence[np.ndarray], links: np.ndarray | None = None, mismatch: bool = False
) -> Pairs:
    """All pairs for the first trial of the shared parameters, then all for the second, and so on."""
    own, warp, size = problem.traces, problem.warp, len(problem.traces)
    links = problem.links if links is None else links
    traces = Traces.join(
        [replace(own, v=warp.v(own.u, own.v, own.curve, own.channel, shared)) for shared in trials]
    )
    if warp.changes_y:
        fits = problem.cache.fit(traces, problem.axes, problem.floor, problem.kernel, problem.tolerance)
    else:
        fits = CurveFits.join([problem.fits] * len(trials))
    traces, tables = warp.remap(traces, fits.tables, trials)
    strides = np.arange(len(trials))[:, None, None] * [problem.layout.curves - 1, size, size]
    every_link = (links + strides).reshape(-1, 3)
    return Pairs(traces, tables, fits.noise, every_link, problem.axes, mismatch)
