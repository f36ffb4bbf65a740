"""The fields of a Snapshot that a file may lack, in which case they take the Snapshot's default.

To save another, add its row to `_CHOICES`. Files that were written without it still open.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.curves import Curves
from mcwidgets.workspace.analyses import ANALYSES, Analysis
from mcwidgets.workspace.snapshot import Snapshot

from .curves import texts


@dataclass(frozen=True)
class _Choice:
    """`write` gives plain data, and `read` checks them against the curves. Neither is called for None."""

    write: Callable[[Any], Any]
    read: Callable[[Any, Curves], Any]


def _settings(analysis: type[Analysis]) -> _Choice:
    return _Choice(vars, lambda stored, curves: analysis.checked(curves, **stored))


_CHOICES = {
    "reference_given": _Choice(bool, lambda stored, _: bool(stored)),
    "law": _Choice(vars, lambda stored, curves: LawChoice.checked(curves, stored["name"], stored["between"])),
    "restated": _Choice(sorted, lambda stored, _: frozenset(texts(stored))),
    **{str(name): _settings(analysis) for name, analysis in ANALYSES.items()},
}


def choices_record(snapshot: Snapshot) -> dict[str, Any]:
    values = {name: getattr(snapshot, name) for name in _CHOICES}
    return {name: None if value is None else _CHOICES[name].write(value) for name, value in values.items()}


def choices_from(record: dict[str, Any], curves: Curves) -> dict[str, Any]:
    """Arguments for a Snapshot."""
    stored = [name for name in _CHOICES if record.get(name) is not None]
    return {name: _CHOICES[name].read(record[name], curves) for name in stored}
