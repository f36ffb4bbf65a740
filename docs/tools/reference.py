"""Writes a page for each public name, and their list."""

import inspect
import shutil
from importlib import import_module
from pathlib import Path

import mcwidgets as mc

GROUPS = {
    "Curves": "read survey Curves curves.quantities.Quantity DataError",
    "Fitting": "superpose Fit Finding Remedy Instrument TemperatureDensity GaussianPrior Stopped",
    "Transforms": "Transform Background PowerLawAging subset_estimates find_transition Transition",
    "Laws, formulas and spectra": "analysis.laws.ShiftLaw analysis.laws.fit_law Formula spectrum Spectrum "
    "analysis.views.rheology_view analysis.views.View",
    "Results": "export plot compare Comparison",
    "Working by hand": "Explorer Lesson Workspace workspace.Snapshot workspace.Recipe",
    "Teaching": " ".join(f"teaching.{name}" for name in mc.teaching.__all__),
    "Example data": " ".join(f"datasets.{name}" for name in mc.datasets.__all__),
    "Panels": " ".join(f"widgets.{name}" for name in mc.widgets.__all__ if name not in mc.__all__),
}
# On Windows and macOS, these would share a file with the class of the same name.
FILE_NAMES = {f"mcwidgets.{name}": f"mcwidgets.{name}-function" for name in ("spectrum", "teaching.exercise")}


def named(name: str) -> object:
    module, _, last = f"mcwidgets.{name}".rpartition(".")
    return getattr(import_module(module), last)


def page(name: str) -> str:
    value = named(name)
    title = name.split(".")[-1]
    kind = (
        "function" if not inspect.isclass(value) else "exception" if issubclass(value, Exception) else "class"
    )
    is_a_result = kind == "class" and "Parameters\n" not in value.__doc__  # its arguments are internal
    lines = [title, "=" * len(title), "", f".. auto{kind}:: mcwidgets.{name}" + "()" * is_a_result]
    if kind == "class" and not value.__module__.startswith("mcwidgets.widgets"):
        foreign = [base.__name__ for base in value.__mro__ if not base.__module__.startswith("mcwidgets")]
        lines += ["   :members:", f"   :inherited-members: {', '.join(foreign)}"]
        lines += ["   :special-members: __call__"] * ("__call__" in vars(value))
    return "\n".join(lines) + "\n"


def write(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    contents = []
    for title, names in GROUPS.items():
        listed = "".join(f"   ~mcwidgets.{name}\n" for name in names.split())
        options = "   :nosignatures:\n   :toctree: api\n"
        contents.append(f"## {title}\n\n```{{eval-rst}}\n.. autosummary::\n{options}\n{listed}```\n")
        for name in names.split():
            stem = FILE_NAMES.get(f"mcwidgets.{name}", f"mcwidgets.{name}")
            (folder / f"{stem}.rst").write_text(page(name), encoding="utf-8")
    (folder / "contents.txt").write_text("\n".join(contents), encoding="utf-8")
