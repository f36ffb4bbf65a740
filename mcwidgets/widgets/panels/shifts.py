"""Shift factors against state, with error bars and a shift law."""

from collections.abc import Sequence
from typing import Literal

import ipywidgets as widgets

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import LawChoice, constants, scope
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.choices import LawName
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import aT_sign
from mcwidgets.io.exporting.stretches import law_stretches
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.layers import Bands, Bars, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK, MUTED, PAPER, WARNING, state_colours
from mcwidgets.widgets.parts.panel import Panel, set_choices, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.readouts import Readouts, shifts_in_use
from mcwidgets.widgets.parts.script import Message
from mcwidgets.widgets.parts.shift_names import shown_shift
from mcwidgets.widgets.parts.text import Text
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace

from .budget import Budget

HEIGHT = 250


class ShiftPanel(Panel):
    """The shifts ± σ against the state, with the chosen law, its band and its residuals.

    A point is open where it has no σ, as the Fit is stale or leaves it undetermined, and the line is dashed
    across a bridged step. The menu of laws, and a drag across the plot for a range, call `Workspace.set_law`.
    Below, a chart divides each σ among its sources, and the fields for the instrument's errors call
    `Workspace.set_options` with `instrument`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    budget
        The chart of sources, with those fields.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.ShiftPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.shift = self.bind(widgets.Dropdown(tooltip="Which shift factor to plot"))
        self.law = self.bind(widgets.Dropdown(description="law", tooltip=TERMS["law"]), self._choose_law)
        self.all_states = self.button(
            "Whole range", "Fit the law to every curve", lambda: workspace.set_law(self.law.value)
        )
        self.plot = Plot(HEIGHT, lambda message: self.act(self._on_gesture, message))
        self.range = self.plot.add(Bands, 0.1)
        self.band, self.curve = self.plot.add(Bands, 0.16), self.plot.add(Lines, 1.4)
        self.bridges = self.plot.add(Lines, 2, line_style="dashed")
        self._halo = self.plot.add(Dots, 17, 0.28)
        self.bars, self.dots = self.plot.add(Bars, 1.6), self.plot.add(Dots, 8)
        self._holes = self.plot.add(Dots, 5)
        # The selected point has layers of its own, so that a drag sends nothing else.
        self.selected_dot, self._selected_hole = self.plot.add(Dots, 8), self.plot.add(Dots, 5)
        self.residual_plot = Plot(100)
        self.residual_plot.y.describe("residual")
        self._zero = self.residual_plot.add(Lines, 1)
        self._residual_bars, self.residuals = (
            self.residual_plot.add(Bars, 1.6),
            self.residual_plot.add(Dots, 6),
        )
        self.constants, self.remarks = Text("mcw-result"), Text("mcw-hint")
        self.key = Text("mcw-hint")
        self.budget = Budget(self)
        body = (self.constants, self.plot, self.residual_plot, self.key, self.remarks)
        controls = [self.shift, self.all_states, self.law]
        self.add_class("mcw-shifts")
        self.assemble("Shift factors", widgets.VBox(body), self.budget, controls=controls)

    def refresh(self) -> None:
        workspace, curves, fit = self.workspace, self.workspace.curves, self.workspace.current_fit
        shifts = shifts_in_use(workspace)
        if self.changed("choices", curves, shifts, workspace.shows_a):
            set_choices(self.shift, [(shown_shift(workspace, shift).name, shift) for shift in shifts])
            set_visible(self.shift, len(shifts) > 1)
            names = [str(state) for state in curves.all_states] if isinstance(curves.states[0], str) else ()
            for plot in (self.plot, self.residual_plot):
                plot.x.describe(curves.state_quantity.label, names=names)
            self.plot.name_curves(curves)
            laws = [(form.title, name) for name, form in FORMS.items() if LawChoice(name).suits(curves)]
            set_choices(self.law, [("none", ""), *laws])
        shift = self.shift.value
        now = workspace.snapshot()
        choice = now.law if shift == "log10_a" else None
        self.law.value = now.law.name if now.law else ""
        set_visible(self.law, shift == "log10_a")
        set_visible(self.all_states, bool(choice and choice.between))
        self.plot.pointer.tool = "range" if choice else "pick"
        self.plot.y.describe(shown_shift(workspace, shift).name)
        if self.changed("fit", fit):
            self._readouts = Readouts(fit)
        # In mid-drag there is no law: it would be the one of the shifts that the drag began from.
        passing = workspace.values != now.values
        if self.changed("law", choice, choice and now, passing, workspace.shows_a):
            self._draw_law(choice, *((None, "") if passing or not choice else now.fitted_law))
        self._draw_shifts(shift)
        layers = (self.dots, self.selected_dot, self.bars, self.curve)
        self.plot.cover(*layers, margins=(0.05, 0.1), keep=fit is None, passing=workspace.previewing)
        self.residual_plot.x.show(*self.plot.x.limits)
        self._draw_range(choice)
        self.budget.refresh()

    def _choose_law(self, name: LawName | Literal[""]) -> None:
        before = self.workspace.snapshot().law
        self.workspace.set_law(name or None, before.between if before else None)

    def _on_gesture(self, message: Message) -> None:
        if message["event"] == "pick":
            return self.pick(message)
        low, high = message["limits"][:2]
        inside = [float(state) for state in self.workspace.curves.states if low <= float(state) <= high]
        self.workspace.set_law(self.law.value, (inside[0], inside[-1]) if inside else (low, high))

    def _draw_range(self, choice: LawChoice | None) -> None:
        if choice is None or choice.between is None:
            return self.range.draw()
        (left, right), (bottom, top), (low, high) = self.plot.x.limits, self.plot.y.limits, choice.between
        room = 0.015 * (right - left)  # so that the end points are seen to be inside
        ends = [left if low is None else low - room, right if high is None else high + room]
        self.range.draw([Series(ends, [[bottom] * 2, [top] * 2], ACCENT)])

    def _draw_shifts(self, shift: str) -> None:
        workspace, states = self.workspace, self.workspace.curves.states
        sign = shown_shift(workspace, shift).sign
        values = [sign * workspace.values[shift, state] for state in states]
        dots, bars = self._series(states, values, [self._readouts.std((shift, state)) for state in states])
        self.bars.draw(bars)
        ends = [[dots[states.index(state)] for state in pair] for pair in self._readouts.bridges]
        self.bridges.draw([Series(one.x + other.x, one.y + other.y, WARNING) for one, other in ends])
        self.key.text = "Dashed: a bridged step, across a gap between the curves." * bool(ends)
        holes = [
            Series(dot.x, dot.y, PAPER)
            if self._readouts.fit is None or self._readouts.is_undetermined((shift, state))
            else Series([], [], PAPER)
            for dot, state in zip(dots, states, strict=True)
        ]
        selected = states.index(workspace.selected)
        self._halo.draw([dots[selected]._replace(name="")])
        self.selected_dot.draw([dots.pop(selected)])
        self._selected_hole.draw([holes.pop(selected)])
        self.dots.draw(dots)
        self._holes.draw(holes)

    def _series(
        self, states: Sequence[State], values: Sequence[float], stds: Sequence[float]
    ) -> tuple[list[Series], list[Series]]:
        curves, colours = self.workspace.curves, state_colours(self.workspace.curves)
        dots, bars = [], []
        for state, value, std in zip(states, values, stds, strict=True):
            curve = curves.all_states.index(state)
            x = [curve if isinstance(state, str) else state]
            dots.append(Series(x, [value], colours[state], f"points:{curve}"))
            if std > 0:
                bars.append(Series(x, [[value - std], [value + std]], colours[state]))
        return dots, bars

    def _draw_law(self, choice: LawChoice | None, law: ShiftLaw | None, problem: str) -> None:
        set_visible(self.residual_plot, bool(choice))
        self.plot.stack(bool(choice), HEIGHT - 90 * bool(choice))
        self.residual_plot.say("" if law else "No law fitted")
        if law is None:
            for layer in (self.band, self.curve, self.residuals, self._residual_bars, self._zero):
                layer.draw()
            self.constants.text, self.remarks.text = "", for_widgets(problem)
            return
        bands = law_stretches(law, self.workspace.current_fit)
        sign = shown_shift(self.workspace, "log10_a").sign * aT_sign(self.workspace.curves.x_kind)
        self.curve.draw([Series(band.state, sign * band.log10_aT, INK) for band in bands])
        bands = [band for band in bands if band.lower.notna().any()]
        self.band.draw([Series(band.state, [sign * band.lower, sign * band.upper], INK) for band in bands])
        self._draw_residuals(law, sign)
        self.constants.text = "  ·  ".join(constants(law)).replace("-", "−")
        lines = [scope(law, self.workspace.curves), law.equation, *map(for_widgets, law.notes)]
        advice = f"Drag across the plot to fit the law to a range of {self.workspace.curves.state_noun}s."
        self.remarks.text = "\n".join([*lines, advice])

    def _draw_residuals(self, law: ShiftLaw, sign: int) -> None:
        table = law.residuals
        dots, bars = self._series(list(table.state), list(sign * table.residual), list(table["std"]))
        self.residuals.draw(dots)
        self._residual_bars.draw(bars)
        self._zero.draw([Series([table.state.min(), table.state.max()], [0, 0], MUTED)])
        reach = (table.residual.abs() + table["std"]).max()
        self.residual_plot.y.around_zero(reach)
