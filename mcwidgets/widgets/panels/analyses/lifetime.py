"""How long until the curve at a service state reaches a threshold."""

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
from mcwidgets.widgets.parts.layers import Bands, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_choices, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.script import Message
from mcwidgets.widgets.parts.text import Text, rounded
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace

from .law_source import LawSource

_HINT = (
    "Drag in the plot to set the threshold. The bar is the 95% interval for the mean curve; single specimens "
    "scatter more widely, as the band shows."
)


def has_lifetime(curves: Curves) -> bool:
    return curves.x_kind in ("time", "other") and not isinstance(curves.states[0], str)


class LifetimePanel(Panel):
    """`Fit.lifetime` for a threshold that is dragged or typed. `lifetime` is its result, or None.

    It takes no room where x is a frequency or a rate, or the states are text.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.lifetime: pd.Series | None = None
        self.service, self.threshold = self.bind(widgets.FloatText()), self.bind(widgets.FloatText())
        self.channel = self.bind(widgets.Dropdown(description="of"))
        self.source = LawSource(self, extrapolating=True)
        self.plot = Plot(300, lambda message: self.act(self._drop, message))
        self.plot.pointer.tool = "level"
        self.plot.add_class("mcw-lifetime")
        self.band, self.mean = self.plot.add(Bands, 0.16), self.plot.add(Lines, 2)
        self._level, self.interval = self.plot.add(Lines, 1.5), self.plot.add(Lines, 7, 0.5)
        self.marker = self.plot.add(Dots, 11)
        self.result, self.notes = Text("mcw-result"), Text("mcw-cause")
        choices = bar(self.service, self.source), bar(self.threshold, self.channel)
        self.assemble(
            "Lifetime", columns(form(*choices, self.result, self.notes, Text("mcw-hint", _HINT)), self.plot)
        )

    def refresh(self) -> None:
        workspace, curves, fit = self.workspace, self.workspace.curves, self.workspace.current_fit
        set_visible(self, has_lifetime(curves))
        if not has_lifetime(curves):
            return
        self.source.refresh()
        self._describe(curves)
        choices = self.service.value, self.threshold.value, self.channel.value, self.source.value
        if not self.changed("lifetime", fit, workspace.snapshot().law, *choices):
            return
        self.lifetime, self.result.text, self.notes.text = None, "", ""
        for layer in (self.band, self.mean, self._level, self.interval, self.marker):
            layer.draw()
        try:
            if fit is not None:
                # A reference that is cut off has neither a law nor a master curve, and plays no part here.
                fit = fit.from_best_reference() if fit.undetermined else fit
                law = self.source.law(fit)
                self._draw_curve(fit, law)
                self._draw_lifetime(fit, law)
        except DataError as error:  # a refusal is an answer here, and stays until its cause goes
            self.result.text, self.notes.text = "No lifetime", for_widgets(str(error))
        idle = "Nothing to draw" if fit else "A lifetime needs a current fit: press Optimize"
        self.plot.say("" if self.mean.series else idle)

    def _describe(self, curves: Curves) -> None:
        set_choices(self.channel, [(name, name) for name in curves.channels])
        set_visible(self.channel, len(curves.channels) > 1)
        index = curves.all_channels.index(self.channel.value)
        y, state, scale = curves.y_quantities[index], curves.state_quantity, curves.y_scales[index]
        if self.changed("states", id(curves.x)):
            self.service.value = curves.states[0]
        if self.changed("channel", id(curves.x), index):
            measured = to_axis(curves.y[curves.used & (curves.channel_index == index)], scale)
            self._set_threshold((measured.min() + measured.max()) / 2, scale)
        self.service.description = Quantity(f"service {state.name}", state.unit).label
        self.threshold.description = Quantity("threshold", y.unit).label
        self.plot.x.describe(curves.x_quantity.label, curves.x_scale)
        self.plot.y.describe(y.label, scale)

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

    def _draw_lifetime(self, fit: Fit, law: ShiftLaw | None) -> None:
        curves, state, threshold = fit.curves, self.service.value, self.threshold.value
        self.lifetime = found = fit.lifetime(threshold, state, law, self.channel.value)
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

    def _set_threshold(self, position: float, scale: str) -> None:
        self.threshold.value = float(f"{10**position if scale == 'log' else position:.3g}")

    def _drop(self, message: Message) -> None:
        if self.mean.series:
            self._set_threshold(message["y"], self.plot.y.kind)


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
