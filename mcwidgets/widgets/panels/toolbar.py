"""The reference, the buttons that run and undo, and one line on how things stand."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets

from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.jobs import stage_html
from mcwidgets.widgets.parts.kernel.runner import Runner
from mcwidgets.widgets.parts.panel import Panel, bar, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Workspace

from .findings import RemedyButton, verdict_html
from .misfit import MisfitMeter

OTHER = object()  # the choice of a reference that was not measured


class Toolbar(Panel):
    """The reference and the main buttons; below them, the progress or the verdict, and the misfit.

    *Optimize* runs as `Workspace.optimize` does if a curve was dragged, and otherwise as `Workspace.auto`,
    which *Search afresh* always does. The reference calls `Workspace.set_reference`. *Stop*, *Undo*, *Redo*
    and *Reset* call the Workspace's methods of those names.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.
    extras
        Widgets to place after the buttons.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.Toolbar(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace, *, extras: Sequence[widgets.Widget] = ()) -> None:
        super().__init__(workspace)
        self.summary, runner = Text("mcw-title"), Runner(self, self._report)
        self.reference = self.bind(
            widgets.Dropdown(description="reference", tooltip=TERMS["reference"]), self._choose_reference
        )
        between = widgets.FloatText(tooltip="A reference between the measured ones")
        self.between = self.bind(between, workspace.set_reference)
        self.optimize = self.button(
            "Optimize",
            "Find the best shifts, starting from any curves that you have dragged. Locks hold",
            lambda: runner.run(not workspace.dragged),
        )
        self.optimize.button_style = "primary"
        self.auto = self.button(
            "Search afresh",
            "Search all shifts, wherever the curves are now. Locks hold",
            lambda: runner.run(True),
        )
        self.stop = self.button("Stop", "Stop, and keep the curves where they are", workspace.stop)
        self.undo = self.button("Undo", "Take back the last change (Ctrl+Z)", workspace.undo)
        self.redo = self.button("Redo", "Make the change again (Ctrl+Y)", workspace.redo)
        self.reset = self.button("Reset", "Put every unlocked curve back", workspace.reset)
        self.status = Text("mcw-meter").add_class("mcw-status")
        self.remedy = RemedyButton(self, runner)
        buttons = bar(self.optimize, self.auto, self.undo, self.redo, self.reset)
        head = bar(self.summary, bar(self.reference, self.between), buttons, *extras).add_class("mcw-head")
        headline = widgets.Box([self.stop, self.status, self.remedy, MisfitMeter(workspace)]).add_class(
            "mcw-headline"
        )
        self.add_class("mcw-toolbar")
        self.assemble("", head, headline, runner)

    def refresh(self) -> None:
        workspace, curves, running = self.workspace, self.workspace.curves, self.workspace.running
        measured = workspace.reference in curves.states
        if self.changed("curves", curves):
            names = ", ".join(quantity.name for quantity in curves.y_quantities)
            self.summary.text = self.summary.tooltip = f"{curves.name or names} · {len(curves.states)} curves"
            other = [] if isinstance(curves.states[0], str) else [("other…", OTHER)]
            set_choices(self.reference, [*((curves.label(state), state) for state in curves.states), *other])
        self.reference.value = workspace.reference if measured else OTHER
        set_visible(self.between, not measured)
        if not isinstance(workspace.reference, str):
            self.between.value = workspace.reference
        for control in (self.reference, self.between, self.optimize, self.auto, self.reset):
            control.disabled = running
        self.stop.disabled = not running
        set_visible(self.stop, running)
        self.undo.disabled = not (running or workspace.can_undo)
        self.redo.disabled = running or not workspace.can_redo
        if self.changed("status", running, workspace.fit, workspace.stale):
            self.status.value = stage_html(None) if running else verdict_html(workspace, brief=True)
            self.remedy.offer_gravest()
        self.remedy.disabled = running

    def _choose_reference(self, choice: Any) -> None:
        set_visible(self.between, choice is OTHER)
        if choice is not OTHER:
            self.workspace.set_reference(choice)

    def _report(self, iterate: Any) -> None:
        self.status.value = stage_html(iterate)
