"""The panels put together, on one screen."""

from collections.abc import Callable

import ipywidgets as widgets

from mcwidgets.workspace import Workspace

from .panels.analyses.lifetime import LifetimePanel
from .panels.analyses.prediction import PredictionPanel
from .panels.analyses.rheology import RheologyPanel
from .panels.analyses.spectrum import SpectrumPanel
from .panels.analyses.subsets import SubsetPanel
from .panels.analyses.transition import TransitionPanel
from .panels.data import DataPanel
from .panels.files.export import ExportPanel
from .panels.findings import FindingsPanel
from .panels.keys import Keys
from .panels.landscape import LandscapePanel
from .panels.master import MasterPanel
from .panels.measured.panel import MeasuredButton
from .panels.options import OptionsPanel
from .panels.prior import PriorPanel
from .panels.shared import SharedPanel
from .panels.shifts import ShiftPanel
from .panels.specimens import SpecimenPanel, has_specimens
from .panels.table import ShiftTable
from .panels.toolbar import Toolbar
from .parts.panel import Panel, bar, columns, form
from .parts.tabs import LazyTabs


class Desk(Panel):
    """What is always in sight: the master curve, the GP fits and the table. Below, tabs for the rest."""

    def __init__(self, workspace: Workspace, open_data: Callable[[], None], hosted: bool) -> None:
        super().__init__(workspace)
        self.add_class("mcw-desk")
        self.opener = self.button("Open other data…", "Load other curves; Undo brings these back", open_data)
        self.tabs = LazyTabs(
            {
                "Shifts": self._shifts,
                "Model": lambda: columns(OptionsPanel(workspace), PriorPanel(workspace)),
                "Specimens": lambda: SpecimenPanel(workspace),
                "Rheology": lambda: RheologyPanel(workspace),
                "Spectrum": lambda: SpectrumPanel(workspace),
                "Predict": lambda: form(LifetimePanel(workspace), PredictionPanel(workspace)),
                "Transition": lambda: TransitionPanel(workspace),
                "Subsets": lambda: SubsetPanel(workspace),
                "Files": lambda: self._files(bar(self.opener), hosted),
            }
        )
        table = ShiftTable(workspace)
        side = widgets.VBox([DataPanel(workspace), table]).add_class("mcw-side")
        self.measured = MeasuredButton(workspace)
        main = widgets.Box([self.measured.sheet, MasterPanel(workspace), side]).add_class("mcw-main")
        self.assemble("", Keys(table), Toolbar(workspace, extras=[self.measured]), main, self.tabs)

    def refresh(self) -> None:
        if self.changed("curves", self.workspace.curves):
            self.tabs.offer("Specimens", has_specimens(self.workspace.curves))
            self.measured.show(self.workspace.curves)
        self.tabs.offer("Rheology", len(self.workspace.curves.all_channels) > 1)
        self.tabs.offer("Subsets", bool(self.workspace.options.transforms))

    def _files(self, opener: widgets.Widget, hosted: bool) -> widgets.Widget:
        return form(ExportPanel(self.workspace, allow_paths=not hosted), opener)

    def _shifts(self) -> widgets.Widget:
        workspace = self.workspace
        checks = form(FindingsPanel(workspace), LandscapePanel(workspace))
        page = columns(ShiftPanel(workspace), checks).add_class("mcw-shifts-page")
        return widgets.VBox([SharedPanel(workspace), page])
