"""Which of the tables found are the measurement."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mcwidgets.errors import DataError
from mcwidgets.io.reading.limits import check_points
from mcwidgets.io.reading.to_tables.tables import Table
from mcwidgets.io.reading.words.vocabulary import TIMES

from .axes import Axes, Name, choose_axes, main_kind
from .sweeps import Sweep, split_sweeps

_RESULT = re.compile(r"master|(?<!un)(?<!not )shifted|smooth.?fit|^tts\b.*\d", re.IGNORECASE)


def find_sweeps(
    tables: list[Table],
    state: Name | None,
    x: Name | None,
    y: Name | Sequence[Name] | None,
    specimen: Name | None,
    notes: list[str],
) -> list[Sweep]:
    """The sweeps in the tables of the main kind. Other tables are passed over, but no file that was named."""
    ys = None if y is None else [y] if isinstance(y, str) or not isinstance(y, Iterable) else list(y)
    candidates, problems = [], {}
    for table in tables:
        try:
            candidates.append(choose_axes(table, x, ys, state, specimen))
        except DataError as problem:
            problems[table] = str(problem)
    if not candidates:
        raise DataError(problems[max(problems, key=lambda table: table.length * len(table.columns))])
    measured = [axes for axes in candidates if not _is_result(axes.table)] or candidates
    chosen = main_kind(measured)
    for axes in candidates:
        if axes not in measured:
            problems[axes.table] = (
                f"{axes.table.where} looks like a result, not a measurement. Read it alone."
            )
        elif axes not in chosen and not _join(axes, chosen):
            problems[axes.table] = (
                f"{axes.table.where} holds {axes.describe()}, but {chosen[0].table.where} holds "
                f"{chosen[0].describe()}. Read them separately, or name the columns with x= and y=."
            )
    order = {(id(table.source), table.where): index for index, table in enumerate(tables)}
    chosen.sort(key=lambda axes: order[id(axes.table.source), axes.table.where])
    _report_left_out(problems, chosen, notes)
    if x is None or y is None:
        notes.append(f"Read {chosen[0].describe()}; x= and y= choose other columns.")
    if y is None and (angle := chosen[0].spare_angle):
        both = [chosen[0].ys[0].name, angle.name]
        notes.append(f"Left out {angle.name}, which can be a second channel; y={both!r} reads both.")
    if y is None:
        chosen = _without_recovery(chosen, notes)
    check_points(sum(min(len(axes.x.numbers), len(axes.ys[0].numbers)) for axes in chosen), "The data")
    sweeps = [sweep for axes in chosen for sweep in split_sweeps(axes, state, notes)]
    if not sweeps:
        raise DataError(
            f"No row of {chosen[0].table.where} has a state, an x and a y. Check state=, x= and y=."
        )
    return sweeps


def _is_result(table: Table) -> bool:
    names = (
        text for key, text in table.labels.items() if key in ("file name", "sheet name") or "title" in key
    )
    return any(_RESULT.search(name.replace("masterbatch", "")) for name in names)


def _without_recovery(chosen: list[Axes], notes: list[str]) -> list[Axes]:
    """Of creep tests, the part under load."""
    if chosen[0].x.quantity not in TIMES or chosen[0].ys[0].quantity not in ("compliance", "strain"):
        return chosen
    masks = [_is_recovering(axes.table) for axes in chosen]
    if "recover" in chosen[0].ys[0].name.casefold() or all(mask.all() for mask in masks):
        return chosen
    loaded = []
    for axes, mask in zip(chosen, masks, strict=True):
        if mask.any():
            notes.append(f"Set aside {mask.sum()} row(s) of {axes.table.where} as recovery; y= keeps them.")
            taken = {column: column.take(np.flatnonzero(~mask)) for column in axes.table.columns}
            table = replace(axes.table, columns=tuple(taken.values()))
            axes = replace(axes, table=table, x=taken[axes.x], ys=tuple(taken[y] for y in axes.ys))
        if not mask.all():
            loaded.append(axes)
    return loaded


def _is_recovering(table: Table) -> np.ndarray:
    """For each row, whether the stress is off or the step is called a recovery."""
    titles = (text.casefold() for key, text in table.labels.items() if key in ("title", "sheet name"))
    is_titled = any("recovery" in title and "creep" not in title for title in titles)
    if is_titled or not (stress := table.find("stress")):
        return np.full(table.length, is_titled)
    return np.abs(stress.values) <= 1e-5 * np.abs(stress.numbers).max()


def _join(axes: Axes, chosen: list[Axes]) -> bool:
    """Adds a table to the chosen ones if it has their columns too, or is one of them without its header."""
    model, table = chosen[0], axes.table
    if not table.has_names and len(table.columns) == len(model.table.columns) and not table.source.optional:
        pairs = zip(model.table.columns, table.columns, strict=True)
        table = replace(table, columns=tuple(own.named(named.heading, named.unit) for named, own in pairs))
    try:
        joined = choose_axes(table, model.x.name, [y.name for y in model.ys], None)
    except DataError:
        return False
    if joined.x.is_steady:
        return False
    chosen.append(joined)
    return True


def _report_left_out(problems: dict[Table, str], chosen: list[Axes], notes: list[str]) -> None:
    used = {id(axes.table.source) for axes in chosen}
    for table, problem in problems.items():
        if not table.source.optional and id(table.source) not in used:
            raise DataError(problem)
        notes.append(f"Passed over a table. {re.split(r'[.] (?=Pass|Read)', problem)[0]}.")
