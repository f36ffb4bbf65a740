"""Lists the public names with their arguments. Run it at a release to rewrite the fixture."""

import dataclasses
import inspect
import json
from functools import partial
from importlib import import_module
from pathlib import Path

FIXTURE = Path(__file__).parent / "fixtures" / "public_names.json"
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
    "analysis.views:VIEWS",
    *RETURNED,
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
    if inspect.isclass(value) and inspect.isfunction(value.__init__):
        value = partial(value.__init__, None)  # Python 3.11.2 would describe an inherited __new__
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
    names += json.loads(FIXTURE.read_text(encoding="utf-8"))  # a released name stays
    return {name: ", ".join(arguments(find(name))) for name in sorted(names)}


def _is_exception(value):
    return inspect.isclass(value) and issubclass(value, Exception)


def members_of(kind):
    """What we wrote of a class. A widget's members are public only where its docstring names them."""
    ours = [base for base in kind.__mro__[::-1] if base.__module__.startswith("mcwidgets")]
    found = {name: member for base in ours for name, member in vars(base).items() if name[0] != "_"}
    if kind.__module__.startswith("mcwidgets.widgets"):
        return {name: member for name, member in found.items() if f"{name}(" in (kind.__doc__ or "")}
    return found


def _members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return {*members_of(kind), *(field.name for field in fields if field.name[0] != "_")}


if __name__ == "__main__":
    FIXTURE.write_text(json.dumps(public_names(), indent=0) + "\n", encoding="utf-8")
