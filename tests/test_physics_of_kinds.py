"""Fits, laws and cards follow what was measured, whatever it is called."""

import warnings

import numpy as np
import pandas as pd
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcwidgets as mc
from tests.io.reading.samples import named

UNITS = pint.UnitRegistry()
TAU = 10.0 ** np.arange(-9, 3, 0.5)
WEIGHTS = 400 / (1 + (TAU / 1e-4) ** 0.5) / (1 + (TAU / 1e-4) ** -0.12)
pytestmark = pytest.mark.filterwarnings("error::mcwidgets.errors.AssumptionWarning")


def aT(T, Ea, T0):
    return np.exp(Ea * 1e3 / 8.314462618 * (1 / (T + 273.15) - 1 / (T0 + 273.15)))


def table(model, states, xs, headings, noise=0.005):
    random = np.random.default_rng(0)
    rows = [(state, x, model(state, x) * random.normal(1, noise)) for state in states for x in xs]
    return pd.DataFrame(rows, columns=headings)


def relaxation(headings):
    def model(T, t):
        return 5 + 20 * np.exp(-((t / aT(T, 100, 25) / 300) ** 0.4))

    return table(model, (25, 40, 55, 70), np.geomspace(1, 1e3, 20), headings)


def energy(fit):
    return fit.shift_law("arrhenius").parameters.loc["Ea", "value"]


@pytest.mark.parametrize(
    ("heading", "remedy"),
    [
        ("Tensile stress (MPa)", "by the strain"),
        ("Relaxation force (N)", "cross-section"),
        ("Tensile strength (MPa)", "relaxation modulus"),
    ],
)
def test_what_is_no_relaxation_modulus_gives_no_spectrum(heading, remedy):
    fit = mc.superpose(mc.read(relaxation(["T (°C)", "Time (s)", heading])))
    with pytest.raises(mc.DataError, match=remedy):
        mc.spectrum(fit)


def test_an_assumed_modulus_is_said_aloud_until_it_is_stated():
    frame = relaxation(["T (°C)", "Time (s)", "Response (MPa)"])
    with pytest.warns(UserWarning, match="Took Response for a relaxation modulus.*with_kinds") as caught:
        assumed = mc.spectrum(mc.superpose(mc.read(frame)))
    assert caught[0].filename == __file__
    assert any(each.gravity == "doubt" and "Took Response" in each for each in assumed.findings)
    stated = mc.spectrum(mc.superpose(mc.read(frame, kinds={"Response (MPa)": "relaxation modulus"})))
    assert stated.equilibrium == assumed.equilibrium == pytest.approx(5, rel=0.03)


@pytest.mark.parametrize("key", ["Response/MPa", "Response", "y", 2])
def test_a_kind_is_stated_by_any_spelling_of_its_column(key):
    curves = mc.read(relaxation(["T (°C)", "Time (s)", "Response/MPa"]), kinds={key: "stress"})
    assert curves.describe().iloc[-1].tolist() == ["y", "Response", "MPa", "stress", "given"]


@settings(max_examples=8)
@given(
    st.sampled_from(["T (°C)", "Oven temperature [°C]", "Temperatur (degC)", "temp_C"]),
    st.sampled_from(["t (s)", "Step time (sec)", "Duration (s)", "Zeit [s]", "Accelerated test time (s)"]),
    st.sampled_from(["E(t) (MPa)", "E (MPa)", "Tensile relaxation modulus (MPa)", "E_rel (MPa)"]),
    st.booleans(),
)
def test_synonyms_give_the_same_fit_law_and_card(state, x, y, by_reader):
    def results(curves):
        fit = mc.superpose(curves)
        card = mc.spectrum(fit, terms=3).card("abaqus", poisson=0.45, law="arrhenius")
        numbers = [line for line in card.splitlines() if not line.startswith("**")]
        return fit.shifts.to_dict(), fit.shift_law("arrhenius").parameters.to_dict(), numbers

    frame = relaxation([state, x, y])
    curves = mc.read(frame) if by_reader else mc.Curves.from_frame(frame, state, x, y)
    assert results(curves) == results(mc.read(relaxation(["T (°C)", "t (s)", "E (MPa)"])))


