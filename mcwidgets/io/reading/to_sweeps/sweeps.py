"""Tables to sweeps, each with what its other columns say about its state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcwidgets.curves.kinds.table import FREQUENCIES, STATE_QUANTITIES, X_QUANTITIES
from mcwidgets.curves.protocol import ramps
from mcwidgets.curves.protocol.grouping import (
    group_readings,
    is_exact,
    is_interleaved,
    marks_sweeps,
    split_rows,
    sweep_starts,
)
from mcwidgets.errors import DataError
from mcwidgets.io.reading.limits import MAX_CURVES, MAX_SWEEPS, check_curves, check_sweeps
from mcwidgets.io.reading.notes import Caution
from mcwidgets.io.reading.request import Request
from mcwidgets.io.reading.to_tables.tables import Column

from .axes import Axes

THERMOSTAT = 3.0  # degrees by which sweeps at "the same" temperature may differ
LOADS = ("stress", "strain")
_STEADY = 0.1  # the share by which a load that is held may move within a sweep
_MAX_REPEATS = 50


@dataclass(frozen=True)
class Setting:
    """A column's value during one sweep, and how far it drifted."""

    column: Column
    value: float | str
    drift: float = 0.0


@dataclass(frozen=True, eq=False)
class Sweep:
    axes: Axes
    rows: np.ndarray
    settings: tuple[Setting, ...]
    number: int  # within its table; 0 if it is the only one
    is_regrouped: bool = False  # from ramps at several frequencies

    @property
    def part(self) -> str:
        """Its place within its sheet: `block 2, sweep 3`."""
        return ", ".join(filter(None, (self.axes.table.part, f"sweep {self.number}" * bool(self.number))))

    @property
    def where(self) -> str:
        return self.axes.table.where + f", sweep {self.number}" * bool(self.number)


def split_sweeps(axes: Axes, request: Request, notes: list[str]) -> list[Sweep]:
    """The table's sweeps, in the order in which they begin."""
    table = axes.table
    has_x, has_y = np.isfinite(axes.x.values), np.any([np.isfinite(y.values) for y in axes.ys], axis=0)
    if incomplete := int(np.sum(has_x != has_y)):
        notes.append(f"Set aside {incomplete} row(s) of {table.where} in which x or y is missing.")
    rows = np.flatnonzero(has_x & has_y)
    if not len(rows):
        return []
    named = next(filter(None, map(table.lookup, request.state_names)), None)
    asked = [*map(table.lookup, request.state_names), *map(table.column_called, request.where or ())]
    columns = _state_columns(axes, rows, named)
    # The user's word makes a label of a column that would not be taken for one.
    forced = [c for c in dict.fromkeys(asked) if c and c not in (*columns, axes.x, *axes.ys)]
    forced = [c for c in forced if c.quantity not in LOADS]  # these are labels if they were held
    columns += forced
    cells = {column: label_cells(column, rows, axes.x) for column in columns}
    varying = [column for column in columns if len(pd.unique(cells[column])) > 1]
    varying.sort(key=lambda column: _only_wanders(column, axes.x.values[rows], cells[column]))
    leader = named or next(iter(varying), None)
    if leader and (stateless := pd.isna(cells[leader])).any():
        notes.append(f"Set aside {stateless.sum()} row(s) of {table.where} without a {leader.name}.")
        rows, cells = rows[~stateless], {column: values[~stateless] for column, values in cells.items()}
    if not len(rows):
        return []
    x = axes.x.values[rows]
    may_ramp = leader is not None and leader.is_temperature and axes.x.quantity in FREQUENCIES
    if leader and may_ramp and ramps.need_regrouping(x, cells[leader], MAX_CURVES):
        return _isotherms(axes, rows, cells, leader, notes)
    codes = _state_codes(axes, x, leader, cells[leader]) if leader else np.zeros(len(x), dtype=int)
    shuffled = sweep_starts(x) is None
    for column in varying:
        own = cells[column]
        if column is named or (named and column not in asked and len(pd.unique(own)) > _MAX_REPEATS):
            continue
        # With no restarts to go by, only its values show a second factor.
        if not (column in forced or shuffled or is_interleaved(x, own)):
            continue
        if own.dtype == object or is_exact(x, own, column.is_temperature):
            codes = pd.factorize(codes * (len(x) + 1) + pd.factorize(own)[0] + 1)[0]
    loads = [c for c in table.numeric if c.quantity in LOADS and c not in (*columns, axes.x, *axes.ys)]
    check_sweeps(int(codes.max()) + 1, "The data")
    groups = split_rows(x, codes, _MAX_REPEATS if varying == [leader] else MAX_SWEEPS)
    return [
        Sweep(
            axes,
            rows[group],
            (
                *filter(None, (_setting(column, cells[column][group]) for column in columns)),
                *filter(None, (_held_load(column, column.values[rows[group]]) for column in loads)),
            ),
            number * (len(groups) > 1),
        )
        for number, group in enumerate(groups, 1)
    ]


