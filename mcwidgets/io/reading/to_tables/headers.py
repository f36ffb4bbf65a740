"""Blocks to tables: which rows above the data hold names, units and titles."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

import numpy as np
import pandas as pd

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import is_unit_word, split_unit
from mcwidgets.curves.kinds.table import STATE_QUANTITIES, X_QUANTITIES
from mcwidgets.curves.units import convert, find_unit, tidy_unit, undress
from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import Cell, Row, Sheet, as_text, is_number, is_text
from mcwidgets.io.reading.limits import check_cells, check_sweeps
from mcwidgets.io.reading.sources import Source
from mcwidgets.io.reading.words.preamble import block_labels

from .blocks import find_blocks, plain_blocks, starts_data
from .tables import Column, Table
from .turning import close_gaps, upright

_HEADER_ROWS = 5
_TITLE_ROWS = 4


@dataclass(frozen=True)
class _Header:
    names: Row = ()
    units: Row = ()
    titles: tuple[Row, ...] = ()


def sheet_tables(
    source: Source, sheet: Sheet, heading_row: int | str | None, notes: list[str]
) -> list[Table]:
    """One table for each block. A block without names of its own keeps those of the one before."""
    where = Table(source, sheet.name, ()).where
    stated, rows = _stated_header(sheet.rows, heading_row)
    blocks = find_blocks(list(upright(rows)), where, notes) if stated is None else plain_blocks(rows)
    check_sweeps(len(blocks), where)
    tables: list[Table] = []
    preambles = []
    header, width = _Header(), 0
    for number, block in enumerate(blocks, 1):
        if sheet.delimiter == "\t" and not stated and (closed := close_gaps(block)):
            notes.append(f"Took several tabs in a row in {where} to be one: so each name has a column.")
            block = closed
        cells = _columns(block.rows, where)
        positions = [column.position for column in cells if column.is_numeric]
        own, preamble = (stated, block.above) if stated else _find_header(block.above, positions)
        if own.names or len(block.rows[0]) != width:
            header, width = own, len(block.rows[0])
        if sheet.delimiter == "," and header.names and not stated:
            _check_width(cells, header, where)
            _check_spare_names(cells, header, where, notes)
        if len(own.names) < cells[-1].position + 1 and own.names and sheet.delimiter == " ":
            notes.append(f"{where} has fewer names than columns; they were taken in order.")
        preambles.append(preamble)
        part = f"block {number}" if len(blocks) > 1 else ""
        filled = {column.position for column in cells}
        unfilled = tuple(
            as_text(cell) for i, cell in enumerate(header.names) if cell != "" and i not in filled
        )
        columns = _name(cells, _with_side_titles(header, filled))
        tables.append(Table(source, sheet.name, columns, {}, part, bool(header.names), unfilled))
    names = {"file name": source.stem, "folder name": source.folder, "sheet name": sheet.name}
    return [replace(t, labels=names | own) for t, own in zip(tables, block_labels(preambles), strict=True)]


def _stated_header(rows: list[Row], row: int | str | None) -> tuple[_Header | None, list[Row]]:
    """The header that the user has marked, with any units beneath it, and the other rows."""
    if not isinstance(row, int):
        return None if row is None else _Header(), rows
    names, units = (*rows[row : row + 2], (), ())[:2]
    header = _Header(names, units if _is_units(units) else ())
    above = [own for own in rows[:row] if not starts_data(own)]
    return header, above + [own for own in rows[row + 1 :] if own not in (header.names, header.units)]


def _with_side_titles(header: _Header, filled: set[int]) -> _Header:
    """Among the names, one over an empty column is the title of the columns to its right."""
    titles = tuple(
        "" if i in filled or _quantity(cell) in X_QUANTITIES else cell for i, cell in enumerate(header.names)
    )
    leads = any(cell != "" for cell in titles[: min(filled, default=0)])
    return replace(header, titles=(*header.titles, titles)) if leads else header


def _quantity(cell: Cell) -> str:
    return identify(*split_unit(cell)) if isinstance(cell, str) and cell else ""


def _columns(rows: list[Row], where: str) -> list[Column]:
    check_cells(len(rows), width := max(map(len, rows)), where, is_table=True)
    columns = []
    for position in range(width):
        cells = [row[position] if position < len(row) else "" for row in rows]
        texts = None
        if str in map(type, cells):
            texts = np.array([cell if is_text(cell) else None for cell in cells], dtype=object)
            texts = texts if texts.any() else None
            cells = [np.nan if isinstance(cell, str) else cell for cell in cells]
        column = Column("", "", "", "", position, np.array(cells, dtype=float), texts)
        if texts is not None or len(column.numbers):
            columns.append(column if texts is None else _with_dressed_numbers(column, texts))
    return columns


def _with_dressed_numbers(column: Column, texts: np.ndarray) -> Column:
    """Cells such as `25 °C`, `(10)` and `10-` as the numbers that they are."""
    codes, distinct = pd.factorize(texts)
    if not undress(distinct[0]) or not all(parts := [undress(text) for text in distinct]):
        return column
    unit = next((unit for _, unit in filter(None, parts) if unit), "")
    numbers = [convert(np.array(value), own or unit, unit) for value, own in filter(None, parts)]
    if any(number is None for number in numbers):
        return column
    return replace(
        column, values=np.where(codes < 0, column.values, np.array(numbers)[codes]), texts=None, unit=unit
    )


def _is_units(row: Row) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and cell]
    units = [text for text in texts if find_unit(text) or re.fullmatch(r"[(\[].*[)\]]|[-–]", text)]
    named = [text for text in texts if _quantity(text) and text not in units]
    if not units or texts[0] in named:
        return False
    return len(units) >= len(texts) / 2 and all(cell == 1 for cell in row if is_number(cell))


def _is_word(cell: Cell) -> bool:
    """With such a cell and no names above it, `celsius, Hours, Strength` is a row of names."""
    return (
        isinstance(cell, str)
        and len(cell) > 3
        and cell[0].isalpha()
        and (is_unit_word(cell) or not find_unit(cell))
    )


def _name_score(row: Row, positions: list[int]) -> tuple[int, int] | None:
    """How much a row looks like the names of the columns at these positions; None if not at all."""
    cells = [row[position] for position in positions if position < len(row) and row[position] != ""]
    known = [quantity for quantity in map(_quantity, cells) if quantity]
    if len(cells) < 2 or _is_units(row):
        return None
    is_setting = sum(map(is_number, cells)) == 1 and is_number(cells[1])
    if is_setting or (as_text(row[0]).endswith((":", "=")) and len(known) < 2):
        return None
    if len(cells) < 0.6 * len(positions) and len(known) < 2:
        return None
    measured = [quantity for quantity in known if quantity not in STATE_QUANTITIES]
    return len(measured), sum(is_text(cell) and not re.search(r"\d", as_text(cell)) for cell in cells)


def _find_header(above: list[Row], positions: list[int]) -> tuple[_Header, list[Row]]:
    """The header, and the rows that are not part of it."""
    start = max(0, len(above) - _HEADER_ROWS)
    scores = {i: score for i in range(start, len(above)) if (score := _name_score(above[i], positions))}
    # Of two rows that name no known quantity, the nearer is the likelier.
    best = max(scores, key=lambda i: (scores[i][0], min(scores[i][1], 2), i), default=None)
    units = next((i for i in reversed(range(start, len(above))) if _is_units(above[i])), None)
    if units is not None and units < (len(above) - 1 if best is None else best - 1):
        units = None
    worded = (i for i in range(start, len(above)) if _is_units(above[i]) and any(map(_is_word, above[i])))
    is_nameless = best is None or (len(above[best]) < len(positions) and not scores[best][0])
    if is_nameless and (row := next(worded, None)) is not None:
        best, units, scores[row] = row, None if units == row else units, (0, 0)
    names: Row = () if best is None else above[best]
    used = {best, units}
    for other in () if best is None else (best - 1, best + 1):  # names that run over two rows
        if start <= other < len(above) and other != units and best is not None:
            pair = zip_longest(above[min(best, other)], above[max(best, other)], fillvalue="")
            joined = tuple(f"{as_text(upper)} {as_text(lower)}".strip() for upper, lower in pair)
            gain = (_name_score(joined, positions) or (0, 0))[0] - scores[best][0]
            # "Storage" over "modulus" names no more columns than "modulus" does, but names them better.
            refines = any("" != _quantity(a) != _quantity(b) for a, b in zip(joined, names, strict=False))
            if gain > 0 or (gain == 0 and refines and scores[best][0]):
                names, used = joined, {best, units, other}
    first_title = max(0, (len(above) if best is None else best) - _TITLE_ROWS)
    titles = tuple(above[i] for i in range(first_title, len(above)) if i not in used)
    if best is None and units is not None:
        names = tuple(f"({tidy_unit(as_text(cell))})" for cell in above[units])
    header = _Header(names, () if units is None else above[units], titles)
    return header, [row for i, row in enumerate(above) if i not in used]


def _check_width(columns: list[Column], header: _Header, where: str) -> None:
    """An unquoted comma inside a number would move every later cell into the wrong column."""
    extra = [column for column in columns if column.position == len(header.names) and len(column.numbers)]
    if not extra or len(header.names) <= max(map(len, header.titles), default=0) - 1:
        return
    named = [c for c in columns[1 : len(header.names)] if len(c.numbers) and not c.is_stepped]
    ragged = any(len(c.numbers) < len(c.values) for c in columns if c.position >= len(header.names))
    split_text = any(not left.is_numeric and not right.is_numeric for left, right in pairwise(columns))
    if ragged or split_text or any(np.all(column.numbers % 1 == 0) for column in named):
        raise DataError(
            f"{where} has rows with more cells than its {len(header.names)} column names. If its cells "
            "contain commas, save it with semicolons or tabs between the columns; if not, name them all."
        )


def _check_spare_names(columns: list[Column], header: _Header, where: str, notes: list[str]) -> None:
    """An unquoted comma inside a heading would move every later name onto the wrong column."""
    width = columns[-1].position + 1
    spare = [as_text(cell) for cell in header.names[width:]]
    if any(map(_quantity, spare)):
        notes.append(
            f"Found nothing under {', '.join(spare)} in {where}. If a heading contains a comma, the names "
            "after it are over the wrong columns: put it in quotes."
        )


def _name(columns: list[Column], header: _Header) -> tuple[Column, ...]:
    first = columns[0]
    counts_rows = first.is_numeric and len(first.values) > 2 and bool(np.all(np.diff(first.values) == 1))
    # R writes no name over its row numbers.
    offset = int(counts_rows and first.position == 0 and len(header.names) == columns[-1].position)
    offset = 0 if header.names and _quantity(header.names[0]) == "index" else offset

    def cell(row: Row, position: int) -> str:
        return as_text(row[position - offset]) if 0 <= position - offset < len(row) else ""

    named, previous = [], -1
    for column in columns:
        heading = re.sub(r"^#+\s*(?=\S)", "", " ".join(cell(header.names, column.position).split()))
        over = range(previous + 1, column.position + 1)  # a title may stand over an empty column to the left
        titles = tuple(" ".join(filter(None, (cell(row, p) for p in over))) for row in header.titles)
        previous, unit_in_cells = column.position, column.unit
        column = replace(column, titles=titles).named(heading, tidy_unit(cell(header.units, previous)))
        column = (
            replace(column, unit=unit_in_cells, quantity=identify(column.name, unit_in_cells))
            if unit_in_cells
            else column
        )
        is_index = counts_rows and previous == first.position and not heading and first.values[0] in (0, 1)
        named.append(replace(column, quantity="index") if is_index and len(columns) > 2 else column)
    return tuple(_settle_modulus(_settle_t(column, named), named) for column in named)


def _settle_modulus(column: Column, columns: list[Column]) -> Column:
    """Beside a loss modulus and no storage modulus, a plain "Modulus" is the storage modulus."""
    quantities = {other.quantity for other in columns} if column.quantity == "modulus" else set()
    if "loss modulus" in quantities and "storage modulus" not in quantities:
        return replace(column, quantity="storage modulus")
    return column


def _settle_t(column: Column, columns: list[Column]) -> Column:
    """Time or temperature? Without a unit the case of a `t` is only a hint, which its values can outweigh."""
    if column.name not in ("t", "T") or column.unit or not column.is_numeric:
        return column
    others = [other for other in columns if other is not column]
    twin = next((other for other in others if other.name.lower() == "t"), None)
    if twin and twin.name != column.name:
        return column
    if twin:
        is_time = column.distinct > twin.distinct and not column.is_stepped
    elif any(other.quantity in X_QUANTITIES for other in others):
        is_time = any(other.quantity == "temperature" for other in others)
    elif any(other.quantity in ("modulus", "compliance", "mean squared displacement") for other in others):
        is_time = not column.is_stepped or column.distinct > 100
    else:
        return column
    return replace(column, quantity="time" if is_time else "temperature")
