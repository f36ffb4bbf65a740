"""Lists the public names with their arguments. Run it at a release to rewrite the fixture."""

import dataclasses
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

FIXTURE = Path(__file__).parent / "fixtures" / "public_names.json"
MANUAL = "".join(page.read_text(encoding="utf-8") for page in Path(__file__).parents[1].glob("docs/*.md"))
PACKAGES = ("", ".datasets", ".io", ".teaching", ".widgets", ".workspace")
RETURNED = (  # by public calls, so the reference lists them too
    "analysis.laws:ShiftLaw",
    "analysis.laws:fit_law",
    "analysis.views:View",
    "analysis.views:rheology_view",
    "curves.quantities:Quantity",
)
SINGLES = (
    "analysis.laws:LAWS",
    "analysis.laws:ShiftLaw",
    "analysis.laws:fit_law",
    "analysis.views:VIEWS",
    "analysis.views:View",
    "analysis.views:rheology_view",
    "cli:main",
    "curves:Curves",
    "errors:DataError",
    "fit:Fit",
)


def find(name):
    """What `module:Class.member` names."""
    module, path = name.split(":")
    value = import_module(module)
    for part in path.split("."):
        fields = (
            {field.name for field in dataclasses.fields(value)} if dataclasses.is_dataclass(value) else ()
        )
        value = None if part in fields else getattr(value, part)
    return value


def arguments(value):
    """`name` if required, `name=` if optional, and `*` before those that are keyword-only."""
    if not callable(value) or not hasattr(value, "__qualname__") or _is_exception(value):
        return []
    if inspect.isclass(value) and value.__module__ == "mcwidgets.fit":
        return []  # only `superpose` makes one
    listed = []
    for each in inspect.signature(value).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        listed.append(stars + each.name + "=" * (each.default is not each.empty))
    return listed


def public_names():
    names = [f"mcwidgets.{name}" for name in SINGLES]
    for package in PACKAGES:
        names += [f"mcwidgets{package}:{name}" for name in import_module(f"mcwidgets{package}").__all__]
    classes = {find(name): name for name in names if inspect.isclass(find(name))}
    names += [f"{name}.{member}" for kind, name in classes.items() for member in _members(kind)]
    return {name: ", ".join(arguments(find(name))) for name in sorted(names)}


def _is_exception(value):
    return inspect.isclass(value) and issubclass(value, Exception)


def _members(kind):
    ours = [
        base for base in kind.__mro__ if base.__module__.startswith("mcwidgets") and base.__name__ != "Panel"
    ]
    members = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        members |= {field.name for field in dataclasses.fields(kind)}
    return [name for name in members if not name.startswith("_") and re.search(rf"[`.]{name}\b", MANUAL)]


if __name__ == "__main__":
    FIXTURE.write_text(json.dumps(public_names(), indent=0) + "\n", encoding="utf-8")