def _isotherms(
    axes: Axes, rows: np.ndarray, cells: dict[Column, np.ndarray], leader: Column, notes: list[str]
) -> list[Sweep]:
    x = axes.x.values[rows]
    labels = [c for c in cells if not c.is_temperature and ramps.tells_series_apart(cells[c], x)]
    groups = ramps.isotherms(x, cells[leader], [cells[column] for column in labels])
    note = f"Regrouped the temperature ramps of {axes.table.where} into isotherms, without interpolation."
    if lost := len(rows) - sum(map(len, groups)):
        note += f" Set aside {lost} point(s) at temperatures with too few frequencies."
    notes.append(Caution(note))
    kept = [column for column in cells if column.is_temperature or column in labels]
    return [
        Sweep(axes, rows[own], tuple(filter(None, (_setting(c, cells[c][own]) for c in kept))), number, True)
        for number, own in enumerate(groups, 1)
    ]


def _state_columns(axes: Axes, rows: np.ndarray, named: Column | None) -> list[Column]:
    """The columns that may hold the state, likeliest first."""
    others = [
        c for c in axes.table.columns if c not in (axes.x, *axes.ys, named) and c.name.lower() != "used"
    ]
    known = [column for quantity in STATE_QUANTITIES for column in others if column.quantity == quantity]
    known = known + [column for column in others if column.is_temperature and column not in known]
    x = axes.x.values[rows]
    starts = sweep_starts(x)
    unknown = [
        column
        for column in others
        if column not in known
        and marks_sweeps(label_cells(column, rows, axes.x), x, starts, alone=len(others) == 1)
    ]
    unknown.sort(key=lambda column: (column.quantity == "index", not column.is_numeric))
    constant_first = sorted(known, key=lambda column: not column.is_stepped)
    return [*([named] if named else []), *constant_first, *unknown]


def label_cells(column: Column, rows: np.ndarray, x: Column) -> np.ndarray:
    """Numbers, or text if it is a column of text. A value written once for each sweep fills that sweep."""
    cells = pd.Series(np.where(np.abs(column.values) < 1e300, column.values, np.nan))
    if column.texts is not None and (
        not column.is_numeric or pd.Series(column.texts).value_counts().max() > 2
    ):
        numbers = cells.map("{:.12g}".format, na_action="ignore").astype(object)
        cells = pd.Series(column.texts, dtype=object).fillna(numbers)
    filled = np.flatnonzero(cells.notna().to_numpy()[rows])
    if len(filled) <= len(rows) / 2 and np.all(np.diff(filled) > 1):
        starts = sweep_starts(x.values[rows]) if len(filled) else None
        if starts is not None and len(starts) + 1 == len(filled):
            sweep = np.searchsorted(starts, np.arange(len(rows)), side="right")
            if np.array_equal(sweep[filled], np.arange(len(filled))):  # wherever in its sweep each stands
                return cells.to_numpy()[rows][filled][sweep]
        # A run of readings belongs to the segment in which they were taken, and ends with it.
        has = cells.notna()
        is_reading = has & has.shift(fill_value=False) & (cells != cells.shift())
        source = pd.Series(np.where(has, np.arange(len(cells)), np.nan)).ffill().fillna(0).astype(int)
        cells = cells.ffill().where(has | ~is_reading.to_numpy()[source])
    return cells.to_numpy()[rows]


def _only_wanders(column: Column, x: np.ndarray, cells: np.ndarray) -> bool:
    """Whether it is a temperature that was merely held, while something else was varied."""
    if not column.is_temperature or cells.dtype == object or not (known := np.isfinite(cells)).any():
        return False
    return bool(np.ptp(cells[known]) < THERMOSTAT) and not is_exact(x[known], cells[known], True)


def _state_codes(axes: Axes, x: np.ndarray, column: Column, state: np.ndarray) -> np.ndarray:
    exact = state.dtype == object or is_exact(x, state, column.is_temperature)
    groups = state if exact else group_readings(x, state)
    if groups is None:
        raise DataError(
            f"In {axes.table.where}, {column.name} differs from row to row and {axes.x.name} is in no order, "
            "so the sweeps cannot be told apart. Add a column of set points and pass it as state=."
        )
    codes, values = pd.factorize(groups)
    check_curves(len(values), axes.table.where)
    return codes


def _held_load(column: Column, cells: np.ndarray) -> Setting | None:
    """A stress or a strain that was held: creep at two loads is no repeat."""
    held = cells[len(cells) // 5 :]  # it takes a while to get there
    level, drift = abs(held[-1]), np.ptp(held)
    return (
        Setting(column, float(np.median(held)), max(drift, 1e-3 * level)) if drift < _STEADY * level else None
    )


def _setting(column: Column, cells: np.ndarray) -> Setting | None:
    cells = cells[pd.notna(cells)]
    if not len(cells):
        return None
    if cells.dtype == object:
        return Setting(column, str(cells[0]))
    if column.quantity in X_QUANTITIES and np.ptp(cells) > 0.05 * np.abs(cells).max():
        return None
    return Setting(column, float(np.median(cells)), float(np.ptp(cells)))
