"""Results as files: tables, figures and a report."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, runtime_checkable

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import Between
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


def export(result: Any, path: str | os.PathLike[str], content: str | None = None, **choices: Any) -> None:
    """Write a Fit, or a Workspace as it stands, in the format that the extension names.

    .csv holds one table: "shifts" (the default), "steps", "budget", "instrument", "shared", "law",
    "lifetime", "master_curve", "master_table", "smooth_fit", "data", or the "prediction" at `state=`. .xlsx
    holds one of them, or by default all.
    .png, .svg and .pdf hold a figure, as `plot` draws it. .html is a one-page report.
    A Spectrum gives its terms as .csv, its figure, or the card of the program with that suffix, for which
    `poisson`, `bulk` and `unit` are as in `Spectrum.card`. For a Workspace's own, the content is "spectrum".
    `law`, `between`, `x_label`, `y_label` and `smooth` are as in `plot`.
    A Comparison takes `law` and `formula`, as its `table` does.
    """
    extension = Path(path).suffix.lower().lstrip(".")
    if isinstance(result, SelfExporting):
        write_atomically(path, result.render(extension, **choices))
    else:
        write_atomically(path, render(result, extension, content, **choices))


def plot(
    result: Any,
    content: str | None = None,
    *,
    ax: "Axes | None" = None,
    law: str | ShiftLaw | None = None,
    between: Between | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    smooth: bool = True,
) -> "Figure":
    """A matplotlib figure of a Fit or a Workspace: "master_curve" (the default), "shifts" or "data".

    Curves alone are drawn as "data". With `ax`, it draws there, and gives the figure that holds it. `law`,
    over the states `between`, takes the place of a Workspace's own. `smooth=False` leaves out the fit.
    """
    from . import figures  # matplotlib takes a while to load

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

        return figure_bytes(plot(source, content, law=law, between=between, **look), extension)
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
