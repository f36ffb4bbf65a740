"""What the data and master panels share: a plot of the Workspace's points, to pick, zoom and brush."""

import ipywidgets as widgets

from mcwidgets.curves.columns import State
from mcwidgets.workspace import Workspace

from .panel import Panel, set_visible
from .plot import Plot
from .points import Points
from .script import Message

HEIGHT = 380


class CurvePlotPanel(Panel):
    points: Points

    def __init__(self, workspace: Workspace, height: int, first_tool: tuple[str, str]) -> None:
        super().__init__(workspace)
        self.plot = Plot(height, lambda message: self.act(self.on_gesture, message))
        self.plot.pointer.zoomable = True
        tools = {
            "pick": first_tool,
            "zoom": ("Zoom", "Draw a box to zoom in, or turn the wheel. Ctrl + wheel zooms with any tool"),
            "exclude": ("Exclude", "Draw a box round points, or click one, to leave them out of the fit"),
            "include": ("Restore", "Draw a box round grey points to bring them back"),
        }
        self.tool = widgets.ToggleButtons(
            options=[(label, name) for name, (label, _) in tools.items()],
            tooltips=[tooltip for _, tooltip in tools.values()],
        )
        self.bind(self.tool, lambda name: self.plot.pointer.set_trait("tool", name))
        self.show_all = self.button("Show all", "Zoom out to all the points", self._zoom_out)
        set_visible(self.show_all.add_class("mcw-show-all"), False)

    def frame(self) -> None:
        """Bring the points into view."""
        raise NotImplementedError

    def out_of_sight(self) -> set[State]:
        return set(self.workspace.hidden)

    def on_gesture(self, message: Message) -> None:
        workspace = self.workspace
        if message["event"] == "pick":
            self.pick(message)
        elif message["event"] == "view" or message["tool"] == "zoom":
            self.plot.zoom(message["limits"])
            if message["event"] == "box":
                self.tool.value = "pick"
            set_visible(self.show_all, True)
            self.redraw()
        else:
            rows = self.points.inside(workspace.curves, message["limits"], self.out_of_sight())
            (workspace.exclude_points if message["tool"] == "exclude" else workspace.include_points)(rows)

    def forget_zoom(self) -> None:
        self.plot.zoomed = False
        set_visible(self.show_all, False)

    def _zoom_out(self) -> None:
        self.forget_zoom()
        self.frame()
        self.redraw()
