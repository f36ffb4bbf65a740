"""The curve that a Fit predicts at any state, and tests of that on points that it has not seen."""

import math

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import Quantity
from mcwidgets.fit import Fit
from mcwidgets.formats.text import csv_bytes
from mcwidgets.io.exporting.exporter import render
from mcwidgets.io.exporting.names import file_name
from mcwidgets.io.exporting.spreadsheets import labelled
from mcwidgets.io.exporting.stretches import open_step_around
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.layers import Bands, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import INK, WARNING, state_colours
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_choices, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import band_series, label_axes, on_axes, state_series, thin, through_means
from mcwidgets.widgets.parts.text import Text, number
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace

from .law_source import LawSource
from .validation import Validation


class PredictionPanel(Panel):
    """The curve predicted at any state, with its 95% band, dashed where it extrapolates.

    The slider calls `Fit.predict`, and the result can be downloaded. *Leave this curve out and predict it*
    calls `Workspace.leave_out`, and *Test the bands on hidden points* calls `Fit.validate`. None of them
    changes the work.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    validation
        The test on hidden points. Its `table` is the result.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.PredictionPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-analysis")
        self._test: pd.DataFrame | None = None
        self.state = self.bind(widgets.FloatSlider(tooltip="Where to predict the curve"), self._slide)
        self.source = LawSource(self)
        self.curve = self.bind(
            widgets.Dropdown(description="curve", tooltip="The curve to leave out"), self._choose_curve
        )
        self.leave_out = self.button(
            "Leave this curve out and predict it", "Fit the other curves alone, then compare", self._leave_out
        )
        self.download = Download("Download", self._file, "Download the prediction as a CSV table")
        self.job = Job(self)
        self.validation = Validation(self)
        self.plot = Plot(240)
        self._context = self.plot.add(Lines, 1.2, 0.4)
        self.band = self.plot.add(Bands, 0.18)
        self.mean = self.plot.add(Lines, 2)
        self.extrapolated = self.plot.add(Lines, 2, line_style="dashed")
        self.withheld = self.plot.add(Dots, 7)
        self.result, self.notes = Text("mcw-result"), Text("mcw-hint")
        hint = Text(
            "mcw-hint",
            "The band holds 95% of new measurements. Dashed red marks extrapolation; the faint lines are "
            "the measured curves.",
            tip=TERMS["extrapolation"],
        )
        self.assemble(
            "Prediction",
            columns(form(self.result, bar(self.state)), self.plot),
            form(
                bar(self.source), self.notes, hint, bar(self.curve, self.leave_out, self.job), self.validation
            ),
            controls=[self.download],
        )

    def refresh(self) -> None:
        workspace, curves, fit = self.workspace, self.workspace.curves, self.workspace.current_fit
        numeric = not isinstance(curves.states[0], str)
        self.validation.refresh()
        if self.changed("data", curves):
            set_visible(self.state, numeric)
            if numeric:
                self._span_slider([float(state) for state in curves.states])
        if self.changed("problem", curves, workspace.options, workspace.locked, workspace.selected):
            self._test = None
            self.job.cancel()
        set_choices(self.curve, [(curves.label(state), state) for state in curves.states], workspace.selected)
        self.leave_out.disabled = self.job.running or not numeric
        if self.changed("test", id(self._test)) and self._test is not None and numeric:
            self.state.value = workspace.selected
        state = self._state()
        self.download.disabled = fit is None and self._test is None
        self.source.refresh()
        if self.changed(
            "prediction", fit, state, id(self._test), curves, self.source.value, workspace.snapshot().law
        ):
            for layer in (self.band, self.mean, self.extrapolated, self.withheld):
                layer.draw()
            self.result.text = self.notes.text = ""
            self.plot.say(
                "" if fit or self._test is not None else "A prediction needs a current fit: press Optimize"
            )
            self._draw_context(fit is not None or self._test is not None)
            if self._test is not None:
                self._draw_test(self._test)
            elif fit:
                self._predict(fit, state)
            self.plot.cover(self._context, self.mean, self.extrapolated, keep=True)

    def _predict(self, fit: Fit, state: State) -> None:
        law = self.source.law(fit)
        if law is None and (step := open_step_around(fit, state)):
            self.result.text = f"No prediction at {fit.curves.label(state)}"
            ends = " to ".join(map(fit.curves.label, step))
            self.notes.text = f"The step from {ends} is undetermined, so the shifts have no trend there."
            return
        prediction = fit.predict(state, law=law)
        self._draw_prediction(prediction, state)
        self.notes.text = " ".join(map(for_widgets, prediction.attrs["notes"]))

    def _span_slider(self, states: list[float]) -> None:
        low, high = states[0], states[-1]
        step = 10.0 ** math.floor(math.log10((high - low) / 50))
        # Some way beyond the data, but a time or a concentration stays positive.
        start = max(low - (high - low) / 5, low / 2 if low > 0 else -math.inf)
        start, end = step * math.ceil(start / step), step * math.ceil((high + (high - low) / 5) / step)
        with self.state.hold_trait_notifications():
            self.state.min, self.state.max, self.state.step = min(start, low), end, step
            self.state.value = step * round((low + high) / 2 / step)
        self.state.readout_format = f".{max(0, -round(math.log10(step)))}f"
        curves = self.workspace.curves
        self.state.description = Quantity(curves.state_noun, curves.state_quantity.unit).label

    def _draw_context(self, wanted: bool) -> None:
        curves = self.workspace.curves
        frame = curves.to_frame()[curves.used & wanted]
        series = []
        for _, rows in frame.groupby("channel"):
            x, y = on_axes(curves, rows)
            series += [through_means(one)._replace(name="") for one in state_series(curves, rows, x, y)]
        self._context.draw(series)
        label_axes(self.plot, curves)

    def _draw_prediction(self, prediction: pd.DataFrame, state: State) -> None:
        curves = self.workspace.curves
        bands, means, dashes = [], [], []
        for _, rows in prediction.sort_values("x").groupby("channel"):
            mean, band = band_series(curves, rows, INK)
            beyond = rows.extrapolated.to_numpy(dtype=bool)
            joined = np.convolve(beyond, np.ones(3))[1:-1] > 0  # so that the dashes meet the line
            bands.append(band._replace(colour=WARNING if beyond.all() else INK))
            means.append(mean._replace(y=np.where(beyond, np.nan, mean.y)))
            dashes.append(Series(mean.x, np.where(joined, mean.y, np.nan), WARNING))
        self.band.draw(bands)
        self.mean.draw(means)
        self.extrapolated.draw(dashes)
        beyond = prediction.extrapolated
        remark = ": extrapolated" if beyond.all() else ": partly extrapolated" if beyond.any() else ""
        self.result.text = f"Predicted at {curves.label(state)}{remark}"

    def _draw_test(self, test: pd.DataFrame) -> None:
        curves, state = self.workspace.curves, self.workspace.selected
        x, y = on_axes(curves, test, "measured")
        drawn = thin(x, y)
        self._draw_prediction(test.iloc[drawn], state)
        self.withheld.draw([Series(x[drawn], y[drawn], state_colours(curves)[state])])
        inside = test.measured.between(test.lower, test.upper).sum()
        self.result.text = (
            f"{curves.label(state)} predicted from the other curves: {inside} of {len(test)} points lie in "
            f"the band; typical (rms) error {number(100 * np.sqrt((test.error**2).mean()), '.1f')}%"
        )

    def _choose_curve(self, state: State) -> None:
        self.workspace.selected = state

    def _slide(self, state: float) -> None:
        # The page rounds the state of a test to the slider's step and sends it back. That is no slide.
        if abs(state - float(self.workspace.selected)) > 0.501 * self.state.step:
            self._test = None
        self.redraw()

    def _file(self) -> tuple[str, bytes]:
        name = file_name(self.workspace.name, "prediction.csv")
        if self._test is not None:
            return name, csv_bytes(labelled(self._test, self.workspace.curves))
        fit = self.workspace.current_fit
        law = self.source.law(fit) if fit else None
        return name, render(self.workspace, "csv", "prediction", state=self._state(), law=law)

    def _state(self) -> State:
        numeric = not isinstance(self.workspace.curves.states[0], str)
        return self.state.value if numeric and self._test is None else self.workspace.selected

    def _leave_out(self) -> None:
        workspace, state = self.workspace, self.workspace.selected
        self.job.start(lambda progress: workspace.leave_out(state, progress), self._keep)
        self.redraw()

    def _keep(self, test: pd.DataFrame) -> None:
        self._test = test
