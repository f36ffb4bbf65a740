"""Which of the tables found are the measurement."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..errors import DataError
from .axes import Axes, Name, choose_axes, main_kind
from .sweeps import Sweep, split_sweeps
from .tables import Table

_RESULT = re.compile(r"master|(?<!un)(?<!not )shifted|smooth.?fit|^tts\b.*\d", re.IGNORECASE)


def find_sweeps(
    tables: list[Table], state: Name | None, x: Name | None, y: Name | Sequence[Name] | None, notes: list[str]
) -> list[Sweep]:
    """The sweeps in the tables of the main kind. Other tables are passed over, but no file that was named."""
    ys = None if y is None else [y] if isinstance(y, str) or not isinstance(y, Iterable) else list(y)
    candidates, problems = [], {}
    for table in tables:
        try:
            candidates.append(choose_axes(table, x, ys, state))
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
