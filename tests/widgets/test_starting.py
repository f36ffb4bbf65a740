"""Pages draw before the slow libraries are there. Each test needs a Python that has yet to import them."""

import subprocess
import sys

import mcwidgets as mc

PAGES = """
import asyncio, sys
import mcwidgets as mc, mcwidgets.teaching, mcwidgets.workspace
from ipywidgets.widgets.widget import _instances
from mcwidgets.widgets import App, DataPanel, LandscapePanel, MasterPanel, MisfitMeter
from mcwidgets.widgets.lesson.board import JointMeters
from mcwidgets.widgets.parts.kernel.loading import Loader, _loading
from mcwidgets.widgets.parts.panel import Panel

SLOW = {"torch", "gpytorch", "matplotlib", "sympy", "pooch", "scipy.optimize", "scipy.stats", "scipy.ndimage"}

def every(kind):
    return [widget for widget in _instances.values() if isinstance(widget, kind)]

def drawn():
    return [
        *(bool(panel.means.series) for panel in every(DataPanel)),
        *(bool(panel.plot.marker.content) for panel in every(LandscapePanel)),
        *("…" not in panel.meter.value for panel in every(MisfitMeter)),
        *("…" not in panel.meters.value for panel in every(JointMeters)),
    ]

async def main():
    App(""), mc.Explorer(), App("example=emulsion-like")
    saved = mc.Explorer(mc.Workspace.load(sys.argv[1])).workspace
    for panel in every(DataPanel):
        LandscapePanel(panel.workspace)  # an Explorer makes its own only when that tab is opened
    lesson = App("lesson=clean").lesson
    lesson.master.plot.pointer.receive({"event": "drop", "curve": 1, "change": [0.5, 0]})
    assert lesson.workspace.values["log10_a", 118] == 0.5
    assert all(panel.points.layers[0].series for panel in every(MasterPanel) + every(DataPanel))
    assert not SLOW & set(sys.modules), SLOW & set(sys.modules)
    assert len(drawn()) == 7 and not any(drawn())

    for loader in every(Loader):
        loader.receive({"event": "drawn"})
    assert not any(drawn())  # the kernel is free meanwhile
    await asyncio.wrap_future(_loading())
    assert all(drawn()), drawn()
    assert not [one for one in _instances.values() if isinstance(one, Panel) and one.error.text]
    assert [panel.workspace for panel in every(MasterPanel) if panel.mean.series] == [saved]

asyncio.run(main())
"""


def test_pages_draw_and_take_a_drag_without_torch_and_fill_in_once_it_is_loaded(tmp_path):
    workspace = mc.Workspace(mc.datasets.melt().curves)
    workspace.auto(progress=False)
    workspace.save(tmp_path / "work.json")
    command = [sys.executable, "-X", "utf8", "-c", PAGES, tmp_path / "work.json"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert result.returncode == 0, result.stderr
