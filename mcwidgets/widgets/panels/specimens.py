"""The specimens at one state, each to be seen and left out."""

import ipywidgets as widgets
import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.specimens import specimen_text
from mcwidgets.widgets.parts.layers import Dots, Lines, Series
from mcwidgets.widgets.parts.palette import MUTED, ramp
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_choices
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import label_axes, on_axes, thin
from mcwidgets.widgets.parts.script import Message, Script, page_id, static
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Workspace


class Switches(Script):
    _esm = static("link.js", "switches.js")


def has_specimens(curves: Curves) -> bool:
    return any(len(curves.specimens_at(state)) > 1 for state in curves.states)


class SpecimenPanel(Panel):
    """The specimens at the selected state, as they were measured.

    A specimen's box, or a click on its curve, calls `Workspace.exclude` or `Workspace.include` with
    `specimen`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.oven_aging().curves)
    >>> panel = mc.widgets.SpecimenPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.state = self.bind(widgets.Dropdown(tooltip="The curve whose specimens are shown"), self._select)
        self.switches = Switches(lambda message: self.act(self._toggle, message))
        self.plot = Plot(260, lambda message: self.act(self._toggle, message))
        self._lines, self.dots = self.plot.add(Lines, 1.2, 0.7), self.plot.add(Dots, 5)
        self.count = Text("mcw-result")
        hint = Text(
            "mcw-hint", "Point at a specimen to lift it. Click it to leave it out, or to bring it back."
        )
        self.assemble("Specimens", columns(form(bar(self.state, self.count), self.switches, hint), self.plot))

    def refresh(self) -> None:
        curves, state = self.workspace.curves, self.workspace.selected
        if not self.changed("specimens", curves, state):
            return
        self.state.description = curves.state_noun
        set_choices(self.state, [(curves.label(each), each) for each in curves.states], state)
        self._labels = curves.specimens_at(state)
        x, y = on_axes(curves, curves.to_frame())
        switches, lines, dots = [], [], []
        for number, (label, colour) in enumerate(zip(self._labels, ramp(len(self._labels)), strict=True)):
            own = _rows(curves, state, label)
            used = bool(curves.used[own].any())
            switches.append({"label": specimen_text(label), "colour": colour, "on": used})
            for channel in map(curves.all_channels.index, curves.channels):
                rows = np.flatnonzero(
                    own & (curves.channel_index == channel) & (curves.used if used else curves.usable)
                )
                rows = rows[thin(x[rows], y[rows])]
                dots.append(Series(x[rows], y[rows], colour if used else MUTED, f"points:{number}"))
                lines.append(dots[-1]._replace(name=f"line {channel}:{number}"))
        self._used = [bool(each["on"]) for each in switches]
        self.count.text = f"{sum(self._used)} of {len(switches)} specimens used"
        self.switches.group = self.plot.pointer.group = page_id(self)
        self.switches.content = {"switches": switches}
        self.plot.pointer.curves = {
            str(number): {"label": f"specimen {each['label']}", "free": [False, False]}
            for number, each in enumerate(switches)
        }
        label_axes(self.plot, curves)
        self._lines.draw(lines)
        self.dots.draw(dots)
        self.plot.cover(self.dots)

    def _select(self, state: State) -> None:
        self.workspace.selected = state

    def _toggle(self, message: Message) -> None:
        workspace, number = self.workspace, message["curve"]
        change = workspace.include if message.get("on", not self._used[number]) else workspace.exclude
        change(workspace.selected, specimen=self._labels[number])


def _rows(curves: Curves, state: State, label: State) -> np.ndarray:
    at_state = curves.state_index == curves.all_states.index(state)
    return at_state & (curves.specimens.index == curves.specimens.find(label))
