"""The notebooks, and the site that is built from them and from docs/."""

import os
import re
import subprocess
import sys

import nbformat
import pytest

from docs.tools.notebooks import NOTEBOOKS, run  # the browser tests run binder/app.ipynb
from tests.conftest import ROOT

WITH_PAPER_DATA = {
    "02-by-hand-against-automatic": "agrees with Plazek",
    "04-the-papers-cases": "between 80 and 85 minutes",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Building it runs every notebook, without the paper's data."""
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", ROOT / "docs", folder]
    built = subprocess.run(command, env=os.environ | {"MCWIDGETS_DATA": ""}, capture_output=True, text=True)
    assert built.returncode == 0 and "WARNING" not in built.stderr, built.stderr
    return folder


def text_of(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "\n".join(output.get("text") or output["data"].get("text/plain", "") for output in outputs)
    assert "Warning" not in text
    figures = [output.data for output in outputs if "<Figure" in output.get("data", {}).get("text/plain", "")]
    assert all("image/png" in figure for figure in figures)
    return text


def stem(path):
    return path.stem


def test_the_site_builds_without_a_warning_and_asks_the_internet_for_nothing(site):
    pages = {path.relative_to(site).as_posix(): path.read_text("utf-8") for path in site.rglob("*.html")}
    assert "findings" in pages["api/mcwidgets.Fit.html"]
    for name, page in pages.items():
        assert not re.search(r"<(script|img|link)[^>]+(src|href)=.https?:", page), name
    assert all("_images/" in pages[f"notebooks/{path.stem}.html"] for path in NOTEBOOKS)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_notebooks_store_no_output_and_use_only_public_names(path):
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            assert not cell.outputs and cell.execution_count is None
            assert not re.search(r"\._|from mcwidgets\.\w+\.", cell.source)
        for link in re.findall(r"\]\((?!http)([^)]+)\)", cell.source):
            assert (path.parent / link).is_file()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_without_the_papers_data_they_run_and_label_their_stand_ins(path, site):
    text = text_of(nbformat.read(ROOT / "docs" / "notebooks" / path.name, as_version=4))
    assert bool(re.search("stand-in|not available", text)) == (path.stem in WITH_PAPER_DATA)


@pytest.mark.parametrize(("name", "result"), WITH_PAPER_DATA.items())
def test_with_the_papers_data_they_give_its_results(name, result, reference_data):
    text = text_of(run(ROOT / "notebooks" / f"{name}.ipynb", reference_data))
    assert result in text and "stand-in" not in text
