"""What was measured, on a Workspace; and the button that opens it in the Explorer."""

import ipywidgets as widgets

from mcwidgets.curves import Curves
from mcwidgets.widgets.parts.panel import Panel, set_class, set_visible
from mcwidgets.workspace import Workspace

from .box import TITLE, MeasuredBox, count_open


class MeasuredPanel(Panel):
    """What was measured: the kind and unit of each column, shear or tension, and the sample's name.

    Each row says whether its value was given, read, assumed or is unknown. A correction or *Confirm* calls
    `Workspace.set_kinds`, and the name calls `Workspace.set_name`. A new unit changes the label, and converts
    no number.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.MeasuredPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.box = MeasuredBox(workspace.set_kinds, workspace.set_name)
        self.assemble("", self.box)

    def refresh(self) -> None:
        if self.changed("curves", self.workspace.curves):
            self.box.show(self.workspace.curves)


class MeasuredButton(widgets.ToggleButton):
    """Opens a MeasuredPanel in `sheet`, which its owner places. The panel is built when first opened."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.panel: MeasuredPanel | None = None
        self.sheet = widgets.VBox().add_class("mcw-sheet")
        set_visible(self.sheet, False)
        self.observe(lambda change: self._open(change["new"]), "value")
        self.add_class("mcw-measured-button")

    def show(self, curves: Curves) -> None:
        count = count_open(curves)
        self.description = TITLE + f" ({count})" * bool(count)
        self.tooltip = "See and correct each column's kind and unit" + f": {count} to check" * bool(count)
        set_class(self, "mcw-open", bool(count))

    def _open(self, opened: bool) -> None:
        if self.panel is None:
            self.panel = MeasuredPanel(self._workspace)
            self.sheet.children = [self.panel]
        self.panel.follow(opened)
        set_visible(self.sheet, opened)
