"""The plot on which a student shifts curves, and the meters that guide them."""

import math
from itertools import pairwise

import numpy as np

from mcwidgets.teaching import Practice
from mcwidgets.teaching.materials import ROOM
from mcwidgets.widgets.panels.master import MasterPanel
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.jobs import progress_html
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.text import Text, number, plain

_WAITING = f"{progress_html(0)}<b>…</b>"  # as large as a gauge, so that nothing moves when that comes


class Board(MasterPanel):
    """In a built-in exercise the whole master curve fits from the start, so the axes hold still."""

    def __init__(self, practice: Practice) -> None:
        self._practice = practice
        super().__init__(practice.workspace, show_fit=False, tools=False)
        self.plot.add_class("mcw-board")

    def frame(self, keep: bool = False) -> None:
        workspace = self.workspace
        exercise = self._practice.exercise
        built_in = exercise.seed is not None and exercise.example.curves is workspace.curves
        if not built_in or workspace.reference != workspace.curves.states[0]:
            return super().frame(keep)
        curves, (right, up) = workspace.curves, ROOM
        x, y = to_axis(curves.x, "log"), to_axis(curves.y, "log")
        x_room = [x.min() - 0.3, x.max() + right + 0.2]
        y_room = [y.min() - 0.15, y.max() + 0.15 + up * workspace.options.fits_b]
        x, y = np.append(self.points.x, x_room), np.append(self.points.y, y_room)
        self.plot.x.cover(x, 0.01, keep=False)
        self.plot.y.cover(y, 0.01, keep=False)
        self.plot.cover()


class JointMeters(Panel):
    """A misfit meter for each pair of neighbours."""

    def __init__(self, practice: Practice) -> None:
        super().__init__(practice.workspace)
        self._practice = practice
        self.meters = Text("mcw-joints")
        self.assemble("Misfit between neighbours", self.meters)

    def refresh(self) -> None:
        workspace, label = self.workspace, self.workspace.curves.label
        ready = self.gps_ready()
        if self.changed("misfits", workspace.curves, workspace.options, workspace.values, ready):
            gauges = dict.fromkeys(pairwise(workspace.curves.states), _WAITING)
            if ready:
                gauges = {pair: _gauge(misfit) for pair, misfit in self._practice.misfits.items()}
            self.meters.value = "".join(
                f"<span>{plain(label(first))} and {plain(label(second))}</span>{gauge}"
                for (first, second), gauge in gauges.items()
            )


def _gauge(misfit: float) -> str:
    """A bar over three decades, from 0.3% to 300%: the last steps matter as much as the first."""
    if not math.isfinite(misfit):
        return f"{progress_html(1)}<b>no overlap</b>"
    fraction = math.log10(max(misfit, 0.003) / 0.003) / 3
    return f"{progress_html(fraction)}<b>{number(100 * misfit, '.1f' if misfit < 0.1 else '.0f')}%</b>"
