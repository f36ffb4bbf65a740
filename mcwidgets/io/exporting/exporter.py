"""Results as files: tables, figures and a report."""

import os
from collections.abc import Mapping
from functools import partial
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, runtime_checkable

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import Between
from mcwidgets.checks import check_keywords, check_text, check_type, is_among, refusal
from mcwidgets.choices import FigureName, LawName, TableName
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError
from mcwidgets.formats.text import csv_bytes, text_bytes
from mcwidgets.material import Spectrum
from mcwidgets.material.cards import CARD_SUFFIXES
from mcwidgets.material.showing import spectrum_figure

from .results import Result
from .spreadsheets import TABLES, available_tables, labelled, xlsx_bytes
from .writing import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

T = TypeVar("T")

IMAGE_FORMATS = ("png", "svg", "pdf")


@runtime_checkable
class SelfExporting(Protocol):
    """A Comparison, which is made of what this package exports, and so writes itself."""

    def plot(self, ax: "Axes | None" = None) -> "Figure": ...

    def render(self, extension: str, **choices: Any) -> bytes: ...


def export(
    result: Any, path: str | os.PathLike[str], content: TableName | FigureName | None = None, **choices: Any
) -> None:
    """Write a table, a figure, a report or a material card. The file's suffix names the format.

    - .csv holds one table, by default "shifts". For a Spectrum it holds the terms.
    - .xlsx holds one table, or by default all, and a sheet with the verdict, what was measured, the options
      and the versions.
    - .png, .svg and .pdf hold a figure, as `plot` draws it.
    - .html is a one-page report that needs no other file.
    - A spectrum's card is .inp for Abaqus; .mac, .apdl or .ans for ANSYS; .k, .key or .dyn for LS-DYNA; and
      .txt for COMSOL.

    Parameters
    ----------
    result
        A Fit, a Spectrum, a Comparison, or a Workspace as it stands. If a Workspace's fit is stale, its
        values are written without error bars, and marked "not fitted".
    path
        The file. It is written whole or not at all, and replaces any earlier one.
    content
        A figure of `plot`, or one of these tables:

        - "shifts", "steps", "budget", "instrument", "shared": those of the Fit.
        - "law": the law's constants ± σ, with its reference, range and equation.
        - "master_curve": the shifted points. "master_table" has a column for each channel.
        - "smooth_fit": the smooth master curve, with its 95% band for a new measurement.
        - "prediction": the curve at `state`, by `law` if you give one.
        - "data": every point as measured, and whether it is used. `read` reads it back.
        - "lifetime", "spectrum", "formula", "properties": those that are set in a Workspace.
    **choices
        `law`, `between`, `x_label`, `y_label` and `smooth` are as for `plot`; the law also goes into the
        report and the workbook. `state` is that of a prediction. For a card, `bulk`, `poisson`, `law` and
        `unit` are as for `Spectrum.card`, and override a Workspace's own. A Comparison takes `law`, `formula`
        and `locked`, as its `table` does.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
    >>> mc.export(fit, "shifts.csv")
    >>> mc.export(fit, "at_150.csv", "prediction", state=150)
    >>> mc.export(fit, "report.html", law="wlf")
    """
    check_type("path", path, str | os.PathLike, 'the name of a file, such as "shifts.csv"')
    check_text("the name of a table or a figure", content=content)
    writer: Any = result.render if isinstance(result, SelfExporting) else render
    known = [name for name, each in signature(writer).parameters.items() if each.default is not each.empty]
    check_keywords("export", choices, known)
    extension = Path(path).suffix.lower().lstrip(".")
    if isinstance(result, SelfExporting):
        write_atomically(path, result.render(extension, **choices))
    else:
        write_atomically(path, render(result, extension, content, **choices))


