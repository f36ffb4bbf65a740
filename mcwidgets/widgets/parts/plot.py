"""A themed bqplot figure with layers, a view that follows the data, and pointer gestures."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import bqplot
import ipywidgets as widgets
import numpy as np
import traitlets

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State

from .axes import Axis
from .layers import Lines
from .script import Message, Script, page_id, static

Layer = TypeVar("Layer", bound=Lines)


class Pointer(Script):
    """The drag script. `curves` maps a curve's number to its label and whether x and y are free to move.

    `motion` says how shifts move each channel's points.
    """

    _esm = static("link.js", "canvas.js", "gestures.js", "pointer.js")
    view = traitlets.List([0.0, 1.0, 0.0, 1.0]).tag(sync=True)
    tool = traitlets.Unicode("pick").tag(sync=True)
    curves = traitlets.Dict().tag(sync=True)
    selected = traitlets.Int(-1).tag(sync=True)
    motion = traitlets.Dict().tag(sync=True)
    zoomable = traitlets.Bool().tag(sync=True)
    zoomed = traitlets.Bool().tag(sync=True)
    note = traitlets.Unicode().tag(sync=True)


class Plot(widgets.Box):
    """Layers are drawn in the order they are added."""

    description = traitlets.Unicode().tag(sync=True)  # ipywidgets fails on a tooltip without one

    def __init__(self, height: int, on_gesture: Callable[[Message], None] = lambda _: None) -> None:
        self.x = Axis(vertical=False, most_ticks=7, label_offset=34)
        self.y = Axis(vertical=True, most_ticks=max(4, min(7, height // 42)), label_offset=56)
        self.right: Axis | None = None
        self._right_map = 0.0, 1.0
        self.zoomed = False
        self.pointer = Pointer(on_gesture).add_class("mcw-pointer")
        self.figure = bqplot.Figure(
            axes=[self.x.widget, self.y.widget],
            scale_x=self.x.scale,
            scale_y=self.y.scale,
            # The margins are in the stylesheet: with its own, a figure that is hidden gets a negative size.
            fig_margin=dict.fromkeys(("top", "right", "bottom", "left"), 0),
            padding_y=0,
            display_toolbar=False,
            layout={"width": "100%", "height": "100%"},
        )
        super().__init__([self.figure, self.pointer], layout={"height": f"{height}px"})
        self.add_class("mcw-plot")

    def stack(self, stacked: bool, height: int) -> None:
        """A plot that stands on another leaves the labelling of x to that one."""
        self.layout.height = f"{height}px"
        (self.add_class if stacked else self.remove_class)("mcw-stacked")

    def describe_right(self, label: str, kind: str = "linear", offset: float = 0, gain: float = 1) -> None:
        """A second y axis, whose positions stand at `offset + gain · position` on the first; or none."""
        if label:
            self.right = self.right or Axis(vertical=True, most_ticks=6, label_offset=44, right=True)
            self.right.describe(label, kind)
            self._right_map = offset, gain
        shown = [self.right.widget] if label and self.right else []
        self.figure.axes = [self.x.widget, *shown, self.y.widget]
        (self.add_class if label else self.remove_class)("mcw-two-axes")

    def add(self, kind: type[Layer], *args: Any, **style: Any) -> Layer:
        layer = kind({"x": self.x.scale, "y": self.y.scale}, *args, **style)
        self.figure.marks = [*self.figure.marks, layer.mark]
        return layer

    def cover(
        self,
        *layers: Lines,
        margins: tuple[float, float] = (0.05, 0.07),
        keep: bool = False,
        passing: bool = False,
    ) -> None:
        """Bring these layers into view, unless the user has zoomed in."""
        series = [one for layer in layers for one in layer.series]
        if series and not self.zoomed:
            self.x.cover(np.concatenate([one.x for one in series]), margins[0], keep, passing)
            self.y.cover(np.concatenate([one.y.ravel() for one in series]), margins[1], keep, passing)
        self._tell_pointer()

    def zoom(self, limits: list[float]) -> None:
        """Show `[x low, x high, y low, y high]`, in axis coordinates, until `zoomed` is cleared."""
        self.zoomed = True
        self.x.show(*limits[:2])
        self.y.show(*limits[2:])
        self._tell_pointer()

    def name_curves(
        self,
        curves: Curves,
        remarks: Mapping[State, str] | None = None,
        free: Mapping[State, list[bool]] | None = None,
    ) -> None:
        """Tell the pointer script what to call each curve, and whether it may move in x and in y."""
        self.pointer.group = page_id(curves)
        self.pointer.curves = {
            str(curves.all_states.index(state)): {
                "label": " · ".join(filter(None, [curves.label(state), (remarks or {}).get(state)])),
                "free": (free or {}).get(state, [False, False]),
            }
            for state in curves.states
        }

    def say(self, note: str = "") -> None:
        """Write a line across the plot, for when there is nothing to draw."""
        self.pointer.note = note

    def _tell_pointer(self) -> None:
        if self.right:
            offset, gain = self._right_map
            self.right.show(*((limit - offset) / gain for limit in self.y.limits))
        self.pointer.zoomed = self.zoomed
        self.pointer.view = [*self.x.limits, *self.y.limits]
