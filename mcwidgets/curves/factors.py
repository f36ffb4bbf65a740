"""Factors that take a column to the unit that an equation assumes. None is guessed where it would matter."""

import math

import numpy as np

from mcwidgets.errors import DataError

from .quantities import GIVEN, Quantity, how_to_state
from .units import find_unit

_LARGEST_RADIANS = 1.7  # a phase angle beyond π/2 and its noise is in degrees


def radians_per_second(x: Quantity, guesses: list[str]) -> float:
    unit = find_unit(x.unit)
    if unit and unit.dimension == "frequency":
        return unit.factor * math.tau
    if "angular frequency" in (x.kind, Quantity(x.name).kind) and (
        not x.unit or (unit and unit.symbol == "1/s")
    ):
        if not x.unit and x.source != GIVEN:
            guesses.append(f"Took {x.label} to be in rad/s. {how_to_state(units={x.name: 'rad/s'})}")
        return 1.0
    raise DataError(
        f"{x.label} may be in Hz or in rad/s, which changes every time by 2π. The unit is needed. "
        + how_to_state(units={x.name: "Hz"})
    )


def same_unit(storage: Quantity, loss: Quantity) -> float:
    if storage.unit == loss.unit:
        return 1.0
    first, second = find_unit(storage.unit), find_unit(loss.unit)
    if first is None or second is None:
        raise DataError(f"{storage.label} and {loss.label} differ in unit. Give both in the same one.")
    return second.factor / first.factor


def radians(angle: Quantity, values: np.ndarray) -> float:
    unit = find_unit(angle.unit)
    if unit and unit.dimension == "angle":
        return unit.factor
    if angle.unit.lower().startswith("rad"):
        return 1.0
    if angle.unit not in ("", "-", "1") or np.abs(values).max(initial=0) > _LARGEST_RADIANS:
        return math.pi / 180
    raise DataError(
        f"{angle.name} may be in degrees or in radians. " + how_to_state(units={angle.name: "rad"})
    )
