import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.conftest import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))  # the browser tests run binder/app.ipynb
WITH_PAPER_DATA = {
    "02-by-hand-against-automatic": "agrees with Plazek",
    "04-the-papers-cases": "between 80 and 85 minutes",
}

# A panel shows its errors instead of raising them, so they have to be looked for.
NO_PANEL_FAILED = """
from ipywidgets.widgets.widget import _instances
shown = [widget.value for widget in _instances.values() if "mcw-error" in getattr(widget, "_dom_classes", ())]
assert not any(shown), shown
"""


def run(path, folder, monkeypatch, data=""):
    """Executes a notebook offline, and gives the text of its outputs."""
    monkeypatch.setenv("MCWIDGETS_DATA", str(data))
    monkeypatch.setenv("MCWIDGETS_CACHE", str(folder / "cache"))
    monkeypatch.setenv("MCWIDGETS_OFFLINE", "1")
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(NO_PANEL_FAILED))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "\n".join(output.get("text") or output["data"].get("text/plain", "") for output in outputs)
    assert "Warning" not in text
    figures = [output.data for output in outputs if "<Figure" in output.get("data", {}).get("text/plain", "")]
    assert all("image/png" in figure for figure in figures)
    return text


def stem(path):
    return path.stem


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_notebooks_store_no_output_and_use_only_public_names(path):
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            assert not cell.outputs and cell.execution_count is None
            assert not re.search(r"\._|from mcwidgets\.\w+\.", cell.source)
        for link in re.findall(r"\]\((?!http)([^)]+)\)", cell.source):
            assert (path.parent / link).is_file()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_without_the_papers_data_they_run_and_label_their_stand_ins(path, tmp_path, monkeypatch):
    text = run(path, tmp_path, monkeypatch)
    assert bool(re.search("stand-in|not available", text)) == (path.stem in WITH_PAPER_DATA)


@pytest.mark.parametrize(("name", "result"), WITH_PAPER_DATA.items())
def test_with_the_papers_data_they_give_its_results(name, result, reference_data, tmp_path, monkeypatch):
    text = run(ROOT / "notebooks" / f"{name}.ipynb", tmp_path, monkeypatch, reference_data)
    assert result in text and "stand-in" not in text
