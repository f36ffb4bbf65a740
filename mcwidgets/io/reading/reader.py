"""Files to Curves: decode, cells, blocks, columns and units, sweeps, states."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.errors import DataError

from .limits import TooLargeError, check_lines
from .sources import Source, gather
from .to_cells.decoding import decode
from .to_cells.delimited import text_sheet
from .to_cells.vendors import rewrite
from .to_cells.workbooks import SheetChoice, is_workbook, workbook_sheets
from .to_curves.assembly import assemble
from .to_curves.clues import Clue
from .to_curves.states import checked_states, choose_states, name_specimens
from .to_sweeps.axes import Axes, Name
from .to_sweeps.selection import find_sweeps
from .to_sweeps.sweeps import Sweep
from .to_tables.headers import sheet_tables
from .to_tables.layouts import plain_tables
from .to_tables.tables import Table


def read(
    source: Any,
    *,
    state: Name | None = None,
    x: Name | None = None,
    y: Name | Sequence[Name] | None = None,
    states: Iterable[Any] | None = None,
    sheet: SheetChoice = None,
    from_log10: str | Collection[str] = (),
    decimal: str | None = None,
    x_kind: str | None = None,
    x_scale: str = "log",
    y_scale: str | Mapping[Any, str] | None = None,
    specimen: Name | None = None,
) -> Curves:
    """Curves from what an instrument or a spreadsheet wrote: a path, folder, list of paths or file object.

    Each argument overrides a guess, and `.notes` lists the guesses made. `state`, `x` and `y` name columns
    or give their positions from 0; `states` gives the state of each sweep in the order read, with None
    to leave one out; `from_log10=("x", "y")` says that those columns hold logarithms. `specimen`
    names the column or label that tells the specimens at one state apart. `y_scale` may be a dict by channel.
    """
    axes = {"x_kind": x_kind, "x_scale": x_scale, "y_scale": y_scale}
    return Reading(source, state, x, y, states, sheet, decimal, specimen).curves(from_log10, **axes)


class Reading:
    """The steps of `read`. Those before a step that fails can still be shown, so that a user can mend it."""

    def __init__(
        self,
        source: Any,
        state: Name | None = None,
        x: Name | None = None,
        y: Name | Sequence[Name] | None = None,
        states: Iterable[Any] | None = None,
        sheet: SheetChoice = None,
        decimal: str | None = None,
        specimen: Name | None = None,
    ) -> None:
        self._specimen = specimen
        self._notes: list[str] = []
        self._sources = gather(source, self._notes)
        self._state, self._x, self._y, self._sheet, self._decimal = state, x, y, sheet, decimal
        self._states = None if states is None else checked_states(states)

    @cached_property
    def tables(self) -> list[Table]:
        count = None if self._states is None else len(self._states)
        with np.errstate(all="ignore"):
            return _find_tables(self._sources, self._sheet, self._decimal, count, self._notes)

    @cached_property
    def sweeps(self) -> list[Sweep]:
        with np.errstate(all="ignore"):
            return find_sweeps(self.tables, self._state, self._x, self._y, self._specimen, self._notes)

    @cached_property
    def states(self) -> Clue:
        with np.errstate(all="ignore"):
            return choose_states(self.sweeps, self._state, self._states, self._specimen, self._notes)

    def curves(self, from_log10: str | Collection[str] = (), **axes: Any) -> Curves:
        logarithms = _logarithms(from_log10, self.sweeps[0].axes)
        with np.errstate(all="ignore"):  # absurd cells overflow to inf, which Curves sets aside
            specimens = None if self._specimen is None else name_specimens(self.sweeps, self._specimen)
            return assemble(self.sweeps, self.states, specimens, logarithms, self._notes.copy(), **axes)


def _find_tables(
    sources: list[Source], sheet: SheetChoice, decimal: str | None, state_count: int | None, notes: list[str]
) -> list[Table]:
    """Every table in the files. Only a file that came with a folder may have none."""
    if decimal not in (None, ".", ","):
        raise DataError(f'decimal={decimal!r} is not known. Use "." or ",".')
    if sheet is not None and not any(map(is_workbook, sources)):
        raise DataError(f"sheet={sheet!r} was given, but {sources[0].name} is not a workbook. Leave it out.")
    texts = [source.content for source in sources if not is_workbook(source)]
    check_lines(texts, "The data" if sources[1:] else sources[0].name)
    tables: list[Table] = []
    problems = []
    for source in sources:
        try:
            tables += _file_tables(source, sheet, decimal, state_count, notes)
        except DataError as problem:
            if not source.optional or isinstance(problem, TooLargeError):
                raise
            problems.append(problem)
            notes.append(f"Passed over {source.name}: {problem}")
    if not tables:
        raise problems[0]
    return tables


def _file_tables(
    source: Source, sheet: SheetChoice, decimal: str | None, state_count: int | None, notes: list[str]
) -> list[Table]:
    if is_workbook(source):
        sheets = workbook_sheets(source, sheet, decimal, notes)
    else:
        text = rewrite(decode(source.content, source.name, notes), source.name, notes)
        if not text.strip():
            raise DataError(f"{source.name} is empty. Export the data again.")
        sheets = [text_sheet(text, source.name, decimal, notes)]
    blocks = [table for one in sheets for table in sheet_tables(source, one, notes) if table.numeric]
    if not blocks:
        raise DataError(
            f"Found no table of numbers in {source.name}. It needs at least two columns, for x and y, "
            "and a few rows."
        )
    count = state_count if len(blocks) == 1 else None
    return [table for block in blocks for table in plain_tables(block, count, notes)]


def _logarithms(from_log10: str | Collection[str], axes: Axes) -> list[str]:
    given = from_log10 or ()
    names = [str(given)] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    known = {"x", "y", *(name for column in (axes.x, *axes.ys) for name in (column.name, column.heading))}
    if unknown := [name for name in names if name not in known]:
        raise DataError(f'from_log10 names {unknown[0]!r}, which is not read. Use "x", "y" or both.')
    return names
