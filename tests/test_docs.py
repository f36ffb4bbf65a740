import json
import re
from pathlib import Path

import matplotlib
import pytest

import mcwidgets as mc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
EXAMPLES = {page: re.findall(r"^```python\n(.*?)^```", text, re.M | re.S) for page, text in TEXTS.items()}
RELEASED = json.loads((ROOT / "tests/fixtures/examples_0.1.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLES[page]], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in EXAMPLES[page]:
        exec(compile(example, str(page), "exec"), namespace)
    assert namespace["mc"] is mc


@pytest.mark.parametrize("page", RELEASED)
def test_the_examples_of_the_first_release_run_unchanged(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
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


def test_every_public_name_is_in_the_manual():
    words = set(re.findall(r"\w+", " ".join(TEXTS.values())))
    names = {name for module in (mc, mc.datasets, mc.teaching, mc.widgets) for name in module.__all__}
    members = {name for owner in (mc.Curves, mc.Fit, mc.Transform, mc.Transition) for name in vars(owner)}
    assert {name for name in names | members if not name.startswith("_")} - words == set()
