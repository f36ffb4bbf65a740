"""A DataFrame to rows of cells, as if it had been saved as a sheet."""

import numpy as np
import pandas as pd

from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.typed import without_units
from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import Cell, Row, Sheet, as_text, decimal_mark, parse_cell, trimmed
from mcwidgets.io.reading.limits import check_cells


def frame_sheet(frame: pd.DataFrame, decimal: str | None, notes: list[str]) -> Sheet:
    check_cells(len(frame), len(frame.columns), "The DataFrame", is_table=True)
    for position, dtype in reversed(list(enumerate(frame.dtypes))):
        if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:  # states come in the order of the rows
            frame = frame.iloc[np.argsort(frame.iloc[:, position].cat.codes.to_numpy(), kind="stable")]
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    # Integers without a name only number the rows.
    index = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    series = [*map(pd.Series, index), *(frame.iloc[:, position] for position in range(frame.shape[1]))]
    columns, units = zip(*(without_units(own) for own in series), strict=True) if series else ((), ())
    header = _header(frame.columns, [level.name or "" for level in index])
    if any(units):
        header.append(tuple(f"[{unit}]" if unit else "" for unit in units))
    cells = [_cells(column, decimal, notes) for column in columns]
    rows = (trimmed(list(row)) for row in (*header, *zip(*cells, strict=True)))
    return Sheet("", [row for row in rows if row])


def _header(columns: pd.Index, corner: list[object]) -> list[Row]:
    """A row for each level. A level's name, as `pivot` leaves it, says what its numbers are."""
    if isinstance(columns, pd.RangeIndex) and columns.start == 0 and columns.step == 1:
        return []
    rows = []
    for level in range(columns.nlevels):
        name, unit = split_unit(str(columns.names[level] or ""))
        cells = [parse_cell(str(value)) for value in columns.get_level_values(level)]
        cells = [
            f"{name} = {as_text(cell)} {unit}".strip() if name and isinstance(cell, float) else cell
            for cell in cells
        ]
        rows.append((*(str(own) * (level == columns.nlevels - 1) for own in corner), *cells))
    return rows


def _cells(column: pd.Series, decimal: str | None, notes: list[str]) -> list[Cell]:
    if column.dtype.kind in "cm":
        raise DataError(f"Column {column.name!r} holds {column.dtype} values. Convert it to real numbers.")
    if column.dtype.kind in "fiu":
        exact = column.astype(str) if column.dtype == np.float32 else column  # so that 100.6 stays 100.6
        return ["" if value != value else value for value in exact.astype(float).tolist()]
    texts = column.astype(object).where(column.notna(), "").map(str)
    mark = decimal or decimal_mark(texts.unique()[:20_000], "", f"column {column.name}", notes)
    parsed = {text: parse_cell(text, mark) for text in texts.unique()}
    return [parsed[text] for text in texts]
