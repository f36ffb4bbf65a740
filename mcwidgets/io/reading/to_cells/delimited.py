"""Text to rows of cells: finds the delimiter and the decimal mark."""

import csv
import re
from collections.abc import Iterator
from itertools import accumulate, compress, pairwise

from mcwidgets.curves.units import find_unit
from mcwidgets.io.reading.cells import Sheet, decimal_mark, is_number, parse_cell, parse_row
from mcwidgets.io.reading.notes import Routine

from .aligned import split_aligned

# A comma may be a decimal mark, and a space part of a name, so those two come last.
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_RUN_TOGETHER = re.compile(r"[-+.\deE]*\d\s+[-+]?\d[-+.\deE\s]*")
_WRAPPED_CELL = re.compile(r'(?<![^\n,;\t])"(?:[^"\n]|""){1,80}(?:\n(?:[^"\n]|""){1,80}){1,2}"(?![^\n,;\t])')
_STRETCH = 20


def text_sheet(text: str, name: str, decimal: str | None, notes: list[str]) -> Sheet:
    """The cells of delimited, whitespace-separated or fixed-width text."""
    if '"' in text:
        text = _WRAPPED_CELL.sub(_unwrap, text)
    lines = [line for line in text.split("\n") if line.strip(" \t,;") and not line.startswith("sep=")]
    sample = _sample(lines)
    delimiter = max(_DELIMITERS, key=_delimiter_scores(sample).__getitem__)
    if decimal is None:
        cells = (cell for line in sample if _is_data(own := _split(line, delimiter)) for cell in own)
        decimal = decimal_mark(cells, delimiter, name, notes)
    split = split_aligned(lines, name, notes) if delimiter == " " else (_split(n, delimiter) for n in lines)
    if delimiter == ",":
        split = _split_at_commas(lines, name, notes)
    if delimiter != ",":
        notes.append(Routine(f"Took columns to be separated by {_DELIMITERS[delimiter]}."))
    return Sheet("", [row for cells in split if (row := parse_row(cells, decimal))], delimiter)


def _unwrap(match: re.Match[str]) -> str:
    is_one_cell = match[0][1] not in ",;\t" and match[0][-2] not in ",;\t\n"
    return match[0].replace("\n", " ") if is_one_cell else match[0]


def _split_at_commas(lines: list[str], name: str, notes: list[str]) -> Iterator[list[str]]:
    """Cells, with headings such as `Temperature, °C` kept whole even if they were not quoted."""
    for index, line in enumerate(lines):
        cells = _split(line, ",")
        following = lines[index + 1 : index + 3]  # a row of units may come between
        if following and len(cells) > following[-1].count(",") + 1 and not _is_data(cells):
            data = next((own for below in following if _is_data(own := _split(below, ","))), cells)
            if len(data) < len(cells) and len(headings := _rejoined(cells, len(data))) < len(cells):
                notes.append(f"Took some commas in the headings of {name} to be part of them.")
                cells = headings
        yield cells


def _rejoined(cells: list[str], width: int) -> list[str]:
    """The headings of `width` columns, if brackets, units or spaces show which cells belong together."""
    depths = accumulate(len(re.findall(r"[(\[]", c)) - len(re.findall(r"[)\]]", c)) for c in cells[:-1])
    in_brackets = [depth > 0 for depth in depths]
    is_unit = [bool(find_unit(cell)) and not is_number(parse_cell(left)) for left, cell in pairwise(cells)]
    is_spaced = [cell.startswith(" ") for cell in cells[1:]]
    # Failing an exact fit, some names stand over empty columns, and only the surest sign counts.
    surest = [unit and spaced and not all(is_spaced) for unit, spaced in zip(is_unit, is_spaced, strict=True)]
    for signs in ([], [is_unit], [is_spaced], [is_unit, is_spaced], [surest]):
        begins = [True, *(not any(own) for own in zip(in_brackets, *signs, strict=True))]
        if sum(begins) == width:
            break
    edges = [*compress(range(len(cells)), begins), len(cells)]
    return [",".join(cells[a:b]) for a, b in pairwise(edges)] if sum(begins) >= width else cells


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
