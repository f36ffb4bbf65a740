"""Results as files: tables, figures and a report."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from mcwidgets.curves import Curves
from mcwidgets.errors import DataError

from .results import Result
from .spreadsheets import TABLES, available_tables, csv_bytes, xlsx_bytes
from .writing import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")

IMAGE_FORMATS = ("png", "svg", "pdf")


def export(result: Any, path: str | os.PathLike[str], content: str | None = None) -> None:
    """Write a Fit, or a Workspace as it stands, in the format that the extension names.

    .csv holds one table: "shifts" (the default), "shared", "master_curve", "smooth_fit" or "data".
    .xlsx holds one of them, or by default all. .png, .svg and .pdf hold a figure, as `plot` draws it.
    .html is a one-page report.
    """
    write_atomically(path, render(result, Path(path).suffix.lower().lstrip("."), content))


def plot(result: Any, content: str | None = None) -> "Figure":
    """A matplotlib figure of a Fit or a Workspace: "master_curve" (the default), "shifts" or "data".

    Curves alone are drawn as "data".
    """
    from . import figures  # matplotlib takes a while to load

    if isinstance(result, Curves) and content in (None, "data"):
        return figures.data_figure(result)
    return _choose(figures.FIGURES, content or "master_curve", "figure")(Result.of(result))


def render(source: Any, extension: str, content: str | None = None) -> bytes:
    """What `export` writes."""
    if extension in IMAGE_FORMATS:
        from .figures import figure_bytes

        return figure_bytes(plot(source, content), extension)
    result = Result.of(source)
    if extension == "csv":
        return csv_bytes(_choose(TABLES, content or "shifts", "table")(result))
    if extension == "xlsx":
        names = [content] if content else available_tables(result)
        return xlsx_bytes(result, {name: _choose(TABLES, name, "table")(result) for name in names})
    if extension == "html":
        from .report import report_html

        return report_html(result).encode()
    raise DataError(
        f"Cannot export to {'.' + extension!r}. End the name in .csv, .xlsx, .png, .svg, .pdf or .html."
    )


def _choose(choices: Mapping[str, T], content: str, kind: str) -> T:
    if content not in choices:
        raise DataError(f"There is no {kind} {content!r}. Pass as content= one of: {', '.join(choices)}.")
    return choices[content]
