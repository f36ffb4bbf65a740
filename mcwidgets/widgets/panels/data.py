"""The measured curves with their GP fits."""

import ipywidgets as widgets

from mcwidgets.widgets.parts.curve_plot import HEIGHT, CurvePlotPanel
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.kernel.closing import discard
from mcwidgets.widgets.parts.layers import Bands, Lines
from mcwidgets.widgets.parts.palette import state_colours
from mcwidgets.widgets.parts.panel import bar, set_visible
from mcwidgets.widgets.parts.points import Points, band_series, label_axes
from mcwidgets.widgets.parts.text import number, plain
from mcwidgets.workspace import Workspace


class DataPanel(CurvePlotPanel):
    """Each curve as it was measured, with the smooth curve (a Gaussian process) through it and its 95% band.

    It also gives the selected curve's hyperparameters. The noise floor calls `Workspace.set_options`, and the
    channel switches call `Workspace.exclude` and `Workspace.include`. *Exclude* and *Restore*, followed by a
    click or a box, call `Workspace.exclude_points` and `Workspace.include_points`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.DataPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, HEIGHT, ("Select", "Click a curve to select it"))
        self.bands = self.plot.add(Bands, 0.2)
        self.means = self.plot.add(Lines, 1.2)
        self.points = Points(self.plot)
        self.details = widgets.HTML().add_class("mcw-details")
        self.noise_floor = self.bind(
            widgets.FloatText(
                description="noise floor", step=0.001, tooltip="The least noise a curve is given"
            ),
            lambda value: workspace.set_options(noise_floor=value),
        )
        self.switches: dict[str, widgets.Checkbox] = {}
        self._channels = bar().add_class("mcw-switches")
        self._fold = widgets.VBox([bar(self.noise_floor), self.details]).add_class("mcw-fold")
        set_visible(self._fold, False)
        more = widgets.ToggleButton(
            description="Hyperparameters", tooltip="How smooth and how noisy the selected curve's GP finds it"
        )
        self.more = self.bind(more, lambda on: set_visible(self._fold, on))
        self.heading.tooltip = TERMS["GP"]
        self.add_class("mcw-data")
        foot = bar(self._channels, self.more).add_class("mcw-head")
        self.assemble("Data and GP fits", self.plot, foot, self._fold, controls=[self.show_all, self.tool])

    def refresh(self) -> None:
        workspace, curves = self.workspace, self.workspace.curves
        if self.changed("data", id(curves.x), curves.x_scale, curves.y_scale):
            self.forget_zoom()
            self._make_switches()
        for channel, switch in self.switches.items():
            switch.value = channel in curves.channels
        study = workspace.study
        self.noise_floor.value = study.noise_floor
        shown = curves, workspace.options, workspace.hidden
        if self.changed("points", *shown):
            label_axes(self.plot, curves)
            self.points.draw(curves, curves.to_frame(), workspace.hidden)
            self.plot.name_curves(curves)
            self.frame()
        self.points.highlight(curves, workspace.selected)
        if not self.gps_ready():
            return
        if self.changed("fits", *shown):
            self._draw_fits()
        if self.changed("selection", *shown, workspace.selected):
            self._describe_selection()

    def frame(self) -> None:
        self.plot.cover(*self.points.layers, self.points.excluded)

    def _draw_fits(self) -> None:
        curves, colours = self.workspace.curves, state_colours(self.workspace.curves)
        means, bands = [], []
        for (state, channel), rows in self.workspace.study.curve_fits().groupby(
            ["state", "channel"], sort=False
        ):
            if state not in self.workspace.hidden:
                name = f"fit {curves.all_channels.index(channel)}:{curves.all_states.index(state)}"
                mean, band = band_series(curves, rows, colours[state])
                means.append(mean._replace(name=name))
                bands.append(band._replace(name=name))
        self.means.draw(means)
        self.bands.draw(bands)

    def _describe_selection(self) -> None:
        curves, state = self.workspace.curves, self.workspace.selected
        table = self.workspace.study.hyperparameters()
        table = table[table.state == state].drop(columns="state").set_index("channel")
        names = dict(zip(curves.all_channels, (y.name for y in curves.y_quantities), strict=True))
        # A table, whose height never depends on the numbers: a plot below must not move as a drag begins.
        rows = [[curves.label(state), *(name.replace("_", " ") for name in table.columns)]]
        rows += [
            [names[channel] * (len(names) > 1), *map(number, values)]
            for channel, *values in table.itertuples()
        ]
        cells = ("".join(f"<td>{plain(text)}</td>" for text in row) for row in rows)
        self.details.value = f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"

    def _make_switches(self) -> None:
        curves = self.workspace.curves
        channels = list(zip(curves.all_channels, curves.y_quantities, strict=True))
        old = self.switches
        self.switches = {
            key: self._switch(key, quantity.name) for key, quantity in channels if len(channels) > 1
        }
        self._channels.children = list(self.switches.values())
        discard(old)

    def _switch(self, channel: str, name: str) -> widgets.Checkbox:
        workspace = self.workspace
        box = widgets.Checkbox(
            description=f"use {name}", tooltip="Include this channel in the fit", indent=False
        )
        return self.bind(
            box, lambda on: (workspace.include if on else workspace.exclude)(None, channel=channel)
        )
