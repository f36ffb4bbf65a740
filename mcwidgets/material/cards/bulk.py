"""How the volume behaves, which the measurement does not say, and the shear moduli that follow."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from mcwidgets.curves.typed import as_number
from mcwidgets.errors import DataError, assumed
from mcwidgets.material.series import Maxwell

CONSTANT, RELAXING = "constant", "relaxing"
_USUAL_BULK = 2e9  # Pa; polymers, bitumen and water lie between 1 and 6 GPa
_SOFTEST_BULK = "0.2 GPa"  # a tenth of the usual; only a foam is softer
_GLASSY_POISSON = 0.35
_RELAXING_POISSON = 0.495  # for shear data, whose G(t) it does not change
_MOST_FALL = 10  # a polymer's bulk modulus falls only two- or threefold through its glass transition
_LOCKING = 0.49  # a long-term Poisson ratio beyond which ordinary elements are too stiff


@dataclass(frozen=True)
class Elasticity:
    """`bulk` is instantaneous, and may be infinite. If it `relaxes`, it does so just as `shear` does."""

    shear: Maxwell
    bulk: float
    relaxes: bool
    remarks: tuple[str, ...]


def poisson_ratio(bulk: float, shear: float) -> float:
    return 0.5 if math.isinf(bulk) else (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def bulk_modulus(poisson: float, shear: float) -> float:
    return math.inf if poisson == 0.5 else 2 * shear * (1 + poisson) / (3 * (1 - 2 * poisson))


def check_choices(poisson: Any, bulk: Any) -> None:
    if poisson is not None and not (isinstance(poisson, Real) and -1 < float(poisson) <= 0.5):
        raise DataError(f"poisson={poisson!r} is not a Poisson ratio. Give a number above -1, up to 0.5.")
    if not _is_a_modulus(bulk):
        return
    if isinstance(bulk, bool) or not 0 < (as_number(bulk, "Pa") or 0) < math.inf:
        raise DataError(
            f'bulk={bulk!r} cannot be used. Give "constant", "relaxing", or a bulk modulus such as "2 GPa".'
        )
    if poisson is not None:
        raise DataError("A bulk modulus fixes the Poisson ratio. Give one of the two.")


def elasticity(
    measured: Maxwell, is_tensile: bool, poisson: float | None, bulk: Any, unit: str
) -> Elasticity:
    """From the series as measured, in `unit`."""
    check_choices(poisson, bulk)
    if _is_a_modulus(bulk):
        return _constant(measured, is_tensile, _given(measured, is_tensile, bulk, unit), unit, "as given")
    if poisson is None and is_tensile:
        raise DataError(
            "These are tensile data, and a card holds shear moduli, so it needs the Poisson ratio. Pass "
            'poisson=, such as 0.35 for a glassy polymer or 0.495 for a rubber, with bulk="constant".'
        )
    if bulk == RELAXING or (bulk is None and poisson is not None):
        return _relaxing(measured, is_tensile, poisson, warns=bulk is None)
    if poisson is None:
        usual = max(
            as_number(f"{_USUAL_BULK} Pa", unit) or 0, bulk_modulus(_GLASSY_POISSON, measured.instantaneous)
        )
        return _constant(measured, is_tensile, usual, unit, "assumed as is usual for polymers")
    return _from_poisson(measured, is_tensile, poisson, unit)


def shear_series(tensile: Maxwell, bulk: float) -> Maxwell:
    """Exact for a constant bulk modulus K, since then J(t) = 3 D(t) − 1/(3K)."""
    tripled = tensile.scaled(1 / 3).kelvin
    return replace(tripled, glassy=tripled.glassy - 1 / (3 * bulk)).maxwell


def _is_a_modulus(bulk: Any) -> bool:
    return bulk is not None and not (isinstance(bulk, str) and bulk in (CONSTANT, RELAXING))


def _given(measured: Maxwell, is_tensile: bool, bulk: Any, unit: str) -> float:
    modulus = as_number(bulk, unit) or 0.0
    least = measured.instantaneous * (1 / 3 if is_tensile else 2 / 3)  # for a Poisson ratio of 0
    if modulus < least:
        raise DataError(
            f"A bulk modulus of {modulus:.4g} {unit} gives this material a negative Poisson ratio. Check its "
            f"unit: it must be at least {least:.4g} {unit}. For a glass, give a Poisson ratio such as 0.35 "
            "instead, with a constant bulk modulus."
        )
    return modulus


def _constant(measured: Maxwell, is_tensile: bool, bulk: float, unit: str, origin: str) -> Elasticity:
    shear = shear_series(measured, bulk) if is_tensile else measured
    first, last = (poisson_ratio(bulk, modulus) for modulus in (shear.instantaneous, shear.equilibrium))
    remarks = (
        f"The bulk modulus is constant: {bulk:.6g} {unit}, {origin}. The Poisson ratio rises from "
        f"{first:.6g} to {last:.6g}.",
        *["Use elements for nearly incompressible materials."] * (last > _LOCKING),
    )
    return Elasticity(shear=shear, bulk=bulk, relaxes=False, remarks=remarks)


def _from_poisson(measured: Maxwell, is_tensile: bool, poisson: float, unit: str) -> Elasticity:
    """The ratio holds at the data's first instant, which need not be in the glass."""
    shear = measured.instantaneous / (2 + 2 * poisson if is_tensile else 1)
    bulk = bulk_modulus(poisson, shear)
    elastic = _constant(measured, is_tensile, bulk, unit, "from the given Poisson ratio")
    if poisson > _LOCKING or bulk >= (as_number(_SOFTEST_BULK, unit) or 0):
        return elastic
    doubt = (
        f"A bulk modulus of {bulk:.3g} {unit} is far below the 1 to 6 GPa of any polymer but a foam. If the "
        "data end short of the glass, give a bulk modulus such as 2 GPa in place of the Poisson ratio."
    )
    assumed(doubt)
    return replace(elastic, remarks=(*elastic.remarks, doubt))


def _relaxing(measured: Maxwell, is_tensile: bool, poisson: float | None, warns: bool) -> Elasticity:
    ratio = _RELAXING_POISSON if poisson is None else float(poisson)
    shear = measured.scaled(1 / (2 + 2 * ratio)) if is_tensile else measured
    origin = "assumed, as none was given" if poisson is None else "as given"
    remarks = [f"The Poisson ratio is constant: {ratio:.10g}, {origin}."]
    if ratio == 0.5:
        remarks.append("That needs elements for incompressible materials.")
    elif shear.instantaneous > _MOST_FALL * shear.equilibrium:
        fall = f"{shear.instantaneous / shear.equilibrium:,.0f}-fold" if shear.equilibrium else "to nothing"
        remarks.append(
            f"With a constant Poisson ratio the bulk modulus falls {fall}, as no real material's does, so "
            'the volume will creep under pressure. Pass bulk="constant" to prevent that.'
        )
        assumed(*remarks[-1:] * warns)
    return Elasticity(
        shear=shear, bulk=bulk_modulus(ratio, shear.instantaneous), relaxes=True, remarks=tuple(remarks)
    )
