"""Sweeps and their states to Curves, in one set of units."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from mcwidgets.choices import XKind
from mcwidgets.curves import Curves
from mcwidgets.curves.curves import note_on_x
from mcwidgets.curves.kinds.deformation import symbol_of
from mcwidgets.curves.kinds.table import ANGLE, FREQUENCIES
from mcwidgets.curves.meaning import stated
from mcwidgets.curves.quantities import GIVEN, Quantity
from mcwidgets.curves.units import convert
from mcwidgets.errors import DataError
from mcwidgets.io.reading.limits import check_curves, check_points
from mcwidgets.io.reading.notes import Caution, Routine, some
from mcwidgets.io.reading.request import Request, listed
from mcwidgets.io.reading.to_sweeps.axes import Axes
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep
from mcwidgets.io.reading.to_tables.tables import Column

from .choice import Choice, quantity_name
from .clock import restarted
from .label import Label, value_text
from .measured import quantity_of, with_header
from .ramps import ramp_temperatures

Kept = list[tuple[Sweep, Any]]  # each sweep with its state
Points = list[dict[str, np.ndarray]]  # for each sweep, its values by the name of the column

_IMPLIED_UNITS = {"angular frequency": "rad/s", "frequency": "Hz"}
_MAX_LOG10 = 100
_STRAYS = 0.25  # positive values for each negative one, as noise gives while a response is still small
_ABSENT, _KEPT, _EXCLUDED = 0, 1, 2
_OWN_STATE, _SPECIMEN = "the state of each point", "the specimen of each point"


def assemble(sweeps: Sequence[Sweep], choice: Choice, request: Request, notes: list[str]) -> Curves:
    """Adds to `notes`, and leaves it to the caller to put them on the curves."""
    kept = _with_states(sweeps, choice.state, notes)
    first, x = kept[0][0].axes, kept[0][0].axes.x
    models: dict[str, Column] = {}
    for sweep, _ in kept:
        for y in sweep.axes.ys:
            key = _channel(y, sweep)
            models[key] = _with_unit(models.get(key, y), y)
        x = _with_unit(x, sweep.axes.x)
    state_name, x_name, *y_names = _distinct(
        [
            quantity_name(choice.state),
            x.name,
            *(y.heading if y.is_channel else y.name for y in models.values()),
        ]
    )
    channels, names = (
        dict(zip(y_names, models.values(), strict=True)),
        dict(zip(models, y_names, strict=True)),
    )
    logarithms = _logarithms(request.from_log10, first)
    points = [
        {x_name: _values(sweep, sweep.axes.x, x, "x", logarithms, notes)}
        | {
            names[key]: _values(sweep, y, models[key], "y", logarithms, notes)
            for y in sweep.axes.ys
            if (key := _channel(y, sweep)) in models
        }
        for sweep, _ in kept
    ]
    found = [quantity_of(state_name, choice.state), quantity_of(x_name, x)]
    found += [Quantity.from_heading(n) if y.is_channel else quantity_of(n, y) for n, y in channels.items()]
    named = list(zip([state_name, x_name, *y_names], found, strict=True))
    state_quantity, x_quantity, *y_quantities = stated(named, _kinds(request, first, x_name, channels), None)
    x_kind = request.x_kind or _x_kind(x_quantity, notes)
    y_scale = _y_scales(request.y_scale, channels, y_quantities, first)
    _restart_clocks(points, x_name, x_kind, request, notes)
    _turn_impedances(points, channels, y_scale, notes)
    for name, own in zip(y_names, y_quantities, strict=True):
        if isinstance(y_scale, dict) and name not in y_scale and _is_negative(points, x_name, name, x, own):
            y_scale[name] = "linear"
            notes.append(Caution(f"{name} is negative, so it is on a linear axis; y_scale= overrides it."))
    _note_pools(kept, points, notes)
    _note_negatives(points, {x_name: request.x_scale} | _each(y_scale, y_names), logarithms, notes)

    sizes = [len(sweep.rows) for sweep, _ in kept]
    columns: dict[str, Any] = {state_name: pd.Series([state for _, state in kept]).repeat(sizes).to_numpy()}
    columns[x_name] = np.concatenate([own[x_name] for own in points])
    if own_states := _own_states(kept, choice.state, state_quantity, notes):
        columns[_OWN_STATE] = np.concatenate(own_states)
    if specimens := _specimens(kept, choice):
        cells = (
            np.broadcast_to(np.array(own, dtype=object), n) for own, n in zip(specimens, sizes, strict=True)
        )
        columns[_SPECIMEN] = np.concatenate(list(cells))
    units = {state_name: choice.state.unit, x_name: x.unit}
    units |= {name: y.unit for name, y in channels.items() if not y.is_channel}

    def build(values: Points, absent: float) -> Curves:
        ys = {
            name: np.concatenate(
                [own.get(name, np.full(n, absent)) for own, n in zip(values, sizes, strict=True)]
            )
            for name in y_names
        }
        curves = Curves.from_frame(
            pd.DataFrame(columns | ys),
            state_name,
            x_name,
            y_names,
            x_kind=x_kind,
            x_scale=request.x_scale,
            y_scale=y_scale,
            units=units,
            point_state=_OWN_STATE if own_states else None,
            specimen=_SPECIMEN if specimens else None,
        )
        return curves.unnamed() if specimens and choice.specimens is None else curves

    flags = [
        {name: _flags(sweep, own[x_name], own[name]) for name in y_names if name in own}
        for (sweep, _), own in zip(kept, points, strict=True)
    ]
    curves = replace(
        build(points, np.nan),
        state_quantity=state_quantity,
        x_quantity=x_quantity,
        y_quantities=tuple(y_quantities),
        deformation=None,
        deformation_source=None,
    )
    curves = with_header(curves, [sweep.axes.table for sweep, _ in kept], request)
    if all(len(own) == len(y_names) and all((flag == _KEPT).all() for flag in own.values()) for own in flags):
        return curves
    _note_absent(kept, points, y_names, notes)
    flag = build(flags, _ABSENT).y  # the same rows, so in the same order
    return replace(curves, excluded=flag == _EXCLUDED).only(flag != _ABSENT)


def _with_states(sweeps: Sequence[Sweep], states: Label, notes: list[str]) -> Kept:
    kept = []
    for sweep, state in zip(sweeps, states.values, strict=True):
        if state is None:
            note = f"Set aside {sweep.where} ({len(sweep.rows)} points): it has no state; states= gives one."
            notes.append(Caution(note))
        else:
            kept.append((sweep, state))
    if not kept:
        raise DataError("No sweep has a state. Give at least one in states=.")
    check_curves(len(states.levels), "The data")
    check_points(sum(len(sweep.rows) for sweep, _ in kept), "The data")
    return kept


def _channel(y: Column, sweep: Sweep) -> str:
    twins = sum(other.key == y.key for other in sweep.axes.ys) > 1
    return y.heading if twins or y.is_channel else y.key


def _with_unit(model: Column, other: Column) -> Column:
    """The first column of a quantity sets the unit, or the first that has one."""
    return (
        replace(model, unit=other.unit) if other.unit and not model.unit and model.key == other.key else model
    )


def _distinct(names: list[str]) -> list[str]:
    return [name if name not in names[:index] else f"{name} {index}" for index, name in enumerate(names)]


def _logarithms(from_log10: str | Collection[str], axes: Axes) -> list[str]:
    names = [str(name) for name in listed(from_log10 or ())]
    known = {"x", "y", *(name for column in (axes.x, *axes.ys) for name in (column.name, column.heading))}
    if unknown := [name for name in names if name not in known]:
        raise DataError(f'from_log10 names {unknown[0]!r}, which is not read. Use "x", "y" or both.')
    return names


def _kinds(request: Request, axes: Axes, x_name: str, channels: dict[str, Column]) -> Any:
    """The keys of `kinds` may be spelled as `x` and `y` may be."""
    if not isinstance(request.kinds, Mapping):
        return request.kinds
    names: dict[Column | None, str] = {column: name for name, column in (channels | {x_name: axes.x}).items()}
    return {names.get(axes.table.column_called(key), key): kind for key, kind in request.kinds.items()}


def _x_kind(x: Quantity, notes: list[str]) -> XKind:
    kind = cast(XKind, x.physics.x_kind)
    if x.source != GIVEN:
        notes.append(note_on_x(x.name, kind) if kind == "other" else Routine(note_on_x(x.name, kind)))
    return kind


def _y_scales(given: Any, channels: dict[str, Column], quantities: list[Quantity], axes: Axes) -> Any:
    """Beside another channel, an angle is on a linear scale. A dict's keys are spelled as `y` may be."""
    if not isinstance(given, Mapping | None):
        return given
    angles = [name for name, y in zip(channels, quantities, strict=True) if y.physics.part == ANGLE]
    scales = dict.fromkeys(angles if len(channels) > 1 else (), "linear")
    for key, scale in (given or {}).items():
        meant = axes.table.lookup(key)
        scales[next((name for name, y in channels.items() if y is meant), key)] = scale
    return scales


