"""Sweeps and their states to Curves, in one set of units."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity, guess_x_kind
from mcwidgets.curves.roles import is_angle, is_temperature
from mcwidgets.errors import DataError
from mcwidgets.io.reading.limits import check_curves, check_points
from mcwidgets.io.reading.to_sweeps.axes import channel_key
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep
from mcwidgets.io.reading.to_tables.tables import Column
from mcwidgets.io.reading.words.units import convert
from mcwidgets.io.reading.words.vocabulary import FREQUENCIES, TIMES

from .clues import Clue
from .ramps import ramp_temperatures

_X_KINDS = {**dict.fromkeys(FREQUENCIES, "frequency"), **dict.fromkeys(TIMES, "time"), "shear rate": "rate"}
_IMPLIED_UNITS = {"angular frequency": "rad/s", "frequency": "Hz"}
_MAX_LOG10 = 100
_ABSENT, _KEPT, _EXCLUDED = 0, 1, 2
_OWN_STATE, _SPECIMEN = "the state of each point", "the specimen of each point"


def assemble(
    sweeps: Sequence[Sweep],
    states: Clue,
    specimens: Sequence[Any] | None,
    from_log10: Collection[str],
    notes: list[str],
    **axes: Any,
) -> Curves:
    """`axes` are `x_kind`, `x_scale` and `y_scale`, as `Curves.from_frame` takes them."""
    kept = _with_states(sweeps, states, notes)
    check_points(sum(len(sweep.rows) for sweep, _ in kept), "The data")
    x = kept[0][0].axes.x
    channels: dict[str, Column] = {}
    for sweep, _ in kept:
        for y in sweep.axes.ys:
            channels.setdefault(_channel(y, sweep), y)
    state_name, x_name, *y_names = _distinct(
        [_state_name(states), x.name, *(y.heading if y.is_channel else y.name for y in channels.values())]
    )
    points, flags = [], []
    for sweep, state in kept:
        own = {_channel(y, sweep): y for y in sweep.axes.ys}
        row = {state_name: state, x_name: _values(sweep, sweep.axes.x, x, "x", from_log10, notes)}
        marks = dict(row)
        for name, (key, model) in zip(y_names, channels.items(), strict=True):
            row[name] = _values(sweep, own[key], model, "y", from_log10, notes) if key in own else np.nan
            marks[name] = _flags(sweep, row[x_name], row[name]) if key in own else _ABSENT
        points.append(pd.DataFrame(row))
        flags.append(pd.DataFrame(marks))
    _note_guesses(kept, points, from_log10, notes)
    if axes.get("x_kind") is None:
        axes["x_kind"] = _X_KINDS.get(x.quantity) or guess_x_kind(Quantity(x.name, x.unit))
        notes.append(
            f"Took {x_name} to be of kind {axes['x_kind']!r}, which sets the sign of aT; "
            "x_kind= overrides it."
        )
    units = {state_name: states.unit, x_name: x.unit}
    units |= {name: y.unit for name, y in zip(y_names, channels.values(), strict=True) if not y.is_channel}
    axes["y_scale"] = _y_scales(
        axes.get("y_scale"), dict(zip(y_names, channels.values(), strict=True)), kept[0][0]
    )
    extras = {}
    if own_states := _own_states(kept, states, notes):
        axes["point_state"], extras[_OWN_STATE] = _OWN_STATE, np.concatenate(own_states)
    named = specimens and [
        one for one, state in zip(specimens, states.values, strict=True) if state is not None
    ]
    if labels := named or _repeat_numbers(kept):
        pairs = zip(labels, kept, strict=True)
        cells = [np.broadcast_to(np.array(own, dtype=object), len(sweep.rows)) for own, (sweep, _) in pairs]
        axes["specimen"], extras[_SPECIMEN] = _SPECIMEN, np.concatenate(cells)

    def build(frames: list[pd.DataFrame]) -> Curves:
        frame = pd.concat(frames, ignore_index=True).assign(**extras)
        curves = Curves.from_frame(
            frame, state_name, x_name, y_names, units=units, notes=list(dict.fromkeys(notes)), **axes
        )
        return curves.unnamed() if labels and not named else curves

    if all((frame[y_names] == _KEPT).all(axis=None) for frame in flags):
        return build(points)
    for name in y_names:
        having = {frame[state_name].iloc[0] for frame in flags if frame[name].iloc[0] != _ABSENT}
        if lacking := [str(state) for state in dict.fromkeys(states.known) if state not in having]:
            notes.append(f"Found no {name} at {', '.join(lacking)}.")
    curves, flag = build(points), build(flags).y  # the same rows, so in the same order
    return replace(curves, excluded=flag == _EXCLUDED).only(flag != _ABSENT)


def _y_scales(given: Any, channels: dict[str, Column], sweep: Sweep) -> Any:
    """Beside another channel, an angle is on a linear scale. A dict's keys are spelled as `y` may be."""
    if not isinstance(given, Mapping | None):
        return given
    angles = [name for name, y in channels.items() if is_angle(Quantity(y.name, y.unit))]
    scales = dict.fromkeys(angles if len(channels) > 1 else (), "linear")
    for key, scale in (given or {}).items():
        meant = sweep.axes.table.lookup(key)
        scales[next((name for name, y in channels.items() if y is meant), key)] = scale
    return scales


def _own_states(kept: list[tuple[Sweep, Any]], states: Clue, notes: list[str]) -> list[np.ndarray] | None:
    """Each point's temperature, on a ramp."""
    are_temperatures = states.quantity == "temperature" or is_temperature(Quantity(states.name, states.unit))
    are_numbers = not any(isinstance(state, str) for _, state in kept)
    own = ramp_temperatures(kept, states.unit) if are_temperatures and are_numbers else None
    if drift := max(map(np.ptp, own)) if own else states.drift:
        notes.append(
            f"{states.name} drifts by up to {f'{drift:.2g} {states.unit}'.strip()} within a sweep"
            + (", as on a ramp: each point keeps its own." if own else ": each sweep was given its median.")
        )
    return own


