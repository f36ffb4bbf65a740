"""The files that a Workspace gives, and the buttons for the commonest of them."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mcwidgets.io.exporting.exporter import render
from mcwidgets.io.exporting.names import file_name
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.panel import Panel, bar
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.code.script import as_code
from mcwidgets.workspace.storage import file as storage

SAVED_WORK, REPORT, WORKBOOK, SCRIPT = "workspace.json", "report.html", "results.xlsx", "master_curve.py"


def made(workspace: Workspace, name: str, **look: Any) -> tuple[str, str | bytes]:
    """The file of this name, with the sample's name in front. `look` is for the master curve's figure."""
    content, extension = name.split(".")
    file: str | bytes
    if name == SAVED_WORK:
        file = storage.to_bytes(workspace.snapshot())
        workspace.mark_saved()
    elif name == SCRIPT:
        file = as_code(workspace.snapshot())
    elif name in (REPORT, WORKBOOK):
        file = render(workspace, extension, None, **look)
    else:
        file = render(workspace, extension, content, **(look if content == "master_curve" else {}))
    return file_name(workspace.name, name), file


def file_buttons(
    panel: Panel, open_data: Callable[[], None], look: Callable[[], dict[str, Any]]
) -> widgets.Box:
    """Open, Save and Report."""
    workspace = panel.workspace
    return bar(
        panel.button("Open", "Open other data or saved work. Undo brings these curves back", open_data),
        Download("Save", lambda: made(workspace, SAVED_WORK), "Download all of this work, to open it later"),
        Download("Report", lambda: made(workspace, REPORT, **look()), "Download a page with the results"),
    ).add_class("mcw-file-buttons")