def _each(y_scale: Any, names: Collection[str]) -> dict[str, str]:
    return {name: y_scale.get(name, "log") if isinstance(y_scale, Mapping) else y_scale for name in names}


def _restart_clocks(points: Points, name: str, x_kind: str, request: Request, notes: list[str]) -> None:
    if request.time_origin == "sweep" and x_kind in ("frequency", "rate"):
        raise DataError(f'time_origin="sweep" is for times, and {name} is a {x_kind}. Leave it out.')
    if request.time_origin or (x_kind == "time" and request.x_scale == "log"):
        times = restarted([own[name] for own in points], request.time_origin, name, notes)
        for own, time in zip(points, times, strict=True):
            own[name] = time


def _turn_impedances(points: Points, channels: dict[str, Column], y_scale: Any, notes: list[str]) -> None:
    """Z″ is negative by convention, and is plotted as −Z″."""
    for name, scale in _each(y_scale, channels).items():
        if channels[name].quantity == "imaginary impedance" and scale == "log":
            for own in points:
                if name in own and np.mean(own[name] < 0) > 0.5:
                    own[name] = -own[name]
                    notes.append(f'{name} is negative, so −{name} was read; y_scale="linear" keeps its sign.')


def _is_negative(points: Points, x_name: str, name: str, x: Column, y: Quantity) -> bool:
    """Whether the response is below zero throughout, with no sign of being a logarithm."""
    xs, ys = (np.concatenate([own[key] for own in points if name in own]) for key in (x_name, name))
    may_be_logarithm = not (x.unit or y.unit) or xs.min() < 0 or "compliance" in y.physics.dimensions
    return bool(np.sum(ys > 0) < _STRAYS * np.sum(ys < 0)) and not may_be_logarithm


