"""The labels and values that a user means."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcwidgets.curves.columns import State
from mcwidgets.curves.typed import as_number
from mcwidgets.errors import DataError
from mcwidgets.io.reading.notes import some
from mcwidgets.io.reading.request import Name, listed

from .evidence import rank
from .label import WHOLE, Label, value_text

_NEAR = 0.5  # degrees by which a measured temperature may miss the one asked for


def state_label(labels: Sequence[Label], name: Name) -> Label | None:
    """A column, or else the likeliest state at the place named: "title" may mean the number in it."""
    asked = [label for label in labels if label.asked_as == name]
    own = [label for label in _called(labels, name) if label.part != WHOLE or label.is_column]
    matching = (
        asked or [label for label in own if name in (label.name, label.survey_name)] or _called(labels, name)
    )
    return max(matching, key=lambda label: (label.varies, *rank(label)), default=None)


def find_label(labels: Sequence[Label], name: Name, argument: str) -> Label:
    """The column of the survey that `name` means."""
    exact = [label for label in labels if name in _names(label)]
    if matching := exact or _called(labels, name):
        return min(matching, key=lambda label: (label.part not in ("", WHOLE), not label.varies))
    raise DataError(
        f"There is no label {name!r}. In {argument}= use one of: {label_names(labels)}; mc.survey shows all."
    )


def label_names(labels: Sequence[Label]) -> str:
    shown = [label for label in labels if len(set(label.values)) > 1] or labels
    return some((repr(label.name) for label in shown), 20)


def _called(labels: Sequence[Label], name: Name) -> list[Label]:
    wanted = str(name).strip().casefold()
    spellings = {one: map(str.casefold, (*_names(one), one.quantity, *one.aliases)) for one in labels}
    return [label for label in labels if wanted and wanted in spellings[label]]


def _names(label: Label) -> tuple[str, ...]:
    return label.name, label.heading, label.survey_name or label.name, label.survey_heading


def matching_sweeps(labels: Sequence[Label], where: Mapping[Any, Any]) -> np.ndarray:
    """Which sweeps have, for every label named, one of the values given."""
    keep = np.ones(len(labels[0].values), dtype=bool)
    for name, wanted in where.items():
        label = find_label(labels, name, "where")
        levels = {level for value in listed(wanted) for level in _levels(label, value)}
        keep &= [value in levels for value in label.values]
    if not keep.any():
        raise DataError("No sweep matches all of where=. Ask for less; mc.survey shows what there is.")
    return keep


def _levels(label: Label, wanted: Any) -> list[State | None]:
    if found := _texts(label, wanted) if not label.is_numeric else _numbers(label, wanted):
        return list(found)
    is_none = wanted is None or str(wanted).casefold() in ("none", "nan")
    if is_none and None in label.values:
        return [None]
    raise DataError(
        f"No sweep has {wanted!r} as its {label.heading}. In where= use one of: "
        f"{some(map(value_text, label.values), 20)}."
    )


def _texts(label: Label, wanted: Any) -> list[State]:
    if wanted in label.levels:
        return [wanted]
    text = (value_text(float(wanted)) if isinstance(wanted, int | float) else str(wanted)).strip().casefold()
    # A file may be named without its extension.
    ends = (None, -1) if label.origin == "file name" else (None,)
    return [
        level
        for level in label.levels
        if text in (".".join(str(level).casefold().split(".")[:end]) for end in ends)
    ]


def _numbers(label: Label, wanted: Any) -> list[State]:
    if (number := as_number(wanted, label.unit)) is None:
        return []
    if exact := [level for level in label.levels if math.isclose(float(level), number, rel_tol=1e-9)]:
        return exact
    allowed = max(_NEAR * (label.is_temperature and not label.part), 2 * label.drift)
    return [level for level in label.levels if abs(float(level) - number) <= allowed]
