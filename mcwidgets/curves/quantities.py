"""Names and units of measured quantities, and what can be told from them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcwidgets.errors import DataError

X_KINDS = ("frequency", "rate", "time", "other")
ZERO_CELSIUS = 273.15

_BRACKETED_UNIT = re.compile(r"^(.+?)\s*(?:\(([^()]+)\)|\[([^\[\]]+)\])\s*$")
_SUFFIXED_UNIT = re.compile(r"^(.+?)(?:_|\s+/\s*|,\s*|\s+in\s+|\s+)(\S+)$")
_SUFFIXES = {
    **{unit.lower(): unit for unit in ("°C", "°F", "K", "Hz", "kHz", "Pa", "kPa", "GPa", "s", "min", "h")},
    **{"c": "°C", "degc": "°C", "celsius": "°C", "kelvin": "K", "mpa": "MPa", "rad/s": "rad/s", "1/s": "1/s"},
}
_KIND_BY_NAME = (
    ("frequency", r"freq|omega|ω|^[fw]$"),
    ("rate", r"rate|gamma.?dot|γ̇"),
    ("time", r"time|zeit|\blag\b|^tau$|^τ$|^t$"),
)
_KIND_BY_UNIT = (
    ("frequency", r"[kmg]?hz|rad.*"),
    ("rate", r"1/s|s\^?[-−]1|s⁻¹"),
    ("time", r"[mµμun]?s|sec|seconds?|min|minutes?|h|hours?|d|days?"),
)
_TEMPERATURE_UNITS = {
    **dict.fromkeys(("°c", "c", "℃", "ºc", "degc", "deg c", "celsius"), "°C"),
    **dict.fromkeys(("k", "°k", "kelvin"), "K"),
    **dict.fromkeys(("°f", "f", "degf"), "°F"),
}


@dataclass(frozen=True)
class Quantity:
    """What an axis or a state measures. `unit` is empty where it is not known."""

    name: str
    unit: str = ""

    @classmethod
    def from_heading(cls, heading: str) -> "Quantity":
        """Split a column heading such as `T (°C)` or `freq_hz` into name and unit."""
        if match := _BRACKETED_UNIT.match(heading):
            unit = (match[2] or match[3]).strip()
            if unit not in ("t", "ω", "f"):  # G(t) names its argument, not a unit
                return cls(match[1], unit)
        if (match := _SUFFIXED_UNIT.match(heading)) and match[2].lower() in _SUFFIXES:
            return cls(match[1], "mPa" if match[2] == "mPa" else _SUFFIXES[match[2].lower()])
        return cls(heading)

    @property
    def label(self) -> str:
        """The text for an axis."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


def shared_label(quantities: Sequence[Quantity]) -> str:
    """One label for channels that share an axis: `G′, G″ (Pa)`."""
    if len({quantity.unit for quantity in quantities}) > 1:
        return ", ".join(quantity.label for quantity in quantities)
    return Quantity(", ".join(quantity.name for quantity in quantities), quantities[0].unit).label


def aT_sign(x_kind: str) -> int:
    """log aT over log a: the field's aT multiplies a frequency or a rate, but divides a time."""
    return -1 if x_kind == "time" else 1


def guess_x_kind(x: Quantity) -> str:
    """Tell frequency, rate and time apart by name, then by unit."""
    name, unit = x.name.lower().replace("_", " ").strip(), x.unit.lower()
    by_name = (kind for kind, pattern in _KIND_BY_NAME if re.search(pattern, name))
    by_unit = (kind for kind, pattern in _KIND_BY_UNIT if re.fullmatch(pattern, unit))
    return next(by_name, None) or next(by_unit, "other")


def is_temperature_unit(unit: str) -> bool:
    return unit.lower() in _TEMPERATURE_UNITS


def temperature_unit(state: Quantity, states: Sequence[float], unit: str | None = None) -> tuple[str, str]:
    """The states' unit as "°C", "K" or "°F", and a note that is empty unless the unit was guessed."""
    stated = unit or state.unit
    if stated:
        if not is_temperature_unit(stated):
            raise DataError(
                f"{state.name} is in {stated!r}, which is not a temperature. "
                'If the states are temperatures, pass unit="°C" or unit="K".'
            )
        return _TEMPERATURE_UNITS[stated.lower()], ""
    guess, other = ("K", "°C") if min(states) >= 200 else ("°C", "K")
    return guess, f'{state.name} has no unit and was taken to be in {guess}; if not, pass unit="{other}".'


def to_kelvin(temperature: float | Sequence[float] | np.ndarray, unit: str) -> np.ndarray:
    """Absolute temperature, from a unit that `temperature_unit` returned."""
    values = np.asarray(temperature, dtype=float)
    celsius = {"°C": values, "°F": (values - 32) / 1.8, "K": values - ZERO_CELSIUS}[unit]
    if np.any(celsius <= -ZERO_CELSIUS):
        raise DataError(f"{values.min():g} {unit} is not above absolute zero. Check the states' unit.")
    return celsius + ZERO_CELSIUS
