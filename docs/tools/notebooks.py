"""Runs the notebooks for the site. A page has no kernel, so each widget gives way to a picture."""

import base64
import os
import shutil
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

DOCS = Path(__file__).parents[1]
NOTEBOOKS = sorted((DOCS.parent / "notebooks").glob("*.ipynb"))
WIDGET = "application/vnd.jupyter.widget-view+json"

# A panel shows its errors instead of raising them, so they have to be looked for.
NO_PANEL_FAILED = """
from ipywidgets.widgets.widget import _instances
shown = [widget.value for widget in _instances.values() if "mcw-error" in getattr(widget, "_dom_classes", ())]
assert not any(shown), shown
"""


def run(path: Path, data: str | Path = "") -> nbformat.NotebookNode:
    """Offline, in an empty folder. Without `data`, stand-ins take the place of the paper's measurements."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(NO_PANEL_FAILED))
    with tempfile.TemporaryDirectory() as folder:
        offline = {"MCWIDGETS_DATA": str(data), "MCWIDGETS_CACHE": folder, "MCWIDGETS_OFFLINE": "1"}
        private = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}  # TCP warns
        config = Config({"KernelManager": private})
        client = NotebookClient(notebook, timeout=300, store_widget_state=False, config=config)
        client.execute(cwd=folder, env=os.environ | offline)
    notebook.cells.pop()
    return notebook


def with_pictures(cell: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    """The cell's outputs. One with a widget names its screenshot in the metadata, under "picture"."""
    outputs = [output for output in cell.outputs if "\r" not in output.get("text", "")]  # no progress bars
    if not any(WIDGET in output.get("data", ()) for output in outputs):
        return outputs
    picture = base64.b64encode((DOCS / "images" / cell.metadata["picture"]).read_bytes()).decode()
    printed = [output for output in outputs if output.output_type == "stream"]
    return [*printed, nbformat.v4.new_output("display_data", {"image/png": picture})]


def write(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for path in NOTEBOOKS:
        notebook = run(path, os.environ.get("MCWIDGETS_DATA", ""))
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs = with_pictures(cell)
            else:
                cell.source = cell.source.replace("](../docs/", "](../")
        nbformat.write(notebook, folder / path.name)
