"""The Explorer: where its curves come from, and where its work is kept."""

import warnings
from contextlib import suppress
from os import PathLike
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from mcwidgets.curves import Curves
from mcwidgets.curves.printing import Printable
from mcwidgets.errors import DataError
from mcwidgets.workspace import Snapshot, Workspace
from mcwidgets.workspace.storage import file as storage
from mcwidgets.workspace.storage.identity import has_work

from .desk import Desk
from .panels.files.importer import ImportPanel
from .panels.files.keeper import Keeper
from .parts.kernel.closing import Whole
from .parts.kernel.host import attended
from .parts.kernel.still import Still
from .parts.panel import bar
from .parts.runtime import Runtime

# A notebook holds this for good, so it must stay true whatever is done afterwards.
_WITHOUT_WIDGETS = "The Explorer is here when this cell is run in Jupyter."


class Explorer(Whole, Printable):
    """Drag, lock and optimize curves in Jupyter, with every panel on one screen.

    Make it the last line of a cell to see it. All that it shows lives in `workspace`, and each gesture is one
    of that Workspace's methods.

    - `keep_recovery_copies(folder)` saves each change in that folder, also in a script or under Voila, and
      offers the copies that it finds there. Whoever can open the page is offered them, so do not call it on a
      page that others use.
    - `close()` closes every widget in it, and abandons its runs. The Workspace stays usable.

    Parameters
    ----------
    curves_or_workspace
        The Curves to work on, or an existing Workspace. With neither, it opens on the work in `keep`, or else
        on the import panel.
    hosted
        True is for a server that others use. No path on it can then be read or written, and `keep` and
        recovery copies are refused.
    keep
        A file, such as `"work.json"`, to which each change is saved. If it already holds work on these
        curves, that is loaded, and stands where it differs from `options`. A file with other curves is left
        as it is, and a message says so.
    **options
        Any options of `superpose`.

    Attributes
    ----------
    workspace : Workspace or None
        The Workspace that is shown, or None until data are loaded.

    Examples
    --------
    >>> explorer = mc.Explorer(mc.datasets.creep().curves, reference=110)
    >>> explorer.workspace.move(115, log10_a=0.8)
    >>> explorer.workspace
    <Workspace: 10 curves, reference 110 °C, 0 locked, no fit>
    >>> explorer.close()
    """

    def __init__(
        self,
        curves_or_workspace: Curves | Workspace | None = None,
        *,
        hosted: bool = False,
        keep: str | PathLike[str] | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        self.add_class("mcw-panel").add_class("mcw-explorer")
        self.workspace: Workspace | None = None
        self._hosted, self._options = hosted, options
        self._importer: widgets.Widget | None = None
        try:
            if hosted and keep is not None:
                raise DataError(
                    "A hosted Explorer writes no file, as visitors would share it. Leave keep= out."
                )
            self._keeper = Keeper(keep, hosted, options, self._open)
            self.guard = self._keeper.guard
            self._still = Still(self.guard)
            self._frame = [Runtime.serving(self), self.guard, self._keeper]
            self._start(curves_or_workspace)
        except Exception:
            self.close()
            raise
        if self._keeper.problem.text and not attended():
            warnings.warn(self._keeper.problem.text, stacklevel=2)

    def keep_recovery_copies(self, folder: str | PathLike[str]) -> None:
        """Save each change in a private folder, and offer the copies that were left there before.

        Only for a page that none but this user can open: whoever sees the offer can read that work.

        Parameters
        ----------
        folder
            Where the copies are kept.
        """
        if self._hosted:
            raise DataError(
                "A hosted Explorer keeps no recovery copies: visitors would be offered each other's."
            )
        self._keeper.copy_to(folder)
        self.guard.afterwards = "Reload the page, or start the app again."

    def close(self) -> None:
        """Stop following the Workspace, end any work in the background, and close every part."""
        if still := getattr(self, "_still", None):
            still.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Explorer on {getattr(self, 'workspace', None)!r}>"

    def _repr_mimebundle_(self, **arguments: Any) -> dict[str, Any]:
        return super()._repr_mimebundle_(**arguments) | {"text/plain": _WITHOUT_WIDGETS}

    def _ipython_display_(self) -> None:
        if self.closed:
            display({"text/plain": "This Explorer is closed."}, raw=True)
        else:
            display(self._repr_mimebundle_(), raw=True)
            self._still.show()

    def _start(self, given: Curves | Workspace | None) -> None:
        if given is None:
            if saved := self._keeper.resumed(None, self._options):
                self._adopt(self._workspace_at(saved), save=False)
            else:
                self._show_importer()
            return
        workspace = given if isinstance(given, Workspace) else Workspace(given, **self._options)
        if workspace is given and self._options:
            workspace.set_options(**self._options)
        now = workspace.snapshot()
        saved = self._keeper.resumed(now, self._options)
        if saved and workspace is not given:
            workspace = self._workspace_at(saved)
        elif saved and storage.to_bytes(saved) != storage.to_bytes(now):
            workspace.restore(saved)
        # A mere start is not saved, so that the cell's options can still be edited.
        self._adopt(workspace, save=not saved and workspace is given and (workspace.unsaved or has_work(now)))

    def _workspace_at(self, snapshot: Snapshot) -> Workspace:
        """With nothing to undo: one Undo too many would empty the kept file."""
        workspace = Workspace.from_snapshot(snapshot)
        workspace._progress = self._options.get("progress")
        return workspace

    def _load(self, workspace: Workspace) -> None:
        """Take what the import panel has read. The Explorer's own options go for the first data only."""
        options = self._options if self.workspace is None else {}
        if options:
            workspace.set_options(**options)
        now, saved = workspace.snapshot(), None
        if not has_work(now):
            with suppress(DataError):  # the data are opened all the same, and saving them tells what is wrong
                saved = self._keeper.resumed(now, options)
        self._open(saved or now, save=not saved)

    def _open(self, snapshot: Snapshot, save: bool = True) -> None:
        if self.workspace is None:
            self._adopt(self._workspace_at(snapshot), save)
        else:  # into the same Workspace, so that Undo brings the old work back
            self._keeper.replace(self.workspace, snapshot, save)
            self._show_desk()

    def _adopt(self, workspace: Workspace, save: bool) -> None:
        self.workspace = workspace
        self._keeper.follow(workspace, save)  # first, so that what a page shows has been written
        self._still.follow(workspace)
        self._desk = Desk(workspace, self._show_importer, self._hosted)
        self._show_desk()

    def _show_desk(self) -> None:
        self.children = [*self._frame, self._desk]

    def _show_importer(self) -> None:
        if self._importer is None:
            self._importer = ImportPanel(self._load, allow_paths=not self._hosted)
            self._back = widgets.Button(description="Back to the curves")
            self._back.on_click(lambda _: self._show_desk())
            self._back_bar = bar(self._back)
        self.children = [*self._frame, *([self._back_bar] if self.workspace else []), self._importer]
