"""What a master curve's names and units say: the kind of test, shear or tension, and the scales."""

import math
import re
from dataclasses import dataclass

import numpy as np

from mcwidgets.analysis.spectrum.responses import (
    Creep,
    MagnitudeAndPhase,
    Relaxation,
    Response,
    StorageAndLoss,
)
from mcwidgets.analysis.views import _storage_and_loss
from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.roles import is_angle
from mcwidgets.curves.units import dimension, find_unit
from mcwidgets.errors import DataError
from mcwidgets.io.reading.words.vocabulary import identify

DEFORMATIONS = SHEAR, TENSION = ("shear", "tension")
HOW_TO_NAME = 'Name it in the heading, as in "{}", or with units= in Curves.from_frame.'

# A symbol opens the name or follows the quantity; elsewhere a letter may be a sample's.
_SYMBOL = r"(?:^|(?i:modulus|compliance))\W*[{}](?:(?![a-zA-Z]{{2}})|star|prime|pp|dp|stor|loss|rel)"
_SIGNS = {
    SHEAR: re.compile(_SYMBOL.format("GJ") + "|(?i:shear|schub|torsion)"),
    TENSION: re.compile(_SYMBOL.format("ED") + "|(?i:tensi|young|flexur|bending|compressi)"),
}
_MAYBE_MODULI = {"", "modulus", "storage modulus", "loss modulus"}
# In order of preference: the kind of x, the quantities needed, and what they see of a term.
_TESTS = (
    ("frequency", ("storage modulus", "loss modulus"), StorageAndLoss()),
    ("frequency", ("complex modulus", "phase angle"), MagnitudeAndPhase()),
    ("time", ("modulus",), Relaxation()),
    ("time", ("compliance",), Creep()),
)
_LARGEST_RADIANS = 1.7  # a phase angle beyond π/2 and its noise is in degrees


@dataclass(frozen=True)
class Reading:
    """How to read the curves. `factors` take each of `channels` to `unit`, its reciprocal, or radians.

    `x_factor` takes x to s or rad/s. `deformation` is None where nothing tells it.
    """

    response: Response
    channels: tuple[str, ...]
    factors: tuple[float, ...]
    x_factor: float
    unit: str
    deformation: str | None
    guesses: tuple[str, ...]

    @property
    def oscillatory(self) -> bool:
        return len(self.channels) == 2


def recognize(curves: Curves, deformation: str | None) -> Reading:
    guesses: list[str] = []
    response, channels = _test(curves, guesses)
    quantities = [curves.y_quantities[curves.all_channels.index(name)] for name in channels]
    x = curves.x_quantity
    x_factor = _radians_per_second(x, guesses) if len(channels) == 2 else _seconds(x, guesses)
    unit, factor = _modulus_unit(quantities[0]) if isinstance(response, Creep) else (quantities[0].unit, 1.0)
    factors = [factor]
    if isinstance(response, StorageAndLoss):
        factors.append(_same_unit(*quantities))
    elif isinstance(response, MagnitudeAndPhase):
        own = curves.used & (curves.channel_index == curves.all_channels.index(channels[1]))
        factors.append(_radians(quantities[1], curves.y[own]))
    deformation = deformation or _deformation(quantities[0], x, guesses)
    return Reading(response, channels, tuple(factors), x_factor, unit, deformation, tuple(guesses))


