"""From a Spectrum and the user's choices to what a card is written from: shear, one unit, a shift law."""

from importlib.metadata import version
from numbers import Real
from typing import TYPE_CHECKING

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.spectrum.series import Maxwell
from mcwidgets.curves.kinds.deformation import TENSION
from mcwidgets.curves.quantities import how_to_state, to_kelvin
from mcwidgets.curves.units import ZERO_CELSIUS, find_unit
from mcwidgets.errors import DataError
from mcwidgets.fitting.finding import NOTE
from mcwidgets.io.exporting.cards import Material, Shift, program_named
from mcwidgets.io.exporting.spreadsheets import csv_text

if TYPE_CHECKING:
    from .model import Spectrum

_NEARLY_INCOMPRESSIBLE = 0.495  # for shear data, whose G(t) it does not change
_LAWS = ("wlf", "arrhenius")


def card_text(
    spectrum: "Spectrum", program: str, poisson: float | None, law: str | ShiftLaw | None, unit: str | None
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
    ratio, on_poisson = _poisson(spectrum, poisson)
    if spectrum.deformation == TENSION:
        factor /= 2 * (1 + ratio)
    shift, on_shift = _shift(spectrum, law)
    terms = spectrum.terms
    series = Maxwell(terms["tau"].to_numpy(), terms["modulus"].to_numpy(), spectrum.equilibrium)
    remarks = (*_description(spectrum, unit), on_poisson, *on_shift)
    return writer.card(Material(series.scaled(factor), ratio, unit, spectrum.time_range, shift, remarks))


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


def _poisson(spectrum: "Spectrum", poisson: float | None) -> tuple[float, str]:
    """The ratio, and a remark on it."""
    if spectrum.deformation is None:
        raise DataError(
            f"Nothing tells whether {spectrum.curves.channels[0]} was measured in shear or in tension, which "
            'differ threefold. Pass deformation="shear" or deformation="tension" to mc.spectrum.'
        )
    if poisson is None and spectrum.deformation == TENSION:
        raise DataError(
            "These are tensile data, and a card holds shear moduli, so it needs the Poisson ratio. Pass "
            "poisson=, such as 0.35 for a glassy polymer or 0.495 for a rubber."
        )
    ratio = _NEARLY_INCOMPRESSIBLE if poisson is None else poisson
    if not (isinstance(ratio, Real) and -1 < float(ratio) <= 0.5):
        raise DataError(f"poisson={poisson!r} is not a Poisson ratio. Give a number above -1, up to 0.5.")
    origin = "assumed, as none was given" if poisson is None else "as given"
    remark = f"Measured in {spectrum.deformation}. The Poisson ratio is constant: {ratio:.10g}, {origin}."
    return float(ratio), remark + " That needs elements for incompressible materials." * (ratio == 0.5)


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
        law = spectrum.fit.shift_law(name)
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
    unit, reference = law._unit, law.reference
    if unit == "°F":
        unit, reference = "°C", float(to_kelvin(reference, unit)) - ZERO_CELSIUS
    states = law.residuals["state"]
    remarks = [
        f"The shift law was fitted from {states.min():g} to {states.max():g} {law._unit}. It is off by "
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
