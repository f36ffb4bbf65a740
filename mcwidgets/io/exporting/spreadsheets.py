"""Results as CSV and xlsx, in which a user's text is never a formula."""

import io
import math
from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity
from mcwidgets.errors import DataError

from .error_bars import budget_sentence
from .measured import measured_lines
from .results import Result, law_lines, versions

_XLSX_ROWS = 1_048_575


def labelled(points: pd.DataFrame, curves: Curves) -> pd.DataFrame:
    """With names and units, so that the file explains itself and reads back."""
    channels = {name: one.label for name, one in zip(curves.all_channels, curves.y_quantities, strict=True)}
    names = {"state": curves.state_quantity.label, "x": curves.x_quantity.label}
    if len({*names.values(), *points.columns.difference(list(names))}) < len({*names, *points.columns}):
        names = {}
    return points.assign(channel=points["channel"].map(channels)).rename(columns=names)


def _master_table(result: Result) -> pd.DataFrame:
    """The channels side by side. Each row of the source gave one point to each, so they pair up in order."""
    curves, points = result.curves, result.master_curve()
    row = curves.to_frame().groupby(["state", "channel"]).cumcount()[curves.used].to_numpy()
    points = points.assign(curve=curves.state_index[curves.used], row=row).set_index(["curve", "row"])
    x = curves.x_quantity
    reduced = Quantity(f"reduced {x.name} at {curves.label(result.reference)}", x.unit)
    table = pd.concat(
        [
            points[["state", "x"]].groupby(level=["curve", "row"]).first(),
            *(points.y[points.channel == name] for name in curves.channels),
        ],
        axis=1,
    )
    table.columns = [each.label for each in (curves.state_quantity, reduced, *curves.channel_quantities)]
    return table.sort_index().reset_index(drop=True)


TABLES: dict[str, Callable[[Result], pd.DataFrame]] = {
    "shifts": Result.shifts,
    "steps": Result.steps,
    "budget": Result.budget,
    "instrument": Result.instrument,
    "shared": Result.shared,
    "law": Result.law_table,
    "master_curve": lambda result: labelled(result.master_curve(), result.curves),
    "master_table": _master_table,
    "smooth_fit": lambda result: labelled(result.smooth_fit(), result.curves),
    "data": lambda result: labelled(result.curves.to_frame(), result.curves),
}


def available_tables(result: Result) -> list[str]:
    needs = {"shared": bool(result.options.transforms), "law": bool(result.law)}
    needs |= dict.fromkeys(("steps", "budget", "instrument", "smooth_fit"), result.fit is not None)
    analyses = [name for name, section in result.sections.items() if section.table is not None]
    return [name for name in TABLES if needs.get(name, True)] + analyses


def _analysis_lines(result: Result) -> Iterator[tuple[str, str]]:
    if result.spectrum:
        yield from ((f"Spectrum: {name}", text) for name, text in result.spectrum.summary().items())
        yield from (("Spectrum: Finding", finding) for finding in result.spectrum.findings)
    for section in result.sections.values():
        yield section.title, section.outcome
        yield from section.lines


def xlsx_bytes(result: Result, tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, and one with the verdict, what was measured, options and versions."""
    about = [
        ("Verdict", result.verdict),
        *(("Finding", finding) for finding in result.findings),
        *(("Law", line) for line in law_lines(result)),
        *_analysis_lines(result),
        *([("Error bars", budget_sentence(result.fit))] if result.fit else []),
        ("State", result.curves.state_quantity.label),
        ("What was measured", ""),
        *measured_lines(result.curves),
        *result.settings().items(),
        *(("Note", note) for note in result.curves.notes),
        ("Versions", versions()),
    ]
    return workbook_bytes({**tables, "about": pd.DataFrame(about, columns=["item", "text"])})


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    if (rows := max(map(len, sheets.values()))) > _XLSX_ROWS:
        raise DataError(f"{rows:,} rows are more than a worksheet holds. Export to CSV instead.")
    import xlsxwriter  # only now, as most runs write no workbook

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name.replace("_", " ").capitalize())
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(table.columns) - 1, 18)
            for column, (heading, cells) in enumerate(table.items()):
                sheet.write_string(0, column, heading, bold)
                # Never plain `write`, which would take text for a formula or a link.
                write = {"b": sheet.write_boolean, "f": sheet.write_number}.get(
                    cells.dtype.kind, sheet.write_string
                )
                for row, cell in enumerate(cells.tolist(), 1):
                    if cell != "" and (not isinstance(cell, float) or math.isfinite(cell)):
                        write(row, column, str(cell) if write == sheet.write_string else cell)
    return content.getvalue()
