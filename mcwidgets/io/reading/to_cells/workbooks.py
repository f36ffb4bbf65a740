"""Excel and OpenDocument workbooks to rows of cells."""

import io
import re
import zipfile
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import Cell, Sheet, decimal_mark, parse_cell, trimmed
from mcwidgets.io.reading.limits import check_bytes, check_cells
from mcwidgets.io.reading.request import SheetChoice
from mcwidgets.io.reading.sources import Source

from .delimited import text_sheet
from .per_cent import show_per_cent

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    """Told by content, because instruments give text files the extension .xls."""
    return source.content.startswith((_ZIP, _OLE))


def workbook_sheets(
    source: Source, wanted: SheetChoice, decimal: str | None, notes: list[str]
) -> list[Sheet]:
    """The wanted sheets; by default all that are visible."""
    try:
        if source.content.startswith(_ZIP):
            _check_unpacked_size(source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        names = _choose(workbook, wanted, source.name, notes)
        grids = {name: workbook.get_sheet_by_name(name).to_python() for name in names}
        for name in names if source.content.startswith(_ZIP) else ():
            if show_per_cent(source.content, name, grids[name], workbook.get_sheet_by_name(name).start):
                notes.append(f"Read the cells of {source.name} that are formatted as per cent as they show.")
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust parser is not an Exception
        raise DataError(
            f"{source.name} is not a workbook that can be opened ({error}). If it is damaged or has "
            "a password, save it again; if it is an archive, unpack it."
        ) from None
    return [
        _sheet(name, grid, f"{source.name}, sheet {name}", decimal, notes) for name, grid in grids.items()
    ]


def _check_unpacked_size(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        check_bytes(sum(entry.file_size for entry in archive.infolist()), f"{source.name}, unpacked,")
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                # The parser fills the whole rectangle, so one stray far cell could take all memory.
                cells = re.finditer(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>', archive.read(name))
                columns, rows = set(), 0
                for cell in cells:
                    columns.add(cell[1])
                    rows = max(rows, int(cell[2]))
                check_cells(rows, max(map(_column_number, columns), default=0), source.name)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _choose(workbook: CalamineWorkbook, wanted: SheetChoice, file: str, notes: list[str]) -> list[str]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
        if hidden:
            notes.append(f"Passed over the hidden sheet(s) {', '.join(hidden)} of {file}; sheet= reads them.")
        return [name for name in names if name not in hidden]
    known: dict[Any, str] = {key: name for index, name in enumerate(names) for key in (index, str(index))}
    known |= {name.strip().casefold(): name for name in names}
    chosen = []
    for one in wanted if isinstance(wanted, list | tuple) else [wanted]:
        key = one.strip().casefold() if isinstance(one, str) else one
        if key not in known:
            raise DataError(f"{file} has no sheet {one!r}. Pass as sheet= one of: {', '.join(names)}.")
        chosen.append(known[key])
    return chosen


def _sheet(name: str, grid: list[list[Any]], where: str, decimal: str | None, notes: list[str]) -> Sheet:
    if grid and len(grid[0]) == 1:  # text that was pasted without being split into columns
        pasted = text_sheet("\n".join(str(row[0]) for row in grid), where, decimal, notes)
        return Sheet(name, pasted.rows, pasted.delimiter)
    texts = islice((cell for row in grid for cell in row if cell and isinstance(cell, str)), 20_000)
    mark = decimal or decimal_mark(texts, "", where, notes)

    def convert(cell: Any) -> Cell:
        return float(cell) if type(cell) in (int, float) else parse_cell(str(cell), mark)

    return Sheet(name, [cells for row in grid if (cells := trimmed([convert(cell) for cell in row]))])
