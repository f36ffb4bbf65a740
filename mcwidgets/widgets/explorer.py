"""The Explorer: where its curves come from, and where its work is kept."""

from os import PathLike
from typing import Any

import ipywidgets as widgets

from mcwidgets.curves import Curves
from mcwidgets.curves.printing import Printable
from mcwidgets.errors import DataError
from mcwidgets.workspace import Snapshot, Workspace
from mcwidgets.workspace.storage.recovery import Recovery

from .desk import Desk
from .panels.files.importer import ImportPanel
from .panels.files.recovery import RecoveryOffer
from .parts.kernel.closing import Whole, discard
from .parts.kernel.guard import Guard
from .parts.panel import bar, reporting
from .parts.runtime import Runtime
from .parts.text import Text


class Explorer(Whole, Printable):
    """Every panel on one Workspace. Give it Curves and `superpose`'s options, a Workspace, or nothing.

    With nothing it opens on the import panel, and `workspace` is None until data is loaded.
    `hosted=True` is for a server that others use: no path on it can be read or written.
    """

    def __init__(
        self, curves_or_workspace: Curves | Workspace | None = None, *, hosted: bool = False, **options: Any
    ) -> None:
        super().__init__()
        self.add_class("mcw-panel").add_class("mcw-explorer")
        self.workspace: Workspace | None = None
        self._hosted, self._options = hosted, options
        self.guard, self._notices, self._warning = Guard(), widgets.VBox(), Text("mcw-error")
        self._frame = [Runtime.serving(self), self.guard, self._notices, self._warning]
        self._recovery: Recovery | None = None
        self._importer: widgets.Widget | None = None
        if curves_or_workspace is None:
            self._show_importer()
        elif isinstance(curves_or_workspace, Workspace):
            if options:
                curves_or_workspace.set_options(**options)
            self._adopt(curves_or_workspace)
        else:
            self._adopt(Workspace(curves_or_workspace, **options))

    def keep_recovery_copies(self, folder: str | PathLike[str]) -> None:
        """Save each change in a private folder, and offer the copies that were left there before.

        Only for a page that none but this user can open: whoever sees the offer can read that work.
        """
        if self._hosted:
            raise DataError(
                "A hosted Explorer keeps no recovery copies: visitors would be offered each other's."
            )
        with reporting(self._warning):
            self._recovery = Recovery(folder)
            self._notify(RecoveryOffer(self._recovery, self._recover))
            self.guard.afterwards = (
                "Reload the page, or start the app again: a recovery copy will be offered."
            )

    def close(self) -> None:
        """Stop following the Workspace, end any work in the background, and close every part."""
        if getattr(self, "_following", False) and self.workspace is not None:
            self._following = False
            self.workspace.unobserve(self._on_change, ["revision", "unsaved"])
        super().close()

    def __repr__(self) -> str:
        return f"<Explorer on {getattr(self, 'workspace', None)!r}>"

    def _load(self, workspace: Workspace) -> None:
        """Take what the import panel has read. The Explorer's own options go for the first data only."""
        if self.workspace is None and self._options:
            workspace.set_options(**self._options)
            workspace = Workspace.from_snapshot(workspace.snapshot())
        self._notify()
        self._adopt(workspace)

    def _notify(self, *notices: widgets.Widget) -> None:
        old, self._notices.children = self._notices.children, notices
        discard(old)

    def _adopt(self, workspace: Workspace) -> None:
        if self.workspace is None:
            self.workspace = workspace
            self._desk = Desk(workspace, self._show_importer, self._hosted)
            self._kept, self._following, self.guard.unsaved = workspace.snapshot(), True, workspace.unsaved
            workspace.observe(self._on_change, ["revision", "unsaved"])
        else:  # into the same Workspace, so that Undo brings the old work back
            self.workspace.restore(workspace.snapshot())
        self._show_desk()

    def _recover(self, snapshot: Snapshot) -> None:
        self._adopt(Workspace.from_snapshot(snapshot))

    def _on_change(self, change: Any) -> None:
        workspace = change["owner"]
        self.guard.unsaved = workspace.unsaved
        if self._recovery and workspace.snapshot() is not self._kept:
            self._kept = workspace.snapshot()
            self._recovery.keep(self._kept)
            self._warning.text = self._recovery.problem

    def _show_desk(self) -> None:
        self.children = [*self._frame, self._desk]

    def _show_importer(self) -> None:
        if self._importer is None:
            self._importer = ImportPanel(self._load, allow_paths=not self._hosted)
            self._back = widgets.Button(description="Back to the curves")
            self._back.on_click(lambda _: self._show_desk())
            self._back_bar = bar(self._back)
        self.children = [*self._frame, *([self._back_bar] if self.workspace else []), self._importer]
