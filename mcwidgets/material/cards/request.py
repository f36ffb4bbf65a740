"""From a Spectrum and the user's choices to what a card is written from: shear, one unit, a shift law."""

from importlib.metadata import version
from typing import TYPE_CHECKING, Any, cast, get_args

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.choices import CardLaw
from mcwidgets.curves.kinds.deformation import TENSION
from mcwidgets.curves.quantities import how_to_state, to_kelvin
from mcwidgets.curves.units import ZERO_CELSIUS, find_unit
from mcwidgets.errors import DataError
from mcwidgets.fitting.finding import NOTE
from mcwidgets.formats.text import csv_text
from mcwidgets.material.series import Maxwell

from .bulk import elasticity
from .material import Material, Shift
from .programs import program_named

if TYPE_CHECKING:
    from mcwidgets.material.model import Spectrum

_LAWS = get_args(CardLaw)


def card_text(
    spectrum: "Spectrum",
    program: str,
    *,
    poisson: float | None,
    bulk: Any,
    law: str | ShiftLaw | None,
    unit: str | None,
) -> str:
    if str(program).lower() == "csv":
        return _terms_csv(spectrum, unit)
    writer = program_named(program)
    unit, factor = _conversion(spectrum, unit)
    if not spectrum.curves.x_quantity.unit and spectrum.curves.x_kind == "time":
        raise DataError(
            "The times have no unit, so a card would be a guess. "
            + how_to_state(units={spectrum.curves.x_quantity.name: "s"})
        )
    if spectrum.deformation is None:
        raise DataError(
            f"Nothing tells whether {spectrum.curves.channels[0]} was measured in shear or in tension, which "
            'differ threefold. Pass deformation="shear" or deformation="tension" to mc.spectrum.'
        )
    terms = spectrum.terms
    measured = Maxwell(terms["tau"].to_numpy(), terms["modulus"].to_numpy(), spectrum.equilibrium)
    shift, on_shift = _shift(spectrum, law)
    elastic = elasticity(measured.scaled(factor), spectrum.deformation == TENSION, poisson, bulk, unit)
    remarks = (
        *_description(spectrum, unit),
        f"Measured in {spectrum.deformation}.",
        *elastic.remarks,
        *on_shift,
    )
    material = Material(
        shear=elastic.shear,
        bulk=elastic.bulk,
        bulk_relaxes=elastic.relaxes,
        unit=unit,
        time_range=spectrum.time_range,
        shift=shift,
        remarks=remarks,
    )
    return writer.card(material)


def _terms_csv(spectrum: "Spectrum", unit: str | None) -> str:
    """As measured: tensile data stay tensile."""
    unit, factor = (spectrum.unit, 1.0) if unit is None else _conversion(spectrum, unit)
    terms, suffix = spectrum.terms, unit and f" ({unit})"
    columns = {
        f"modulus{suffix}": terms["modulus"] * factor,
        "relative modulus": terms["modulus"] / spectrum.instantaneous,
        f"equilibrium{suffix}": spectrum.equilibrium * factor,
    }
    return csv_text(terms[["tau"]].rename(columns={"tau": "tau (s)"}).assign(**columns))


def _conversion(spectrum: "Spectrum", unit: str | None) -> tuple[str, float]:
    """The card's unit of stress, and the factor from the data's."""
    own = find_unit(spectrum.unit)
    if own is None or own.dimension != "pressure":
        found = f"are in {spectrum.unit!r}, which is not a known unit" if spectrum.unit else "have no unit"
        raise DataError(
            f"The moduli {found}, so a card would be a guess. "
            + how_to_state(units={spectrum.curves.channels[0]: "Pa"})
        )
    wanted = own if unit is None else find_unit(str(unit))
    if wanted is None or wanted.dimension != "pressure":
        raise DataError(f"unit={unit!r} is not a known unit of stress. Use one such as Pa, MPa, GPa or psi.")
    return wanted.symbol, own.factor / wanted.factor


def _shift(spectrum: "Spectrum", law: str | ShiftLaw | None) -> tuple[Shift | None, list[str]]:
    """The law's constants, and remarks on it."""
    if law is None:
        return None, ["Isothermal: the card holds at the reference only."]
    name = law.name if isinstance(law, ShiftLaw) else str(law).lower()
    if name not in _LAWS:
        raise DataError(f'A card cannot hold the law {name!r}. Use law="wlf", "arrhenius" or None.')
    if not isinstance(law, ShiftLaw):
        if spectrum.fit is None:
            raise DataError(
                "One curve has no shifts to fit a law to. Pass a law from fit.shift_law, or none."
            )
        law = spectrum.fit.shift_law(cast(CardLaw, name))
    if spectrum.curves.label(law.reference) != spectrum.curves.label(spectrum.reference):
        raise DataError(
            f"The law refers to {law.reference:g}, and the spectrum to "
            f"{spectrum.curves.label(spectrum.reference)}. Take both from one fit, whose reference lies in "
            "the law's range."
        )
    constants = law.parameters["value"].to_numpy()
    if name == "wlf" and not (constants > 0).all():
        raise DataError(
            f"These shifts give WLF constants of C1 = {constants[0]:.3g} and C2 = {constants[1]:.3g} K, and "
            'a program needs positive ones. Use law="arrhenius", or a law over the warmer states.'
        )
    unit, reference = law.state_unit, law.reference
    if unit == "°F":
        unit, reference = "°C", float(to_kelvin(reference, unit)) - ZERO_CELSIUS
    states = law.residuals["state"]
    remarks = [
        f"The shift law was fitted from {states.min():g} to {states.max():g} {law.state_unit}. It is off by "
        f"up to {law.residuals['residual'].abs().max():.2g} decades there.",
        *law.notes,
    ]
    if spectrum.fit is not None and spectrum.fit.shifts["log10_b"].any():
        largest = 10 ** spectrum.fit.shifts["log10_b"].abs().max() - 1
        remarks.append(f"The vertical shifts, of up to {largest:.0%}, are not in the card.")
    in_joules = constants * (1000 if name == "arrhenius" else 1)
    return Shift(name, reference, unit, tuple(in_joules)), remarks


def _description(spectrum: "Spectrum", unit: str) -> list[str]:
    curves, (low, high) = spectrum.curves, spectrum.time_range
    added = spectrum.added_error
    errors = ", ".join(f"{name} {value:.1%}" for name, value in spectrum.misfit.items())
    return [
        f"Prony series of a {'solid' if spectrum.solid else 'liquid'} (mcwidgets {version('mcwidgets')}).",
        f"Units: stress in {unit}, time in s.",
        f"Reference {curves.state_quantity.name}: {curves.label(spectrum.reference)}.",
        f"Valid range: {low:.4g} to {high:.4g} s at the reference.",
        f"Error against the master curve (rms): {errors}.",
        *[f"Error of G(t) against the full series: up to {added:.2%}."] * bool(added),
        *(finding.cause for finding in spectrum.findings if finding.gravity != NOTE),
    ]
