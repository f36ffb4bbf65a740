"""Text to rows of cells: finds the delimiter and the decimal mark."""

import csv
import re

from .aligned import split_aligned
from .cells import Sheet, decimal_mark, is_number, parse_cell, parse_row
from .limits import MAX_POINTS, check_points

# A comma may be a decimal mark, and a space part of a name, so those two come last.
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_RUN_TOGETHER = re.compile(r"[-+.\deE]*\d\s+[-+]?\d[-+.\deE\s]*")
_WRAPPED_CELL = re.compile(r'(?<![^\n,;\t])"(?:[^"\n]|""){1,80}(?:\n(?:[^"\n]|""){1,80}){1,2}"(?![^\n,;\t])')
_STRETCH = 20


def text_sheet(text: str, name: str, decimal: str | None, notes: list[str]) -> Sheet:
    """The cells of delimited, whitespace-separated or fixed-width text."""
    if text.count("\n") > MAX_POINTS:
        check_points(len(re.findall(r"\d[^\n]*(\n|$)", text)), name)
    if '"' in text:
        text = _WRAPPED_CELL.sub(_unwrap, text)
    lines = [line for line in text.split("\n") if line.strip(" \t,;") and not line.startswith("sep=")]
    sample = _sample(lines)
    delimiter = max(_DELIMITERS, key=_delimiter_scores(sample).__getitem__)
    if decimal is None:
        cells = (cell for line in sample if _is_data(own := _split(line, delimiter)) for cell in own)
        decimal = decimal_mark(cells, delimiter, name, notes)
    split = split_aligned(lines, name, notes) if delimiter == " " else (_split(n, delimiter) for n in lines)
    if delimiter != ",":
        notes.append(f"Took columns to be separated by {_DELIMITERS[delimiter]}.")
    return Sheet("", [row for cells in split if (row := parse_row(cells, decimal))], delimiter)


def _unwrap(match: re.Match[str]) -> str:
    is_one_cell = match[0][1] not in ",;\t" and match[0][-2] not in ",;\t\n"
    return match[0].replace("\n", " ") if is_one_cell else match[0]


def _sample(lines: list[str]) -> list[str]:
    """Stretches of lines, since every nth line could be every block's title."""
    starts = range(0, len(lines), max(_STRETCH, len(lines) // _STRETCH))
    return [line[:5000] for start in starts for line in lines[start : start + _STRETCH]]


def _delimiter_scores(lines: list[str]) -> dict[str, bool]:
    """For each delimiter, whether it yields about as many rows of data as the best one."""
    counts = {
        delimiter: sum(
            _is_data(_split(line, delimiter), strict=delimiter == ",") for line in lines if delimiter in line
        )
        for delimiter in _DELIMITERS
    }
    return {delimiter: count > 0.6 * max(counts.values()) for delimiter, count in counts.items()}


def _is_data(cells: list[str], strict: bool = False) -> bool:
    cells = cells[:80]
    if strict and any(_RUN_TOGETHER.fullmatch(cell.strip()[:60]) for cell in cells if ":" not in cell):
        return False
    return sum(is_number(parse_cell(cell)) for cell in cells) >= 2


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(delimiter)
