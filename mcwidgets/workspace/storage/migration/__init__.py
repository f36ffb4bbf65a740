"""Saved work of earlier formats, brought to the present one. Every value, lock and error bar stays.

Each `version_…` module takes a record one format on, and `outdated` doubts a fit whose meaning has changed.
"""

from typing import Any

from .version_1 import from_version_1
from .version_2 import from_version_2

_STEPS = (from_version_1, from_version_2)
VERSION = len(_STEPS) + 1


def migrated(record: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """`given` are the options that are code."""
    for step in _STEPS[record["version"] - 1 :]:
        record = step(record, given)
    return record
