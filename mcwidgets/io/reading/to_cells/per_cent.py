"""Cells that show 0.6% and store 0.006."""

import io
import re
import zipfile
from typing import Any

_IN_STYLES = re.compile(rb'numFmtId="(?:9|10)"|formatCode="[^"]*%')
_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a format, a % that is only printed
_SAYS_SO = re.compile(r"%|per ?cent|pct|prozent", re.IGNORECASE)


def show_per_cent(content: bytes, sheet: str, grid: list[list[Any]], start: tuple[int, int] | None) -> bool:
    """Scales those whose heading says per cent, and tells whether any did. Others are right as fractions."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    if not start or not _IN_STYLES.search(styles):
        return False
    import openpyxl  # slow to import

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    rows = book[sheet].iter_rows(start[0] + 1, start[0] + len(grid), start[1] + 1, start[1] + len(grid[0]))
    headed: set[int] = set()
    found = False
    for values, cells in zip(grid, rows, strict=False):
        said = [i for i, value in enumerate(values) if isinstance(value, str) and _SAYS_SO.search(value)]
        # A title or a corner holds for the columns beside it that have no name.
        for first in said:
            named = (i for i in range(first + 1, len(values)) if isinstance(values[i], str) and values[i])
            headed |= set(range(first, next(named, len(values))))
        for index in headed:
            if type(values[index]) in (int, float) and "%" in _LITERAL.sub(
                "", cells[index].number_format or ""
            ):
                values[index], found = float(f"{100 * values[index]:.15g}"), True
    return found
