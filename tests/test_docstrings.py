"""Every public name explains itself in NumPy's style, with an example that runs."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module

import matplotlib
import pytest

import mcwidgets as mc
from tests.public_names import PACKAGES, RETURNED, find, members_of


def documented():
    found = {name: find(f"mcwidgets.{name}") for name in RETURNED}
    for package in PACKAGES:
        module = import_module(f"mcwidgets{package}")
        values = {f"{package[1:]}:{name}": getattr(module, name) for name in module.__all__}
        found |= {name: value for name, value in values.items() if value not in found.values()}
    for name, kind in [*found.items()]:
        for member, value in members_of(kind).items() if inspect.isclass(kind) else ():
            if isinstance(value, property | cached_property) or inspect.isroutine(value):
                found[f"{name}.{member}"] = getattr(kind, member)
    return found


NAMES = documented()


def section(text, title):
    match = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", text, re.M | re.S)
    return match[1] if match else ""


@pytest.mark.parametrize("name", NAMES)
def test_a_docstring_has_its_sections(name):
    value = NAMES[name]
    text = inspect.getdoc(value) or ""
    assert text
    if "." not in name.split(":")[1]:
        assert ">>>" in section(text, "Examples")
    if inspect.isclass(value) and not issubclass(value, Exception):
        assert section(text, "Attributes") or section(text, "Parameters")
    if inspect.isroutine(value) and not isinstance(value, cached_property):
        signature = inspect.signature(value)
        listed = re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", section(text, "Parameters"), re.M)))
        assert set(signature.parameters) - {"self"} <= set(listed)
        if signature.return_annotation not in (None, "None"):
            assert section(text, "Returns") or section(text, "Yields")


@pytest.mark.parametrize("name", [name for name in NAMES if ">>>" in (NAMES[name].__doc__ or "")])
def test_an_example_runs(name, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(NAMES[name]), {"mc": mc}, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example).failed == 0


def test_help_on_a_fit_leads_to_the_verdict_and_the_findings():
    assert {"verdict", "findings"} <= set(
        re.findall(r"^\w+", section(inspect.getdoc(mc.Fit), "Attributes"), re.M)
    )
