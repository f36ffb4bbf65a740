"""Figures for papers, drawn with matplotlib but without its global state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser

from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import constants
from mcwidgets.analysis.views import channels_by_axis
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.symbols import axis_label, quantity_symbol, shift_symbol
from mcwidgets.errors import DataError
from mcwidgets.formats.lettering import MATHTEXT, plain
from mcwidgets.formats.pictures import DRAWING, ShownFigure

from .results import Result
from .spacing import FewMinorLabels, Spacer
from .stretches import law_stretches, master_stretches

_SIZE = (5.2, 3.6)  # inches
_MOST_IN_LEGEND = 14
_MOST_VECTOR_POINTS = 5000
_MARKERS = (("o", True), ("o", False), ("^", True), ("s", False))
_INK = "#222222"


@dataclass(frozen=True)
class Look:
    """Where a figure is drawn, and what the user has changed about it."""

    axes: Axes | None = None
    x_label: str | None = None
    y_label: str | None = None
    smooth: bool = True

    def begin(self) -> Any:
        if self.axes is not None and not isinstance(self.axes, Axes):
            raise DataError(
                f"ax= takes one matplotlib Axes, not {type(self.axes).__name__}. Pick one of them."
            )
        return self.axes or _new_axes()

    def finish(self, axes: Any) -> Figure:
        for label, write in ((self.x_label, axes.set_xlabel), (self.y_label, axes.set_ylabel)):
            if label is not None:
                write(_typeset(str(label)))
        return axes.figure.figure  # a subfigure's own figure is the whole one


def data_figure(curves: Curves, look: Look) -> Figure:
    """The measurements as they are; excluded points as grey crosses."""
    axes, points = look.begin(), curves.to_frame()
    homes = y_axes(axes, curves, lambda side: _measured_label(curves, _quantities(curves, side)))
    for channel, rows in points[curves.excluded & curves.usable].groupby("channel"):
        if channel in homes:
            homes[channel].plot(rows["x"], rows["y"], "x", color="0.7", markersize=3, markeredgewidth=0.6)
    _draw_points(axes, homes, curves, points[points["used"]], [])
    axes.set(xlabel=_measured_label(curves, [curves.x_quantity]))
    return look.finish(axes)


def master_figure(result: Result, look: Look) -> Figure:
    """The shifted points, with the smooth fit and its 95% band if there is a current fit."""
    axes, curves, options = look.begin(), result.curves, result.options
    labels = MasterLabels(curves, options, result.shows_b, MATHTEXT)
    homes = y_axes(axes, curves, labels.y)
    smoothed = look.smooth and result.fit is not None
    for band in master_stretches(result.fit) if result.fit and smoothed else ():
        home = homes[band["channel"].iloc[0]]
        home.fill_between(band["x"], band["lower"], band["upper"], color="0.6", alpha=0.35, linewidth=0)
        home.plot(band["x"], band["y"], color=_INK, linewidth=0.7, zorder=3)
    smooth = [Line2D([], [], color=_INK, linewidth=0.7, label="fit")] if smoothed else []
    _draw_points(axes, homes, curves, result.master_curve(), smooth)
    axes.set(xlabel=labels.x())
    _caption(axes, result, [f"{t.name} = {result.values[t.name]:.3g}" for t in options.transforms])
    return look.finish(axes)


def shift_figure(result: Result, look: Look) -> Figure:
    """The shifts against the state, ± 1σ. Undetermined ones are marked on the axis and given no value."""
    axes, shifts, curves = look.begin(), result.shifts(), result.curves
    is_text = isinstance(curves.states[0], str)
    places = np.arange(len(shifts)) if is_text else shifts["state"].to_numpy()
    a, b = (shift_symbol(curves, letter, MATHTEXT) for letter in "ab")
    kinds = [
        (kind, column, label)
        for kind, column, label, shown in (
            ("log10_a", "log10_aT", rf"$\log_{{10}}$ {a}", result.options.horizontal),
            ("log10_b", "log10_b", rf"$\log_{{10}}$ {b}", result.shows_b),
        )
        if shown
    ]
    unknown = np.zeros(len(shifts), dtype=bool)
    for (kind, column, label), marker, colour in zip(kinds, "os", ("#31558c", "#c8552d"), strict=False):
        known = np.array([(kind, state) not in result.undetermined for state in curves.states])
        error = shifts[f"{kind}_std"][known] if result.fit else None
        style = {"fmt": marker, "color": colour, "markersize": 4, "capsize": 2, "linewidth": 0.9}
        axes.errorbar(places[known], shifts[column][known], error, label=label, **style)
        unknown |= ~known
    if unknown.any():
        on_axis = {"transform": axes.get_xaxis_transform(), "label": "undetermined"}
        axes.plot(places[unknown], np.full(unknown.sum(), 0.03), "x", color="0.4", markersize=4, **on_axis)
    if is_text:
        axes.set_xticks(places, [plain(str(state)) for state in curves.states], rotation=30, ha="right")
    if result.law:
        _draw_law(axes, result.law, result)
    if len(kinds) > 1 or unknown.any() or result.law:
        axes.legend(frameon=False, fontsize=8)
    axes.set(xlabel=plain(curves.state_quantity.label), ylabel=", ".join(label for *_, label in kinds))
    _caption(axes, result, [])
    return look.finish(axes)


FIGURES: dict[str, Callable[[Result, Look], Figure]] = {
    "master_curve": master_figure,
    "shifts": shift_figure,
    "data": lambda result, look: data_figure(result.curves, look),
}


def _new_axes() -> Any:
    axes = ShownFigure(figsize=_SIZE, layout="constrained").add_subplot()
    axes.tick_params(which="both", direction="in", top=True, right=True, labelsize=9)
    return axes


def _typeset(label: str) -> str:
    """A label that the user typed: `$a_T$` is typeset, unless matplotlib cannot read it."""
    try:
        with DRAWING:
            MathTextParser("path").parse(label)
    except ValueError:
        return label.replace("$", r"\$")
    return label


def _draw_law(axes: Axes, law: ShiftLaw, result: Result) -> None:
    label = "\n".join([f"{law.title} at {plain(result.curves.label(law.reference))}", *constants(law)])
    for index, band in enumerate(law_stretches(law, result.fit)):
        axes.fill_between(band.state, band.lower, band.upper, color="0.6", alpha=0.25, linewidth=0)
        named = None if index else label.replace("-", "−")
        axes.plot(band.state, band.log10_aT, color=_INK, linewidth=0.9, label=named)


def y_axes(axes: Axes, curves: Curves, label: Callable[[Sequence[str]], str]) -> dict[str, Any]:
    """The labelled axes of each channel. Those with another scale than the first get one on the right."""
    homes: dict[str, Any] = {}
    for side in filter(None, channels_by_axis(curves)):
        home = axes.twinx() if homes else axes
        if homes:
            home.tick_params(which="both", direction="in", labelsize=9)
        home.set_ylabel(label(side))
        homes |= dict.fromkeys(side, home)
    return homes


def _quantities(curves: Curves, channels: Sequence[str]) -> list[Quantity]:
    return [curves.y_quantities[curves.all_channels.index(name)] for name in channels]


def _measured_label(curves: Curves, quantities: Sequence[Quantity]) -> str:
    return axis_label(curves, quantities, shifted=False, lettering=MATHTEXT)


def _caption(axes: Axes, result: Result, extras: list[str]) -> None:
    parts = [f"Reference {result.curves.label(result.reference)}", *extras]
    parts += [] if result.fit else [result.verdict]
    axes.set_title(" · ".join(map(plain, parts)), loc="left", fontsize=9, color="0.3")


def _draw_points(
    axes: Axes, homes: dict[str, Axes], curves: Curves, points: pd.DataFrame, handles: list[Line2D]
) -> None:
    shades = mpl.colormaps["plasma"](np.linspace(0, 0.85, len(curves.states)))
    colours = dict(zip(curves.states, map(tuple, shades), strict=True))
    markers = dict(zip(curves.channels, cycle(_MARKERS)))
    dense = len(points) > _MOST_VECTOR_POINTS

    def style(channel: str, colour: Any) -> dict[str, Any]:
        marker, filled = markers[channel]
        face, size = (colour, 3.2) if filled else ("none", 3.8)
        return {"marker": marker, "linestyle": "", "color": colour, "mfc": face, "mew": 0.7, "ms": size}

    lines: dict[str, list[Line2D]] = {channel: [] for channel in points["channel"].unique()}
    for (state, channel), curve in points.groupby(["state", "channel"], sort=False):
        small: dict[str, Any] = {"ms": 1.5, "rasterized": True} if dense and markers[channel][1] else {}
        lines[channel] += homes[channel].plot(
            curve["x"], curve["y"], **style(channel, colours[state]) | small
        )
    for channel, own in lines.items():
        homes[channel].set(xscale=curves.x_scale, yscale=curves.scale_of(channel))
        if not markers[channel][1]:
            homes[channel].add_artist(Spacer(own))
    if curves.x_scale == "log":
        axes.xaxis.set_minor_formatter(FewMinorLabels())
    if len(markers) > 1:
        names = (quantity_symbol(curves, y, MATHTEXT) for y in curves.channel_quantities)
        keys = (Line2D([], [], label=name, **style(y, _INK)) for y, name in zip(markers, names, strict=True))
        handles = [*keys, *handles]
        axes.legend(handles, [str(handle.get_label()) for handle in handles], frameon=False, fontsize=8)
    _state_key(axes, curves, colours)


def _state_key(axes: Any, curves: Curves, colours: dict[State, Any]) -> None:
    """A legend beside the plot; for many states, a colour bar with one step for each."""
    names = [plain(one[:24]) if isinstance(one, str) else f"{one:.6g}".replace("-", "−") for one in colours]
    # In a figure of the user's, only a colour bar keeps to the room of its own axes.
    if len(names) <= _MOST_IN_LEGEND and isinstance(axes.figure, ShownFigure):
        dots = [Line2D([], [], marker="o", linestyle="", color=colour, ms=4) for colour in colours.values()]
        title = plain(curves.state_quantity.label).replace(" (", "\n(")
        look = {"frameon": False, "fontsize": 8, "title_fontsize": 8, "handletextpad": 0.1}
        legend = axes.figure.legend(dots, names, title=title, loc="outside right center", **look)
        legend.get_title().set_multialignment("center")
        return
    steps = BoundaryNorm(np.arange(len(names) + 1) - 0.5, len(names))
    shades = ScalarMappable(steps, ListedColormap(list(colours.values())))
    bar = axes.figure.colorbar(shades, ax=axes, pad=0.02, label=plain(curves.state_quantity.label))
    ticks = range(0, len(names), -(-len(names) // 8))
    bar.set_ticks(ticks, labels=[names[tick] for tick in ticks], fontsize=8)
    bar.minorticks_off()