def plot(
    result: Any,
    content: FigureName | None = None,
    *,
    ax: "Axes | None" = None,
    law: LawName | ShiftLaw | None = None,
    between: Between | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    smooth: bool = True,
) -> "Figure":
    """Draw a figure with matplotlib, to restyle before saving.

    Parameters
    ----------
    result
        A Fit, a Workspace, a Spectrum, a Comparison, or bare Curves, which are drawn as "data".
    content
        "master_curve", the default, has the shifted points and the smooth fit. "shifts" has log aT and log b
        against the state, ± 1σ, with the law. "data" has the points as measured, the excluded ones as
        crosses. "spectrum" is for a Spectrum, or a Workspace's own.
    ax
        The axes to draw in; the states then get a colour bar. A spectrum's three plots take none.
    law
        A shift law's name, or a `ShiftLaw`. By default it is the Workspace's own, or else the one that the
        fit followed.
    between
        The range (low, high) of states to fit that law to.
    x_label, y_label
        Your own axis labels, in which `$a_T$` is typeset.
    smooth
        False leaves out the smooth curve and its band.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
    >>> figure = mc.plot(fit, "shifts", law="wlf", y_label="log $a_T$")
    >>> title = figure.axes[0].set_title("Batch 7")
    >>> figure.savefig("shifts.png", dpi=100)
    """
    from . import figures  # matplotlib takes a while to load

    check_text("the name of a figure", content=content)
    if not is_among(smooth, (True, False, None)):
        raise refusal("smooth", smooth, "True or False")
    if isinstance(result, SelfExporting):
        return result.plot(ax)
    if _wants_spectrum(result, content):
        if ax is not None:
            raise DataError("A spectrum's figure has three plots, which one ax= cannot hold. Leave it out.")
        return spectrum_figure(_spectrum(result))
    look = figures.Look(ax, x_label, y_label, smooth)
    if isinstance(result, Curves) and content in (None, "data"):
        return figures.data_figure(result, look)
    draw = _choose(figures.FIGURES, content or "master_curve", "figure")
    return draw(Result.of(result).with_law(law, between), look)


def render(
    source: Any,
    extension: str,
    content: str | None = None,
    *,
    law: str | ShiftLaw | None = None,
    between: Between | None = None,
    state: State | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    smooth: bool = True,
    poisson: float | None = None,
    unit: str | None = None,
    bulk: Any = None,
) -> bytes:
    """What `export` writes."""
    look: dict[str, Any] = {"x_label": x_label, "y_label": y_label, "smooth": smooth}
    if extension in IMAGE_FORMATS:
        from mcwidgets.formats.pictures import figure_bytes

        look |= {"content": content, "law": law, "between": between}
        return figure_bytes(plot(source, **look), extension)
    if extension in CARD_SUFFIXES or (extension == "csv" and _wants_spectrum(source, content)):
        spectrum = _spectrum(source)
        card = _card_settings(source, spectrum)
        if between is not None or (law is None and not card and not isinstance(source, Spectrum)):
            law = Result.of(source).with_law(law, between).law
        given = {"poisson": poisson, "law": law, "unit": unit, "bulk": bulk}
        card |= {name: value for name, value in given.items() if value is not None}
        return text_bytes(spectrum.card(extension, **card))
    plain = content in TABLES or (extension == "csv" and content is None)
    result = (Result.of if plain else Result.in_full)(source).with_law(law, between)
    asked = None if law is None else result.law
    tables = TABLES | {"prediction": lambda result: labelled(result.prediction(state, asked), result.curves)}
    tables |= {name: partial(Result.analysis_table, name=name) for name in result.sections}
    if extension == "csv":
        return csv_bytes(_choose(tables, content or "shifts", "table")(result))
    if extension == "xlsx":
        names = [content] if content else available_tables(result) + ["prediction"] * (state is not None)
        return xlsx_bytes(result, {name: _choose(tables, name, "table")(result) for name in names})
    if extension == "html":
        from .figures import Look
        from .report import report_html

        return report_html(result, Look(**look)).encode()
    raise DataError(
        f"Cannot export to {'.' + extension!r}. End the name in .csv, .xlsx, .png, .svg, .pdf or .html; "
        f"or, for a spectrum's card, in .{', .'.join(CARD_SUFFIXES)}."
    )


def _wants_spectrum(source: Any, content: str | None) -> bool:
    return content == "spectrum" or (content is None and isinstance(source, Spectrum))


def _spectrum(source: Any) -> Any:
    if (spectrum := source if isinstance(source, Spectrum) else Result.in_full(source).spectrum) is None:
        raise DataError(
            "There is no spectrum of these shifts. Make one with mc.spectrum(fit), and export that."
        )
    return spectrum


def _card_settings(source: Any, spectrum: Any) -> dict[str, Any]:
    """A Workspace's own arguments for a card, if it has any."""
    now = source.snapshot() if hasattr(source, "snapshot") else None
    return now.card.arguments(spectrum.fit, now) if now and now.card else {}


def _choose(choices: Mapping[str, T], content: str, kind: str) -> T:
    if content not in choices:
        raise DataError(f"There is no {kind} {content!r}. Pass as content= one of: {', '.join(choices)}.")
    return choices[content]
