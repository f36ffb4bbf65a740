"""How many neighbouring curves lie on one another."""

from mcwidgets.widgets.parts.jobs import progress_html
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Workspace

_MEANING = (
    "A joint is where two neighbouring curves meet. It is closed once they have been moved onto one another, "
    "about as well as they can be."
)
_MOST_NAMED = 4


class MisfitMeter(Panel):
    """A count of the joints between neighbouring curves that are closed.

    It follows a drag, needs no Fit and gives no optimum away. It counts joints because the rms gap would
    mislead: putting the second curve right leaves the third further behind.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.MisfitMeter(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.meter = Text("mcw-meter")
        self.assemble("", self.meter)

    def refresh(self) -> None:
        workspace, label = self.workspace, self.workspace.curves.label
        if not self.gps_ready():
            self._show(None, len(workspace.curves.states) - 1, _MEANING)
        elif self.changed("joints", workspace.curves, workspace.options, workspace.values):
            joints = workspace.study.closed_joints(workspace.values)
            apart = [f"{label(one)} and {label(other)}" for (one, other), shut in joints.items() if not shut]
            named = "; ".join(apart[:_MOST_NAMED]) + "; …" * (len(apart) > _MOST_NAMED)
            self._show(len(joints) - len(apart), len(joints), _MEANING + f"\nOpen: {named}" * bool(apart))

    def _show(self, closed: int | None, count: int, tooltip: str) -> None:
        # As wide as the largest count, so that nothing beside it moves during a drag.
        width = f"min-width: {2 * len(str(count)) + 3}ch"
        track = progress_html((closed or 0) / count).replace("<span ", '<span style="width: 32px" ', 1)
        self.meter.tooltip = tooltip
        self.meter.value = (
            f"<span>joints closed</span>{track}"
            f'<b style="{width}">{"…" if closed is None else closed} of {count}</b>'
        )
