"""The smooth master curve of a fit: as it is, and as it would be measured at any state."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from mcwidgets.curves.columns import State
from mcwidgets.engine.axes import shift_rates
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.threads import single_thread
from mcwidgets.errors import DataError
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.parameters import LN10, Parameters
from mcwidgets.fitting.preparation import Prepared

from .state_shift import StateShift, mean_level

_LEARNING_ROUNDS = 4  # the noise and stiffness start from first guesses, as a fit does not store them
_SHIFTS_PER_TRACE = 0.5  # degrees of freedom; a typical figure, as with one shift and two channels
_NUDGES_PER_SIGMA = 100  # a whole σ of a shared parameter could lose points
_BAND_POINTS = 200
_BAND = np.array([[0], [-1], [1]])  # the mean, the lower edge and the upper edge


@dataclass(frozen=True)
class StateCurve:
    """The mean curve at one state. `rates` are how fast v changes with ln a and with ln b, as rows.

    `ignorance` is the variance that undetermined shifts add to `variance`.
    """

    v: np.ndarray
    variance: np.ndarray
    ignorance: np.ndarray
    rates: np.ndarray
    beyond: np.ndarray


def variance_from(covariance: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Of each v, from a covariance of ln a and ln b."""
    return (rates * (covariance @ rates)).sum(axis=0)


