"""The numbers of each program's card, run on a material point in the open solver simcoon."""

from functools import cache

import numpy as np
import pytest
from simcoon.solver import StepMeca, solve

import mcwidgets as mc
from mcwidgets.material.series import Kelvin
from tests.material.parsers import PARSERS
from tests.material.samples import DYNAMIC, broad, sweep

pytestmark = pytest.mark.filterwarnings("ignore:A bulk modulus of")

TOLERANCE = 0.015
STRAIN = 1e-3
INCREMENTS = 100  # from each time to the next; simcoon's own error falls in proportion
UNIAXIAL = ["strain", *["stress"] * 5], [STRAIN, 0, 0, 0, 0, 0]
SHEAR = "strain", [0, 0, 0, STRAIN, 0, 0]
PRESSURE = "stress", [-1, -1, -1, 0, 0, 0]
NAMES = {"shear": DYNAMIC, "tension": ("E′ (Pa)", "E″ (Pa)")}
MATERIALS = {
    "solid": lambda names: sweep(500.0, names=names),
    "melt": lambda names: sweep(names=names),
    "glass": lambda names: broad(names=names),
}


@cache
def spectrum_of(material, deformation):
    return mc.spectrum(MATERIALS[material](NAMES[deformation]))


def times_of(spectrum):
    low, high = spectrum.time_range
    high = high if spectrum.solid else 2 * spectrum.terms["tau"].max()
    return np.geomspace(low, high, max(round(np.log10(high / low) * 1.3), 24))


def run(moduli, times, control, value):
    """The strains and the stresses at these times after a step."""
    terms = [(g, k or 1e-9 * g, tau) for g, k, tau in moduli.terms]  # simcoon needs some of each

    def young_and_poisson(shear, bulk):
        return 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)

    shear, bulk = np.add(moduli[:2], np.sum(terms, axis=0)[:2])
    properties = [*young_and_poisson(shear, bulk), 0, len(terms)]
    properties += [value for g, k, tau in terms for value in (*young_and_poisson(g, k), k * tau, g * tau)]
    ends = np.r_[times[0] * 1e-4, times]
    steps = [
        StepMeca(control=control, value=value, time=time, ninc=INCREMENTS)
        for time in np.diff(ends, prepend=0)
    ]
    result = solve(steps, "PRONK", properties, 7 + 7 * len(terms), record_tangent=False)
    last = slice(2 * INCREMENTS - 1, None, INCREMENTS)
    return result["Strain"][:, last], result["Stress"][:, last]


def ours(spectrum, times, bulk):
    """G(t) and E(t). The one that was not measured follows from D(t) = J(t)/3 + 1/(9K)."""
    retardation, measured = spectrum.retardation, spectrum.relaxation(times)["y"].to_numpy()
    factor, volume = (1 / 3, 1 / (9 * bulk)) if spectrum.deformation == "shear" else (3, -1 / (3 * bulk))
    fluidity = 0 if spectrum.solid else 1 / spectrum.viscosity["value"]
    chain = Kelvin(
        tau=retardation["tau"].to_numpy(),
        compliance=factor * retardation["compliance"].to_numpy(),
        glassy=factor / spectrum.instantaneous + volume,
        fluidity=factor * fluidity,
    )
    other = chain.maxwell.relaxation(times)
    return (measured, other) if spectrum.deformation == "shear" else (other, measured)


@pytest.mark.parametrize("program", PARSERS)
@pytest.mark.parametrize("deformation", NAMES)
@pytest.mark.parametrize("material", MATERIALS)
def test_with_a_constant_bulk_modulus(material, deformation, program):
    spectrum = spectrum_of(material, deformation)
    moduli, times = (
        PARSERS[program](spectrum.card(program, poisson=0.35, bulk="constant")),
        times_of(spectrum),
    )
    bulk = spectrum.instantaneous * (3 if deformation == "shear" else 1 / 0.9)
    shear, young = ours(spectrum, times, bulk)
    np.testing.assert_allclose(run(moduli, times, *SHEAR)[1][3] / STRAIN, shear, rtol=TOLERANCE)
    np.testing.assert_allclose(run(moduli, times, *UNIAXIAL)[1][0] / STRAIN, young, rtol=TOLERANCE)
    np.testing.assert_allclose(run(moduli, times, *PRESSURE)[0][:3].sum(axis=0), -1 / bulk, rtol=1e-4)


@pytest.mark.parametrize("program", PARSERS)
def test_a_melts_default_card_keeps_its_volume(program):
    spectrum = spectrum_of("melt", "shear")
    moduli, times = PARSERS[program](spectrum.card(program)), times_of(spectrum)
    expected = spectrum.relaxation(times)["y"]
    np.testing.assert_allclose(run(moduli, times, *UNIAXIAL)[1][0] / STRAIN, 3 * expected, rtol=TOLERANCE)
    np.testing.assert_allclose(run(moduli, times, *PRESSURE)[0][:3].sum(axis=0), -1 / 2e9, rtol=2e-3)


@pytest.mark.parametrize("program", [name for name in PARSERS if name != "comsol"])
def test_with_a_constant_poisson_ratio(program):
    spectrum = spectrum_of("solid", "tension")
    moduli, times = (
        PARSERS[program](spectrum.card(program, poisson=0.35, bulk="relaxing")),
        times_of(spectrum),
    )
    strain, stress = run(moduli, times, *UNIAXIAL)
    np.testing.assert_allclose(stress[0] / STRAIN, spectrum.relaxation(times)["y"], rtol=TOLERANCE)
    np.testing.assert_allclose(strain[1] / STRAIN, -0.35, rtol=1e-3)
