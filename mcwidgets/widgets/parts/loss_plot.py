"""The loss against one parameter, with a marker at its current value."""

import numpy as np
import pandas as pd
import traitlets

from mcwidgets.workspace import Workspace

from .glossary import TERMS
from .layers import Lines, Series
from .palette import INK
from .plot import Plot
from .script import Message, Script, page_id, static


class Marker(Script):
    """A dot on the profile and a rule through it, which the browser moves by itself during a drag."""

    _esm = static("marker.js")
    workspace = traitlets.Unicode().tag(sync=True)
    profile = traitlets.Dict().tag(sync=True)


class LossPlot(Plot):
    """The loss spans decades and what matters is near its minimum, so the axis is 1 + the excess, in logs."""

    def __init__(self, workspace: Workspace, height: int) -> None:
        super().__init__(height)
        self.profile = self.add(Lines, 1.6)
        self.marker = Marker(lambda _: None, workspace=page_id(workspace)).add_class("mcw-marker")
        self.children = [self.figure, self.marker, self.pointer]
        self.y.describe("cost", "log")
        self.tooltip = TERMS["cost"]

    def draw(self, landscape: pd.DataFrame | None, sign: int = 1) -> None:
        """`landscape` has the columns `value`, which is shown times `sign`, and `loss`."""
        if landscape is None or not np.isfinite(landscape.loss).any():
            self.profile.draw()
            return
        landscape = landscape.assign(value=sign * landscape.value).sort_values("value")
        loss = landscape.loss.where(np.isfinite(landscape.loss))
        self.profile.draw([Series(landscape.value, np.log10(1 + loss - loss.min()), INK)])

    def mark(self, value: float, colour: str, follows: Message, passing: bool = False) -> None:
        """`follows` is what the marker goes along with in the browser: a `curve` and `axis`, or a `name`."""
        if not self.profile.series:
            self.marker.content = {}
            return
        x, y, *_ = self.profile.series[0]
        self.x.cover(np.append(x, value), 0.03, True, passing)
        self.y.cover(y, 0.08, True, passing)
        self.cover()
        with self.marker.hold_sync():
            self.marker.profile = {"x": x.tolist(), "y": [None if np.isnan(v) else v for v in y.tolist()]}
            view = self.pointer.view
            self.marker.content = {"value": value, "colour": colour, "view": view, "follows": follows}
