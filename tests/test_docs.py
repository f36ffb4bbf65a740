import json
import re
import shutil
from pathlib import Path

import matplotlib
import pytest

import mcwidgets as mc
from docs.tools.reference import GROUPS, named
from tests.test_docstrings import NAMES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.M | re.S)  # and what it prints
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")
RELEASED = {
    f"{path.stem}/{page}": examples
    for path in sorted((ROOT / "tests" / "fixtures").glob("examples_*.json"))
    for page, examples in json.loads(path.read_text(encoding="utf-8")).items()
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def words_and_numbers(text):
    return NUMBER.sub(" ", text).split(), [float(number) for number in NUMBER.findall(text)]


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in TEXTS[page]], ids=lambda p: p.name)
def test_examples_run_and_print_what_the_page_shows(page, folder, capsys):
    for name in re.findall(r"\]\((examples/[^)]+)\)", TEXTS[page]):
        shutil.copy(page.parent / name, folder)
    namespace = {}
    for code, shown in EXAMPLE.findall(TEXTS[page]):
        exec(compile(code, str(page), "exec"), namespace)
        printed = capsys.readouterr().out
        if shown:
            words, numbers = words_and_numbers(shown)
            assert words_and_numbers(printed) == (words, pytest.approx(numbers, rel=0.1))
    assert namespace["mc"] is mc


@pytest.mark.parametrize("page", RELEASED)
def test_the_examples_of_each_release_run_unchanged(page, folder):
    namespace = {}
    exec("\n".join(RELEASED[page]), namespace)
    assert namespace["mc"] is mc


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        target = (page.parent / path).resolve() if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_every_public_name_is_in_the_reference():
    listed = {named(name) for names in GROUPS.values() for name in names.split()}
    public = {value for name, value in NAMES.items() if "." not in name.split(":")[1]}
    assert listed == public


def test_the_version_is_the_same_everywhere():
    assert f"\nversion: {mc.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
