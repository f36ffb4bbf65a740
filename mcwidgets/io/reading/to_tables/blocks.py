"""Rows to blocks: each run of data rows, with the rows of text above it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.units import find_unit
from mcwidgets.io.reading.cells import Cell, Row, as_text, is_number, is_text
from mcwidgets.io.reading.notes import Routine

_SUMMARIES = ("total", "totals", "sum", "mean", "average", "min", "max", "std", "stdev")


@dataclass
class Block:
    above: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def find_blocks(rows: list[Row], where: str, notes: list[str]) -> list[Block]:
    """The runs of data in a sheet. A few numbers among the titles do not count as one."""
    blocks: list[Block] = []
    above: list[Row] = []
    for run in _runs(rows):
        above += run.above
        previous = blocks[-1] if blocks else None
        if _opens_with_titles(run.rows, above):
            above.append(run.rows.pop(0))
        elif names := _states_then_x(run.rows, above):
            above.append(names)
            del run.rows[0]
        elif _is_spoilt_row(above, run.rows):
            notes.append(f"Passed over {_quote(above[-1:])} at the top of the data of {where}.")
            above.pop()
        if previous and run.rows and _resumes(previous, above, run.rows[0]):
            notes.append(f"Passed over {_quote(above)} amid the data of {where}.")
            previous.rows += run.rows
        elif _is_table(run.rows, above, previous):
            blocks.append(Block(above, run.rows))
        else:
            above += run.rows
            continue
        above = []
    if blocks and above:
        note = f"Passed over {_quote(above)} below the data of {where}."
        notes.append(note if any(map(starts_data, above)) else Routine(note))
    return blocks


def plain_blocks(rows: list[Row]) -> list[Block]:
    """Every row with two numbers is data, and every other is a title."""
    blocks = [Block()]
    for row in rows:
        if not starts_data(row) and blocks[-1].rows:
            blocks.append(Block())
        (blocks[-1].rows if starts_data(row) else blocks[-1].above).append(row)
    return [block for block in blocks if block.rows]


def _runs(rows: list[Row]) -> Iterator[Block]:
    run = Block()
    title_shapes: set[tuple[bool, ...]] = set()
    plain_width = 0  # rows of this many numbers and nothing else need no further look
    for row in rows:
        if len(row) == plain_width and str not in map(type, row):
            run.rows.append(row)
            continue
        if run.rows and _shape(row) not in title_shapes and _continues(run.rows, row):
            run.rows.append(row)
            plain_width = len(row) if len(row) > 1 and str not in map(type, row) else plain_width
            continue
        if run.rows:
            if len(run.rows) == 1 and _is_sparse(run.rows[0]):
                title_shapes.add(_shape(run.rows[0]))
            yield run
            run, plain_width = Block(), 0
        if starts_data(row):
            run.rows.append(row)
        else:
            run.above.append(row)
            if sum(_shape(row)) == 1 and is_number(row[-1]):
                title_shapes.add(_shape(row))
    yield run


def _shape(row: Row) -> tuple[bool, ...]:
    return tuple([cell != "" for cell in row])


def _first(row: Row) -> Cell:
    return next(cell for cell in row if cell != "")


def _is_remark(row: Row) -> bool:
    first = _first(row)
    if not isinstance(first, str):
        return False
    return first.endswith((":", "=")) or first.startswith(("#", "//")) or first.casefold() in _SUMMARIES


def starts_data(row: Row) -> bool:
    return sum(map(is_number, row)) >= 2 and not _is_remark(row)


def _is_sparse(row: Row) -> bool:
    """No two filled cells touch, as when titles were merged over groups of columns."""
    return not any(left and right for left, right in pairwise(_shape(row)))


def _continues(rows: list[Row], row: Row) -> bool:
    """Whether the row has its numbers and its text where the run has them."""
    if _is_remark(row) or not any(isinstance(cell, float) for cell in row):
        return False
    model = rows[min(1, len(rows) - 1)]
    pairs = [(a, b) for a, b in zip(model, row, strict=False) if a != "" and b != "" and a == a and b == b]
    clashes = [isinstance(a, str) != isinstance(b, str) for a, b in pairs]
    if not pairs:
        return not any(map(is_text, row))
    return not clashes[0] and sum(clashes) <= len(pairs) * 2 / 3


def _opens_with_titles(rows: list[Row], above: list[Row]) -> bool:
    """Whether the first row holds the states of the columns below it: `20,,30,` or `,20,30`."""
    if len(rows) < 3 or any(map(is_text, rows[0])) or not all(_shape(rows[1])[1:2]):
        return False
    names = [cell for cell in above[-1] if is_text(cell)] if above else []
    if len(set(names)) == len(names) >= len(rows[1]) - 1:
        return False
    if _is_sparse(rows[0]):
        return len(rows[1]) >= 4 and not _is_sparse(rows[1])
    return rows[0][0] == "" and all(_shape(rows[0])[1:]) and all(row[0] != "" for row in rows[1:4])


def _states_then_x(rows: list[Row], above: list[Row]) -> Row | None:
    """The first row, if it heads a matrix whose x is the last column: `20,30,40,f` or `20,30,40,`."""
    if len(rows) < 4 or len(rows[1]) < 3 or (above and sum(map(is_text, above[-1])) >= len(rows[1]) - 1):
        return None
    states, name = rows[0][: len(rows[1]) - 1], rows[0][len(rows[1]) - 1 :]
    x = [row[-1] for row in rows[1:20] if len(row) == len(rows[1])]
    if len(name) > 1 or any(map(is_number, name)) or not all(map(is_number, (*states, *x))) or len(x) < 3:
        return None
    is_named = any(map(is_text, name))
    is_matrix = _is_monotonic(x) and (is_named or (len(states) > 2 and _is_monotonic(states)))
    return (*states, name[0] if is_named else "x") if is_matrix else None


def _is_monotonic(cells: Sequence[Cell]) -> bool:
    return len(set(cells)) == len(cells) and list(cells) in (sorted(cells), sorted(cells, reverse=True))


def _is_spoilt_row(above: list[Row], rows: list[Row]) -> bool:
    """Whether the row under the names is data with a remark for its x, such as `about 0.5` or `initial`."""
    if len(above) < 2 or not rows or not starts_data(last := above[-1]) or len(last) != len(rows[0]):
        return False
    if not isinstance(last[0], str) or not last[0] or any(map(is_text, last[1:])) or is_text(rows[0][0]):
        return False
    names = above[-2]
    # Under names that are all alike, such a row may hold the states.
    is_named = len(names) >= len(last) and (len(set(names)) == len(names) or any(map(str.isdigit, last[0])))
    return is_named and not identify(*split_unit(last[0])) and not find_unit(last[0])


def _is_table(rows: list[Row], above: list[Row], previous: Block | None) -> bool:
    if len(rows) >= 3 or not rows:
        return bool(rows)
    if _is_sparse(rows[0]) or (is_text(_first(rows[0])) and len(rows) == 1 and not previous):
        return False
    if previous and list(map(type, rows[0])) == list(map(type, previous.rows[0])):
        return True
    under_names = bool(above) and len(above[-1]) == len(rows[0]) and not any(map(is_number, above[-1]))
    return under_names and (len(rows) == 2 or is_number(rows[0][0]))


def _resumes(previous: Block, above: list[Row], row: Row) -> bool:
    """Whether the rows between are a mere interruption, after which the first column carries on."""
    ends = [one[0] for one in (*previous.rows[-2:], row)]
    numbers = [cell for cell in ends if isinstance(cell, float)]
    if len(numbers) < 3 or not above or (numbers[1] - numbers[0]) * (numbers[2] - numbers[1]) < 0:
        return False
    if all(starts_data(one) and len(one) == len(row) for one in above):
        return True
    text = "".join(as_text(cell) for one in above for cell in one)
    is_remark = all(len(one) == 1 for one in above) and not any(map(str.isdigit, text))
    return is_remark and not any(len(one) == 1 for one in previous.above[-2:])


def _quote(rows: list[Row]) -> str:
    first = " ".join(filter(None, map(as_text, rows[0])))
    return f"{len(rows)} line(s), from {first[:50]!r},"
