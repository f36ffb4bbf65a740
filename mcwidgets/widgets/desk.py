"""The panels put together, on one screen."""

from collections.abc import Callable

import ipywidgets as widgets

from mcwidgets.workspace import Workspace

from .panels.analyses.formula import FormulaPanel
from .panels.analyses.lifetime import LifetimePanel
from .panels.analyses.prediction import PredictionPanel
from .panels.analyses.rheology import RheologyPanel
from .panels.analyses.spectrum import SpectrumPanel
from .panels.analyses.subsets import SubsetPanel
from .panels.analyses.transition import TransitionPanel
from .panels.data import DataPanel
from .panels.files.actions import file_buttons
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
from .parts.panel import Panel, form, set_class
from .parts.tabs import LazyTabs


class Desk(Panel):
    """The master curve and the table are always in sight. The tools share a tray above the table."""

    def __init__(self, workspace: Workspace, open_data: Callable[[], None], hosted: bool) -> None:
        super().__init__(workspace)
        self.add_class("mcw-desk")
        self._hosted = hosted
        self._export: ExportPanel | None = None
        self.tabs = LazyTabs(
            {
                "GP fits": lambda: DataPanel(workspace),
                "Shifts": lambda: form(
                    SharedPanel(workspace), ShiftPanel(workspace), LandscapePanel(workspace)
                ),
                "Findings": lambda: FindingsPanel(workspace),
                "Model": lambda: form(OptionsPanel(workspace), PriorPanel(workspace)),
                "Specimens": lambda: SpecimenPanel(workspace),
                "Rheology": lambda: RheologyPanel(workspace),
                "Formula": lambda: FormulaPanel(workspace),
                "Spectrum": lambda: SpectrumPanel(workspace),
                "Predict": lambda: form(LifetimePanel(workspace), PredictionPanel(workspace)),
                "Transition": lambda: TransitionPanel(workspace),
                "Subsets": lambda: SubsetPanel(workspace),
                "Files": self._files,
            }
        )
        taller = widgets.ToggleButton(description="⇕", tooltip="Give the tools the table's room as well")
        self.taller = self.bind(taller, lambda on: set_class(self, "mcw-tall-tray", on)).add_class(
            "mcw-taller"
        )
        table = ShiftTable(workspace)
        side = widgets.VBox([self.tabs, self.taller, table]).add_class("mcw-side")
        self.measured = MeasuredButton(workspace)
        main = widgets.Box([self.measured.sheet, MasterPanel(workspace), side]).add_class("mcw-main")
        files = file_buttons(self, open_data, lambda: self._export.look() if self._export else {})
        self.assemble("", Keys(table), Toolbar(workspace, extras=[self.measured, files]), main)

    def refresh(self) -> None:
        if self.changed("curves", self.workspace.curves):
            self.tabs.offer("Specimens", has_specimens(self.workspace.curves))
            self.measured.show(self.workspace.curves)
        self.tabs.offer("Rheology", len(self.workspace.curves.all_channels) > 1)
        self.tabs.offer("Subsets", bool(self.workspace.options.transforms))

    def _files(self) -> ExportPanel:
        self._export = ExportPanel(self.workspace, allow_paths=not self._hosted)
        return self._export
