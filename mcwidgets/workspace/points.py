"""Exclusions as a user means them, on top of those that Curves offers."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np

from mcwidgets.checks import check_type
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.curves import Range
from mcwidgets.errors import DataError


def check_specimen(specimen: State | None) -> None:
    check_type("specimen", specimen, str | Real | None, "the name or the number of one specimen")


def included(
    curves: Curves,
    state: State | None,
    x_range: Range | None,
    channel: str | None,
    y_range: Range | None,
    specimen: State | None,
) -> Curves:
    """`Curves.include`, but a whole curve or channel comes back only if it is named, or nothing is."""
    after = curves.include(state, x_range, channel, y_range=y_range, specimen=specimen)
    if state is None and channel is not None:
        for other in set(curves.all_states) - set(curves.states):
            after = after.exclude(other)
    if channel is None and state is not None:
        for name in set(curves.all_channels) - set(curves.channels):
            after = after.exclude(None, channel=name)
    return after


def with_rows(curves: Curves, rows: Sequence[int] | np.ndarray, excluded: bool) -> Curves:
    mask = curves.excluded.copy()
    try:
        mask[np.asarray(rows) if len(rows) else []] = excluded
    except (IndexError, TypeError):
        raise DataError(f"Give row numbers of curves.to_frame(), from 0 to {len(mask) - 1}.") from None
    return replace(curves, excluded=mask)