def dma_file(header, names="Storage modulus\tLoss modulus"):
    lines = [*header, "", f"Angular frequency\tTemperature\t{names}\tFrequency", "rad/s\t°C\tMPa\tMPa\tHz"]
    for T in range(0, 71, 10):
        for f in np.geomspace(0.1, 30, 11):
            z = 2j * np.pi * f * 10 ** (-12 * (T - 30) / (60 + T)) * TAU
            modulus = 8 + z / (1 + z) @ WEIGHTS
            lines.append(f"{2 * np.pi * f:.5g}\t{T}\t{modulus.real:.5g}\t{modulus.imag:.5g}\t{f:.5g}")
    return named("\n".join(lines), "film.txt")


@pytest.mark.parametrize(
    ("header", "deformation", "source"),
    [
        (["Geometry name\tFilm tension clamp", "Geometry type\tTension"], "tension", "read"),
        (["Clamp: Dual cantilever"], "tension", "read"),
        (["Deformation mode = 3-point bending"], "tension", "read"),
        (["Tension"], "tension", "read"),
        (["Measuring system\tPP25"], "shear", "read"),
        (["Fixture\tShear sandwich, film"], "shear", "read"),
        (["a\t1", "b\t2", "Axial force mode\tTension", "Notes\tcompression moulded"], "shear", "assumed"),
    ],
)
def test_the_header_tells_shear_from_tension(header, deformation, source):
    curves = mc.read(dma_file(header))
    assert (curves.deformation, curves.deformation_source) == (deformation, source)


def test_a_name_outweighs_the_header_and_the_user_both():
    header = ["Sample name\tEPDM 7", "Geometry\tFilm"]
    assert mc.read(dma_file(header, "G'\tG''")).deformation == "shear"
    curves = mc.read(dma_file(header, "G'\tG''"), deformation="tension")
    assert (curves.deformation, curves.deformation_source, curves.name) == ("tension", "given", "EPDM 7")
    assert mc.read(dma_file(header), name="mine").name == "mine"


def test_a_tension_clamp_gives_a_tensile_card_and_no_header_gives_a_warning():
    spectrum = mc.spectrum(mc.superpose(mc.read(dma_file(["Geometry type\tTension"])), reference=30))
    assert spectrum.deformation == "tension" and spectrum.equilibrium == pytest.approx(8, rel=0.05)
    fit = mc.superpose(mc.read(dma_file([])), reference=30)
    with pytest.warns(UserWarning, match="to be in shear"):
        assert mc.spectrum(fit).deformation == "shear"


def test_the_header_tells_a_creep_modulus():
    text = relaxation(["T (°C)", "Time (s)", "Modulus (MPa)"]).to_csv(index=False)
    for test, kind in (("Creep TTS", "creep modulus"), ("Stress relaxation", "relaxation modulus")):
        y = mc.read(named(f"Test type: {test}\n{text}")).y_quantities[0]
        assert (y.kind, y.source) == (kind, "read")


def ageing(headings):
    def model(T, t):
        return 100 * np.exp(-((t / aT(T, 90, 100) / 20) ** 0.7))

    return table(model, (80, 90, 100, 110), (1, 2, 4, 8, 16, 32, 64), headings, 0.02)


@pytest.mark.parametrize(
    "heading",
    ["Accelerated ageing time (h)", "Exposure (weeks)", "Duration (months)", "Ageing period (years)", "Age"],
)
def test_any_duration_gives_a_positive_activation_energy(heading):
    assert 80 < energy(mc.superpose(mc.read(ageing(["T (°C)", heading, "Elongation (%)"])))) < 100


def test_a_viscosity_followed_through_storage_is_not_divided_by_aT():
    fit = mc.superpose(mc.read(ageing(["T (°C)", "Storage time (weeks)", "Viscosity (mPa·s)"])))
    assert 80 < energy(fit) < 100 and not fit.shifts["log10_b"].any()


