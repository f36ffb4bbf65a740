"""A test of the bands on points that are hidden from the fit, made only when it is asked for."""

import ipywidgets as widgets
import pandas as pd

from mcwidgets.fit import Fit
from mcwidgets.io.exporting.error_bars import validation_lines
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.panel import Panel, bar
from mcwidgets.widgets.parts.text import Text


class Validation(widgets.VBox):
    """A part of a panel, which calls `refresh`. `table` is the current Fit's `validate()`, or None."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._fit: Fit | None = None
        self.table: pd.DataFrame | None = None
        self.start = panel.button(
            "Test the bands on hidden points",
            "Hide measured points, fit again, and predict them. It takes up to 20 fits",
            self._start,
        )
        self.job = Job(panel)
        self.result, self.details = Text("mcw-result"), Text("mcw-cause")
        super().__init__([bar(self.start, self.job), self.result, self.details])
        self.add_class("mcw-validation")

    def refresh(self) -> None:
        fit = self._panel.workspace.current_fit
        if fit is not self._fit:
            self._fit, self.table = fit, None
            self.job.cancel()
        self.start.disabled = fit is None or self.job.running
        lines = [""] if fit is None or self.table is None else validation_lines(self.table, fit.curves)
        self.result.text, self.details.text = lines[0], "\n".join(lines[1:])

    def _start(self) -> None:
        if self._fit is not None and not self.job.running:  # a double click
            self.job.start(self._fit.validate, self._keep)
            self._panel.redraw()

    def _keep(self, table: pd.DataFrame) -> None:
        self.table = table
