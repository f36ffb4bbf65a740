"""Saved work: one JSON file with the data, options, values, locks and Fit. Loading it runs nothing."""

import json
import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.curves import known_state
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.running.study import GPCache
from mcwidgets.workspace import edits
from mcwidgets.workspace.snapshot import SHIFTS, Recipe, Snapshot, Values, holds_for

from .choices import choices_from, choices_record
from .curves import curves_from, curves_record, mask_from, require
from .migration import VERSION, migrated
from .options import code_options, options_from, options_record

FORMAT = "mcwidgets workspace"


def save(snapshot: Snapshot, path: str | os.PathLike[str]) -> None:
    write_atomically(path, to_bytes(snapshot))
    if warning := code_warning(snapshot):
        warnings.warn(warning, stacklevel=3)


def load(path: str | os.PathLike[str], **given: Any) -> Snapshot:
    """`given` are the options that are code, and so are not in the file."""
    try:
        content = Path(os.path.expanduser(path)).read_bytes()
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    return from_bytes(content, Path(path).name, **given)


def is_other_file(path: Path) -> bool:
    """Whether saving at `path` would replace something that is not saved work."""
    path = Path(os.path.expanduser(path))
    if not os.path.exists(path) or os.path.isdir(path):  # a folder is never replaced
        return False
    try:
        return not (path.is_file() and json.loads(path.read_bytes())["format"] == FORMAT)
    except (LookupError, OSError, RecursionError, TypeError, ValueError):
        return True


def code_warning(snapshot: Snapshot) -> str:
    """What a user must know when saving this, if anything."""
    arguments = ", ".join(f"{name}=…" for name in code_options(snapshot.options))
    return (
        arguments
        and f"Python code is not saved. To load this work, use mc.Workspace.load(path, {arguments})."
    )


def to_bytes(snapshot: Snapshot) -> bytes:
    record = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"mcwidgets {version('mcwidgets')}",
        "options": options_record(snapshot.options, snapshot.curves),
        "values": _values_record(snapshot.values),
        "locked": _values_record(snapshot.locked),
        "parked": _values_record(snapshot.parked),
        "hidden": [state for state in snapshot.curves.all_states if state in snapshot.hidden],
        **choices_record(snapshot),
        "fit": _fit_record(snapshot),
        "curves": curves_record(snapshot.curves),
    }
    lines = (f'"{name}": {json.dumps(value, allow_nan=False)}' for name, value in record.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def from_bytes(content: bytes, name: str, /, **given: Any) -> Snapshot:
    try:
        record = json.loads(content)
    except (ValueError, RecursionError):
        raise DataError(
            f"{name} is damaged, or is not saved work: it is not valid JSON. Use another copy."
        ) from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise DataError(f"{name} is not a saved mcwidgets workspace. Read measurements with mc.read.")
    try:
        require(type(record["version"]) is int and record["version"] >= 1, "it has no version")
        if record["version"] > VERSION:
            raise DataError(
                f"It was saved by a newer mcwidgets, in format version {record['version']}; this one reads "
                f"up to version {VERSION}. Upgrade mcwidgets."
            )
        return _snapshot_from(migrated(record, given), given)
    except DataError as error:
        raise DataError(f"Cannot load {name}. {error}") from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise DataError(f"{name} is damaged ({problem[:100]}). Use another copy.") from None


def from_bytes_with(content: bytes, name: str, options: Mapping[str, Any]) -> Snapshot:
    """Takes from `options` those that the saved work has as code, and passes over the rest."""
    try:
        stored = json.loads(content)["options"]
        needed = [key for key, value in stored.items() if isinstance(value, dict) and "code" in value]
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        needed = []  # from_bytes tells what is wrong
    return from_bytes(content, name, **{key: options[key] for key in needed if key in options})


def _snapshot_from(record: dict[str, Any], given: dict[str, Any]) -> Snapshot:
    curves = curves_from(record["curves"])
    values, locked, parked = (_values_from(record[name], curves) for name in ("values", "locked", "parked"))
    hidden = frozenset(known_state(curves, state) for state in record["hidden"])
    options = options_from(record["options"], given)
    stored = Snapshot(curves, options, values, locked, hidden, parked=parked, **choices_from(record, curves))
    snapshot = edits.checked(stored, GPCache())
    require(snapshot.values.keys() == values.keys(), "a value is missing")
    require(all(isinstance(key, tuple) or key in values for key in locked), "a lock has no value")
    snapshot = replace(
        snapshot, parked={key: value for key, value in parked.items() if isinstance(key, tuple)}
    )
    return snapshot if record["fit"] is None else _with_fit(snapshot, record["fit"])


def _fit_record(snapshot: Snapshot) -> dict[str, Any] | None:
    """A stale Fit is kept while undoing a move, a lock or an exclusion could make it current again."""
    fit, recipe = snapshot.fit, snapshot.recipe
    if fit is None or replace(fit.options, reference=snapshot.options.reference) != snapshot.options:
        return None
    if not holds_for(fit, snapshot.curves) or (fit.curves.x is not snapshot.curves.x and snapshot.stale):
        return None
    solved_with = recipe and {
        "initial": None if recipe.initial is None else _values_record(recipe.initial),
        "locked": _values_record(recipe.locked),
        "reference": recipe.reference,
    }
    excluded = np.flatnonzero(fit.curves.excluded).tolist()
    named = fit.options.reference is not None
    return {"excluded": excluded, "names_reference": named, "recipe": solved_with, "result": fit.to_record()}


def _with_fit(snapshot: Snapshot, record: dict[str, Any]) -> Snapshot:
    curves = replace(snapshot.curves, excluded=mask_from(record["excluded"], len(snapshot.curves.x)))
    result = record["result"]
    named = result["reference"] if record.get("names_reference", True) else None
    fit = Fit.from_record(curves, replace(snapshot.options, reference=named), result)
    if (solved_with := record["recipe"]) is None:
        return replace(snapshot, fit=fit)
    initial = None if solved_with["initial"] is None else _values_from(solved_with["initial"], curves)
    reference = fit.with_reference(solved_with["reference"]).reference
    return replace(
        snapshot, fit=fit, recipe=Recipe(initial, _values_from(solved_with["locked"], curves), reference)
    )


def _values_record(values: Values) -> list[list[Any]]:
    return [[key if isinstance(key, str) else list(key), float(value)] for key, value in values.items()]


def _values_from(record: list[list[Any]], curves: Curves) -> Values:
    values: Values = {}
    for key, value in record:
        require(type(value) in (int, float) and math.isfinite(value), "a value is not a number")
        require(isinstance(key, str) or key[0] in SHIFTS, "a value has no name")
        values[key if isinstance(key, str) else (key[0], known_state(curves, key[1]))] = float(value)
    return values
