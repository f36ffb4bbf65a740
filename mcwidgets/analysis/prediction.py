"""The curve that a new measurement would give at any state."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mcwidgets.checks import as_floats, check_level
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.typed import in_unit
from mcwidgets.engine.threads import single_thread
from mcwidgets.errors import DataError

from .laws import ShiftLaw
from .master_curve import MasterCurve, StateCurve, variance_from
from .state_shift import StateShift, law_shift, trend_shift

_POINTS = 100
_NEIGHBOURS = 3  # curves whose misfit stands for that of the state
# Times their smooth misfit's variance, for each width of a sweep. A fit hides most of a difference in shape,
# and this factor is what hidden points of real measurements ask for.
_WANDERING = 20
_FURTHEST = 0.5  # widths; no test on hidden points reaches further


@single_thread()
def predict(master: MasterCurve, state: State, x: Any, sigmas: float, law: ShiftLaw | None) -> pd.DataFrame:
    """The table of `Fit.predict`."""
    states, traces = master.curves.states, master.problem.points.traces
    if x is not None:
        x = as_floats("x", in_unit(x, master.curves.x_quantity.unit, "x"))
    shift = shift_at(master, state, law, sigmas)
    distance = np.array(
        [abs(float(each) - state) if isinstance(state, float) else each != state for each in states]
    )
    outside = states_beyond(master.curves, state, law)
    tables = []
    for channel in master.master.splines:
        own = np.flatnonzero(traces.channel == channel)
        by_distance = own[np.argsort(distance[traces.curve[own]], kind="stable")]
        nearest = by_distance[: 1 if state in states else 2]
        u = _positions(master, x, traces.u[nearest], channel, shift if outside and law else None)
        curve = master.at(channel, state, u, shift)
        variance = curve.variance + np.mean([master.noise(trace, u) for trace in nearest], axis=0)
        variance += _beyond_the_window(master, u, traces.u[nearest], by_distance[:_NEIGHBOURS])
        variance += max(shift.spare) * curve.rates[0] ** 2
        band = [
            curve.v,
            *(_edge(master, channel, state, u, shift, curve, variance, k) for k in (-sigmas, sigmas)),
        ]
        given_x = {} if x is None else {"x": np.ravel(x) * 1.0}
        tables.append(
            master.table(channel, u, np.array(band)).assign(
                extrapolated=curve.beyond | bool(outside), **given_x
            )
        )
    table = pd.concat(tables, ignore_index=True)
    table.attrs = {"extrapolation": outside, "notes": notes_on_state(master.curves, state, law)}
    return table


def _beyond_the_window(
    master: MasterCurve, u: np.ndarray, measured: np.ndarray, near: np.ndarray
) -> np.ndarray:
    """Outside the `measured` range, other curves stand in for this one, and their shapes differ from its own.

    The `near` traces show by how much. The variance grows in proportion to the distance, as in a random walk.
    """
    low, high = measured.min(axis=1).mean(), measured.max(axis=1).mean()
    distance = np.clip(np.maximum(low - u, u - high) / (high - low), 0, _FURTHEST)
    return _WANDERING * distance * master.smooth_misfit[near].mean()


def _edge(
    master: MasterCurve,
    channel: int,
    state: State,
    u: np.ndarray,
    shift: StateShift,
    curve: StateCurve,
    variance: np.ndarray,
    sigmas: float,
) -> np.ndarray:
    """The band's edge. Specimens differ too much for a tangent, so their share follows the curve."""
    from_specimen = variance_from(master.specimens, curve.rates)
    std = np.sqrt(variance + from_specimen)
    if not from_specimen.any() or not np.isfinite(std).all():
        return curve.v + sigmas * std
    likeliest = sigmas * master.specimens @ curve.rates / std
    moved = replace(shift, values=shift.values[:, None] + likeliest, weights=None)
    return master.at(channel, state, u, moved).v + sigmas * variance / std


def shift_at(master: MasterCurve, state: State, law: ShiftLaw | None, sigmas: float) -> StateShift:
    fit = master.problem, master.estimate, master.curves
    return trend_shift(*fit, state) if law is None else law_shift(*fit, float(state), law, sigmas)


def states_beyond(curves: Curves, state: State, law: ShiftLaw | None) -> float:
    """How far a state lies outside those that its shift rests on; negative below them."""
    if isinstance(state, str):
        return 0.0
    known = np.array(curves.states if law is None else law.residuals["state"], dtype=float)
    return float(state - np.clip(state, known.min(), known.max()))


def notes_on_state(curves: Curves, state: State, law: ShiftLaw | None) -> list[str]:
    notes = [] if law is None else list(law.notes)
    if beyond := states_beyond(curves, state, law):
        nearest, unit = curves.label(float(state) - beyond), curves.state_quantity.unit.replace("°C", "K")
        distance, side = f"{abs(beyond):.4g} {unit}".strip(), "below" if beyond < 0 else "above"
        means = "the trend of the shifts" if law is None else f"the {law.title} law"
        notes.insert(0, f"This extrapolates {distance} {side} {nearest}, and holds only if {means} goes on.")
    return notes


def checked_state(curves: Curves, state: Any) -> State:
    if (known := curves.find_state(state)) in curves.states:
        return known
    if isinstance(curves.states[0], str):
        raise DataError(
            f"Text states cannot be interpolated. Use one of: {', '.join(map(str, curves.states))}."
        )
    state = in_unit(state, curves.state_quantity.unit, "The state")
    if not isinstance(state, Real) or not np.isfinite(float(state)):
        raise DataError(f"Cannot predict at the state {state!r}. Give a finite number.")
    return float(state)


def sigmas_of(level: float) -> float:
    check_level(level)
    return float(ndtri((1 + level) / 2))


def _positions(
    master: MasterCurve, x: Any, measured: np.ndarray, channel: int, far: StateShift | None
) -> np.ndarray:
    """By default those of the nearest curves. At a `far` state they would miss the master curve."""
    if x is not None:
        u = master.axes.x.position(np.ravel(x))
        if not np.isfinite(u).all():
            raise DataError(
                "Cannot predict at some of these x. Give finite values, and positive ones on a log axis."
            )
        return u
    if far is None or master.problem.warp.changes_x:
        return np.linspace(measured.min(axis=1).mean(), measured.max(axis=1).mean(), _POINTS)
    spline = master.master.splines[channel]
    return master.axes.x.shift(np.linspace(spline.low, spline.high, _POINTS), -far.values[0])
