"""The x at which the mean curve at a state reaches a level."""

from dataclasses import replace
from numbers import Real

import numpy as np
import pandas as pd
from scipy.special import ndtr

from mcwidgets.checks import is_among
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.typed import in_unit
from mcwidgets.curves.units import everyday_unit
from mcwidgets.engine.threads import single_thread
from mcwidgets.errors import DataError

from .laws import ShiftLaw
from .master_curve import MasterCurve
from .prediction import notes_on_state, shift_at, states_beyond
from .state_shift import StateShift

_POINTS = 600  # along the master curve; straight lines between them err by far less than σ
_SEARCH = np.linspace(-30, 30, 3001)  # in ln x around the measurements, where a transform has no inverse
_OPEN = 0.1  # in ln x; an undetermined shift gives 2 or more where it matters
_CLEAR_RETURN = 3  # σ; a curve that comes back across the level by less has only wiggled


class Lifetime(Printable, pd.Series):
    """A Series that prints as a sentence, then its notes. Whatever is computed from it is a plain Series."""

    def __repr__(self) -> str:
        if "sentence" not in self.attrs:
            return super().__repr__()
        return "\n".join([self.attrs["sentence"], *self.attrs["notes"]])


@single_thread()
def lifetime(
    master: MasterCurve, y: float, state: State, law: ShiftLaw | None, channel: str | None, sigmas: float
) -> pd.Series:
    """The Series of `Fit.lifetime`."""
    curves, index = master.curves, _channel_index(master, channel)
    x_axis, y_axis, quantity = master.axes.x, master.axes.y.of(index), curves.channel_quantities[index]
    y = in_unit(y, quantity.unit, "y")
    if not isinstance(y, Real) or not np.isfinite(float(y)):
        raise DataError(f"y={y!r} is not a level. Give a number, in the unit of {quantity.name}.")
    shift = shift_at(master, state, law, sigmas)
    u = _span(master, index, state, shift)
    whole = master.at(index, state, u, shift)
    above = whole.v - y_axis.position(np.array(float(y)))
    crossings = np.flatnonzero((above[:-1] * above[1:] <= 0) & (above[:-1] != above[1:]))
    if not len(crossings):
        low, high = y_axis.value(np.array([np.nanmin(whole.v), np.nanmax(whole.v)]))
        raise DataError(
            f"The master curve never reaches {quantity.name} = {y:g}: it runs between {low:.4g} and "
            f"{high:.4g}. Choose a level in that range, or measure until this one is reached."
        )
    first = crossings[0]
    found = u[first] + (u[first + 1] - u[first]) * above[first] / (above[first] - above[first + 1])

    # Errors of the shifts slide the curve, so they are taken along x. The master's own are taken along y,
    # where a flat curve may never leave the level for sure.
    own = master.at(
        index, state, u, replace(shift, covariance=np.zeros((2, 2)), weights=None, nearby=None)
    ).variance
    here = master.at(index, state, np.array([found]), shift)
    slope = abs((above[first + 1] - above[first]) / (u[first + 1] - u[first]))
    if np.sqrt(here.ignorance[0]) > _OPEN * slope * x_axis.shift_rate(np.array(abs(found))):
        raise DataError(
            f"{quantity.name} = {y:g} lies on a part of the master curve whose shifts are undetermined. "
            "See fit.findings, or fit with law= to tie the shifts together."
        )
    from_shifts = max(here.variance[0] - np.interp(found, u, own), 0) / slope**2
    from_law = np.array(shift.spare)[::-1] * (here.rates[0, 0] / slope) ** 2
    from_master = _reach(u - found, above, sigmas * np.sqrt(own), first)
    down, up = np.sqrt(sigmas**2 * (from_shifts + from_law) + from_master**2)
    result = Lifetime(x_axis.value(found + np.array([0, -down, up])), index=["value", "lower", "upper"])

    notes = notes_on_state(curves, state, law)
    if (times := result["value"] / curves.x[curves.used].max()) > 1:
        notes.insert(bool(notes), f"It is {times:.3g} times the largest {curves.x_quantity.name} measured.")
    if np.isinf(from_master).any():
        notes.append("The level is so near an end of the master curve that the interval is open on one side.")
    if np.any((above * np.sign(above[0]) > _CLEAR_RETURN * np.sqrt(own))[first + 1 :]):
        notes.append("The master curve crosses this level again further on; this is the first crossing.")
    result.attrs = {"extrapolation": states_beyond(curves, state, law), "notes": notes}
    level = f"{quantity.name} = {y:g} {quantity.unit}".strip()
    result.name = " ".join([f"{curves.x_quantity.label} to {level} at {curves.label(state)}.", *notes])
    means = "" if law is None else f", by the {law.title.removesuffix(' law')} law"
    result.attrs["sentence"] = (
        f"At {curves.label(state)}, {level} is reached {_when(result, curves, sigmas)}{means}."
    )
    return result


def _when(life: pd.Series, curves: Curves, sigmas: float) -> str:
    x = curves.x_quantity
    unit, size = everyday_unit(life["value"], x.unit)
    value, lower, upper = (f"{float(f'{each / size:.3g}'):g}" for each in life)
    interval = f"at least {lower}" if np.isinf(life["upper"]) else f"{lower} to {upper}"
    lead = "after" if curves.x_kind == "time" else f"at {x.name} ="
    return f"{lead} {f'{value} {unit}'.strip()} ({2 * ndtr(sigmas) - 1:.0%}: {interval})"


def _channel_index(master: MasterCurve, channel: str | None) -> int:
    channels = master.curves.channels
    fitted = [channels[index] for index in master.master.splines]
    if not is_among(channel, (None, *fitted)):
        raise DataError(f"There is no channel {channel!r}. Use one of: {', '.join(fitted)}.")
    return channels.index(channel or fitted[0])


def _span(master: MasterCurve, channel: int, state: State, shift: StateShift) -> np.ndarray:
    """Positions as measured at `state`, from one end of the master curve to the other."""
    spline, x_axis = master.master.splines[channel], master.axes.x
    warped = x_axis.shift(np.linspace(spline.low, spline.high, _POINTS), -shift.values[0])
    if not master.problem.warp.changes_x:
        return warped
    trials = x_axis.shift(np.full(len(_SEARCH), master.problem.points.u.max()), _SEARCH)
    images = replace(master.problem.warp, states=[state]).u(trials, np.zeros(len(trials), int), master.shared)
    known = np.isfinite(images)
    return np.unique(np.interp(warped, images[known], trials[known]))


def _reach(distance: np.ndarray, above: np.ndarray, margin: np.ndarray, first: int) -> np.ndarray:
    """How far from the crossing, down and up, the curve is first off the level by its whole `margin`."""
    spare, reaches = np.abs(above) - margin, []
    for way in (np.arange(first, -1, -1), np.arange(first + 1, len(above))):
        steps, spares = np.append(0, np.abs(distance[way])), np.append(-margin[first], spare[way])
        clear = int(np.argmax(spares > 0))
        reaches.append(
            np.interp(0, spares[clear - 1 : clear + 1], steps[clear - 1 : clear + 1]) if clear else np.inf
        )
    return np.array(reaches)
