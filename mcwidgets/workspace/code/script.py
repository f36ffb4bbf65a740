"""Show as code: the Python that leads to what a Workspace holds."""

from dataclasses import MISSING, fields, is_dataclass, replace
from typing import Any

from mcwidgets.analysis.laws.choice import constants
from mcwidgets.fitting.options import Options
from mcwidgets.workspace.analyses import AnalysisName
from mcwidgets.workspace.snapshot import Recipe, Snapshot, Values
from mcwidgets.workspace.storage.options import is_code, plain_option, tabulated

from .curves import curves_code, exclusions_code
from .meaning import statements_code


def as_code(snapshot: Snapshot, data: bool = True) -> str:
    """A script that makes `fit`, or `workspace` if the values are not those of a current Fit.

    `law`, `lifetime`, `spectrum` and `card` follow, where they are set.
    Without `data` it starts from a variable `curves`, which holds the measurements as they were loaded.
    """
    curves = snapshot.curves
    start = curves_code(curves) if data else "import mcwidgets as mc\n\n# `curves` holds the data as loaded."
    stated = "" if data else statements_code(curves, snapshot.restated)
    own = [f"my_{name}" for name, value in vars(snapshot.options).items() if is_code(value)]
    reminder = f"# Define {' and '.join(own)} first: your own code cannot be written out." if own else ""
    last = _hand_code(snapshot) if snapshot.fit is None or snapshot.stale else _fit_code(snapshot)
    parts = [start, stated, exclusions_code(curves), reminder, last, _law_code(snapshot)]
    parts += [_analysis_code(snapshot, name) for name in snapshot.analyses]
    return "\n".join(filter(None, parts)) + "\n"


def _fit_code(snapshot: Snapshot) -> str:
    reference: Any = snapshot.options.reference
    recipe = snapshot.recipe or Recipe(None, snapshot.locked, reference)
    options = replace(snapshot.options, reference=recipe.reference)
    call = _call("mc.superpose", snapshot, options, initial=recipe.initial, locked=recipe.locked)
    rebased = "" if recipe.reference == reference else f".with_reference({plain_option(reference)!r})"
    return f"fit = {call}{rebased}\nprint(fit)"


def _hand_code(snapshot: Snapshot) -> str:
    moved = {
        key: value
        for key, value in snapshot.values.items()
        if key not in snapshot.locked
        and (isinstance(key, str) or (value and _is_free(key[0], snapshot.options)))
    }
    call = _call("mc.Workspace", snapshot, snapshot.options, initial=moved, locked=snapshot.locked)
    return f"# These values are not those of a fit; workspace.optimize() refines them.\nworkspace = {call}"


def _law_code(snapshot: Snapshot) -> str:
    if (choice := snapshot.law) is None:
        return ""
    law, problem = snapshot.fitted_law
    between = "" if choice.between is None else f", between={choice.between!r}"
    if snapshot.fit is None or snapshot.stale:
        call = f"workspace.set_law({choice.name!r}{between})\nlaw = workspace.law"
    else:
        call = f"law = fit.shift_law({choice.name!r}{between})"
    if law is None:
        return _commented(problem, call)
    return f"{call}\nprint(law)  # {', '.join(constants(law))}"


def _analysis_code(snapshot: Snapshot, name: AnalysisName) -> str:
    choice = snapshot.analyses[name]
    if snapshot.fit is None or snapshot.stale:
        arguments = ", ".join(f"{field}={value!r}" for field, value in _changed(choice).items())
        return f"workspace.set_{name}({arguments})"
    call, (_, problem) = choice.code(snapshot.fit, snapshot), snapshot.answer(name)
    return _commented(problem, call) if problem else call


def _commented(problem: str, call: str) -> str:
    """A call that would fail, under the reason."""
    return "\n".join(f"# {line}" for line in [*problem.splitlines(), *call.splitlines()])


def _is_free(shift: str, options: Options) -> bool:
    return options.horizontal if shift == "log10_a" else options.fits_b or options.chooses_b


def _call(function: str, snapshot: Snapshot, options: Options, **values: Values | None) -> str:
    lines = ["curves,"]
    for name, value in _changed(tabulated(options, snapshot.curves)).items():
        lines.append(f"{name}={f'my_{name}' if is_code(value) else _literal(plain_option(value))},")
    for name, mapping in values.items():
        if mapping:
            items = (f"    {plain_option(key)!r}: {float(value)!r}," for key, value in mapping.items())
            lines += [f"{name}={{", *items, "},"]
    return f"{function}(\n" + "".join(f"    {line}\n" for line in lines) + ")"


def _changed(instance: Any) -> dict[str, Any]:
    values = ((field, getattr(instance, field.name)) for field in fields(instance))
    return {
        field.name: value for field, value in values if field.default is MISSING or value != field.default
    }


def _literal(value: Any) -> str:
    if is_dataclass(value):
        arguments = ", ".join(f"{name}={each!r}" for name, each in _changed(value).items())
        return f"mc.{type(value).__name__}({arguments})"
    return f"[{', '.join(map(_literal, value))}]" if isinstance(value, tuple) else repr(value)
