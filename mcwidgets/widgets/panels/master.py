"""The master curve, on which curves are dragged."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets.analysis.formulas import Formula
from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fit import Fit
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.scaling import Scaling
from mcwidgets.io.exporting.stretches import master_stretches
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.curve_plot import HEIGHT, CurvePlotPanel
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.layers import Bands, Dots, Lines, Series
from mcwidgets.widgets.parts.ordinates import Ordinates
from mcwidgets.widgets.parts.palette import FORMULA, INK, MUTED, PAPER, WARNING
from mcwidgets.widgets.parts.panel import set_class
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import Points, band_series, label_axes, state_series
from mcwidgets.widgets.parts.readouts import shifts_in_use
from mcwidgets.widgets.parts.script import Message, page_id
from mcwidgets.widgets.parts.shift_names import shown_shift
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.snapshot import SHIFTS

from .legend import Legend

RESIDUAL_HEIGHT = 100


class MasterPanel(CurvePlotPanel):
    """The shifted points to drag, with a current Fit's smooth master curve, ringed outliers and residuals.

    A drag moves a curve as `Workspace.move` does, and Esc cancels it. *Exclude* and *Restore*, followed by a
    click or a box, call `Workspace.exclude_points` and `Workspace.include_points`. A curve of more than 160
    points is thinned for drawing only.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.
    show_fit
        If False, nothing of a Fit reaches the page.
    tools
        If False, zooming and excluding points are left out.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.MasterPanel(workspace, show_fit=False, tools=False)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace, *, show_fit: bool = True, tools: bool = True) -> None:
        super().__init__(workspace, HEIGHT, ("Drag", "Drag a curve; Esc puts it back"))
        self._show_fit = show_fit
        self._dragging = False
        self.plot.add_class("mcw-handles")
        self.band = self.plot.add(Bands, 0.16)
        self.mean = self.plot.add(Lines, 1.2, 0.8)
        self.outliers, self._outlier_holes = self.plot.add(Dots, 17), self.plot.add(Dots, 13)
        self.points = Points(self.plot, joined=True)
        self.formula = self.plot.add(Lines, 2)
        plots = [self.plot]
        if show_fit:
            self.plot.stack(True, HEIGHT)
            self.residual_plot = Plot(RESIDUAL_HEIGHT)
            self.residual_plot.tooltip = TERMS["residual"]
            self._zero = self.residual_plot.add(Lines, 1)
            self.residuals = self.residual_plot.add(Dots, 3.5)
            plots.append(self.residual_plot)
        self.plot.pointer.zoomable = tools
        enlarge = widgets.ToggleButton(description="Enlarge", tooltip="Give this plot the whole width")
        self.enlarge = self.bind(enlarge, lambda on: set_class(self, "mcw-enlarged", on))
        controls = [Legend(workspace, curves=False), self.show_all, self.tool, self.enlarge] if tools else []
        self.add_class("mcw-master")
        self.assemble("Master curve" if tools else "Master curve: drag a curve", *plots, controls=controls)

    def refresh(self) -> None:
        workspace, curves = self.workspace, self.workspace.curves
        fit = workspace.current_fit if self._show_fit and workspace.fit and self.gps_ready() else None
        if self.changed("data", id(curves.x), workspace.reference, curves.x_scale, curves.y_scale):
            self.forget_zoom()
        shifts = shifts_in_use(workspace)
        if self.changed(
            "handles",
            curves,
            workspace.options,
            workspace.locked,
            workspace.running,
            shifts,
            workspace.shows_a,
        ):
            self._describe()
        newly_fitted = self.changed("fit", fit, workspace.hidden)
        # In mid-drag the browser moves the curve itself.
        if not self._dragging:
            shown = (workspace.values, workspace.previewing, workspace.hidden)
            if self.changed("points", curves, workspace.options, fit, *shown):
                self.points.draw(curves, workspace.study.points(workspace.values), self.out_of_sight())
                self._tell_shifts()
                self.frame(keep=not (fit and newly_fitted))
            self.points.highlight(curves, workspace.selected)
        if self._show_fit:
            if newly_fitted:
                self._draw_fit(fit)
            if self.changed("formula", fit, workspace.snapshot().formula):
                self._draw_formula(workspace.formula if fit else None)
            self._align_residuals(fit)

    def frame(self, keep: bool = False) -> None:
        # Wide margins leave room to drag into.
        margins = (0.05, 0.08) if self.workspace.current_fit and self._show_fit else (0.2, 0.15)
        self.plot.cover(
            *self.points.layers, margins=margins, keep=keep, passing=keep and self.workspace.previewing
        )

    def out_of_sight(self) -> set[State]:
        curves = self.workspace.curves
        return {*self.workspace.hidden, *(set(curves.all_states) - set(curves.states))}

    def on_gesture(self, message: Message) -> None:
        if message["event"] not in ("drag", "drop"):
            return super().on_gesture(message)
        workspace = self.workspace
        state = workspace.curves.all_states[message["curve"]]
        start = workspace.snapshot().values
        changes = zip(SHIFTS, message["change"], strict=True)
        values = {(shift, state): start[shift, state] + change for shift, change in changes if change}
        self._dragging = message["event"] == "drag"
        try:
            (workspace.preview if self._dragging else workspace.set_values)(values)
        finally:
            self._dragging = False

    def _tell_shifts(self) -> None:
        workspace = self.workspace
        values = workspace.snapshot().values  # what a drag starts from
        shifts = [
            [values.get((shift, state), 0.0) for shift in SHIFTS] for state in workspace.curves.all_states
        ]
        self.plot.pointer.content = {"workspace": page_id(workspace), "shifts": shifts}

    def _describe(self) -> None:
        workspace, curves = self.workspace, self.workspace.curves
        options, movable = workspace.options, set(workspace.study.keys) - set(workspace.locked)
        free = {
            state: [not workspace.running and (shift, state) in movable for shift in SHIFTS]
            for state in curves.states
        }
        remarks = {key[1]: "locked" for key in workspace.locked if isinstance(key, tuple)}
        self.plot.name_curves(curves, {**remarks, workspace.reference: "reference, stays put"}, free)
        names = [vars(shown_shift(workspace, shift)) for shift in SHIFTS]
        self.plot.pointer.motion = _motion(curves, options) | {"names": names}
        label_axes(self.plot, curves, MasterLabels(curves, options, "log10_b" in shifts_in_use(workspace)))
        if self._show_fit:
            self.residual_plot.pointer.group = self.plot.pointer.group
            self.residual_plot.x.describe(self.plot.x.widget.label, curves.x_scale)
            self.residual_plot.y.describe("residual" if _all_linear(curves) else "resid. (%)")

    def _draw_fit(self, fit: Fit | None) -> None:
        if fit is None:
            for layer in (self.band, self.mean, self.outliers, self._outlier_holes, self.residuals):
                layer.draw()
            return
        curves, hidden = self.workspace.curves, self.workspace.hidden
        masters = [band_series(curves, rows, INK) for rows in master_stretches(fit)]
        self.mean.draw([mean for mean, _ in masters])
        self.band.draw([band for _, band in masters])
        rows = fit.outliers.index[~fit.outliers.state.isin(hidden)]
        for layer, colour in ((self.outliers, WARNING), (self._outlier_holes, PAPER)):
            layer.draw([Series(self.points.x[rows], self.points.y[rows], colour)])
        table = fit.residuals()
        table = table[~table.state.isin(hidden)]
        residuals = _comparable(curves, table)
        self.residuals.draw(state_series(curves, table, to_axis(table.x, curves.x_scale), residuals))
        # The outliers, which are ringed above, would flatten all the rest.
        sizes = np.sort(np.abs(residuals[np.isfinite(residuals)]))[::-1]
        reach = sizes[len(rows) :].max(initial=0)
        self.residual_plot.y.around_zero(reach)

    def _draw_formula(self, formula: Formula | None) -> None:
        curves, lines = self.workspace.curves, formula.as_measured().groupby("channel") if formula else ()
        placed = (
            (to_axis(rows.x, curves.x_scale), Ordinates.of(curves).place(rows.y, rows.channel))
            for _, rows in lines
        )
        self.formula.draw([Series(x, y, FORMULA) for x, y in placed])

    def _align_residuals(self, fit: Fit | None) -> None:
        self.residual_plot.x.show(*self.plot.x.limits)
        self._zero.draw([Series(self.plot.x.limits, [0, 0], MUTED)] if fit else [])
        self.residual_plot.say("" if fit else "Residuals come with a fit")


