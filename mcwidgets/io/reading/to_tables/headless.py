"""Names for columns that have none, from the shape of their numbers."""

import re
from dataclasses import replace
from string import ascii_uppercase

import numpy as np

from mcwidgets.curves.kinds.table import X_QUANTITIES

from .tables import Column, Table


def name_by_shape(table: Table, state_count: int | None, notes: list[str]) -> Table:
    """The table with a heading on every column; side-by-side groups get repeating ones."""
    numeric = table.numeric
    headings: dict[int, str] = {}
    if not table.has_names:
        notes.append(f"Found no column names in {table.where}.")
        pattern = _repeating_pattern(numeric, state_count)
        headings = dict(zip((column.position for column in numeric), pattern, strict=False))
    elif _is_matrix(numeric, state_count):
        return replace(table, columns=(numeric[0], *(c.named("y", c.unit) for c in numeric[1:])))
    # An empty heading beside a name that was merged over it is filled in later.
    merged = table.has_names and any(any(column.titles) and not column.heading for column in numeric[1:])
    columns = []
    for column in table.columns:
        if not column.name and not column.quantity and not (merged and column is not numeric[0]):
            column = column.named(headings.get(column.position) or _letter(column.position), column.unit)
        elif not column.name and column.quantity:
            column = replace(column, name=column.quantity, heading=column.heading or column.quantity)
        columns.append(column)
    return replace(table, columns=tuple(columns))


def lettered(table: Table) -> Table:
    """The table with a heading on every column, and nothing else guessed."""
    columns = (c if c.name else c.named(_letter(c.position), c.unit) for c in table.columns)
    return replace(table, columns=tuple(columns))


def _letter(position: int) -> str:
    letters = ""
    position += 1
    while position:
        position, digit = divmod(position - 1, 26)
        letters = ascii_uppercase[digit] + letters
    return f"column {letters}"


def _is_matrix(columns: list[Column], state_count: int | None) -> bool:
    """One x, then as many columns with free names as the caller gave states."""
    if len(columns) < 3 or state_count != len(columns) - 1 or not _is_sweep(columns[0]):
        return False
    free = [c for c in columns[1:] if not c.quantity and not re.search(r"\d", c.name) and not c.is_stepped]
    distinct = len({column.name for column in free}) == len(columns) - 1
    return distinct and (len(columns) > 3 or columns[0].quantity in X_QUANTITIES)


def _is_sweep(column: Column) -> bool:
    steps = np.sign(np.diff(column.numbers))
    return len(steps) > 0 and abs(steps.mean()) > 0.9


def _repeating_pattern(columns: list[Column], state_count: int | None) -> list[str]:
    count = len(columns)
    if count < 3 or not _is_sweep(columns[0]):
        return []
    for row in range(len(columns[0].titles)):
        titled = [index for index, column in enumerate(columns) if column.titles[row]]
        size = titled[1] - titled[0] if len(titled) > 1 else 0
        if size and titled == list(range(titled[0], count, size)) and (count - titled[0]) % size == 0:
            if titled[0] == 0 and size > 1:
                return ["x", *_channels(size - 1)] * len(titled)
            if titled[0] == 1:
                return ["x", *_channels(size) * len(titled)]
    for size in (2, 3):
        if (
            count % size == 0
            and count > size
            and all(_same_range(columns[0], c) for c in columns[size::size])
        ):
            return ["x", *_channels(size - 1)] * (count // size)
    if state_count == count - 1 and count > 3:
        return ["x", *["y"] * state_count]
    return []


def _channels(count: int) -> list[str]:
    return ["y"] if count == 1 else [f"y{letter}" for letter in ascii_uppercase[:count].lower()]


def _same_range(first: Column, other: Column) -> bool:
    """Whether both sweep from about the same start, or to about the same end, as two x columns would."""
    if not _is_sweep(other):
        return False
    ends = [(first.numbers[end], other.numbers[end]) for end in (0, -1)]
    same_way = (ends[1][0] > ends[0][0]) == (ends[1][1] > ends[0][1])
    return same_way and any(abs(a - b) <= 0.35 * max(abs(a), abs(b)) for a, b in ends)
