"""The panels put together."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mcwidgets.curves import Curves
from mcwidgets.workspace import Workspace

from .panels.analyses.prediction import PredictionPanel
from .panels.analyses.rheology import RheologyPanel
from .panels.analyses.subsets import SubsetPanel
from .panels.analyses.transition import TransitionPanel
from .panels.data import DataPanel
from .panels.files.export import ExportPanel
from .panels.files.importer import ImportPanel
from .panels.findings import FindingsPanel
from .panels.landscape import LandscapePanel
from .panels.legend import Legend
from .panels.master import MasterPanel
from .panels.misfit import MisfitMeter
from .panels.options import OptionsPanel
from .panels.prior import PriorPanel
from .panels.shared import SharedPanel
from .panels.shifts import ShiftPanel
from .panels.table import ShiftTable
from .panels.toolbar import Toolbar
from .parts.panel import Panel, bar, columns, form
from .parts.script import Stylesheet
from .parts.tabs import LazyTabs


class Explorer(widgets.VBox):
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
        self._stylesheet = Stylesheet()
        self._importer: widgets.Widget | None = None
        if curves_or_workspace is None:
            self._show_importer()
        elif isinstance(curves_or_workspace, Workspace):
            if options:
                curves_or_workspace.set_options(**options)
            self._adopt(curves_or_workspace)
        else:
            self._adopt(Workspace(curves_or_workspace, **options))

    def close(self) -> None:
        """Also stops the panels from following the Workspace."""
        if hasattr(self, "_desk"):
            self._desk.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Explorer on {getattr(self, 'workspace', None)!r}>"

    def _load(self, workspace: Workspace) -> None:
        """Take what the import panel has read. The Explorer's own options go for the first data only."""
        if self.workspace is None and self._options:
            workspace.set_options(**self._options)
            workspace = Workspace.from_snapshot(workspace.snapshot())
        self._adopt(workspace)

    def _adopt(self, workspace: Workspace) -> None:
        if self.workspace is None:
            self.workspace = workspace
            self._desk = Desk(workspace, self._show_importer, self._hosted)
        else:  # into the same Workspace, so that Undo brings the old work back
            self.workspace.restore(workspace.snapshot())
        self._show_desk()

    def _show_desk(self) -> None:
        self.children = [self._stylesheet, self._desk]

    def _show_importer(self) -> None:
        if self._importer is None:
            self._importer = ImportPanel(self._load, allow_paths=not self._hosted)
            self._back = widgets.Button(description="Back to the curves")
            self._back.on_click(lambda _: self._show_desk())
        self.children = [self._stylesheet, *([bar(self._back)] if self.workspace else []), self._importer]


class Desk(Panel):
    """The two plots that are always in sight, and tabs for the rest."""

    def __init__(self, workspace: Workspace, open_data: Callable[[], None], hosted: bool) -> None:
        super().__init__(workspace)
        opener = self.button("Open other data…", "Load other curves; Undo brings these back", open_data)
        self.tabs = LazyTabs(
            {
                "Shifts": self._shifts,
                "Model": lambda: columns(OptionsPanel(workspace), PriorPanel(workspace)),
                "Rheology": lambda: RheologyPanel(workspace),
                "Predict": lambda: PredictionPanel(workspace),
                "Transition": lambda: TransitionPanel(workspace),
                "Subsets": lambda: SubsetPanel(workspace),
                "Files": lambda: self._files(bar(opener), hosted),
            }
        )
        key = widgets.Box([Legend(workspace), MisfitMeter(workspace)]).add_class("mcw-topline")
        self.assemble(
            "", Toolbar(workspace), key, columns(DataPanel(workspace), MasterPanel(workspace)), self.tabs
        )

    def refresh(self) -> None:
        self.tabs.offer("Rheology", len(self.workspace.curves.all_channels) > 1)
        self.tabs.offer("Subsets", bool(self.workspace.options.transforms))

    def _files(self, opener: widgets.Widget, hosted: bool) -> widgets.Widget:
        return form(ExportPanel(self.workspace, allow_paths=not hosted), opener)

    def _shifts(self) -> widgets.Widget:
        workspace = self.workspace
        rows = widgets.Box([ShiftTable(workspace), FindingsPanel(workspace)]).add_class("mcw-flow")
        return widgets.VBox(
            [SharedPanel(workspace), columns(ShiftPanel(workspace), LandscapePanel(workspace)), rows]
        )