def _test(curves: Curves, guesses: list[str]) -> tuple[Response, tuple[str, ...]]:
    roles = [_role(quantity) for quantity in curves.channel_quantities]
    # A column of ω in 1/s passes for a rate.
    kind = "frequency" if "frequency" in identify(curves.x_quantity.name) else curves.x_kind
    vague = kind == "frequency" and set(roles) <= _MAYBE_MODULI and set(roles) & {"", "modulus"}
    if vague and len(roles) == 2 and (pair := _storage_and_loss(curves)):
        guesses.append("Took {} for the storage modulus and {} for the loss.".format(*pair))
        return StorageAndLoss(), pair
    for x_kind, needed, response in _TESTS:
        if kind == x_kind and all(role in roles for role in needed):
            if repeated := [role for role in needed if roles.count(role) > 1]:
                raise DataError(
                    f"More than one of {', '.join(curves.channels)} is a {repeated[0]}. "
                    "Keep one, with curves.exclude(None, channel=...)."
                )
            return response, tuple(curves.channels[roles.index(role)] for role in needed)
    raise DataError(
        f"A spectrum cannot be fitted to {', '.join(curves.channels)} against {curves.x_quantity.label}. "
        "It needs storage and loss moduli, or |G*| and a phase angle, against a frequency; or else a "
        "relaxation modulus or a creep compliance against time. Give those as y, under names such as "
        "G′ and G″, |G*| and δ, G or J."
    )


def _role(y: Quantity) -> str:
    """By name, or else by unit. Empty where neither tells."""
    if is_angle(y):
        return "phase angle"
    measures = dimension(y.unit)
    return identify(y.name, y.unit) or {"pressure": "modulus"}.get(measures, measures)


def _radians_per_second(x: Quantity, guesses: list[str]) -> float:
    unit = find_unit(x.unit)
    if unit and unit.dimension == "frequency":
        return unit.factor * math.tau
    if identify(x.name) == "angular frequency" and (not x.unit or (unit and unit.symbol == "1/s")):
        guesses.append(f"Took {x.label} to be in rad/s.")
        return 1.0
    raise DataError(
        f"{x.label} may be in Hz or in rad/s, which changes every time by 2π. The unit is needed. "
        + HOW_TO_NAME.format("f (Hz)")
    )


def _seconds(x: Quantity, guesses: list[str]) -> float:
    if not x.unit:
        guesses.append(f"{x.name} has no unit, and was taken to be in s.")
        return 1.0
    if (unit := find_unit(x.unit)) is None or unit.dimension != "time":
        raise DataError(f"{x.unit!r} is not a known unit of time. " + HOW_TO_NAME.format("t (s)"))
    return unit.factor


def _modulus_unit(compliance: Quantity) -> tuple[str, float]:
    """The unit of the moduli, and the factor that takes the compliance to its reciprocal."""
    unit = find_unit(compliance.unit)
    if unit is None or unit.dimension != "compliance":
        return compliance.unit and f"1/({compliance.unit})", 1.0
    return (unit.symbol[2:], 1.0) if unit.symbol.startswith("1/") else ("Pa", unit.factor)


def _same_unit(storage: Quantity, loss: Quantity) -> float:
    if storage.unit == loss.unit:
        return 1.0
    first, second = find_unit(storage.unit), find_unit(loss.unit)
    if first is None or second is None:
        raise DataError(f"{storage.label} and {loss.label} differ in unit. Give both in the same one.")
    return second.factor / first.factor


def _radians(angle: Quantity, values: np.ndarray) -> float:
    unit = find_unit(angle.unit)
    if unit and unit.dimension == "angle":
        return unit.factor
    if angle.unit.lower().startswith("rad"):
        return 1.0
    if angle.unit not in ("", "-", "1") or np.abs(values).max(initial=0) > _LARGEST_RADIANS:
        return math.pi / 180
    raise DataError(f"{angle.name} may be in degrees or in radians. " + HOW_TO_NAME.format("δ (rad)"))


def _deformation(y: Quantity, x: Quantity, guesses: list[str]) -> str | None:
    named = [name for name, sign in _SIGNS.items() if sign.search(y.name)]
    if len(named) == 1:
        return named[0]
    if (unit := find_unit(x.unit)) and unit.symbol == "rad/s":
        guesses.append(
            f"Took {y.name} to be in shear, as rheometers give rad/s; "
            'if it is not, pass deformation="tension".'
        )
        return SHEAR
    return None
