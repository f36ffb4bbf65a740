"""Rows that are not what they seem: tables on their side, and columns that tabs have pushed apart."""

from collections.abc import Iterator
from itertools import zip_longest

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.kinds.table import X_QUANTITIES
from mcwidgets.curves.units import dimension, undress
from mcwidgets.io.reading.cells import Cell, Row, is_number, is_text

from .blocks import Block

_FEWEST = 3  # values across, to make a sweep
_MOST_ROWS = 1000
_BY_DIMENSION = {"frequency": "Frequency", "time": "Time"}


def upright(rows: list[Row]) -> Iterator[Row]:
    """The rows, with each table that has x across and its quantities down turned on its feet."""
    done = 0
    for index, row in enumerate(rows):
        if index < done or len(row) < _FEWEST or not isinstance(row[0], str) or not (x := _x_row(row)):
            continue
        start = len(row) - len(x) + 1
        first, last = index, index + 1
        while last < min(len(rows), index + _MOST_ROWS) and _is_variable(rows[last], start, x):
            last += 1
        if last == index + 1:
            continue
        while first > done and len(rows[first - 1]) == len(row) and _is_variable(rows[first - 1], start, x):
            first -= 1
        others = [(_name(own[:start]), *own[start:]) for own in (*rows[first:index], *rows[index + 1 : last])]
        yield from rows[done:first]
        yield from zip_longest(x, *others, fillvalue="")
        done = last
    yield from rows[done:]


def _name(cells: Row) -> str:
    """`Modulus:` and `MPa`, in cells of their own, as one heading."""
    return " ".join(cell.rstrip(":= ") for cell in cells if isinstance(cell, str) and cell)


def _x_row(row: Row) -> Row | None:
    """A name and the values of x: from `Frequency (Hz), 25, 10, 5` or from `25 Hz, 10 Hz, 5 Hz`."""
    if isinstance(row[-1], float):
        start = next(i for i, cell in enumerate(row) if isinstance(cell, float))
        is_x = start <= 2 and identify(*split_unit(_name(row[:start]))) in X_QUANTITIES
        return (_name(row[:start]), *row[start:]) if is_x and not any(map(is_text, row[start:])) else None
    if not (last := undress(row[-1])) or dimension(last[1]) not in _BY_DIMENSION:
        return None
    values: list[Cell] = []
    for cell in reversed(row):
        if not (isinstance(cell, str) and (own := undress(cell)) and own[1] == last[1]):
            break
        values.insert(0, own[0])
    is_x = _FEWEST <= len(values) < len(row)
    return (f"{_BY_DIMENSION[dimension(last[1])]} ({last[1]})", *values) if is_x else None


def _is_variable(row: Row, start: int, x: Row) -> bool:
    """A name, then numbers under the values of x."""
    name = _name(row[:start])
    if not name or any(map(is_number, row[:start])) or sum(map(is_number, row[start:])) < 2:
        return False
    return identify(*split_unit(name)) != identify(*split_unit(str(x[0]))) and len(row) - start < len(x)


def close_gaps(block: Block) -> Block | None:
    """The block without its empty cells, if tabs were doubled to line it up; None if not.

    That shows in values under no name, while every row has just as many values as there are names.
    """
    count = len(_filled(block.rows[0]))
    header = next((row for row in block.above[-2:] if len(_filled(row)) == count), None)
    if header is None or not all(isinstance(cell, str) for cell in header):
        return None
    if "" not in header and all(len(row) == count for row in block.rows):
        return None
    if any(len(_filled(row)) != count for row in block.rows):
        return None
    named = {position for row in block.above[-2:] for position, cell in enumerate(row) if cell != ""}
    if all(cell == "" or position in named for row in block.rows for position, cell in enumerate(row)):
        return None
    above = [_filled(row) if len(_filled(row)) == count else row for row in block.above]
    return Block(above, list(map(_filled, block.rows)))


def _filled(row: Row) -> Row:
    return tuple(cell for cell in row if cell != "")
