"""Values that come with their unit: text such as "140 °C", and quantities of pint."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.errors import DataError, assumed

from .units import MINUS_SIGNS, convert, find_unit, in_one_unit, tidy_unit, undress, without_dust


def carries_unit(value: Any) -> bool:
    is_plain = isinstance(value, pd.Series | pd.DataFrame | pd.Index | pd.Timestamp | pd.Timedelta)
    return not is_plain and any(getattr(value, name, None) is not None for name in ("units", "unit"))


def _magnitude_and_unit(value: Any) -> tuple[Any, str]:
    if not hasattr(value, "magnitude") or not hasattr(value, "to"):
        raise DataError(
            f"These values carry a unit, as a {type(value).__name__}, which cannot be converted here. "
            'Give plain numbers, and put the unit in the name: "G (Pa)".'
        )
    symbol = f"{value.units:~P}".replace("⋅", "·")
    # Pint writes a year as "a", which in a file is seldom a unit.
    spelled = f"{value.units}" if not find_unit(symbol) and find_unit(f"{value.units}") else symbol
    return value.magnitude, tidy_unit(spelled)


def as_typed(value: Any) -> Any:
    """A single quantity as the text that one would type; anything else as it is."""
    if not carries_unit(value):
        return value
    magnitude, unit = _magnitude_and_unit(value)
    return f"{float(magnitude)!r} {unit}" if unit else float(magnitude)


def as_number(value: Any, unit: str) -> float | None:
    """The value in this unit, whether it is bare or has a unit of its own; None if it cannot be."""
    value = as_typed(value)
    if isinstance(value, str):
        value = value.strip().removesuffix(f" {unit}").translate(MINUS_SIGNS)
        if typed := undress(value):
            converted = convert(np.array(typed[0]), typed[1] or unit, unit or typed[1])
            return None if converted is None else without_dust(typed[0], float(converted))
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def as_numbers(values: Sequence[Any], unit: str = "") -> tuple[list[Any], str] | None:
    """Texts such as "5 °C" as numbers in one unit; None unless all are such. A None among them stays."""
    texts = [as_typed(value) for value in values]
    pairs = [undress(text.strip()) if isinstance(text, str) else None for text in texts]
    if not any(pairs) or any(
        text is not None and not (pair and pair[1]) for text, pair in zip(texts, pairs, strict=True)
    ):
        return None
    numbers, unit = in_one_unit(pairs, unit if find_unit(unit) else "")
    return (list(numbers), unit) if numbers.count(None) == pairs.count(None) else None


def plain_array(values: Any, unit: str, name: str) -> tuple[np.ndarray, str]:
    """Numbers in `unit`, or in their own if that is empty, and the unit that they are then in.

    Masked values become NaN.
    """
    if isinstance(values, pd.Series):
        values, own = without_units(values)
    elif carries_unit(values):
        values, own = _magnitude_and_unit(values)
    elif isinstance(values, list | tuple) and any(map(carries_unit, values)):
        values, own = without_units(pd.Series(list(values), dtype=object))
    else:
        own = ""
    is_masked = np.ma.isMaskedArray(values)
    array = np.ma.filled(values.astype(float), np.nan) if is_masked else np.asarray(values)
    converted = convert(array, own, unit) if own and unit else array
    if converted is None:
        raise DataError(f"{name} is in {own} here, and in {unit} elsewhere. Convert it to one unit first.")
    return converted, unit or own


def in_unit(values: Any, unit: str, name: str) -> Any:
    """An argument in `unit`, where it carries a unit of its own; any other as it is."""
    if isinstance(values, list | tuple) or getattr(values, "dtype", None) == np.dtype(object):
        return [in_unit(value, unit, name) for value in values]
    if isinstance(values, timedelta) or getattr(getattr(values, "dtype", None), "kind", "") == "m":
        numbers, own = np.asarray(values, dtype="timedelta64[us]") / np.timedelta64(1, "s"), "s"
    elif isinstance(values, pd.Series):
        numbers, own = without_units(values)
    elif carries_unit(values):
        numbers, own = _magnitude_and_unit(values)
    elif isinstance(values, str) and (typed := undress(values.strip())):
        numbers, own = typed
    else:
        return values
    numbers = np.asarray(numbers, dtype=float)
    if own and not unit:
        assumed(f"{name} is in {own}, and the data have no unit. They were taken to be in {own} too.")
    elif own and (converted := _converted(numbers, own, unit)) is None:
        raise DataError(f"{name} is in {own}, which cannot be converted to {unit}. Give it in {unit}.")
    elif own:
        numbers = converted
    return float(numbers) if numbers.ndim == 0 else numbers


def _converted(numbers: np.ndarray, own: str, unit: str) -> Any:
    """Beside a frequency, 1/s stands for rad/s or for Hz, whichever the other is."""
    pair = {tidy_unit(own), tidy_unit(unit)}
    return numbers if pair in ({"1/s", "rad/s"}, {"1/s", "Hz"}) else convert(numbers, own, unit)


def without_units(cells: pd.Series) -> tuple[pd.Series, str]:
    """A column of quantities as numbers and their unit; any other as it is."""
    if hasattr(cells.dtype, "units"):
        magnitude, unit = _magnitude_and_unit(cells.array.quantity)
        return pd.Series(np.asarray(magnitude, dtype=float), cells.index, name=cells.name), unit
    if cells.dtype != object or not any(map(carries_unit, cells.iloc[:100])):
        return cells, ""
    if not all(map(carries_unit, cells.dropna())):
        raise DataError(f"Only some values of {cells.name!r} carry a unit. Give all of them one, or none.")
    pairs = [_magnitude_and_unit(cell) if carries_unit(cell) else None for cell in cells]
    numbers, unit = in_one_unit([pair and (float(pair[0]), pair[1]) for pair in pairs])
    if numbers.count(None) > pairs.count(None):
        raise DataError(f"The values of {cells.name!r} are in several units. Convert them to one first.")
    return pd.Series(numbers, cells.index, dtype=float, name=cells.name), unit