def _repeat_numbers(kept: list[tuple[Sweep, Any]]) -> list[int] | None:
    """Each sweep's number among those at its state; None if no state is repeated."""
    seen: Counter[tuple[Any, str]] = Counter()
    numbers = []
    for sweep, state in kept:
        seen[key := (state, _channel(sweep.axes.ys[0], sweep))] += 1
        numbers.append(seen[key])
    return numbers if max(numbers) > 1 else None


def _with_states(sweeps: Sequence[Sweep], states: Clue, notes: list[str]) -> list[tuple[Sweep, Any]]:
    kept = []
    for sweep, state in zip(sweeps, states.values, strict=True):
        if state is None:
            notes.append(
                f"Set aside {sweep.where} ({len(sweep.rows)} points): it has no state; states= gives one."
            )
        else:
            kept.append((sweep, state))
    if not kept:
        raise DataError("No sweep has a state. Give at least one in states=.")
    check_curves(len(set(states.known)), "The data")
    return kept


def _channel(y: Column, sweep: Sweep) -> str:
    twins = sum(channel_key(other) == channel_key(y) for other in sweep.axes.ys) > 1
    return y.heading if twins or y.is_channel else channel_key(y)


def _state_name(states: Clue) -> str:
    if states.is_column or not states.origin:
        return states.name
    return states.quantity.replace("temperature", "Temperature") or "state"


def _distinct(names: list[str]) -> list[str]:
    return [name if name not in names[:index] else f"{name} {index}" for index, name in enumerate(names)]


def _values(
    sweep: Sweep, column: Column, model: Column, axis: str, from_log10: Collection[str], notes: list[str]
) -> np.ndarray:
    """The column's values in this sweep, in the unit of `model`."""
    values = column.values[sweep.rows]
    if {axis, column.name, column.heading} & set(from_log10) or column.logarithm == "log10":
        if np.mean(values > _MAX_LOG10) > 0.5:
            raise DataError(
                f"{column.name} in {sweep.where} is too large to be a logarithm. Check from_log10= and "
                "the heading."
            )
        values = 10.0**values
    elif column.logarithm:
        values = np.exp(values)
    if column.logarithm:
        notes.append(f"Took {column.heading} to hold {column.logarithm} of {column.name}, and undid it.")
    letters = {
        match[0].upper() for c in (column, model) if (match := re.match(r"[GEge](?![a-oq-z])", c.name))
    }
    source, target = (_unit(one, column.quantity != model.quantity) for one in (column, model))
    if column.quantity == "strain" and {source, target} == {"%", ""}:
        source, target = source or "mm/mm", target or "mm/mm"  # without a unit, it is a fraction
    if bool(source) != bool(target):
        notes.append(
            f"Only some sweeps give a unit for {model.name}; all were taken to be in {source or target}."
        )
    converted = convert(values, source or target, target or source)
    if converted is None or len(letters) > 1:
        raise DataError(
            f"{sweep.where} has {Quantity(column.name, source).label} where the sweeps before it have "
            f"{Quantity(model.name, target).label}. These cannot be converted: read them separately."
        )
    if source and target and converted is not values:
        notes.append(f"Converted {column.name} in {sweep.axes.table.source.name} from {source} to {target}.")
    return converted


def _unit(column: Column, spell_out: bool) -> str:
    """`ω` and `f` differ by 2π even where neither states a unit."""
    if column.quantity in FREQUENCIES and (column.unit == "1/s" or (spell_out and not column.unit)):
        return _IMPLIED_UNITS[column.quantity]
    return column.unit


def _flags(sweep: Sweep, x: Any, y: Any) -> np.ndarray:
    """A `used` column that says no to a point which could be used marks an exclusion."""
    used = next((column for column in sweep.axes.table.columns if column.name.lower() == "used"), None)
    if used is None:
        return np.full(len(sweep.rows), _KEPT)
    cells = used.values if used.texts is None else used.texts
    unused = np.isin(np.char.lower(cells[sweep.rows].astype(str)), ("false", "no", "0.0"))
    return np.where(unused & (x > 0) & (y > 0), _EXCLUDED, _KEPT)


def _note_guesses(
    kept: list[tuple[Sweep, Any]], points: list[pd.DataFrame], from_log10: Collection[str], notes: list[str]
) -> None:
    by_state = defaultdict(list)
    for (sweep, state), frame in zip(kept, points, strict=True):
        by_state[state, _channel(sweep.axes.ys[0], sweep)].append(frame.iloc[:, 1:].to_numpy(dtype=float))
    pooled = {state: arrays for (state, _), arrays in by_state.items() if len(arrays) > 1}
    if pooled:
        listed = ", ".join(f"{len(arrays)} at {state}" for state, arrays in pooled.items())
        notes.append(f"Pooled sweeps at the same state: {listed}.")
    if any(a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=0) for a, b, *_ in pooled.values()):
        notes.append("Some pooled sweeps are copies of each other, which makes error bars too small.")
    for axis, position in (("x", 1), ("y", 2)):
        if (
            axis not in from_log10
            and np.mean(np.concatenate([f.iloc[:, position] for f in points]) < 0) > 0.25
        ):
            notes.append(
                f'Many {axis} values are negative. If they are logarithms, pass from_log10=("{axis}",); '
                f'if not, {axis}_scale="linear" keeps them.'
            )
