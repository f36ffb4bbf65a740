"""What Reveal shows: the score, each shift's error, WLF constants and a prediction."""

from collections.abc import Mapping

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets.teaching import Comparison
from mcwidgets.teaching.comparison import Z95
from mcwidgets.widgets.parts.layers import Bars, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, MUTED, WARNING
from mcwidgets.widgets.parts.panel import columns, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.shift_names import ShownShift

from . import report


class Results(widgets.VBox):
    """Empty while the answer is hidden. `score` is placed by the lesson, beside the master curve."""

    def __init__(self) -> None:
        self.score, self.key, self.shifts, self.wlf, self.prediction = (
            widgets.HTML().add_class("mcw-report") for _ in range(5)
        )
        self.plots: dict[str, ErrorPlot] = {}
        self._left = widgets.VBox()
        self._layout = [columns(self._left, self.shifts), columns(self.wlf, self.prediction)]
        super().__init__()
        self.add_class("mcw-results")

    def show(self, comparison: Comparison | None, shown: Mapping[str, ShownShift]) -> None:
        for part, html in (
            (self.score, report.score),
            (self.key, report.key),
            (self.shifts, lambda revealed: report.shifts(revealed, shown)),
            (self.wlf, report.wlf),
            (self.prediction, report.prediction),
        ):
            part.value = html(comparison) if comparison else ""
            set_visible(part, bool(part.value))
        if comparison and not self.plots:  # no earlier, as each figure delays the lesson's start
            self.plots = {shift: ErrorPlot() for shift in shown}
            self._left.children = [self.key, *self.plots.values()]
        for shift, plot in self.plots.items():
            plot.show(comparison, shift, shown)
        set_visible(self._left, any(plot.mine.series for plot in self.plots.values()))
        self.children = self._layout if comparison else []


class ErrorPlot(Plot):
    """How far each attempt and the optimizer are from the truth; without one, from the optimizer."""

    def __init__(self) -> None:
        super().__init__(230)
        self.zero, self.bars, self.automatic = self.add(Lines, 1), self.add(Bars, 2), self.add(Dots, 8)
        self.earlier, self.mine = self.add(Dots, 7, 0.4), self.add(Dots, 9)

    def show(self, comparison: Comparison | None, shift: str, shown: Mapping[str, ShownShift]) -> None:
        layers = self.bars, self.automatic, self.earlier, self.mine
        for layer in layers:
            layer.draw()
        if comparison is not None:
            self._draw(comparison, shift, shown)
        set_visible(self, bool(self.mine.series))
        self.cover(self.zero, *layers, margins=(0, 0.12))

    def _draw(self, comparison: Comparison, shift: str, shown: Mapping[str, ShownShift]) -> None:
        table, curves = report.as_shown(comparison, shown), comparison.fit.curves
        rows = table[table.parameter == shift]
        zero: pd.Series = rows[comparison.yardstick]
        if zero.isna().all():
            return
        places = np.arange(len(rows))
        self.x.describe(curves.state_quantity.name, names=[curves.label(state) for state in rows.state])
        self.y.describe(f"{shown[shift].name} − {report.YARDSTICKS[comparison.yardstick]}")
        self.zero.draw([Series([-0.5, len(rows) - 0.5], [0, 0], MUTED)])
        automatic, margin = rows.automatic - zero, Z95 * rows.automatic_std
        if automatic.notna().any():
            self.bars.draw([Series(places + 0.1, [automatic - margin, automatic + margin], ACCENT)])
            self.automatic.draw([Series(places + 0.1, automatic, ACCENT)])
        self.mine.draw([Series(places - 0.1, rows.by_hand - zero, WARNING)])
        earlier = (report.as_shown(one, shown).by_hand[rows.index] - zero for one in comparison.earlier)
        self.earlier.draw([Series(places - 0.18, errors, WARNING) for errors in earlier])
