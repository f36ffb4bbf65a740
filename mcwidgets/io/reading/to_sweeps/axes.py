"""Which columns are x and y."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcwidgets.curves.kinds.labels import SHIFT_FACTOR
from mcwidgets.curves.kinds.table import FREQUENCIES, STATE_QUANTITIES, TEMPERATURES, TIMES, X_QUANTITIES
from mcwidgets.curves.protocol.grouping import is_level, sweep_starts
from mcwidgets.curves.protocol.ramps import RAMP
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.units import dimension
from mcwidgets.errors import DataError
from mcwidgets.io.reading.request import Name, Request, listed
from mcwidgets.io.reading.to_tables.tables import Column, Table

_MODULI = ("storage modulus", "loss modulus")
_OSCILLATORY = (
    ("permittivity", "dielectric loss"),
    _MODULI,
    ("storage compliance", "loss compliance"),
    ("complex modulus",),
    ("complex viscosity",),
    ("dynamic viscosity", "out-of-phase viscosity"),
    ("conductivity",),
    ("real impedance", "imaginary impedance"),
    ("modulus",),
    ("viscosity",),
    ("tan delta",),
)
_TRANSIENT = (("compliance",), ("modulus",), ("mean squared displacement",))
_FLOW = (("viscosity",), ("stress",))
_USUAL, _UNUSUAL, _UNKNOWN = 2, 1, 0


@dataclass(frozen=True, eq=False)
class Axes:
    """`standing` says how surely such a table is what master curves are made of."""

    table: Table
    x: Column
    ys: tuple[Column, ...]
    standing: int = _USUAL

    @property
    def kind(self) -> tuple[str, str, bool]:
        """Tables of one kind can be read together."""
        y = self.ys[0]
        family = next((pair[0] for pair in _OSCILLATORY if y.quantity in pair), y.key)
        x = "frequency" if self.x.quantity in FREQUENCIES else "time" if self.x.quantity in TIMES else None
        return x or self.x.key, "channel" if y.is_channel else family, self.is_monitor

    @cached_property
    def is_monitor(self) -> bool:
        """Whether it is a trace without names, logged at even steps under a title such as `Count Rate`."""
        title, steps = self.table.labels.get("title", ""), np.diff(self.x.numbers)
        if self.table.has_names or not title or re.search(r"\d", title) or len(steps) < 3:
            return False
        return bool(np.ptp(steps) < 0.1 * np.abs(steps).max())

    @property
    def spare_angle(self) -> Column | None:
        """The phase angle or else tan δ, where a modulus is read without either."""
        alone = [y.quantity for y in self.ys] in (["complex modulus"], ["modulus"], ["storage modulus"])
        return self.table.find("phase angle", "tan delta") if alone else None

    def describe(self) -> str:
        return f"{' and '.join(y.name for y in self.ys)} against {self.x.name}"


def choose_axes(table: Table, request: Request) -> Axes:
    """The columns asked for, and for the others those that such a test is usually shown by."""
    x, y, state = request.x, None if request.y is None else listed(request.y), request.state
    given_x = None if x is None else _require(table, x, "x")
    given_ys = tuple(_require(table, name, "y") for name in y or ())
    given_ys = given_ys or tuple(column for column in table.columns if column.is_channel)
    taken = [given_x, *given_ys, *map(table.lookup, request.state_names)]
    if len({id(column) for column in taken if column}) < sum(column is not None for column in taken):
        raise DataError(f"state={state!r}, x={x!r} and y={y!r} must each name a different column.")
    taken += map(table.column_called, request.label_names)
    free = Table(table.source, table.sheet, tuple(c for c in table.numeric if c not in taken))
    for quantities, families, standing in _tests(table):
        found_x = given_x if given_x and given_x.quantity in quantities else None
        found_x = found_x if given_x else _swept(free, quantities)
        ys = given_ys or _first_family(free, families)
        if found_x and ys:
            return _checked(Axes(table, found_x, ys, _USUAL if given_x and given_ys else standing), x is None)
    return _checked(_by_elimination(table, list(free.columns), given_x, given_ys), x is None)


def _require(table: Table, name: Name, argument: str) -> Column:
    column = table.lookup(name)
    if column is None or not len(column.numbers):
        problem = "has no column" if column is None else "has no numbers in column"
        raise DataError(f"{table.where} {problem} {name!r}. Pass as {argument}= one of: {table.headings()}.")
    return column


def _tests(table: Table) -> list[tuple[Sequence[str], Sequence[Sequence[str]], int]]:
    """Kinds of test, likeliest first. Instruments export every variable; what was held constant tells."""
    stress, strain = table.find("stress"), table.find("strain")
    creeps, relaxes = (one is not None and (one.is_steady or one.is_stepped) for one in (stress, strain))
    flows = stress is not None and not creeps and not relaxes
    transient = (TIMES, _TRANSIENT[1:] + _TRANSIENT[:1] if relaxes else _TRANSIENT, _USUAL)
    flow = (("shear rate",), _FLOW, _USUAL)
    amplitude = [(("strain",), (_MODULI,), _UNUSUAL)] if strain and not relaxes and _spans(strain, 5) else []
    return [
        (FREQUENCIES, _OSCILLATORY, _USUAL),
        *amplitude,
        *([(TIMES, (_MODULI,), _UNUSUAL)] if table.find(*FREQUENCIES) else []),
        *((flow, transient) if flows else (transient, flow)),
        (TIMES, (_MODULI, ("strain",) if creeps else (), *_FLOW, ("strain",)), _UNUSUAL),
    ]


def _spans(column: Column, ratio: float) -> bool:
    return bool(column.numbers.max() > ratio * column.numbers.min())


def _swept(table: Table, quantities: Sequence[str]) -> Column | None:
    swept = [
        column
        for quantity in quantities
        for column in table.columns
        if column.quantity == quantity
        and column.distinct > 1
        and (quantity in TIMES or column.logarithm or _spans(column, 1.2))
    ]
    return _likeliest_x(swept, table)


def _likeliest_x(columns: list[Column], table: Table) -> Column | None:
    """A column that goes in steps is a state, unless the rows are sorted by it and the state cycles."""
    has_state = any(column.quantity in STATE_QUANTITIES and _is_setting(column) for column in table.numeric)
    possible = [
        c for c in columns if not c.is_stepped or c.quantity in FREQUENCIES or has_state or c.distinct > 8
    ]
    return min(possible, key=lambda column: column.is_stepped, default=None)


def _is_setting(column: Column) -> bool:
    """Whether it can be a state. A concentration that differs in every row is what was measured."""
    return column.is_temperature or column.repeats or column.is_steady


def _first_family(table: Table, families: Sequence[Sequence[str]]) -> tuple[Column, ...]:
    for family in families:
        if columns := tuple(column for quantity in family if (column := table.find(quantity))):
            return columns
    return ()


def _by_elimination(table: Table, free: list[Column], x: Column | None, ys: tuple[Column, ...]) -> Axes:
    """With names that say nothing: a state repeats, x comes first, and one or two columns remain."""
    states = [c for c in free if c.is_temperature or (c.quantity in STATE_QUANTITIES and _is_setting(c))]
    if x is None and not any(map(_may_be_x, free)) and (age := _swept_age(states, free)):
        x = age
    free = [
        c
        for c in free
        if c is not x and c not in states and c.quantity != "index" and c.name.lower() != "used"
    ]
    named_x = [column for column in free if _may_be_x(column)]
    x = x or _likeliest_x(named_x, table)
    free = [column for column in free if column is not x and column not in named_x]
    if x is not None and not ys:
        free = [column for column in free if not _numbers_specimens(column, x)] or free
    if len(free) > (x is None) + (not ys) and not any(column.is_stepped for column in named_x):
        settings = [
            column for column in free if column.is_stepped or _drifts(column, x or free[free[0] is column])
        ]
        if not settings and not states:
            settings = sorted(
                (column for column in free if column.repeats), key=lambda column: column.distinct
            )
        free = [column for column in free if column not in settings[:1] and column.distinct > 1]
    is_in_order = bool(free) and (
        sweep_starts(free[0].numbers) is not None or len(free) < 3 or free[0].repeats
    )
    if x is None and free and (later := _set_by_the_user(free)):
        x = free.pop(free.index(later))
    elif x is None and is_in_order and free[0].quantity in ("", "strain"):
        x = free.pop(0)
    named_y = [column for column in free if re.fullmatch(r"y[\da-z]?", column.name.lower())]
    known_y = _first_family(Table(table.source, "", tuple(free)), (*_OSCILLATORY, *_TRANSIENT, *_FLOW))
    ys = ys or tuple(named_y) or known_y or (tuple(free) if len(free) <= 2 else ())
    if x is None or not ys or (len(free) == 1 and free[0] in ys and SHIFT_FACTOR.search(ys[0].heading)):
        missing = "x= and y=" if x is None else "y="
        raise DataError(
            f"Cannot tell which columns of {table.where} hold the curves. Pass {missing} from: "
            f"{table.headings()}. If each column is a curve, pass their states as states=."
        )
    return Axes(table, x, ys, _UNUSUAL if x.quantity or ys[0].quantity else _UNKNOWN)


def _set_by_the_user(free: list[Column]) -> Column | None:
    """A later column whose values were chosen, where those of the first were measured."""

    def evidence(column: Column) -> tuple[bool, bool]:
        starts, values = sweep_starts(column.numbers), column.numbers
        longest = 0 if starts is None else np.diff(np.r_[0, starts, len(values)]).max()
        is_grid = column.repeats and column.distinct <= longest and bool(np.all(np.diff(values)))
        return is_grid, all(float(f"{value:.3g}") == value for value in values[:100])

    def is_later_x(column: Column) -> bool:
        is_named = Quantity(column.name, column.unit).physics.x_kind == "time"
        return evidence(column) > evidence(free[0]) and (evidence(column)[0] or is_named)

    return next((c for c in free[1:] if not c.quantity and not free[0].repeats and is_later_x(c)), None)


def _swept_age(states: list[Column], free: list[Column]) -> Column | None:
    """In an ageing test the age is x: something else is the state, or there is just one measured column."""
    ages = [column for column in states if column.quantity == "age" and column.distinct > 2]
    measured = [c for c in free if c not in states and c.quantity != "index"]
    is_swept = bool(ages) and (len(measured) == 1 or (len(states) > 1 and not ages[0].is_stepped))
    return ages[0] if is_swept else None


def _numbers_specimens(column: Column, x: Column) -> bool:
    """Whole numbers without a gap, which count up at each x or stay put while it runs."""
    values = column.numbers
    if column.unit or column.quantity or np.any(values % 1) or np.ptp(values) != column.distinct - 1:
        return False
    return x.repeats and column.distinct > 1 and bool(np.isin(np.diff(values), (0, 1)).mean() >= 0.5)


def _may_be_x(column: Column) -> bool:
    by_name = column.quantity in X_QUANTITIES or column.name.lower() == "x"
    by_unit = not column.quantity and dimension(column.unit) in ("frequency", "rate", "time")
    return (by_name or by_unit) and column.distinct > 1


def _drifts(column: Column, x: Column) -> bool:
    rows = np.isfinite(column.values + x.values)
    return is_level(column.values[rows], sweep_starts(x.values[rows]))


def _checked(axes: Axes, x_is_guessed: bool) -> Axes:
    table, temperature = axes.table, axes.table.find(*TEMPERATURES)
    if not x_is_guessed or temperature is None or axes.standing == _USUAL or temperature.is_stepped:
        return axes
    if np.ptp(temperature.numbers) > RAMP and np.all(np.diff(axes.x.numbers) >= 0):
        raise DataError(
            f"{table.where} is a temperature ramp, not sweeps at fixed temperatures. To read it "
            f"all the same, pass x= and y= from: {table.headings()}."
        )
    return axes


def main_kind(candidates: list[Axes]) -> list[Axes]:
    """Of tables of several kinds, those that a master curve is likeliest to be made of."""
    kinds = defaultdict(list)
    for axes in candidates:
        kinds[axes.kind].append(axes)

    def weight(group: list[Axes]) -> tuple[int, bool, int, bool, int]:
        rows = sum(axes.table.length for axes in group)
        return group[0].standing, not group[0].is_monitor, len(group), group[0].kind[0] == "frequency", rows

    return max(kinds.values(), key=weight)
