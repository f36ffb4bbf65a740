"""Which of the tables found are the measurement."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mcwidgets.curves.kinds.labels import names_recovery
from mcwidgets.curves.kinds.table import TIMES
from mcwidgets.errors import DataError
from mcwidgets.io.reading.limits import check_points
from mcwidgets.io.reading.request import Request
from mcwidgets.io.reading.to_tables.tables import Table

from .axes import Axes, choose_axes, main_kind
from .sweeps import Sweep, split_sweeps

_RESULT = re.compile(r"master|(?<!un)(?<!not )shifted|smooth.?fit|^tts\b.*\d", re.IGNORECASE)


class Selection:
    """The tables of the main kind, and the others, each with the reason why it is passed over."""

    def __init__(self, tables: list[Table], request: Request) -> None:
        self._request = request
        self._order = {table.place: index for index, table in enumerate(tables)}
        self._problems: dict[Table, str] = {}
        self._notes: list[str] = []
        candidates = []
        for table in tables:
            try:
                candidates.append(choose_axes(table, request))
            except DataError as problem:
                self._problems[table] = str(problem)
        if not candidates:
            raise DataError(self._problems[max(self._problems, key=lambda t: t.length * len(t.columns))])
        measured = [axes for axes in candidates if not _is_result(axes.table)] or candidates
        chosen = main_kind(measured)
        self._others = [a for a in candidates if a not in chosen and not (a in measured and _join(a, chosen))]
        chosen.sort(key=self._position)
        if request.y is None:
            chosen = _without_recovery(chosen, self._notes)
        check_points(sum(min(len(axes.x.numbers), len(axes.ys[0].numbers)) for axes in chosen), "The data")
        self._main = [sweep for axes in chosen for sweep in split_sweeps(axes, request, self._notes)]
        if not self._main:
            raise DataError(
                f"No row of {chosen[0].table.where} has a state, an x and a y. Check state=, x= and y=."
            )

    def _position(self, axes: Axes) -> int:
        return self._order[axes.table.place]

    def all_sweeps(self) -> list[Sweep]:
        """In the order of the files."""
        sweeps = list(self._main)
        for axes in self._others:
            with suppress(DataError):
                sweeps += split_sweeps(axes, self._request, [])
        return sorted(sweeps, key=lambda sweep: self._position(sweep.axes))

    def of_one_kind(self, wanted: list[Sweep] | None) -> tuple[list[Sweep], list[str]]:
        """The sweeps to read, of those wanted or of all, and notes. No file that was named is left out."""
        sweeps, others, problems = self._main, self._others, self._problems
        if wanted is not None:
            present = list(dict.fromkeys(sweep.axes for sweep in wanted))
            chosen = [axes for axes in present if axes not in others] or main_kind(present)
            sweeps = [sweep for sweep in wanted if sweep.axes in chosen]
            others, problems = [axes for axes in present if axes not in chosen], {}
        model, notes = sweeps[0].axes, []
        used = {id(sweep.axes.table.source) for sweep in sweeps}
        for table, problem in (problems | {axes.table: _objection(axes, model) for axes in others}).items():
            if not table.source.optional and id(table.source) not in used:
                raise DataError(problem)
            notes.append(f"Passed over a table. {re.split(r'[.] (?=Pass|Read)', problem)[0]}.")
        if self._request.x is None or self._request.y is None:
            notes.append(f"Read {model.describe()}; x= and y= choose other columns.")
        if self._request.y is None and (angle := model.spare_angle):
            both = [model.ys[0].name, angle.name]
            notes.append(f"Left out {angle.name}, which can be a second channel; y={both!r} reads both.")
        return sweeps, notes + self._notes


def _objection(axes: Axes, model: Axes) -> str:
    if _is_result(axes.table) and not _is_result(model.table):
        return f"{axes.table.where} looks like a result, not a measurement. Read it alone."
    return (
        f"{axes.table.where} holds {_contents(axes)}, but {model.table.where} holds {_contents(model)}. "
        "Read them separately, or name the columns with x= and y=."
    )


def _contents(axes: Axes) -> str:
    return axes.describe() if axes.table.has_names else axes.table.labels.get("title") or axes.describe()


def _is_result(table: Table) -> bool:
    names = (
        text
        for key, text in table.labels.items()
        if key in ("file name", "sheet name") or "title" in key.split()[:2]
    )
    return any(_RESULT.search(name.replace("masterbatch", "")) for name in names)


def _without_recovery(chosen: list[Axes], notes: list[str]) -> list[Axes]:
    """Of creep tests, the part under load."""
    if chosen[0].x.quantity not in TIMES or chosen[0].ys[0].quantity not in ("compliance", "strain"):
        return chosen
    masks = [_is_recovering(axes.table) for axes in chosen]
    if names_recovery(chosen[0].ys[0].name) or all(mask.all() for mask in masks):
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
        joined = choose_axes(table, Request(x=model.x.name, y=[y.name for y in model.ys]))
    except DataError:
        return False
    if joined.x.is_steady or (axes.is_monitor and not model.table.has_names):
        return False
    chosen.append(joined)
    return True
