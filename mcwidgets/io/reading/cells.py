"""Cells: numbers as people write them, missing values, and text."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mcwidgets.curves.units import MINUS_SIGNS
from mcwidgets.errors import DataError

Cell = float | str  # "" is an empty cell, NaN a value marked as missing
Row = tuple[Cell, ...]

_FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,' \u00a0\u202f\u2009’]*|[.,]\d+))(?:[eEdD]([-+]?\d{1,4}))?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' \u00a0\u202f\u2009’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_PLAIN = re.compile(r"[-+]?\d*([.,]?)\d*")
_MISSING = re.compile(
    r"-{2,}|\*+|\?+|\.|[-+]?(nan|inf|infinity|∞)|n/?a|n\.[ad]\.|null|none|#[a-z/0]+[!?]|#n/?[av]|#{3,}|"
    r"-?1\.#\w+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file or of a worksheet, without empty rows and trailing empty cells."""

    name: str
    rows: list[Row]
    delimiter: str = ""


def parse_cell(text: str, decimal: str = ".") -> Cell:
    """A number, NaN or the trimmed text. `decimal` settles only what could be either, such as 1,234."""
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] == "'" and text[1] != "'":
        text = text[1:-1].strip()
    signed = text if text.isascii() else text.translate(MINUS_SIGNS | _FULL_WIDTH)
    if match := _NUMBER.fullmatch(signed):
        digits = match[1]
        grouped = None if match[2] else _GROUPED.fullmatch(digits)
        if grouped and not (grouped[1] == decimal and _PLAIN.fullmatch(digits)):
            digits = digits.replace(grouped[1], "")
        if _PLAIN.fullmatch(digits):
            return float(f"{digits.replace(',', '.')}e{match[2] or 0}")
    return math.nan if _MISSING.fullmatch(signed) else text


def parse_row(cells: Sequence[str], decimal: str) -> Row:
    """One row of text cells; rows of plain numbers take a fast path."""
    joined = "".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):  # float() would accept 1_2
        try:
            if decimal == ".":
                return tuple(map(float, cells))
            return tuple([float(cell.replace(",", ".")) for cell in cells])
        except ValueError:
            pass
    return trimmed([parse_cell(cell, decimal) for cell in cells])


def trimmed(cells: list[Cell]) -> Row:
    while cells and cells[-1] == "":
        cells.pop()
    return tuple(cells)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) and math.isfinite(cell)


def is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != ""


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if math.isnan(cell) else f"{cell:.12g}"


def decimal_mark(cells: Iterable[str], delimiter: str, name: str, notes: list[str]) -> str:
    """Whether these cells use a decimal point or comma, judged by those that can be read only one way."""
    certain, doubtful = set(), {}
    for cell in cells:
        if not (match := _NUMBER.fullmatch(cell.strip().translate(MINUS_SIGNS))):
            continue
        grouped = None if match[2] else _GROUPED.fullmatch(match[1])
        plain = _PLAIN.fullmatch(match[1])
        if grouped and plain:
            doubtful[plain[1]] = cell.strip()
        elif grouped:
            certain.add(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
        elif plain:
            certain.add(plain[1])
    certain.discard("")
    if len(certain) == 1:
        mark = certain.pop()
    elif "," not in doubtful:
        mark = "."
    elif delimiter == ";" and "." not in doubtful:
        mark = ","
    else:
        raise DataError(
            f"In {name}, {doubtful[',']} may have a decimal comma or a thousands separator. "
            'Pass decimal="," or decimal=".".'
        )
    if mark == "," or "," in certain:
        notes.append("Took commas in numbers to be decimal marks.")
    if other := doubtful.get("," if mark == "." else "."):
        notes.append(f"Took {other} in {name} to have a thousands separator; decimal= overrides it.")
    return mark
