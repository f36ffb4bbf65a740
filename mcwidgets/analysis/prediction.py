"""The smooth master curve of a fit, and what it predicts at any state."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mcwidgets.curves.columns import State
from mcwidgets.engine.audit.trend import predict_shift
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.threads import single_thread
from mcwidgets.errors import DataError
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.parameters import LN10, Parameters
from mcwidgets.fitting.preparation import Prepared

_LEARNING_ROUNDS = 4  # the noise and stiffness start from first guesses, as a fit does not store them
_SHIFTS_PER_TRACE = 0.5  # degrees of freedom; a typical figure, as with one shift and two channels
_NUDGES_PER_SIGMA = 100  # a whole σ of a shared parameter could lose points
_BAND = np.array([[0], [-1], [1]])  # the mean, the lower edge and the upper edge


class MasterCurve:
    """The master GP stands in the first curve's frame; results are moved to the reference's."""

    @single_thread()
    def __init__(self, prepared: Prepared, problem: Problem, estimate: Estimate, parameters: Parameters):
        self._curves, self._problem, self._estimate = prepared.curves, problem, estimate
        self._axes, self._shared = problem.axes, estimate.unknowns[problem.layout.shared]
        source = problem.points.source
        wild = (source >= 0) & np.isin(prepared.rows[source], estimate.outliers)
        master = replace(Master.begin(problem, estimate.unknowns), wild=wild)
        for _ in range(2):
            for _ in range(_LEARNING_ROUNDS):
                master = master.learned(_SHIFTS_PER_TRACE)
            master = master.profiled()
        self._master = master
        ln_a, ln_b = (parameters.matrix @ estimate.unknowns)[[0, problem.layout.curves]] * LN10
        self._x_shift = ln_a + problem.warp.x_unit(parameters.reference, self._shared)
        self._shifts = ln_a, ln_b - parameters.tie * ln_a

    def band(self, level: float) -> pd.DataFrame:
        master, width = self._master, _sigmas(level)
        points, tables = self._problem.points, []
        for channel, spline in master.splines.items():
            u, rows = np.linspace(spline.low, spline.high, 200), master.rows[channel]
            mean, _, variance = spline.predict(u)
            # The noise of the points nearby, as it differs from curve to curve.
            noise = master.noise[points.trace[rows]] * master.profile[rows] * master.placed[2][rows] ** 2
            nearness = 1 / (1 + ((u[:, None] - master.placed[0][rows]) / spline.spacing) ** 4)
            margin = width * np.sqrt(variance + nearness @ noise / nearness.sum(axis=1))
            band = self._y_from_reference(channel, mean + margin * _BAND)
            tables.append(self._table(channel, self._axes.x.shift(u, self._x_shift), band))
        return pd.concat(tables, ignore_index=True)

    def residuals(self, points: pd.DataFrame) -> pd.DataFrame:
        x = self._axes.x
        u, residual = (
            x.shift(x.position(points["x"].to_numpy()), -self._x_shift),
            np.full(len(points), np.nan),
        )
        for channel, spline in self._master.splines.items():
            rows = (points["channel"] == self._curves.channels[channel]).to_numpy()
            smooth = self._y_from_reference(channel, spline.predict(u[rows])[0])
            residual[rows] = self._axes.y.of(channel).position(points["y"].to_numpy()[rows]) - smooth
        return points.drop(columns="y").assign(residual=residual)

    @single_thread()
    def predict(self, state: Any, x: Any, level: float) -> pd.DataFrame:
        state, width = self._checked_state(state), _sigmas(level)
        states, traces = self._curves.states, self._problem.points.traces
        shifts, variances = self._shifts_at(state)
        distance = np.array(
            [abs(float(each) - state) if isinstance(state, float) else each != state for each in states]
        )
        outside = isinstance(state, float) and not float(states[0]) <= state <= float(states[-1])
        shared = self._problem.layout.shared
        sizes, directions = np.linalg.eigh(self._estimate.covariance[shared, shared])
        tables = []
        for channel in self._master.splines:
            own = np.flatnonzero(traces.channel == channel)
            by_distance = own[np.argsort(distance[traces.curve[own]], kind="stable")]
            nearest = by_distance[: 1 if state in states else 2]
            u = self._positions(x, traces.u[nearest])
            v, variance, beyond = self._curve(channel, state, u, shifts, variances, self._shared)
            for move in (directions * np.sqrt(np.abs(sizes))).T:
                nudged = self._shared + move / _NUDGES_PER_SIGMA
                nudged_v = self._curve(channel, state, u, shifts, variances, nudged)[0]
                variance += ((nudged_v - v) * _NUDGES_PER_SIGMA) ** 2
            noise = np.mean([self._noise(trace, u) for trace in nearest], axis=0)
            table = self._table(channel, u, v + width * np.sqrt(variance + noise) * _BAND)
            given_x = {} if x is None else {"x": np.ravel(x) * 1.0}
            tables.append(table.assign(extrapolated=beyond | outside, **given_x))
        return pd.concat(tables, ignore_index=True)

    def _noise(self, trace: int, u: np.ndarray) -> np.ndarray:
        """The variance of a trace's points, at positions as measured."""
        points = self._problem.points
        rows = points.order[points.trace[points.order] == trace]
        return self._master.noise[trace] * np.interp(
            u, points.u[rows], (self._master.profile * points.unit**2)[rows]
        )

    def _curve(
        self,
        channel: int,
        state: State,
        u: np.ndarray,
        shifts: np.ndarray,
        variances: np.ndarray,
        shared: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The master curve as it would be measured at `state`, its variance, and where it is extrapolated."""
        warp, curve = replace(self._problem.warp, states=[state]), np.zeros(len(u), dtype=int)
        x, y, spline = self._axes.x, self._axes.y.of(channel), self._master.splines[channel]
        landed = x.shift(warp.u(u, curve, shared), shifts[0])
        if not np.isfinite(landed).all():
            raise DataError("The transforms are undefined at some of these x. Predict over a narrower range.")
        mean, slope, variance = spline.predict(landed)
        lift, factor = y.shift_rate(mean), y.ln_factor(*shifts)
        from_a = variances[0] * (slope * x.shift_rate(landed) - y.a_power * lift) ** 2
        from_b = variances[1] * (y.b_power * lift) ** 2
        variance += from_a + from_b
        v = warp.undo_v(u, y.shift(mean, -factor), curve, curve + channel, shared)
        gain = warp.v_gain(u, v, curve, curve + channel, shared) * y.stretch(factor)
        slack = spline.spacing / 100
        return v, variance / gain**2, (landed < spline.low - slack) | (landed > spline.high + slack)

    def _shifts_at(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        """ln a and ln b, and their variances relative to the master curve nearby."""
        layout, estimate, states = self._problem.layout, self._estimate, self._curves.states
        shifts = np.array(layout.shifts(estimate.unknowns))
        if state in states:
            return shifts[:, states.index(state)], np.zeros(2)
        sums, total = np.tri(layout.curves, layout.curves - 1, -1), estimate.covariance + estimate.ignorance
        predicted = [
            predict_shift(np.array(states), values, sums @ total[steps, steps] @ sums.T, float(state))
            for values, steps in zip(shifts, (layout.a, layout.b), strict=True)
        ]
        return tuple(np.array(predicted).T)

    def _checked_state(self, state: Any) -> State:
        if (known := self._curves.find_state(state)) in self._curves.states:
            return known
        if isinstance(self._curves.states[0], str):
            raise DataError(
                f"Text states cannot be interpolated. Use one of: {', '.join(map(str, self._curves.states))}."
            )
        if not isinstance(state, Real) or not np.isfinite(float(state)):
            raise DataError(f"Cannot predict at the state {state!r}. Give a finite number.")
        return float(state)

    def _positions(self, x: Any, measured: np.ndarray) -> np.ndarray:
        if x is None:
            return np.linspace(measured.min(axis=1).mean(), measured.max(axis=1).mean(), 100)
        u = self._axes.x.position(np.ravel(np.asarray(x, dtype=float)))
        if not np.isfinite(u).all():
            raise DataError(
                "Cannot predict at some of these x. Give finite values, and positive ones on a log axis."
            )
        return u

    def _y_from_reference(self, channel: int, v: np.ndarray) -> np.ndarray:
        y = self._axes.y.of(channel)
        return y.shift(v, y.ln_factor(*self._shifts))

    def _table(self, channel: int, u: np.ndarray, band: np.ndarray) -> pd.DataFrame:
        y, lower, upper = self._axes.y.of(channel).value(band)
        columns = {"x": self._axes.x.value(u), "y": y, "lower": lower, "upper": upper}
        return pd.DataFrame({"channel": self._curves.channels[channel], **columns})


def _sigmas(level: float) -> float:
    if not 0 < level < 1:
        raise DataError(f"level={level!r} is not a probability. Give a value between 0 and 1, such as 0.95.")
    return float(ndtri((1 + level) / 2))
