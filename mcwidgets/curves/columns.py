"""A caller's table or arrays, checked and turned into plain columns of numbers."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.errors import DataError

from .quantities import Quantity

State = float | str


def column(frame: pd.DataFrame, name: Hashable) -> pd.Series:
    """The one column of that name."""
    count = list(frame.columns).count(name)
    if count == 0:
        present = ", ".join(repr(heading) for heading in frame.columns)
        raise DataError(f"There is no column {name!r}. Use one of: {present}.")
    if count > 1:
        raise DataError(f"{count} columns are named {name!r}. Rename all but one.")
    return frame[name]


def numbers(frame: pd.DataFrame, name: Hashable) -> np.ndarray:
    """A copy of a column as floats; a cell that is no number becomes NaN."""
    cells = column(frame, name)
    if cells.dtype.kind in "cmM":
        raise DataError(f"Column {name!r} holds {cells.dtype} values. Convert it to real numbers.")
    values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan, copy=True)
    if np.isnan(values).all():
        raise DataError(
            f"Column {name!r} holds no numbers (its first cell is {cells.iloc[0]!r}). Choose another column."
        )
    return values


def index_states(cells: pd.Series) -> tuple[tuple[State, ...], np.ndarray]:
    """The distinct states in order, and each row's position among them (−1 without a state)."""
    as_numbers = pd.to_numeric(cells.astype(object), errors="coerce").astype(float)
    if cells.dtype.kind not in "mM" and as_numbers.notna().sum() == cells.notna().sum():
        if cells.dtype == np.float32:
            as_numbers = cells.astype(str).astype(float)  # so that 100.6 stays 100.6
        codes, states = pd.factorize(as_numbers.where(np.isfinite(as_numbers)), sort=True)
        return tuple(float(state) + 0.0 for state in states), codes
    codes, states = pd.factorize(cells.astype(str).where(cells.notna()))
    return tuple(str(state) for state in states), codes


def state_offsets(
    frame: pd.DataFrame, name: Hashable, states: Sequence[State], codes: np.ndarray
) -> np.ndarray:
    """Each row's own state less its curve's; 0 where it has none of its own."""
    if isinstance(states[0], str):
        raise DataError(f"point_state={name!r} needs numbers as states, and these are text. Leave it out.")
    offsets = numbers(frame, name) - np.array(states)[codes]
    return np.where(np.isfinite(offsets), offsets, 0.0)


def scales_by_channel(
    given: str | Mapping[Any, str], channels: Sequence[str], quantities: Sequence[Quantity]
) -> str | dict[str, str]:
    """The one scale that all channels share, or else every channel's. Those not named are on a log scale."""
    if not isinstance(given, Mapping):
        return given
    spellings = {
        spelling: channel
        for channel, quantity in zip(channels, quantities, strict=True)
        for spelling in (quantity.name, quantity.label)
    } | {channel: channel for channel in channels}
    scales = dict.fromkeys(channels, "log")
    for name, scale in given.items():
        if str(name) not in spellings:
            raise DataError(f"y_scale names {name!r}, which is not a channel. Use: {', '.join(channels)}.")
        scales[spellings[str(name)]] = scale
    first = scales[channels[0]]
    return first if all(scale == first for scale in scales.values()) else scales


def stack_arrays(
    states: Sequence[State], xs: Sequence[Any], ys: Sequence[Any], headings: Sequence[str]
) -> pd.DataFrame:
    """One long table from per-state arrays. `headings` name the state, x and y (or each channel)."""
    if not len(states) == len(xs) == len(ys) or not len(states):
        raise DataError(
            f"There are {len(states)} states, {len(xs)} x arrays and {len(ys)} y arrays. "
            "Give one x and one y array for each state."
        )
    state_name, x_name, *y_names = headings
    tables = []
    for state, x, y in zip(states, xs, ys, strict=True):
        x, channels = np.ravel(x), _channels(y, y_names, np.size(x))
        if any(np.shape(values) != x.shape for values in channels.values()):
            sizes = " and ".join(str(np.size(values)) for values in channels.values())
            raise DataError(f"State {state} has {x.size} x values but {sizes} y values. Make them match.")
        tables.append(pd.DataFrame({state_name: state, x_name: x, **channels}))
    return pd.concat(tables, ignore_index=True)


def _channels(y: Any, names: list[str], length: int) -> dict[str, np.ndarray]:
    if isinstance(y, Mapping):
        return {str(name): np.asarray(values) for name, values in y.items()}
    values = np.asarray(y)
    rows = np.atleast_2d(values.T if values.ndim == 2 and len(values) == length else values)
    if len(names) == 1 < len(rows):
        names = [f"{names[0]}{number + 1}" for number in range(len(rows))]
    if len(names) != len(rows):
        raise DataError(f"y has {len(rows)} channels but {len(names)} names. Give one name for each.")
    return dict(zip(names, rows, strict=True))
