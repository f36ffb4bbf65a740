"""A measured quantity: its name, its unit and its kind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from mcwidgets.checks import check_text, check_type
from mcwidgets.choices import XKind
from mcwidgets.errors import DataError

from .kinds import KINDS, UNKNOWN_KIND, Kind, recognize
from .units import ZERO_CELSIUS, dimension, temperature_symbol, tidy_unit

X_KINDS = get_args(XKind)
SOURCES = GIVEN, READ, ASSUMED, UNKNOWN = ("given", "read", "assumed", "unknown")

_SURELY_KELVIN = 200  # few series lie wholly above 200 °C
_BRACKETED_UNIT = re.compile(r"^(.+?)\s*(?:\(([^()]+)\)|\[([^\[\]]+)\])\s*$")
_SUFFIXED_UNIT = re.compile(r"^(.+?)(?:_|\s+/\s*|,\s*|\s+in\s+|\s+)(\S+)$")
_SUFFIXES = {
    **{unit.lower(): unit for unit in ("°C", "°F", "K", "Hz", "kHz", "Pa", "kPa", "GPa", "s", "min", "h")},
    **{"c": "°C", "degc": "°C", "celsius": "°C", "kelvin": "K", "mpa": "MPa", "rad/s": "rad/s", "1/s": "1/s"},
}


@dataclass(frozen=True)
class Quantity:
    """What a state, x or a channel measures, as in `Curves.x_quantity`.

    Attributes
    ----------
    name : str
        Its name, without the unit.
    unit : str
        Its unit, which is empty if that is not known.
    kind : str or None
        What it is, such as "temperature" or "stress"; None if that is not known.
    source : str
        How the kind is known: "given" by you, "read" from a name, a unit or a header, "assumed" or "unknown".

    Examples
    --------
    >>> state = mc.datasets.melt().curves.state_quantity
    >>> state.label, state.kind, state.source
    ('T (°C)', 'temperature', 'read')
    """

    name: str
    unit: str = ""
    kind: str | None = field(default=None, compare=False)
    source: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        check_type("name", self.name, str, "the name as text")
        check_type("unit", self.unit, str, 'the unit as text, such as "MPa"')
        if self.source is None:
            kind = self.kind or recognize(self.name, self.unit)
            object.__setattr__(self, "source", GIVEN if self.kind else READ if kind else UNKNOWN)
            object.__setattr__(self, "kind", kind)

    @property
    def physics(self) -> Kind:
        """Its row in the table of kinds."""
        return KINDS.get(self.kind or "", UNKNOWN_KIND)

    @classmethod
    def from_heading(cls, heading: str) -> "Quantity":
        """Split a column's heading into name and unit.

        Parameters
        ----------
        heading
            Text such as `T (°C)` or `freq_hz`.

        Returns
        -------
        Quantity
            With its kind, if the name or the unit tells.
        """
        check_type("heading", heading, str, 'text, such as "T (°C)"')
        if match := _BRACKETED_UNIT.match(heading):
            unit = (match[2] or match[3]).strip()
            if unit not in ("t", "ω", "f"):  # G(t) names its argument, not a unit
                return cls(match[1], unit)
        if (match := _SUFFIXED_UNIT.match(heading)) and match[2].lower() in _SUFFIXES:
            return cls(match[1], "mPa" if match[2] == "mPa" else _SUFFIXES[match[2].lower()])
        if match and len(match[2]) > 1 and dimension(match[2]) == "time":
            return cls(match[1], tidy_unit(match[2]))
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


def temperature_unit(state: Quantity, states: Sequence[float], unit: str | None = None) -> tuple[str, str]:
    """The states' unit as "°C", "K" or "°F", and a sentence that is empty unless the unit was assumed."""
    check_text('"°C", "K" or "°F"', unit=unit)
    if stated := unit or state.unit:
        if symbol := temperature_symbol(stated):
            return symbol, ""
        problem = f"is in {stated!r}, which is not a temperature"
    elif state.kind == "temperature" or (state.source != GIVEN and (not state.kind or _is_symbol(state))):
        guess = "K" if min(states) >= _SURELY_KELVIN else "°C"
        assumption = f"{state.name} has no unit and was taken to be in {guess}."
        return guess, f"{assumption} {how_to_state(units={state.name: guess})}"
    else:
        problem = f"is of the kind {state.kind!r}, which is not a temperature"
    raise DataError(f'{state.name} {problem}. If the states are temperatures, pass unit="°C" or unit="K".')


def _is_symbol(quantity: Quantity) -> bool:
    """Without a unit, a `t` or a `C` may be anything."""
    return len(quantity.name) <= 2


def how_to_state(**arguments: object) -> str:
    """The sentence that ends an assumption or a refusal."""
    listed = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
    return f"State it with curves.with_kinds({listed})."


def to_kelvin(temperature: float | Sequence[float] | np.ndarray, unit: str) -> np.ndarray:
    """Absolute temperature, from a unit that `temperature_unit` returned."""
    values = np.asarray(temperature, dtype=float)
    celsius = {"°C": values, "°F": (values - 32) / 1.8, "K": values - ZERO_CELSIUS}[unit]
    if np.any(celsius <= -ZERO_CELSIUS):
        raise DataError(f"{values.min():g} {unit} is not above absolute zero. Check the states' unit.")
    return celsius + ZERO_CELSIUS
