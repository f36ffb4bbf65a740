"""From the kinds of a master curve to the test that a spectrum is fitted to, and its scales."""

from dataclasses import dataclass

from mcwidgets.choices import Deformation
from mcwidgets.curves import Curves
from mcwidgets.curves.factors import radians, radians_per_second, same_unit
from mcwidgets.curves.kinds.table import ANGLE, LOSS, TANGENT
from mcwidgets.curves.meaning import assumption_on_parts, with_complex_parts
from mcwidgets.curves.quantities import ASSUMED, GIVEN, Quantity, how_to_state
from mcwidgets.curves.units import find_unit
from mcwidgets.errors import DataError
from mcwidgets.material.fitting.responses import (
    Creep,
    MagnitudeAndPhase,
    Relaxation,
    Response,
    StorageAndLoss,
)

CREEP_MODULUS = "creep modulus"  # 1/D(t), which is not E(t)
# In order of preference: the kind of x, the kinds of the channels, and what they see of a term.
_TESTS = (
    ("frequency", ("storage modulus", "loss modulus"), StorageAndLoss()),
    ("frequency", ("complex modulus", "phase angle"), MagnitudeAndPhase()),
    ("frequency", ("storage modulus", "tan delta"), StorageAndLoss()),
    ("frequency", ("storage modulus", "phase angle"), StorageAndLoss()),
    ("frequency", ("complex modulus", "tan delta"), StorageAndLoss()),
    ("time", ("relaxation modulus",), Relaxation()),
    ("time", ("creep compliance",), Creep()),
    ("time", (CREEP_MODULUS,), Creep()),
)
# A user who states one of these against time means the other.
_IN_FULL = {"modulus": "relaxation modulus", "compliance": "creep compliance"}
# Kinds that are easily taken for what a spectrum needs, with what is to be done first.
_NEARLY = {
    "stress": ("Divide it by the strain that was held", "relaxation modulus"),
    "force": ("Divide it by the cross-section and by the strain that was held", "relaxation modulus"),
    "strain": ("Divide it by the stress that was held", "creep compliance"),
    "recoverable compliance": ("Add the viscous flow t/η, if the material has any", "creep compliance"),
}


@dataclass(frozen=True)
class Reading:
    """How to read the curves. `factors` take each of `channels` to `unit`, its reciprocal, or radians.

    `x_factor` takes x to s or rad/s. `parts` says which part of the complex modulus each channel is, or
    else its kind. `deformation` is None where nothing tells it.
    """

    response: Response
    channels: tuple[str, ...]
    parts: tuple[str, ...]
    factors: tuple[float, ...]
    x_factor: float
    unit: str
    deformation: str | None
    guesses: tuple[str, ...]

    @property
    def oscillatory(self) -> bool:
        return len(self.channels) == 2


def recognize(curves: Curves, deformation: Deformation | None) -> Reading:
    curves = curves.with_kinds(deformation=deformation)
    response, by_channel = _test(curves)
    channels, quantities, x = tuple(by_channel), list(by_channel.values()), curves.x_quantity
    guesses = _assumed_kinds(by_channel)
    x_factor = radians_per_second(x, guesses) if len(channels) == 2 else _seconds(x, guesses)
    parts = tuple(y.physics.part or str(y.kind) for y in quantities)
    is_compliance = isinstance(response, Creep) and parts != (CREEP_MODULUS,)
    unit, factor = _modulus_unit(quantities[0]) if is_compliance else (quantities[0].unit, 1.0)
    factors = [factor]
    if parts[-1] == LOSS:
        factors.append(same_unit(*quantities))
    elif parts[-1] == TANGENT:
        factors.append(0.01 if quantities[1].unit == "%" else 1.0)
    elif parts[-1] == ANGLE:
        own = curves.used & (curves.channel_index == curves.all_channels.index(channels[1]))
        factors.append(radians(quantities[1], curves.y[own]))
    if curves.deformation_source == ASSUMED:
        guesses.append(
            f"Took {quantities[0].name} to be in shear, as rheometers give rad/s. In tension, a card would "
            f"be three times too stiff. {how_to_state(deformation='shear')}"
        )
    return Reading(
        response=response,
        channels=channels,
        parts=parts,
        factors=tuple(factors),
        x_factor=x_factor,
        unit=unit,
        deformation=curves.deformation,
        guesses=tuple(guesses),
    )


def _test(curves: Curves) -> tuple[Response, dict[str, Quantity]]:
    """What the curves measure, and the channels that do."""
    x = curves.x_quantity
    # A column of ω in 1/s may have been called a rate.
    x_kind = "frequency" if Quantity(x.name).physics.x_kind == "frequency" else curves.x_kind
    ys = with_complex_parts(curves.channel_quantities) if x_kind == "frequency" else curves.channel_quantities
    kinds = [_IN_FULL.get(y.kind or "", y.kind) if y.source == GIVEN else y.kind for y in ys]
    for needed_x, needed, response in _TESTS:
        if x_kind == needed_x and all(kind in kinds for kind in needed):
            if repeated := [kind for kind in needed if kinds.count(kind) > 1]:
                raise DataError(
                    f"More than one of {', '.join(curves.channels)} is a {repeated[0]}. "
                    "Keep one, with curves.exclude(None, channel=...)."
                )
            return response, {curves.channels[index]: ys[index] for index in map(kinds.index, needed)}
    refusal = f"A spectrum cannot be fitted to {', '.join(curves.channels)} against {x.label}."
    if x_kind == "time" and ys[0].kind in _NEARLY:
        remedy, result = _NEARLY[ys[0].kind]
        raise DataError(
            f"{refusal} It is a {ys[0].kind}. {remedy}, which gives a {result}. Is it that already? "
            + how_to_state(kinds={curves.channels[0]: result})
        )
    raise DataError(
        f"{refusal} It needs storage and loss moduli against a frequency, or else a storage or complex "
        "modulus with tan δ or a phase angle. Against time, it needs a relaxation modulus, a creep "
        "compliance or a creep modulus. Is that what these are? "
        + how_to_state(
            kinds={curves.channels[0]: "storage modulus" if x_kind == "frequency" else "relaxation modulus"}
        )
    )


def _assumed_kinds(by_channel: dict[str, Quantity]) -> list[str]:
    if list(by_channel.values())[-1].physics.part == LOSS:
        return assumption_on_parts(by_channel)
    return [
        f"Took {y.name} for a {y.kind}; a stress or a creep modulus would give a wrong model. "
        + how_to_state(kinds={name: y.kind})
        for name, y in by_channel.items()
        if y.source == ASSUMED
    ]


def _seconds(x: Quantity, guesses: list[str]) -> float:
    if not x.unit:
        guesses.append(f"{x.name} has no unit, and was taken to be in s. {how_to_state(units={x.name: 's'})}")
        return 1.0
    if (unit := find_unit(x.unit)) is None or unit.dimension != "time":
        raise DataError(f"{x.unit!r} is not a known unit of time. " + how_to_state(units={x.name: "s"}))
    return unit.factor


def _modulus_unit(compliance: Quantity) -> tuple[str, float]:
    """The unit of the moduli, and the factor that takes the compliance to its reciprocal."""
    unit = find_unit(compliance.unit)
    if unit is None or unit.dimension != "compliance":
        return compliance.unit and f"1/({compliance.unit})", 1.0
    return (unit.symbol[2:], 1.0) if unit.symbol.startswith("1/") else ("Pa", unit.factor)