def _own_states(kept: Kept, states: Label, quantity: Quantity, notes: list[str]) -> list[np.ndarray] | None:
    """Each point's temperature, on a ramp."""
    name = quantity_name(states)
    are_temperatures = states.is_numeric and quantity.kind == "temperature"
    own = ramp_temperatures(kept, states.unit) if are_temperatures else None
    if drift := max(map(np.ptp, own)) if own else states.drift:
        notes.append(
            f"{name} drifts by up to {f'{drift:.2g} {states.unit}'.strip()} within a sweep"
            + (", as on a ramp: each point keeps its own." if own else ": each sweep was given its median.")
        )
    return own


def _specimens(kept: Kept, choice: Choice) -> list[Any] | None:
    """As named, or else each sweep's number among those at its state; None if no state is repeated."""
    if choice.specimens is not None:
        return [
            own for own, state in zip(choice.specimens, choice.state.values, strict=True) if state is not None
        ]
    seen: Counter[tuple[Any, str]] = Counter()
    numbers = []
    for sweep, state in kept:
        seen[key := (state, _channel(sweep.axes.ys[0], sweep))] += 1
        numbers.append(seen[key])
    return numbers if max(numbers) > 1 else None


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
    letters = {symbol_of(one.name) for one in (column, model)} & {"G", "E"}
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


def _note_pools(kept: Kept, points: Points, notes: list[str]) -> None:
    by_state = defaultdict(list)
    for (sweep, state), own in zip(kept, points, strict=True):
        by_state[state, _channel(sweep.axes.ys[0], sweep)].append(list(own.values()))
    pooled = {state: arrays for (state, _), arrays in by_state.items() if len(arrays) > 1}
    if pooled:
        counts = some((f"{len(arrays)} at {value_text(state)}" for state, arrays in pooled.items()), 30)
        notes.append(Caution(f"Pooled sweeps at the same state, as specimens: {counts}."))
    if any(
        np.shape(a) == np.shape(b) and np.allclose(a, b, rtol=1e-6, atol=0) for a, b, *_ in pooled.values()
    ):
        notes.append(
            Caution("Some pooled sweeps are copies of each other, which makes error bars too small.")
        )


def _note_negatives(points: Points, scales: dict[str, str], logarithms: list[str], notes: list[str]) -> None:
    """`scales` has x first."""
    for position, (name, scale) in enumerate(scales.items()):
        values = np.concatenate([own[name] for own in points if name in own])
        axis = "y" if position else "x"
        if scale == "log" and axis not in logarithms and np.mean(values < 0) > 0.25:
            notes.append(
                Caution(
                    f"Many values of {name} are negative. If they are logarithms, pass "
                    f'from_log10=("{axis}",), or both axes; if not, {axis}_scale="linear" keeps them.'
                )
            )


def _note_absent(kept: Kept, points: Points, names: list[str], notes: list[str]) -> None:
    for name in names:
        having = {state for (_, state), own in zip(kept, points, strict=True) if name in own}
        if lacking := dict.fromkeys(str(state) for _, state in kept if state not in having):
            notes.append(f"Found no {name} at {', '.join(lacking)}.")
