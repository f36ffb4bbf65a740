"""The keyboard, for the panel among whose children it is placed."""

from mcwidgets.errors import DataError
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.script import Message, Script, static
from mcwidgets.workspace.snapshot import SHIFTS

from .table import NUDGE


class Keys(Script):
    """Arrows nudge the selected curve, L locks or unlocks it, and Ctrl+Z undoes. `panel` shows refusals."""

    _esm = static("link.js", "keys.js")

    def __init__(self, panel: Panel) -> None:
        super().__init__(lambda message: panel.act(self._on_key, message), layout={"display": "none"})
        self._workspace = panel.workspace

    def _on_key(self, message: Message) -> None:
        workspace, event = self._workspace, message["event"]
        if event in ("undo", "redo"):
            (workspace.undo if event == "undo" else workspace.redo)()
        elif workspace.running:
            return
        elif event == "lock":
            self._toggle_locks()
        elif (key := (SHIFTS[message["axis"]], workspace.selected)) in self._free():
            workspace.set_values({key: workspace.values[key] + message["steps"] * NUDGE})

    def _free(self) -> list[tuple]:
        workspace = self._workspace
        if workspace.selected == workspace.reference:
            raise DataError("The reference stays put. Select another curve.")
        return [
            (shift, workspace.selected)
            for shift in SHIFTS
            if (shift, workspace.selected) in workspace.study.keys
        ]

    def _toggle_locks(self) -> None:
        workspace, keys = self._workspace, self._free()
        change = workspace.unlock if all(key in workspace.locked for key in keys) else workspace.lock
        with workspace.gesture():
            for key in keys:
                change(key)
