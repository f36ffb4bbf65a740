"""A writer for each program. What its manual did not confirm stays in the comment, and is called so."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.constants import gas_constant

from mcwidgets.curves.units import ZERO_CELSIUS
from mcwidgets.errors import DataError

from .material import Material, Shift
from .text import comment, listed, number

_TOKEN = 1e-12  # of the instantaneous modulus; 15 digits still show that the fractions' sum is below 1
_LONG_TERM_TOKEN = 1e-11  # of the stiffest modulus; 15 digits then give that back to within 0.1%
_ANSYS_PAIRS, _ANSYS_VALUES_PER_LINE, _ANSYS_ADVISED_SUM = 100, 6, 0.999
_DYNA_LINES, _DYNA_FIELD = 18, 10


def abaqus(material: Material) -> list[str]:
    material = _never_liquid(material, _TOKEN * material.shear.instantaneous).noting(
        "This material relaxes in *VISCO, *DYNAMIC and coupled temperature-displacement steps. A *STATIC "
        "step takes it for elastic. Frequency-domain steps ignore TIME=PRONY: they need FREQUENCY=PRONY and "
        'long-term moduli, as the card "abaqus-frequency" has.'
    )
    return _abaqus(material, "INSTANTANEOUS", material.shear.instantaneous, "TIME")


def abaqus_frequency(material: Material) -> list[str]:
    stiffest = max(material.shear.instantaneous, material.bulk if np.isfinite(material.bulk) else 0)
    least = _LONG_TERM_TOKEN * (material.shear.instantaneous if material.bulk_relaxes else stiffest)
    material = _never_liquid(material, least).noting(
        "This material acts in frequency-domain steps, such as *STEADY STATE DYNAMICS, DIRECT. For steps in "
        'time, take the card "abaqus".'
    )
    return _abaqus(material, "LONG TERM", material.shear.equilibrium, "FREQUENCY")


def _abaqus(material: Material, moduli: str, modulus: float, domain: str) -> list[str]:
    shear, shift = material.shear, material.shift
    constants, shifting = [], []
    if shift is not None:
        material = material.noting(f"Temperatures are in {shift.unit}. Shift: {shift}.")
        shifting = [f"*TRS, DEFINITION={shift.name.upper()}", listed(shift.reference, *shift.constants)]
        if shift.name == "arrhenius":
            zero = -_kelvin_offset(shift) + 0.0
            constants = [
                f"*PHYSICAL CONSTANTS, ABSOLUTE ZERO={zero}, UNIVERSAL GAS CONSTANT={gas_constant:.10g}"
            ]
    return [
        *comment("**", material.remarks),
        *constants,
        "*MATERIAL, NAME=PRONY",
        f"*ELASTIC, MODULI={moduli}",
        listed(*material.young_and_poisson(modulus)),
        f"*VISCOELASTIC, {domain}=PRONY",
        *(listed(*term) for term in zip(material.fractions, material.bulk_fractions, shear.tau, strict=True)),
        *shifting,
    ]


def ansys(material: Material) -> list[str]:
    material = material.within(_ANSYS_PAIRS)
    material = _never_liquid(material, _TOKEN * material.shear.instantaneous).noting("EX is instantaneous.")
    shear, shift = material.shear, material.shift
    if material.fractions.sum() > _ANSYS_ADVISED_SUM:
        material = material.noting(
            f"The relative moduli sum to more than the {_ANSYS_ADVISED_SUM} that the manual advises for "
            "convergence."
        )
    if shift is not None:
        material = material.noting(
            f"Shift: {shift}.",
            "The base of the logarithm in ANSYS is unconfirmed, so this card is isothermal. Check it in your "
            "manual before you use these commands:",
            *_ansys_shift(shift),
        )
    values = np.column_stack([material.fractions, shear.tau]).ravel()
    table = [
        f"TBDATA,{start + 1},{listed(*values[start : start + _ANSYS_VALUES_PER_LINE], between=',')}"
        for start in range(0, len(values), _ANSYS_VALUES_PER_LINE)
    ]
    young, poisson = material.young_and_poisson(shear.instantaneous)
    parts = ("SHEAR", "BULK") if material.bulk_relaxes else ("SHEAR",)
    return [
        *comment("!", material.remarks),
        f"MP,EX,1,{number(young)}",
        f"MP,NUXY,1,{number(poisson)}",
        *(line for part in parts for line in (f"TB,PRONY,1,1,{len(shear.tau)},{part}", *table)),
    ]


def ls_dyna(material: Material) -> list[str]:
    if np.isinf(material.bulk):
        raise DataError(
            "LS-DYNA needs a bulk modulus, and poisson=0.5 makes it infinite. Give 0.499 or less."
        )
    material = material.within(_DYNA_LINES - bool(material.shear.equilibrium)).noting(
        "Fill in the density RO. Each term has a shear modulus and its decay constant 1/tau; a decay "
        "constant of 0 marks the long-term modulus."
        + " The same for bulk follows them, and BULK is instantaneous."
        * material.bulk_relaxes
    )
    if material.shift is not None:
        material = material.noting(
            f"Shift: {material.shift}.",
            "The base and sign of LS-DYNA's shift constants are unconfirmed, so this card is isothermal.",
        )
    shear = material.shear
    terms = [(shear.equilibrium, 0.0)] * bool(shear.equilibrium)
    terms += zip(shear.modulus[::-1], 1 / shear.tau[::-1], strict=True)

    def fields(*cells: str | float) -> str:
        texts = (cell if isinstance(cell, str) else number(cell, _DYNA_FIELD) for cell in cells)
        return "".join(text.rjust(_DYNA_FIELD) for text in texts)

    def bulk_term(modulus: float, rate: float) -> tuple[float, float]:
        return (material.bulk_beside(modulus), rate) if material.bulk_relaxes else (0.0, 0.0)

    return [
        *comment("$", material.remarks),
        "*MAT_GENERAL_VISCOELASTIC",
        fields("1", "", material.bulk),
        fields(*[""] * 8),  # for the program's own fitting
        *(fields(modulus, rate, *bulk_term(modulus, rate)) for modulus, rate in terms),
    ]


def comsol(material: Material) -> list[str]:
    shear = material.shear
    material = material.noting(
        "Generalized Maxwell branches: number, shear modulus, relaxation time. Plain numbers are thought to "
        "be read as Pa and s (unconfirmed), so check the table once it is loaded. If these comment lines "
        "are refused, delete them.",
        "In the parent elastic material, choose to specify the bulk and shear moduli, and give it:",
        f"bulk modulus = {material.bulk:.12g} {material.unit}"
        if np.isfinite(material.bulk)
        else "a bulk modulus far above all others, with the mixed formulation",
        f"long-term shear modulus = {shear.equilibrium:.12g} {material.unit}",
    )
    if not shear.equilibrium:
        material = material.noting("This is a liquid, which may need a token modulus there (unconfirmed).")
    if material.bulk_relaxes and np.isfinite(material.bulk):
        material = material.noting(
            "These branches relax in shear only, so as it stands the Poisson ratio holds only at first. To "
            "keep it constant, the bulk modulus must relax alike: its long-term value and each of its "
            f"branches is then {material.bulk_beside(1.0):.8g} times that in shear."
        )
    if material.shift is not None:
        material = material.noting(f"Type the shift in separately; it multiplies tau: {material.shift}.")
    branches = enumerate(zip(shear.modulus, shear.tau, strict=True), 1)
    return [*comment("%", material.remarks), *(f"{n} {listed(*term, between=' ')}" for n, term in branches)]


def _never_liquid(material: Material, least: float) -> Material:
    """For the programs whose relative moduli should sum to less than 1."""
    if material.shear.equilibrium >= least:
        return material
    slowest = np.abs(material.shear.dynamic(np.array([1 / material.time_range[1]])))[0]
    return material.with_shear(replace(material.shear, equilibrium=least)).noting(
        f"In case a true liquid is refused, a shear modulus of {least:.3g} {material.unit} is left "
        f"unrelaxed. That is {least / slowest:.2g} times |G*| at the end of the valid range."
    )


def _kelvin_offset(shift: Shift) -> float:
    return ZERO_CELSIUS if shift.unit == "°C" else 0.0


def _ansys_shift(shift: Shift) -> list[str]:
    if shift.name == "wlf":
        return ["TB,SHIFT,1,1,3,WLF", f"TBDATA,1,{listed(shift.reference, *shift.constants, between=',')}"]
    values = listed(shift.reference, shift.constants[0] / gas_constant, between=",")
    return [f"TOFFST,{_kelvin_offset(shift)}", "TB,SHIFT,1,1,2,TN", f"TBDATA,1,{values}"]


@dataclass(frozen=True)
class Program:
    """`suffixes` are those of its files, the usual one first."""

    title: str
    suffixes: tuple[str, ...]
    lines: Callable[[Material], list[str]]

    def card(self, material: Material) -> str:
        return "".join(f"{line}\n" for line in self.lines(material))


PROGRAMS = {
    "abaqus": Program("Abaqus", ("inp",), abaqus),
    "abaqus-frequency": Program("Abaqus, frequency domain", ("inp",), abaqus_frequency),
    "ansys": Program("ANSYS APDL", ("mac", "apdl", "ans"), ansys),
    "ls-dyna": Program("LS-DYNA", ("k", "key", "dyn"), ls_dyna),
    "comsol": Program("COMSOL", ("txt",), comsol),
}


CARD_SUFFIXES = tuple(dict.fromkeys(suffix for program in PROGRAMS.values() for suffix in program.suffixes))


def program_named(name: str) -> Program:
    """By its name, its title or a suffix, in any spelling."""

    def bare(text: str) -> str:
        return re.sub(r"[\W_]", "", text.lower())

    for key, program in PROGRAMS.items():
        if bare(str(name)) in map(bare, (key, program.title, *program.suffixes)):
            return program
    raise DataError(f"There is no card for {name!r}. Use one of: {', '.join(PROGRAMS)}, csv.")
