"""Runs that a panel's buttons start."""

from collections.abc import Callable
from typing import Any

from mcwidgets.fitting.finding import Remedy
from mcwidgets.widgets.parts.jobs import spawn
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.workspace.run import Run

from .live import Pacer, play


class Runner(Pacer):
    """Place it among the panel's children. `report` is given each iterate."""

    def __init__(self, panel: Panel, report: Callable[[Any], None] = lambda _: None) -> None:
        super().__init__()
        self._panel, self._workspace, self._report = panel, panel.workspace, report
        self._run: Run | None = None

    def run(self, search: bool, amends: bool = False) -> None:
        """Watch it where there is an event loop; in a script, wait for it."""
        workspace = self._workspace
        if workspace.running:  # a double click
            return
        run = self._run = workspace.begin_run(search, amends)
        if not spawn(self._play(run)):
            fit = None
            try:
                fit = run.solve(run.progress)
            finally:
                workspace.end_run(run, fit)

    def apply(self, remedy: Remedy) -> None:
        """Carry the remedy out and search again, as one undo step."""
        workspace = self._workspace
        if workspace.current_fit is None or workspace.running:  # a double click
            return
        before = workspace.snapshot()
        workspace.apply(remedy)
        if workspace.stale or "reference" in remedy.options:  # the findings depend on the reference
            self.run(search=True, amends=workspace.snapshot() is not before)

    def close(self) -> None:
        """Abandons its run, whose thread ends at the next iterate."""
        if run := getattr(self, "_run", None):
            self._run = None
            self._workspace.end_run(run, None)
        super().close()

    async def _play(self, run: Run) -> None:
        with self._panel.reporting():
            await play(self._workspace, run, self, self._report)