class MasterCurve:
    """The master GP stands in the first curve's frame; results are moved to the reference's."""

    @single_thread()
    def __init__(self, prepared: Prepared, problem: Problem, estimate: Estimate, parameters: Parameters):
        self.curves, self.problem, self.estimate = prepared.curves, problem, estimate
        self.axes, self.shared = problem.axes, estimate.unknowns[problem.layout.shared]
        source, unknowns = problem.points.source, estimate.unknowns.copy()
        unknowns[problem.layout.b] += 0 if estimate.levels is None else estimate.levels
        wild = (source >= 0) & np.isin(prepared.rows[source], estimate.outliers)
        master = replace(Master.begin(problem, unknowns), wild=wild)
        for _ in range(2):
            for _ in range(_LEARNING_ROUNDS):
                master = master.learned(_SHIFTS_PER_TRACE)
            master = master.profiled()
        self.master = master
        ln_a, ln_b = (parameters.matrix @ estimate.unknowns)[[0, problem.layout.curves]] * LN10
        self._x_shift = ln_a + problem.warp.x_unit(parameters.reference, self.shared)
        self._shifts = ln_a, ln_b - parameters.tie * ln_a - mean_level(estimate)
        self.specimens = np.zeros((2, 2)) if problem.spread is None else problem.spread.covariance

    def band(self, sigmas: float, linked: np.ndarray) -> pd.DataFrame:
        """For a new measurement, on a new specimen, across the curves that are marked as `linked`."""
        master, tables = self.master, []
        for channel, spline in master.splines.items():
            rows = master.rows[channel]
            spanned = master.placed[0][rows[linked[self.problem.points.curve[rows]]]]
            u = np.linspace(spanned.min(), spanned.max(), _BAND_POINTS) if len(spanned) else spanned
            mean, slope, variance = spline.predict(u)
            # The noise of the points nearby, as it differs from curve to curve.
            nearness = self._nearness(channel, u)
            variance += nearness @ (self._scatter * master.placed[2] ** 2)[rows] / nearness.sum(axis=1)
            variance += variance_from(self.specimens, self._rates(channel, u, mean, slope))
            band = self._y_from_reference(channel, mean + sigmas * np.sqrt(variance) * _BAND)
            tables.append(self.table(channel, self.axes.x.shift(u, self._x_shift), band))
        return pd.concat(tables, ignore_index=True)

    def residuals(self, points: pd.DataFrame) -> pd.DataFrame:
        u = self.axes.x.shift(self.axes.x.position(points["x"].to_numpy()), -self._x_shift)
        residual = np.full(len(points), np.nan)
        for channel, spline in self.master.splines.items():
            rows = (points["channel"] == self.curves.channels[channel]).to_numpy()
            smooth = self._y_from_reference(channel, spline.predict(u[rows])[0])
            residual[rows] = self.axes.y.of(channel).position(points["y"].to_numpy()[rows]) - smooth
        return points.drop(columns="y").assign(residual=residual)

    def at(self, channel: int, state: State, u: np.ndarray, shift: StateShift) -> StateCurve:
        """At positions `u` as measured. The variance leaves out `shift.spare`, which is lopsided."""
        curve, shared = self._at(channel, state, u, shift, self.shared), self.problem.layout.shared
        sizes, directions = np.linalg.eigh(self.estimate.covariance[shared, shared])
        variance = curve.variance
        for move in (directions * np.sqrt(np.abs(sizes))).T:
            nudged = self._at(channel, state, u, shift, self.shared + move / _NUDGES_PER_SIGMA)
            variance = variance + ((nudged.v - curve.v) * _NUDGES_PER_SIGMA) ** 2
        return replace(curve, variance=variance)

    def noise(self, trace: int, u: np.ndarray) -> np.ndarray:
        """The variance of a trace's points, at positions as measured."""
        points = self.problem.points
        rows = points.order[points.trace[points.order] == trace]
        return np.interp(u, points.u[rows], (self._scatter * points.unit**2)[rows])

    @cached_property
    def smooth_misfit(self) -> np.ndarray:
        """By trace, as a variance of v."""
        return self.master.smooth_misfit() * self.problem.points.traces.y_unit(self.axes.y) ** 2

    @cached_property
    def _scatter(self) -> np.ndarray:
        """The variance of one measurement at each point. In a bin, that is the mean's and the points' own."""
        master, points = self.master, self.problem.points
        learned = master.noise[points.trace] * master.profile
        return np.minimum(
            learned, learned * points.share + points.scatter[points.trace] ** 2 * master.profile
        )

    def table(self, channel: int, u: np.ndarray, band: np.ndarray) -> pd.DataFrame:
        y, lower, upper = self.axes.y.of(channel).value(band)
        columns = {"x": self.axes.x.value(u), "y": y, "lower": lower, "upper": upper}
        return pd.DataFrame({"channel": self.curves.channels[channel], **columns})

    def _at(
        self, channel: int, state: State, u: np.ndarray, shift: StateShift, shared: np.ndarray
    ) -> StateCurve:
        warp, curve = replace(self.problem.warp, states=[state]), np.zeros(len(u), dtype=int)
        y, spline = self.axes.y.of(channel), self.master.splines[channel]
        landed = self.axes.x.shift(warp.u(u, curve, shared), shift.values[0])
        if not np.isfinite(landed).all():
            raise DataError("The transforms are undefined at some of these x. Predict over a narrower range.")
        mean, slope, variance = spline.predict(landed)
        rates, factor = self._rates(channel, landed, mean, slope), y.ln_factor(*shift.values)
        variance += variance_from(shift.covariance, rates)
        ignorance = np.zeros(len(u))
        if shift.weights is not None:
            from_curves, ignorance = self._from_the_curves(channel, landed, rates, shift.weights)
            variance += from_curves + ignorance
        elif shift.nearby is not None and self.estimate.ignorance.any():
            ignorance = self._from_the_curves(channel, landed, rates, np.tile(shift.nearby, (2, 1)))[1]
            variance += ignorance
        v = warp.undo_v(u, y.shift(mean, -factor), curve, curve + channel, shared)
        gain = warp.v_gain(u, v, curve, curve + channel, shared) * y.stretch(factor)
        slack = spline.spacing / 100
        beyond = (landed < spline.low - slack) | (landed > spline.high + slack)
        return StateCurve(v, variance / gain**2, ignorance / gain**2, rates / gain, beyond)

    def _from_the_curves(
        self, channel: int, landed: np.ndarray, rates: np.ndarray, weights: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The variance from the errors of the curves' shifts, and that from their being undetermined.

        A curve that is misplaced takes the master curve near it along. Errors that are unseen misplace none.
        """
        master, layout, estimate = self.master, self.problem.layout, self.estimate
        rows = master.rows[channel]
        by_curve = np.eye(layout.curves)[self.problem.points.curve[rows]]
        local = (self._nearness(channel, landed) * master.weight[rows]) @ by_curve
        local /= local.sum(axis=1, keepdims=True)
        sums, steps = layout.sums, slice(layout.shared.start)

        def variance(covariance: np.ndarray, carriers: np.ndarray | float) -> np.ndarray:
            moves = np.hstack(
                [rate[:, None] * ((own - carriers) @ sums) for rate, own in zip(rates, weights, strict=True)]
            )
            return ((moves @ covariance[steps, steps]) * moves).sum(axis=1)

        total = variance(estimate.visible_covariance, local)
        if estimate.unseen is not None:
            total += variance(estimate.unseen, 1 / layout.curves)
        return np.maximum(total, 0), np.abs(variance(estimate.ignorance, local))

    def _rates(self, channel: int, u: np.ndarray, mean: np.ndarray, slope: np.ndarray) -> np.ndarray:
        return shift_rates(self.axes.x, self.axes.y.of(channel), u, mean, slope)

    def _nearness(self, channel: int, u: np.ndarray) -> np.ndarray:
        """Of each of a channel's points to each position on the master curve."""
        distance = u[:, None] - self.master.placed[0][self.master.rows[channel]]
        return 1 / (1 + (distance / self.master.splines[channel].spacing) ** 4)

    def _y_from_reference(self, channel: int, v: np.ndarray) -> np.ndarray:
        y = self.axes.y.of(channel)
        return y.shift(v, y.ln_factor(*self._shifts))
