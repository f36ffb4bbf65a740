"""Files to tables: each file through the stages of `to_cells`, then through those here."""

from mcwidgets.curves.kinds.table import FREQUENCIES
from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import Sheet
from mcwidgets.io.reading.limits import TooLargeError, check_lines
from mcwidgets.io.reading.request import Request
from mcwidgets.io.reading.sources import Source
from mcwidgets.io.reading.to_cells.decoding import decode
from mcwidgets.io.reading.to_cells.delimited import text_sheet
from mcwidgets.io.reading.to_cells.frames import frame_sheet
from mcwidgets.io.reading.to_cells.vendors import rewrite
from mcwidgets.io.reading.to_cells.workbooks import is_workbook, workbook_sheets

from .headers import sheet_tables
from .headless import lettered
from .isochrones import joined_ramps
from .layouts import plain_tables
from .tables import Table


def find_tables(sources: list[Source], request: Request, notes: list[str]) -> list[Table]:
    """Every table in the files. Only a file that came with a folder may have none."""
    if request.sheet is not None and not any(map(is_workbook, sources)):
        raise DataError(
            f"sheet={request.sheet!r} was given, but {sources[0].name} is not a workbook. Leave it out."
        )
    texts = [source.content for source in sources if not is_workbook(source)]
    check_lines(texts, "The data" if sources[1:] else sources[0].name)
    tables: list[Table] = []
    problems = []
    for source in sources:
        try:
            tables += _file_tables(source, request, notes)
        except DataError as problem:
            if not source.optional or isinstance(problem, TooLargeError):
                raise
            problems.append(problem)
            notes.append(f"Passed over {source.name}: {problem}")
    if not tables:
        raise problems[0]
    swept = None if request.x is None else tables[0].lookup(request.x)
    is_stated = request.states is not None or (swept is not None and swept.quantity not in FREQUENCIES)
    return tables if is_stated else joined_ramps(tables, notes)


def _file_tables(source: Source, request: Request, notes: list[str]) -> list[Table]:
    sheets = file_sheets(source, request, notes)
    blocks = [t for sheet in sheets for t in sheet_tables(source, sheet, request.header, notes) if t.numeric]
    if not blocks:
        raise DataError(
            f"Found no table of numbers in {source.name}. It needs at least two columns, for x and y, "
            "and a few rows." + " Curves.from_frame takes any other table." * (source.frame is not None)
        )
    if request.header is not None and (request.x is not None or request.y is not None):
        return [lettered(block) for block in blocks]  # positions are then those of the file
    states = request.state_values
    count = len(states) if states is not None and len(blocks) == 1 else None
    return [table for block in blocks for table in plain_tables(block, count, notes)]


def file_sheets(source: Source, request: Request, notes: list[str]) -> list[Sheet]:
    if source.frame is not None:
        return [frame_sheet(source.frame, request.decimal, notes)]
    if is_workbook(source):
        return workbook_sheets(source, request.sheet, request.decimal, notes)
    text = rewrite(decode(source.content, source.name, request.encoding, notes), source.name, notes)
    if not text.strip():
        raise DataError(f"{source.name} is empty. Export the data again.")
    return [text_sheet(text, source.name, request.decimal, notes)]
