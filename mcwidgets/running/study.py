"""Curves and options together: their GPs, their loss at any values, and their fit."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.placement import place_points
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.engine.aligning import Task
from mcwidgets.engine.axes import shift_rates
from mcwidgets.engine.gp.curve_fits import GPCache
from mcwidgets.engine.landscapes import joint_shared_landscape, shared_landscape, shift_landscape
from mcwidgets.engine.pairwise.closure import are_closed, closing_gaps
from mcwidgets.engine.pairwise.method import Pairwise
from mcwidgets.engine.pairwise.pairs import Pairs, pairs_of
from mcwidgets.engine.progress import Stopped
from mcwidgets.engine.threads import single_thread
from mcwidgets.engine.vertical import freeing_b
from mcwidgets.fit import Fit
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.locks import (
    binding_locks,
    initial_unknowns,
    vertical_of_locks,
)
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.parameters import LN10, Key, Parameters

from .reporting import Progress, Reporter
from .setup import Setup
from .stages import estimate

_SIGMAS_95 = 1.96  # a Gaussian's 95% interval
_DIGITS = 9  # of a step; beyond them lies the rounding of sums and differences
__all__ = ["GPCache", "Study"]

Values = Mapping[Any, float]


class Study(Setup):
    """What can be asked of curves and options, before a fit and between fits."""

    def __init__(self, curves: Curves, options: Options, cache: GPCache | None = None):
        super().__init__(curves, options, cache)
        self.reference, self.noise_floor = self.parameters.reference, options.floor
        self.keys, self.followers = self.parameters.adjustable, self.parameters.followers
        self.tie = self.parameters.tie
        self._closing: tuple[np.ndarray, np.ndarray] | None = None

    def bounds(self, key: str) -> tuple[float, float]:
        """The range in which a shared parameter is sought."""
        low, high = self.prepared.shared_bounds[[each.name for each in self.options.transforms].index(key)]
        return float(low), float(high)

    def start_values(self) -> dict[Key, float]:
        """Every parameter's value before any fit."""
        return self.parameters.values(self.resting)

    def rebase(self, values: Values, reference: State | None) -> dict[Key, float]:
        """The same placement of the curves, seen from another reference."""
        return Parameters(self.curves, self.options, reference).values(self._unknowns(values))

    @single_thread()
    def solve(
        self,
        initial: Values | None = None,
        locked: Values | None = None,
        progress: Progress = None,
        advise: bool = True,
    ) -> Fit:
        """Search globally, or walk downhill from `initial`. Only with `advise` are remedies tried."""
        parameters = self.parameters
        given = parameters.checked(locked, "locked")
        if self.options.chooses_b and (vertical := vertical_of_locks(parameters, given)) != "auto":
            settled = Study(self.curves, replace(self.options, vertical=vertical), self.cache)
            return settled.solve(initial, locked, progress, advise)
        locks = binding_locks(parameters, given, self.resting)
        limits = self.limits(locks)
        start = initial_unknowns(parameters, parameters.checked(initial, "initial"), locks)
        before = limits.nearest(np.where(np.isnan(start), self.resting, start))
        latest = before, np.nan
        shown = freeing_b(limits, parameters.layout.b) if self.options.chooses_b else limits
        with Reporter(progress) as reporter:

            def report(stage: str, fraction: float, unknowns: np.ndarray, loss: float) -> None:
                nonlocal latest
                latest = unknowns, loss
                reporter.send(
                    stage, fraction, lambda: parameters.values(shown.nearest(unknowns)) | locks, loss
                )

            try:
                report("fitting the curves", 0, before, self._loss(before) if callable(progress) else np.nan)
                result = estimate(self, locks, start, report, advise)
                report("done", 1, result.unknowns, result.loss)
            except Stopped:
                result = Estimate.stopped_at(limits.nearest(latest[0]), latest[1], len(self.curves.states))
        return Fit(self.prepared, result, self.reference, locks, self.problem)

    @single_thread()
    def curve_fits(self) -> pd.DataFrame:
        """Each curve's GP: `state, channel, x, y, lower, upper`, with a 95% band for a new measurement."""
        tables, axes = self.problem.fits.tables, self.problem.axes
        u = tables.centre[:, None] + tables.half_width[:, None] * np.linspace(-1, 1, 50)
        mean, log_variance = tables.at(np.arange(len(u)), u)
        y_axis, variance = axes.y.of(self.problem.traces.channel[:, None]), np.exp(log_variance)
        if (spread := self.problem.spread) is not None:  # a GP on bins does not see the specimens' scatter
            rates = shift_rates(axes.x, y_axis, u, mean, np.gradient(mean, axis=1) / np.gradient(u, axis=1))
            variance = np.maximum(variance, np.einsum("itp,ij,jtp->tp", rates, spread.covariance, rates))
        margin = _SIGMAS_95 * np.sqrt(variance)
        y, lower, upper = (y_axis.value(v).ravel() for v in (mean, mean - margin, mean + margin))
        names = self._trace_names().loc[np.repeat(np.arange(len(u)), u.shape[1])].reset_index(drop=True)
        return names.assign(x=axes.x.value(u).ravel(), y=y, lower=lower, upper=upper)

    @single_thread()
    def hyperparameters(self) -> pd.DataFrame:
        """`state, channel, noise` (above the floor), and the kernel's parameters, of each curve's GP."""
        fits = self.problem.fits
        return self._trace_names().assign(noise=fits.noise).join(pd.DataFrame(fits.hyperparameters))

    def points(self, values: Values) -> pd.DataFrame:
        """The rows of `curves.to_frame()`, moved onto the master curve; NaN where they cannot be."""
        values = {**self.start_values(), **values}
        return place_points(
            self.prepared, self.reference, np.array([values[key] for key in self.parameters.keys])
        )

    @single_thread()
    def landscape(self, key: Any, values: Values) -> pd.DataFrame:
        """The `loss` against one parameter's `value`.

        A curve is compared with its neighbour toward the reference, so that the loss does not hold it
        back near curves that have yet to be moved. The shifts follow a shared parameter.
        """
        key, unknowns = self.parameters.key(key), self._unknowns(values)
        if isinstance(key, str):
            transform = self.parameters.index(key) - 2 * self.problem.layout.curves
            penalty = np.full(self.problem.layout.curves - 1, self._penalty())
            search = self.problem, self.limits({}), penalty, self.resting * np.nan
            if self.options.method == "joint":
                value, loss = joint_shared_landscape(Task(*search), unknowns, transform)
            else:
                value, loss = shared_landscape(Pairwise(*search), unknowns, transform)
        elif (pairs := self._pairs(unknowns)) is None:
            value = loss = np.zeros(0)
        else:
            curve, vertical = self.curves.states.index(key[1]), key[0] == "log10_b"
            below = self.parameters.weights @ np.arange(len(self.curves.states)) < curve
            neighbour = curve - 1 if below or curve == len(pairs) else curve + 1
            moves, loss = shift_landscape(pairs, unknowns, curve, neighbour, vertical, self._penalty())
            value = {**self.start_values(), **values}[key] + moves / LN10
        return pd.DataFrame({"value": value, "loss": loss})

    def misfit(self, values: Values) -> float:
        """The rms gap between neighbouring curves: 0.03 means 3%."""
        return float(np.sqrt(np.mean(np.square(list(self.gaps(values).values())))))

    @single_thread()
    def gaps(self, values: Values) -> dict[tuple[State, State], float]:
        """The `misfit` at each joint, which is where two neighbours meet."""
        unknowns, layout = self._unknowns(values), self.problem.layout
        joints = list(pairwise(self.curves.states))
        if (pairs := self._pairs(unknowns)) is None:
            return dict.fromkeys(joints, np.nan)
        gap = pairs.agreement(unknowns[layout.a, None], unknowns[layout.b, None]).gap
        return dict(zip(joints, gap[:, 0].tolist(), strict=True))

    @single_thread()
    def closed_joints(self, values: Values) -> dict[tuple[State, State], bool]:
        """For each two neighbours, whether they have been put on one another about as well as they can be.

        Two that have not moved against each other do not count, however near they lie. Flat curves start
        out so, and putting the first of them right would otherwise seem a step back.
        """
        unknowns, layout = self._unknowns(values), self.problem.layout
        joints = list(pairwise(self.curves.states))
        if (pairs := self._pairs(unknowns)) is None:
            return dict.fromkeys(joints, False)
        agreement = pairs.agreement(unknowns[layout.a, None], unknowns[layout.b, None])
        closed = are_closed(agreement, self._closing_gaps(pairs, unknowns))
        if self.options.horizontal or self.options.fits_b:
            moved = (unknowns - self.resting).round(_DIGITS) != 0
            closed &= moved[layout.a] | moved[layout.b]
        return dict(zip(joints, closed.tolist(), strict=True))

    def _closing_gaps(self, pairs: Pairs, unknowns: np.ndarray) -> np.ndarray:
        """They depend only on what a drag leaves alone, so they are kept from one frame to the next."""
        layout, fixed = self.problem.layout, unknowns.round(_DIGITS)
        if self.options.horizontal:
            fixed[layout.a] = np.nan
        if self.options.fits_b:
            fixed[layout.b] = np.nan
        if self._closing is None or not np.array_equal(self._closing[0], fixed, equal_nan=True):
            self._closing = fixed, closing_gaps(pairs, fixed[layout.a], fixed[layout.b])
        return self._closing[1]

    def _loss(self, unknowns: np.ndarray) -> float:
        layout, pairs = self.problem.layout, self._pairs(unknowns)
        if pairs is None:
            return np.nan
        return float(pairs.loss(unknowns[layout.a, None], unknowns[layout.b, None])[0].sum())

    def _unknowns(self, values: Values) -> np.ndarray:
        return self.parameters.unknowns({**self.start_values(), **values})

    def _penalty(self) -> float:
        prior = self.options.prior
        return 0.0 if prior is None or isinstance(prior.strength, str) else prior.strength**2

    def _pairs(self, unknowns: np.ndarray) -> Pairs | None:
        shared = unknowns[self.problem.layout.shared]
        if len(shared) and not self.problem.allows(shared):
            return None
        if self.options.method == "joint":
            return pairs_of(self.problem, [shared], self.problem.leading_links, mismatch=True)
        return pairs_of(self.problem, [shared])

    def _trace_names(self) -> pd.DataFrame:
        traces = self.problem.traces
        return pd.DataFrame(
            {
                "state": np.array(self.curves.states)[traces.curve],
                "channel": np.array(self.curves.channels)[traces.channel],
            }
        )