def test_a_law_says_what_it_assumes_and_refuses_what_is_no_temperature():
    frame = ageing(["T", "q", "y"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        law = mc.superpose(mc.Curves.from_frame(frame, *frame)).shift_law("arrhenius")
    assert {str(each.message) for each in caught} <= set(law.notes) and len(caught) == 2
    stated = mc.Curves.from_frame(frame, *frame).with_kinds({"q": "time"}, {"T": "°C"})
    assert 80 < energy(mc.superpose(stated)) < 100
    frame = ageing(["Filler content", "t (h)", "y"])
    with pytest.raises(mc.DataError, match="'concentration', which is not a temperature"):
        mc.superpose(mc.Curves.from_frame(frame, *frame)).shift_law("arrhenius")


@pytest.mark.parametrize("heading", ["Pressure (MPa)", "p (bar)", "Level (MPa)"])
def test_a_viscosity_is_divided_by_a_under_pressure(heading):
    def model(p, rate):
        a = np.exp(0.02 * (p - 10))
        return a * 5000 / (1 + (5 * a * rate) ** 0.7)

    headings = [heading, "Shear rate (1/s)", "Viscosity (Pa·s)"]
    fit = mc.superpose(mc.read(table(model, (10, 40, 70, 100), np.geomspace(10, 5000, 12), headings, 0.02)))
    assert fit.shifts["log10_aT"].iloc[-1] == pytest.approx(0.782, abs=0.05)


def aged_creep(state, hours=1.0):
    def model(age, t):
        effective = ((age * hours * 3600 + t) ** 0.15 - (age * hours * 3600) ** 0.15) / 0.15
        return 0.4 * np.exp((effective * 3600**0.85 / 3000) ** (1 / 3))

    ages, headings = np.array([0.5, 1, 2, 4, 8, 16]) / hours, [state, "Creep time (s)", "Compliance (1/GPa)"]
    curves = mc.Curves.from_frame(table(model, ages, np.geomspace(10, 1e5, 20), headings, 0.003), *headings)
    return mc.superpose(curves, horizontal=False, transforms=[mc.PowerLawAging()])


def test_an_age_is_converted_to_the_unit_of_x():
    in_hours, in_seconds = aged_creep("Aging time (h)"), aged_creep("Aging time (s)", 1 / 3600)
    assert in_hours.values["mu"] == pytest.approx(0.85, abs=0.01)
    np.testing.assert_allclose(in_hours.master_curve()["x"], in_seconds.master_curve()["x"], rtol=1e-3)
    np.testing.assert_allclose(
        in_hours.predict(3, [99])["y"], in_seconds.predict(10800, [99])["y"], rtol=1e-3
    )
    with pytest.warns(UserWarning, match="same unit"):
        assert aged_creep("Age", 1 / 3600).verdict == "doubtful"
    with pytest.raises(mc.DataError, match="cannot be converted to s"):
        aged_creep("T (°C)")


@pytest.mark.parametrize(("Ea", "step", "interval"), [(200, 14, 60), (120, 10, 100), (150, 7, 30)])
@pytest.mark.parametrize("one_specimen", [True, False])
def test_one_specimen_through_consecutive_steps_is_named(Ea, step, interval, one_specimen):
    temperatures = 20.0 + step * np.arange(5)
    before = np.append(0, np.cumsum(1e4 / aT(temperatures, Ea, 20)))

    def model(T, t):
        return 2 + 0.8 * ((before[int((T - 20) / step)] * one_specimen + t / aT(T, Ea, 20)) / 100) ** 0.1

    times, headings = np.arange(interval, 10001, interval), ["T (°C)", "Time (s)", "Strain (%)"]
    fit = mc.superpose(mc.read(table(model, temperatures, times, headings, 0.002)), law="arrhenius")
    assert ("stepped test" in [finding.kind for finding in fit.findings[:1]]) == one_specimen
    assert (fit.verdict == "good") != one_specimen


def test_arguments_with_units_are_converted():
    spectrum = mc.spectrum(mc.superpose(mc.datasets.melt().curves, reference=140))
    minute, same = np.array([1.0]) * UNITS.minute, pd.testing.assert_frame_equal
    same(spectrum.relaxation(minute), spectrum.relaxation([60]))
    same(spectrum.creep([pd.Timedelta(minutes=1), "2 min"]), spectrum.creep([60, 120]))
    same(spectrum.dynamic(1 * UNITS.hertz), spectrum.dynamic(2 * np.pi))
    assert spectrum.with_terms(time_range=(10 * UNITS.ms, "1 s")).time_range == pytest.approx((0.01, 1))
    fit, kelvin = mc.superpose(mc.datasets.creep().curves), UNITS.Quantity(378.15, "K")
    same(fit.predict(kelvin, x=minute), fit.predict(105, x=[60.0]))
    same(fit.predict(105, x=1e-6 * UNITS.year), fit.predict(105, x=31.5576))
    assert fit.lifetime(0.6 / UNITS.MPa, kelvin).tolist() == pytest.approx(fit.lifetime(6e-7, 105).tolist())
    assert fit.shift_law("wlf")(kelvin) == pytest.approx(fit.shift_law("wlf")(105))
    with pytest.raises(mc.DataError, match="in Hz, which cannot be converted to s"):
        fit.predict(105, x=1 * UNITS.hertz)
