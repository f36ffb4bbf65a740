"""The selected curve's loss against its shift."""

import ipywidgets as widgets

from mcwidgets.widgets.parts.loss_plot import LossPlot
from mcwidgets.widgets.parts.palette import state_colours
from mcwidgets.widgets.parts.panel import Panel, set_choices, set_visible
from mcwidgets.widgets.parts.readouts import shifts_in_use
from mcwidgets.widgets.parts.shift_names import shown_shift
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.snapshot import SHIFTS

from .shifts import HEIGHT


class LandscapePanel(Panel):
    """The optimizer's cost against the selected curve's shift, with a marker that follows a drag.

    The cost is that of the curve against its neighbour toward the reference; with the joint method, on the
    first channel. A narrow valley means a well-determined shift.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.LandscapePanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.shift = self.bind(widgets.Dropdown(tooltip="Which shift to vary"))
        self.plot = LossPlot(workspace, HEIGHT)
        hint = Text(
            "mcw-hint",
            "The lower the cost, the better this curve lies on its neighbour toward the reference.",
        )
        self.assemble("Selected curve", self.plot, hint, controls=[self.shift])

    def refresh(self) -> None:
        workspace, curves, state = self.workspace, self.workspace.curves, self.workspace.selected
        shifts = shifts_in_use(workspace)
        if self.changed("choices", curves, shifts, workspace.shows_a):
            set_choices(self.shift, [(shown_shift(workspace, shift).name, shift) for shift in shifts])
            set_visible(self.shift, len(shifts) > 1)
        key = (self.shift.value, state)
        self.heading.text = f"Selected curve: {curves.label(state)}"
        shown = shown_shift(workspace, key[0])
        self.plot.x.describe(shown.name)
        if not self.gps_ready():
            self.plot.say("Loading…")
            return
        others = {other: value for other, value in workspace.values.items() if other != key}
        if self.changed("landscape", curves, workspace.options, key, others, workspace.previewing, shown):
            adjustable = key in workspace.study.keys
            self.plot.draw(
                workspace.study.landscape(key, workspace.values) if adjustable else None, shown.sign
            )
            reason = "The reference stays put" if state == workspace.reference else "This shift is not free"
            self.plot.say("" if adjustable else reason)
        follows = {"curve": curves.all_states.index(state), "axis": SHIFTS.index(key[0]), "sign": shown.sign}
        self.plot.mark(
            shown.sign * workspace.values[key], state_colours(curves)[state], follows, workspace.previewing
        )
