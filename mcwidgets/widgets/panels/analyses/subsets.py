"""How the estimate of a shared parameter sharpens as curves are added."""

from dataclasses import replace

import ipywidgets as widgets
import pandas as pd

from mcwidgets.subsets import subset_estimates
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.layers import Bands, Bars, Dots, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_choices, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.readouts import parameter_name
from mcwidgets.widgets.parts.text import Text, with_error
from mcwidgets.workspace import Workspace


class SubsetPanel(Panel):
    """How the estimate of a shared parameter settles as more curves are used.

    *Fit subsets* runs `subset_estimates` with the Workspace's options, and changes nothing in the work.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    estimates : pandas.DataFrame or None
        The result.

    Examples
    --------
    >>> example = mc.datasets.emulsion_like()
    >>> workspace = mc.Workspace(example.curves, **example.options)
    >>> panel = mc.widgets.SubsetPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-analysis")
        self.estimates: pd.DataFrame | None = None
        self.parameter = self.bind(
            widgets.Dropdown(description="parameter", tooltip="A value that all curves share")
        )
        self.start = self.button("Fit subsets", "Fit subsets of the curves, of every size", self._start)
        self.job = Job(self)
        self.plot = Plot(240)
        self.plot.x.describe("number of curves")
        self._spread, self.bars = self.plot.add(Bands, 0.12), self.plot.add(Bars, 1.8)
        self.dots = self.plot.add(Dots, 9)
        self.result = Text("mcw-result")
        hint = Text(
            "mcw-hint",
            "Points and bars: the subsets' mean estimate and its standard error σ. Band: their scatter.",
            tip=TERMS["σ"],
        )
        side = form(self.result, bar(self.parameter, self.start, self.job))
        self.assemble("How the estimate sharpens", columns(side, self.plot), hint)

    def refresh(self) -> None:
        workspace = self.workspace
        names = [key for key in workspace.values if isinstance(key, str)]
        set_choices(self.parameter, [(parameter_name(name), name) for name in names])
        set_visible(self.parameter, len(names) > 1)
        if self.changed(
            "problem", workspace.curves, replace(workspace.options, reference=None), self.parameter.value
        ):
            self.estimates = None
            self.job.cancel()
        self.start.disabled = self.job.running or not names
        self.plot.y.describe(parameter_name(self.parameter.value or ""))
        table = self.estimates
        if table is None:
            idle = (
                "Press Fit subsets"
                if names
                else "This needs a value that all curves share, such as a background"
            )
            self.plot.say("Fitting…" if self.job.running else idle)
            self.result.text = ""
            for layer in (self._spread, self.bars, self.dots):
                layer.draw()
            return
        self.plot.say()
        self.result.text = "\n".join(
            f"{row.curves} curves: {with_error(row.value, row.std)}"
            for row in table.iloc[[0, -1]].drop_duplicates().itertuples()
        )
        self.plot.x.describe(
            "number of curves", names=[str(count) for count in range(table.curves.max() + 1)]
        )
        self.dots.draw([Series(table.curves, table.value, ACCENT)])
        self.bars.draw(
            [Series(table.curves, [table.value - table["std"], table.value + table["std"]], ACCENT)]
        )
        self._spread.draw(
            [Series(table.curves, [table.value - table.spread, table.value + table.spread], INK)]
        )
        self.plot.cover(self.dots, self.bars, self._spread)

    def _start(self) -> None:
        curves, name = self.workspace.curves, self.parameter.value
        options = {key: value for key, value in vars(self.workspace.options).items() if key != "reference"}
        self.job.start(
            lambda progress: subset_estimates(curves, name, **options, progress=progress), self._keep
        )
        self.redraw()

    def _keep(self, estimates: pd.DataFrame) -> None:
        self.estimates = estimates
