"""A slider and a lock for each shared parameter, beside its loss profile."""

from typing import Any

import ipywidgets as widgets
import pandas as pd

from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.loss_plot import LossPlot
from mcwidgets.widgets.parts.palette import ACCENT
from mcwidgets.widgets.parts.panel import Panel, bar, columns, set_visible
from mcwidgets.widgets.parts.readouts import Readouts, parameter_name
from mcwidgets.widgets.parts.script import Message, Script, page_id, static
from mcwidgets.widgets.parts.text import Text, number
from mcwidgets.workspace import Workspace


class Slider(Script):
    _esm = static("link.js", "slider.js")


class SharedPanel(Panel):
    """A slider, a lock and a cost profile for each parameter that all curves share, such as a background.

    The slider calls `Workspace.set_values`, and the lock calls `Workspace.lock` and `Workspace.unlock`. The
    panel takes no room when the Workspace has no transforms.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> example = mc.datasets.emulsion_like()
    >>> workspace = mc.Workspace(example.curves, **example.options)
    >>> panel = mc.widgets.SharedPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.parameters: dict[str, SharedParameter] = {}
        self._list = widgets.VBox()
        self.assemble("", self._list)

    def refresh(self) -> None:
        names = [key for key in self.workspace.values if isinstance(key, str)]
        if names != list(self.parameters):
            for old in self.parameters.values():
                old.close()
            self.parameters = {name: SharedParameter(self.workspace, name) for name in names}
            self._list.children = list(self.parameters.values())
        set_visible(self, bool(names))

    def follow(self, following: bool) -> None:
        super().follow(following)
        for parameter in self.parameters.values():
            parameter.follow(following)


class SharedParameter(Panel):
    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__(workspace)
        self._name = name
        self._profile: pd.DataFrame | None = None
        self.slider = Slider(lambda message: self.act(self._slide, message))
        self.readout, self._bounds = Text("mcw-result"), Text("mcw-hint")
        self.lock = self.bind(
            widgets.Checkbox(description="lock", indent=False),
            lambda on: (workspace.lock if on else workspace.unlock)(name),
        )
        self.plot = LossPlot(workspace, 190)
        self.plot.x.describe(parameter_name(name))
        self.job = Job(self)
        side = widgets.VBox(
            [bar(self.readout, self.lock).add_class("mcw-head"), self.slider, self._bounds, self.job]
        )
        self.assemble(f"Shared parameter: {parameter_name(name)}", columns(side, self.plot))

    def refresh(self) -> None:
        workspace, name = self.workspace, self._name
        if name not in workspace.values:  # on its way out
            return
        value, label = workspace.values[name], parameter_name(name)
        low, high = workspace.study.bounds(name)
        held = name in workspace.locked or workspace.running
        own = {"workspace": page_id(workspace), "name": name, "label": label}
        self.slider.content = own | {"low": low, "high": high, "value": value, "disabled": held}
        self.lock.value, self.lock.disabled = name in workspace.locked, workspace.running
        self.readout.text = f"{label} = {Readouts(workspace.current_fit).text(name, value)}"
        self._bounds.text = (
            f"From {number(low)} to {number(high)}. The slider holds the shifts; "
            "the profile optimizes them again for each value."
        )
        if not self.gps_ready():
            return
        self._update_profile()
        self.plot.draw(self._profile)
        self.plot.mark(value, ACCENT, {"name": name})
        self.plot.say("" if self.plot.profile.series or self.job.running else "No profile")

    def _update_profile(self) -> None:
        workspace, name = self.workspace, self._name
        now, study = workspace.snapshot(), workspace.study
        others = {key: value for key, value in now.values.items() if isinstance(key, str) and key != name}
        if not workspace.running and self.changed("profile", now.curves, now.options, others):
            self._profile = None
            self.job.start(lambda _: study.landscape(name, now.values), self._keep)

    def _keep(self, profile: Any) -> None:
        self._profile = profile

    def _slide(self, message: Message) -> None:
        low, high = self.workspace.study.bounds(self._name)
        values = {self._name: min(max(message["value"], low), high)}
        (self.workspace.preview if message["event"] == "drag" else self.workspace.set_values)(values)
