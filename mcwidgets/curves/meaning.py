"""What was measured, settled for the state, x and the channels together.

What the user gives is always used. Next comes what a name, a unit or a header says. Where nothing says, the
usual reading is assumed, and whatever rests on it says so.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from mcwidgets.checks import is_among
from mcwidgets.errors import DataError

from .kinds import kind_named, recognize
from .kinds.deformation import DEFORMATIONS, SHEAR, deformation_in_names, symbol_of
from .kinds.naming import hints_at_loss, measured_by
from .kinds.table import LOSS, STORAGE
from .quantities import ASSUMED, GIVEN, READ, UNKNOWN, Quantity, how_to_state
from .units import find_unit

_KIND_OF_X = {"frequency": "frequency", "rate": "rate", "time": "time", "other": None}
_SLOW = 3600  # s; a test that is timed in hours or longer follows ageing, not the start of a flow


def stated(
    columns: Sequence[tuple[str, Quantity]], kinds: Mapping[Any, Any] | None, units: Mapping[Any, str] | None
) -> list[Quantity]:
    """The state, x and the channels as the user states them. `columns` has each with its heading."""
    quantities = [quantity for _, quantity in columns]
    for index, unit in _by_position(columns, units, "units").items():
        if not isinstance(unit, str):
            raise DataError(f'units= gives {unit!r} as a unit. Give text, such as "MPa".')
        old = quantities[index]
        if unit != old.unit:
            quantities[index] = replace(old, unit=unit) if old.source == GIVEN else Quantity(old.name, unit)
    for index, kind in _by_position(columns, kinds, "kinds").items():
        quantities[index] = replace(quantities[index], kind=kind_named(kind), source=GIVEN)
    for old, new in zip((quantity for _, quantity in columns), quantities, strict=True):
        if new is not old and not new.physics.allows(measured_by(new.unit)):
            raise DataError(
                f"{new.name} is in {new.unit}, which is no unit of the kind {new.kind!r}. Correct its unit "
                "too, with units=, or convert the values first."
            )
    return quantities


def settled(
    state: Quantity, x: Quantity, ys: Sequence[Quantity], x_kind: str
) -> tuple[Quantity, Quantity, tuple[Quantity, ...]]:
    """Each quantity in the light of the others. Settling them again changes nothing."""
    if x.physics.x_kind != x_kind:
        x = replace(x, kind=_KIND_OF_X[x_kind], source=GIVEN)
    if state.source == UNKNOWN and measured_by(state.unit) == "pressure":
        state = replace(state, kind="pressure", source=READ)
    if x_kind == "time":
        ys = [y if y.source == GIVEN else _against_time(y, x) for y in ys]
    elif x_kind == "frequency":
        ys = with_complex_parts([y if y.source == GIVEN else _against_frequency(y) for y in ys])
    if x.kind == "age" and x.source != GIVEN:
        x = replace(x, kind="time")
    return state, x, tuple(ys)


def with_complex_parts(ys: Sequence[Quantity]) -> list[Quantity]:
    """Of two channels that may be moduli, the storage modulus is assumed to be the first."""
    vague = [index for index, y in enumerate(ys) if y.source != GIVEN and _may_be_modulus(y)]
    named = [y.kind for y in ys if y.physics.part in (STORAGE, LOSS)]
    missing = [kind for kind in ("storage modulus", "loss modulus") if kind not in named]
    if len(vague) + len(named) != 2 or len(missing) != len(vague):
        return list(ys)
    kinds = dict(zip(vague, missing, strict=True))
    if len(vague) == 2 and hints_at_loss(ys[vague[0]].name) and not hints_at_loss(ys[vague[1]].name):
        kinds = dict(zip(vague, reversed(missing), strict=True))
    return [replace(y, kind=kinds[i], source=ASSUMED) if i in kinds else y for i, y in enumerate(ys)]


def assumption_on_parts(pair: Mapping[str, Quantity]) -> list[str]:
    """The sentence, if any, for the storage and the loss part by channel."""
    if all(y.source != ASSUMED for y in pair.values()):
        return []
    remedy = how_to_state(kinds={name: y.kind for name, y in pair.items()})
    return ["Took {} for the storage modulus and {} for the loss. ".format(*pair) + remedy]


def settled_deformation(
    deformation: str | None, source: str | None, x: Quantity, ys: Sequence[Quantity]
) -> tuple[str | None, str]:
    """Shear or tension, and how that is known. A channel's name outweighs a header."""
    if not is_among(deformation, (None, *DEFORMATIONS)):
        raise DataError(f'deformation={deformation!r} cannot be used. Give "shear" or "tension".')
    if source == GIVEN or (deformation and source is None):
        return deformation, GIVEN
    mechanical = [y for y in ys if y.physics.stiffness or y.physics.flows]
    if named := deformation_in_names(y.name for y in mechanical):
        return named, READ
    if source == READ:
        return deformation, READ
    # Rheometers give rad/s, and most tensile instruments Hz.
    if mechanical and (unit := find_unit(x.unit)) and unit.symbol == "rad/s":
        return SHEAR, ASSUMED
    return None, UNKNOWN


def _against_time(y: Quantity, x: Quantity) -> Quantity:
    is_ageing = recognize(x.name, x.unit) == "age"
    if y.physics.flows and y.kind != "transient viscosity":
        unit = find_unit(x.unit)
        is_slow = is_ageing or (unit is not None and unit.factor >= _SLOW)
        if is_slow or y.kind != "viscosity":  # an oscillation against time follows a changing material
            return replace(y, kind="aged viscosity")
        return replace(y, kind="transient viscosity", source=ASSUMED)
    if y.kind == "compliance":
        return replace(y, kind="creep compliance")
    is_bare_stress = y.kind is None and measured_by(y.unit) == "pressure"
    if (y.kind == "modulus" or is_bare_stress) and not is_ageing:
        by_symbol = y.name.strip() == symbol_of(y.name)  # G or E against time is G(t) or E(t)
        return replace(y, kind="relaxation modulus", source=READ if by_symbol else ASSUMED)
    return y


def _against_frequency(y: Quantity) -> Quantity:
    kinds = {"angle": "phase angle", "creep modulus": "modulus"}  # such a "stiffness" is not from creep
    return replace(y, kind=kinds[y.kind]) if y.kind in kinds else y


def _may_be_modulus(y: Quantity) -> bool:
    return y.kind == "modulus" or (y.kind is None and measured_by(y.unit) in ("", "pressure"))


def _by_position(
    columns: Sequence[tuple[str, Quantity]], given: Mapping[Any, Any] | None, argument: str
) -> dict[int, Any]:
    """A key is a column, its name or its label; or else "state" or "x", or "y" for the only channel."""
    if not isinstance(given, Mapping | None):
        example = {columns[-1][0]: "stress" if argument == "kinds" else "MPa"}
        raise DataError(f"{argument}= must be a dict by column, such as {example!r}.")
    positions = {"state": 0, "x": 1} | ({"y": 2} if len(columns) == 3 else {})
    for spell in (lambda one: one[1].name, lambda one: one[1].label, lambda one: one[0]):
        positions |= {spell(one): index for index, one in reversed(list(enumerate(columns)))}
    found = {}
    for key, value in (given or {}).items():
        index = positions.get(str(key), positions.get(Quantity.from_heading(str(key)).name))
        if index is None:
            known = ", ".join(repr(heading) for heading, _ in columns)
            raise DataError(
                f"{argument}= names {key!r}, which is not the state, x or y. Use one of: {known}."
            )
        found[index] = value
    return found