def _motion(curves: Curves, options: Options) -> dict[str, Any]:
    """What the drag script needs in order to move each channel as the fit would."""
    scaling, axes = Scaling.of(curves, options), Ordinates.of(curves)
    channels = {}
    for index, name in enumerate(curves.channels):
        y, right = scaling.y.of(index), name in axes.right
        channels[str(curves.all_channels.index(name))] = {
            "stretch": not y.log,
            "powers": [float(y.a_power), float(y.b_power)],
            "offset": axes.offset if right else 0,
            "gain": axes.gain if right else 1,
        }
    return {"stretch": curves.x_scale != "log", "tie": float(scaling.tie), "channels": channels}


def _all_linear(curves: Curves) -> bool:
    return all(curves.scale_of(name) == "linear" for name in curves.channels)


def _comparable(curves: Curves, table: pd.DataFrame) -> np.ndarray:
    """Residuals for one axis: in per cent, which beside a log channel is of a linear channel's range."""
    if _all_linear(curves):
        return table.residual.to_numpy()
    points = curves.to_frame()[curves.used]
    fractions = table.residual / table.channel.map(points.groupby("channel").y.agg(np.ptp))
    on_log = table.channel.map(curves.scale_of) == "log"
    return 100 * np.where(on_log, np.expm1(table.residual.where(on_log, 0)), fractions)
