"""A Comparison as a figure, a workbook and a report."""

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.errors import DataError
from mcwidgets.formats.lettering import MATHTEXT, plain
from mcwidgets.formats.pictures import figure_bytes
from mcwidgets.formats.text import csv_bytes, html_table
from mcwidgets.io.exporting.exporter import IMAGE_FORMATS
from mcwidgets.io.exporting.figures import Look, y_axes
from mcwidgets.io.exporting.report import page
from mcwidgets.io.exporting.results import versions
from mcwidgets.io.exporting.spreadsheets import labelled, workbook_bytes

from .points import master_points

if TYPE_CHECKING:
    from .compare import Comparison

_STYLES: tuple[dict[str, Any], ...] = (
    {"marker": "o"},
    {"marker": "o", "markerfacecolor": "none"},
    {"marker": "^"},
    {"marker": "s", "markerfacecolor": "none"},
)
_MOST_POINTS = 150  # of a sample's channel; more would hide the other samples
_INTERVALS = "A constant is given ± 1σ, and a property with its 95% interval."


def comparison_figure(comparison: "Comparison", ax: Axes | None) -> Figure:
    points, model = master_points(comparison.fits)
    fits, look = list(comparison.fits.values()), Look(ax)
    axes = look.begin()
    labels = MasterLabels(
        model, fits[0].options, any(fit.options.shows_b(fit.values) for fit in fits), MATHTEXT
    )
    homes = y_axes(axes, model, labels.y)
    many = len(fits) > 10
    colours = mpl.colormaps["viridis" if many else "tab10"](
        np.linspace(0, 0.9, len(fits)) if many else range(len(fits))
    )
    styles: dict[str, dict[str, Any]] = {
        name: _STYLES[index % len(_STYLES)] | {"linestyle": "", "markersize": 3, "markeredgewidth": 0.6}
        for index, name in enumerate(model.channels)
    }
    for (sample, channel), rows in points.sort_values("x").groupby(["sample", "channel"]):
        rows = rows.iloc[:: 1 + len(rows) // _MOST_POINTS]
        homes[channel].plot(rows["x"], rows["y"], color=colours[sample], **styles[channel])
        homes[channel].set_yscale(model.scale_of(channel))
    keys = [Line2D([], [], color=colour, linewidth=3) for colour in colours]
    names = [comparison.name_of(name) for name in comparison.fits]
    if len(styles) > 1:
        keys += [Line2D([], [], color="0.3", **style) for style in styles.values()]
        names += [quantity.name for quantity in model.channel_quantities]
    place: dict[str, Any] = {"ncols": 1 + many}
    if len(set(homes.values())) > 1:  # matplotlib's search for a free corner sees only one of two axes
        place = {"ncols": 4, "loc": "upper center", "bbox_to_anchor": (0.5, -0.16)}
    axes.legend(keys, [plain(name) for name in names], frameon=False, fontsize=8, **place)
    axes.set(xscale=model.x_scale, xlabel=labels.x())
    axes.set_title(plain(comparison.title), fontsize=9, loc="left")
    return look.finish(axes)


def comparison_bytes(comparison: "Comparison", extension: str, **choices: Any) -> bytes:
    if extension in IMAGE_FORMATS:
        return figure_bytes(comparison.plot(), extension)
    if extension == "html":
        return _report(comparison, **choices).encode()
    table = comparison.table(**choices)
    units = table.attrs["units"]
    table = table.rename(columns=lambda name: f"{name} ({units[name]})" if units.get(name) else name)
    table = table.set_axis([comparison.name_of(name) for name in table.index]).rename_axis(
        comparison.label.name
    )
    if extension == "csv":
        return csv_bytes(table.reset_index())
    if extension == "xlsx":
        return workbook_bytes({"comparison": table.reset_index(), **_details(comparison)})
    raise DataError(
        f"Cannot export a comparison to {'.' + extension!r}. "
        "End the name in .xlsx, .html, .csv, .png, .svg or .pdf."
    )


def _details(comparison: "Comparison") -> dict[str, pd.DataFrame]:
    fits = {comparison.name_of(name): fit for name, fit in comparison.fits.items()}
    about = [("Samples", comparison.title), ("Errors", _INTERVALS), ("Versions", versions())]
    about += [(name, finding) for name, fit in fits.items() for finding in fit.findings]
    sheets = {"about": pd.DataFrame(about, columns=["item", "text"])}
    if not fits:
        return sheets
    shifts = pd.concat({name: fit.shifts for name, fit in fits.items()}, names=["sample", "row"])
    points = pd.concat(
        {name: labelled(fit.master_curve(), fit.curves) for name, fit in fits.items()},
        names=["sample", "row"],
    )
    return {"shifts": shifts.reset_index("sample"), "master_curves": points.reset_index("sample")} | sheets


def _report(comparison: "Comparison", **choices: Any) -> str:
    heading, *rows = comparison.cells(**choices)
    results = comparison.results(**choices)
    causes = [(comparison.name_of(name), " ".join(results[name].causes)) for name in comparison.samples]
    causes = [row for row in causes if row[1]]
    doubts = f"<h2>What to doubt</h2>{html_table((), causes)}" * bool(causes)
    picture = ""
    if comparison.fits:
        image = b64encode(figure_bytes(comparison.plot(), "svg", dpi=150)).decode()
        picture = f'<img alt="master curves" src="data:image/svg+xml;base64,{image}">'
    body = f"""<div class="muted">{escape(_INTERVALS)}</div>
<div class="wide">{html_table(heading, rows)}</div>
<div class="columns">{picture}<section>{doubts}</section></div>"""
    return page(f"Comparison of {comparison.title}", body)
