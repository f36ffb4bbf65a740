"""How long until the curve at a service state reaches a threshold."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity, aT_sign
from mcwidgets.curves.units import everyday_unit
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.stretches import master_stretches
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.layers import Bands, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_choices, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.script import Message
from mcwidgets.widgets.parts.text import Text, rounded
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.analyses.lifetime import LifetimeChoice, has_lifetime, linked

from .law_source import LawSource

_HINT = (
    "Drag in the plot to set the threshold. The bar is the 95% interval for the mean curve; single specimens "
    "scatter more widely, as the band shows."
)


class LifetimePanel(Panel):
    """The time to reach a threshold at a service state, with its interval and how far it extrapolates.

    Until a lifetime is set, it shows a proposal. Dragging or typing the threshold, changing the state, and
    *Add to the report* call `Workspace.set_lifetime`, and *Remove* drops it. The panel takes no room where x
    is a frequency or a rate, or the states are text.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    lifetime : pandas.Series or None
        The lifetime that is shown, as from `Fit.lifetime`.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.oven_aging().curves)
    >>> panel = mc.widgets.LifetimePanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-analysis")
        self.lifetime: pd.Series | None = None
        self._shown: LifetimeChoice  # the Workspace's, a proposal, or one that the Workspace has refused
        self.service = self.bind(
            widgets.FloatText(tooltip="The condition in which the part is used"),
            lambda state: self._set(state=state),
        )
        self.threshold = self.bind(
            widgets.FloatText(tooltip=TERMS["threshold"]),
            lambda y: self._set(y=y),
        )
        self.channel = self.bind(
            widgets.Dropdown(description="of", tooltip="The measured quantity that has this threshold"),
            lambda channel: self._set(channel=channel, y=self._middle(channel)),
        )
        self.source = LawSource(self, lambda name: self._set(law=name or None))
        self.keep = self.button("Add to the report", "It is then saved with your work too", self._set)
        self.remove = self.button(
            "Remove",
            "Take the lifetime out of the report and the saved work",
            lambda: workspace.set_lifetime(None),
        )
        self.plot = Plot(240, lambda message: self.act(self._drop, message))
        self.plot.pointer.tool = "level"
        self.plot.add_class("mcw-lifetime")
        self.band, self.mean = self.plot.add(Bands, 0.16), self.plot.add(Lines, 2)
        self._level, self.interval = self.plot.add(Lines, 1.5), self.plot.add(Lines, 7, 0.5)
        self.marker = self.plot.add(Dots, 11)
        self.result = Text("mcw-result", tip=TERMS["lifetime"])
        self.notes = Text("mcw-cause", tip=f"σ: {TERMS['σ']}.\nχ²/dof: {TERMS['χ²/dof']}.")
        self.assemble(
            "Lifetime",
            columns(form(self.result, bar(self.service, self.threshold, self.channel)), self.plot),
            form(bar(self.source), self.notes, Text("mcw-hint", _HINT)),
            controls=[self.keep, self.remove],
        )

    def refresh(self) -> None:
        now, fit = self.workspace.snapshot(), self.workspace.current_fit
        curves = now.curves
        set_visible(self, has_lifetime(curves))
        if not has_lifetime(curves):
            return
        if self.changed("choice", now.lifetime, id(curves.x), curves.channels):
            first = curves.channels[0]
            self._shown = now.lifetime or LifetimeChoice(self._middle(first), curves.states[0], "auto", first)
        law = self._shown.shift_law(now)
        self.source.refresh(law.name if law else "")
        self._describe(curves)
        if self.changed("lifetime", fit, self._shown, law):
            self._draw(fit)
        set_visible(self.keep, self._shown != now.lifetime and self.lifetime is not None)
        set_visible(self.remove, now.lifetime is not None)

    def _set(self, **changes: Any) -> None:
        self._shown = wanted = replace(self._shown, **changes)
        try:
            self.workspace.set_lifetime(**vars(wanted))
        except DataError:  # it stays in the controls, and `_draw` says why it has no answer
            self.redraw()

    def _drop(self, message: Message) -> None:
        if self.mean.series:
            self._set(y=_threshold(message["y"], self.plot.y.kind))

    def _middle(self, channel: str) -> float:
        curves = self.workspace.snapshot().curves
        index = curves.all_channels.index(channel)
        measured = to_axis(curves.y[curves.used & (curves.channel_index == index)], curves.y_scales[index])
        return _threshold((measured.min() + measured.max()) / 2, curves.y_scales[index])

    def _describe(self, curves: Curves) -> None:
        shown = self._shown
        channels = dict.fromkeys([*curves.channels, shown.channel])
        set_choices(self.channel, [(name, name) for name in channels], shown.channel)
        set_visible(self.channel, len(channels) > 1)
        index = curves.all_channels.index(shown.channel)
        y = curves.y_quantities[index]
        self.service.value, self.threshold.value = shown.state, shown.y
        self.service.description = Quantity(f"service {curves.state_noun}", curves.state_quantity.unit).label
        self.threshold.description = Quantity("threshold", y.unit).label
        self.plot.x.describe(curves.x_quantity.label, curves.x_scale)
        self.plot.y.describe(y.label, curves.y_scales[index])

    def _draw(self, fit: Fit | None) -> None:
        now = self.workspace.snapshot()
        self.lifetime, self.result.text, self.notes.text = None, "", ""
        for layer in (self.band, self.mean, self._level, self.interval, self.marker):
            layer.draw()
        try:
            if fit is not None:
                self._draw_curve(linked(fit), self.source.law(linked(fit)))
                self._draw_lifetime(self._shown.answer(fit, now), fit.curves)
        except DataError as error:  # a refusal is an answer here, and stays until its cause goes
            earlier = " The report keeps the last one." * (now.lifetime not in (None, self._shown))
            self.result.text, self.notes.text = f"No lifetime.{earlier}", for_widgets(str(error))
        idle = "Nothing to draw" if fit else "A lifetime needs a current fit: press Optimize"
        self.plot.say("" if self.mean.series else idle)

    def _draw_curve(self, fit: Fit, law: ShiftLaw | None) -> None:
        """The whole master curve, as it would be measured in service."""
        state, channel, shifts = self.service.value, self.channel.value, fit.shifts
        log10_a = (
            law(state) * aT_sign(fit.curves.x_kind) if law else np.interp(state, shifts.state, shifts.log10_a)
        )
        means, bands = [], []
        for stretch in (band for band in master_stretches(fit) if band.channel.iloc[0] == channel):
            table = fit.predict(state, stretch.x / 10**log10_a, law=law)
            table = table[table.channel == channel]
            x = to_axis(table.x, self.plot.x.kind)
            y = to_axis([table.y, table.lower, table.upper], self.plot.y.kind)
            means.append(Series(x, y[0], INK))
            bands.append(Series(x, y[1:], INK))
        self.mean.draw(means)
        self.band.draw(bands)
        self.plot.cover(self.mean)
        level = to_axis([self.threshold.value] * 2, self.plot.y.kind)
        self._level.draw([Series(self.plot.x.limits, level, ACCENT)])

    def _draw_lifetime(self, found: pd.Series, curves: Curves) -> None:
        self.lifetime, state, threshold = found, self._shown.state, self._shown.y
        value, lower, upper = found[["value", "lower", "upper"]]
        level, (left, right) = to_axis([threshold] * 2, self.plot.y.kind), self.plot.x.limits
        ends = np.where(np.isnan(placed := to_axis([lower, upper], curves.x_scale)), [left, right], placed)
        self.interval.draw([Series(ends.clip(left, right), level, ACCENT)])
        self.marker.draw([Series(to_axis([value], curves.x_scale), level[:1], ACCENT)])
        unit, size = everyday_unit(value, curves.x_quantity.unit)
        interval = _interval(lower / size, upper / size)
        self.result.text = (
            f"{rounded(value / size)} {unit}".strip() + f" at {curves.label(state)} (95%: {interval})"
        )
        self.notes.text = "\n".join(map(for_widgets, found.attrs["notes"]))


def _threshold(position: float, scale: str) -> float:
    return float(f"{10**position if scale == 'log' else position:.3g}")


def _interval(lower: float, upper: float) -> str:
    has_lower, has_upper = np.isfinite(lower) and lower != 0, np.isfinite(upper)
    if has_lower and has_upper:
        return f"{rounded(lower)} to {rounded(upper)}"
    return (
        f"at least {rounded(lower)}"
        if has_lower
        else f"at most {rounded(upper)}"
        if has_upper
        else "unbounded"
    )
