"""How far the curves are from lying on one another."""

import math

from mcwidgets.widgets.parts.jobs import progress_html
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.text import Text, number
from mcwidgets.workspace import Workspace

WAITING = f"{progress_html(0)}<b>…</b>"  # as large as a gauge, so that nothing moves when that comes


class MisfitMeter(Panel):
    """The rms gap between neighbouring curves, as they stand. It needs no Fit and gives no optimum away."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.meter = Text("mcw-meter")
        self.meter.tooltip = "The rms gap between neighbouring curves, where they overlap"
        self.assemble("", self.meter)

    def refresh(self) -> None:
        workspace = self.workspace
        if not self.gps_ready():
            self.meter.value = f"<span>misfit</span>{WAITING}"
        elif self.changed("misfit", workspace.curves, workspace.options, workspace.values):
            misfit = workspace.study.misfit(workspace.values)
            self.meter.value = f"<span>misfit</span>{gauge_html(misfit)}"


def gauge_html(misfit: float) -> str:
    """A bar over three decades, from 0.3% to 300%: the last steps matter as much as the first."""
    if not math.isfinite(misfit):
        return f"{progress_html(1)}<b>no overlap</b>"
    fraction = math.log10(max(misfit, 0.003) / 0.003) / 3
    return f"{progress_html(fraction)}<b>{number(100 * misfit, '.1f' if misfit < 0.1 else '.0f')}%</b>"
