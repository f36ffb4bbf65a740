"""The reference, the buttons that run and undo, and one line on how things stand."""

from typing import Any

import ipywidgets as widgets

from mcwidgets.widgets.parts.jobs import spawn, stage_html
from mcwidgets.widgets.parts.live import Pacer, play
from mcwidgets.widgets.parts.panel import Panel, bar, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.run import Run

from .findings import verdict_html

OTHER = object()  # the choice of a reference that was not measured


class Toolbar(Panel):
    """Reference, Optimize, Auto, Stop, Undo, Redo and Reset; below them, progress or the verdict."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.summary = Text("mcw-title")
        self.reference = self.bind(widgets.Dropdown(description="reference"), self._choose_reference)
        between = widgets.FloatText(tooltip="A reference between the measured states")
        self.between = self.bind(between, workspace.set_reference)
        self.optimize = self.button("Optimize", "Refine from where the curves are", lambda: self._run(False))
        self.optimize.button_style = "primary"
        self.auto = self.button("Auto", "Search all shifts afresh; locks hold", lambda: self._run(True))
        self.stop = self.button("Stop", "Stop, and keep the curves where they are", workspace.stop)
        self.undo = self.button("Undo", "Take back the last change", workspace.undo)
        self.redo = self.button("Redo", "Make the change again", workspace.redo)
        self.reset = self.button("Reset", "Put every unlocked curve back", workspace.reset)
        self.status = Text("mcw-meter").add_class("mcw-status")
        self._pacer = Pacer()
        buttons = bar(self.optimize, self.auto, self.stop, self.undo, self.redo, self.reset)
        head = bar(self.summary, bar(self.reference, self.between), buttons).add_class("mcw-head")
        self.assemble("", head, self.status, self._pacer)

    def refresh(self) -> None:
        workspace, curves, running = self.workspace, self.workspace.curves, self.workspace.running
        measured = workspace.reference in curves.states
        if self.changed("curves", curves):
            names = ", ".join(quantity.name for quantity in curves.y_quantities)
            self.summary.text = f"{names} · {len(curves.states)} curves"
            other = [] if isinstance(curves.states[0], str) else [("other…", OTHER)]
            set_choices(self.reference, [*((curves.label(state), state) for state in curves.states), *other])
        self.reference.value = workspace.reference if measured else OTHER
        set_visible(self.between, not measured)
        if not isinstance(workspace.reference, str):
            self.between.value = workspace.reference
        for control in (self.reference, self.between, self.optimize, self.auto, self.reset):
            control.disabled = running
        self.stop.disabled = not running
        self.undo.disabled = not (running or workspace.can_undo)
        self.redo.disabled = running or not workspace.can_redo
        if self.changed("status", running, workspace.fit, workspace.stale) and not running:
            self.status.value = verdict_html(workspace, brief=True)

    def _choose_reference(self, choice: Any) -> None:
        set_visible(self.between, choice is OTHER)
        if choice is not OTHER:
            self.workspace.set_reference(choice)

    def _run(self, search: bool) -> None:
        if self.workspace.running:  # a double click
            return
        run = self.workspace.begin_run(search)
        self._report(None)
        if not spawn(self._play(run)):
            self.workspace.end_run(run, None)
            (self.workspace.auto if search else self.workspace.optimize)()

    async def _play(self, run: Run) -> None:
        with self.reporting():
            await play(self.workspace, run, self._pacer, self._report)

    def _report(self, iterate: Any) -> None:
        self.status.value = stage_html(iterate)
