"""A caller's table or arrays, checked and turned into plain columns of numbers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.checks import check_type
from mcwidgets.errors import DataError

from .quantities import Quantity
from .typed import as_numbers, as_typed, carries_unit, plain_array, without_units

State = float | str
_PLAIN = ("state", "x", "y")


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
    if (
        isinstance(cells.dtype, pd.CategoricalDtype)
        and cells.dtype.ordered
        and cells.dtype.categories.dtype.kind not in "fiu"
    ):
        present = cells.cat.remove_unused_categories()
        if pd.to_numeric(present.cat.categories, errors="coerce").isna().any():
            return tuple(map(str, present.cat.categories)), present.cat.codes.to_numpy(dtype=np.intp)
    values = pd.to_numeric(cells.astype(object), errors="coerce").astype(float)
    if cells.dtype.kind not in "mM" and values.notna().sum() == cells.notna().sum():
        if cells.dtype == np.float32:
            values = cells.astype(str).astype(float)  # so that 100.6 stays 100.6
        codes, states = pd.factorize(values.where(np.isfinite(values)), sort=True)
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


def with_plain_numbers(
    frame: pd.DataFrame, state: Hashable, others: Sequence[Hashable], units: Mapping[Any, str] | None
) -> tuple[pd.DataFrame, dict[Hashable, Quantity]]:
    """The table with bare numbers where its cells carried units, and the quantity of each column named."""
    quantities, plain = {}, frame.copy(deep=False)
    for name in (state, *others):
        own = (
            Quantity(str(name), units[name]) if units and name in units else Quantity.from_heading(str(name))
        )
        cells, unit = column(frame, name), own.unit
        if without_units(cells)[0] is not cells:
            plain[name], unit = plain_array(cells, own.unit, str(name))
        elif name == state and cells.dtype.kind == "O":
            codes, texts = pd.factorize(cells)
            if typed := as_numbers(list(texts), own.unit):
                plain[name], unit = np.append(typed[0], np.nan)[codes], typed[1]
        quantities[name] = Quantity(own.name, unit)
    return plain, quantities


def per_state(states: Sequence[Any], arrays: Any, argument: str) -> list[Any]:
    """One entry for each state, from a list in their order or a dict by state."""
    if not isinstance(arrays, Mapping):
        check_type(argument, arrays, Iterable, "one array for each state, in a list or a dict")
        return list(arrays)
    if missing := [state for state in states if state not in arrays]:
        raise DataError(
            f"{argument} is a dict without the state {missing[0]!r}. Key it by state, or give a list."
        )
    return [arrays[state] for state in states]


def stack_arrays(
    states: Sequence[Any],
    xs: Sequence[Any],
    ys: Sequence[Any],
    headings: Sequence[str],
    units: dict[Any, str],
) -> pd.DataFrame:
    """One long table from per-state arrays. `headings` name the state, x and y (or each channel).

    Units that the arrays carry are added to `units`.
    """
    if not len(states) == len(xs) == len(ys) or not len(states):
        raise DataError(
            f"There are {len(states)} states, {len(xs)} x arrays and {len(ys)} y arrays. "
            "Give one x and one y array for each state."
        )
    state_name, x_name, *y_names = headings

    def plain(values: Any, name: str) -> np.ndarray:
        stated = units.get(name) or Quantity.from_heading(name).unit
        array, unit = plain_array(values, stated, name)
        if unit != stated:
            units[name] = unit
        return array

    tables = []
    if any(map(carries_unit, states)):
        states = plain(list(states), state_name).tolist()
    for state, x, y in zip(states, xs, ys, strict=True):
        x = np.ravel(plain(x, x_name))
        channels = {name: plain(values, name) for name, values in _channels(y, y_names, x.size).items()}
        if any(np.shape(values) != x.shape for values in channels.values()):
            sizes = " and ".join(str(np.size(values)) for values in channels.values())
            raise DataError(f"State {state} has {x.size} x values but {sizes} y values. Make them match.")
        tables.append(pd.DataFrame({state_name: state, x_name: x, **channels}))
    return pd.concat(tables, ignore_index=True)


def _channels(y: Any, names: list[str], length: int) -> dict[str, Any]:
    """Each channel's values as they were given, with any mask or unit."""
    if isinstance(y, Mapping):
        return {str(name): values for name, values in y.items()}
    if isinstance(y, list | tuple) and len(y) and np.ndim(y[0]) == 1 and len(y) != length:
        rows = list(y)
    elif isinstance(y, list | tuple | pd.Series) and (not len(y) or np.ndim(next(iter(y))) == 0):
        rows = [y]
    else:
        values = y if hasattr(y, "ndim") and not isinstance(y, pd.DataFrame) else np.ma.asarray(y)
        rows = [values] if values.ndim < 2 else list(values.T if len(values) == length else values)
    if len(names) == 1 < len(rows):
        names = [f"{names[0]}{number + 1}" for number in range(len(rows))]
    if len(names) != len(rows):
        raise DataError(f"y has {len(rows)} channels but {len(names)} names. Give one name for each.")
    return dict(zip(names, rows, strict=True))


def frame_from_dict(given: Mapping[Any, Any]) -> pd.DataFrame:
    """One table from a dict of columns, or from a dict by state of tables or of (x, y) pairs."""
    units: dict[Any, str] = {}
    own = list(given.values())
    try:
        if all(isinstance(one, pd.DataFrame | Mapping) for one in own):
            tables = [one if isinstance(one, pd.DataFrame) else frame_from_dict(one) for one in own]
            return pd.concat(tables, keys=list(map(as_typed, given)), names=["state"]).reset_index(0)
        if all(len(one) == 2 and np.ndim(one[0]) == 1 for one in own):
            frame = stack_arrays(list(given), [one[0] for one in own], [one[1] for one in own], _PLAIN, units)
        else:
            columns = {name: plain_array(values, "", str(name)) for name, values in given.items()}
            frame = pd.DataFrame({name: array for name, (array, _) in columns.items()})
            units = {name: unit for name, (_, unit) in columns.items() if unit}
    except DataError:
        raise
    except (TypeError, ValueError, KeyError):
        raise DataError(
            "Cannot read this dict. Give columns by name, or for each state a pair (x, y) or a table."
        ) from None
    return frame.rename(columns={name: f"{name} ({unit})" for name, unit in units.items()})
