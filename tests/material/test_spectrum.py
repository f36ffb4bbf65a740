import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from benchmarks import real_sets
from benchmarks.materials import EXPERIMENTS, TESTS, Experiment
from benchmarks.real_data import fitted
from mcwidgets.material.series import Kelvin, Maxwell
from mcwidgets.material.showing import spectrum_figure, spectrum_section
from tests.generate import said
from tests.material.samples import (
    DYNAMIC,
    MODULUS,
    OMEGA,
    TAU,
    broad,
    curve,
    dynamic,
    kinds,
    relaxation,
    sweep,
)

T = np.geomspace(1e-3, 3, 25)


@pytest.fixture(scope="module")
def melt():
    return mc.superpose(mc.datasets.melt().curves, reference=140)


@pytest.mark.parametrize("solid", [False, True])
@pytest.mark.parametrize("count", [1, 2, 7, 40])
def test_modulus_times_compliance_is_one(count, solid):
    random, omega = np.random.default_rng(count), np.geomspace(1e-18, 1e18, 200)
    tau, weights = np.sort(10 ** random.uniform(-15, 15, count)), 10 ** random.uniform(0, 6, count)
    maxwell, kelvin = Maxwell(tau, weights, 3.0 * solid), Kelvin(tau, weights, 2.0, 1e-9 * (not solid))
    assert np.abs(maxwell.dynamic(omega) * maxwell.kelvin.dynamic(omega) - 1).max() < 1e-10
    assert np.abs(kelvin.dynamic(omega) * kelvin.maxwell.dynamic(omega) - 1).max() < 1e-10


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("equilibrium", [0.0, 200.0])
def test_one_element_and_the_standard_linear_solid_match_their_closed_forms(test, equilibrium):
    def creep(t):
        if not equilibrium:
            return (1 + t / 2) / 1000
        return 1 / 200 - (1 / 200 - 1 / 1200) * np.exp(-t / 12)

    t, terms = np.geomspace(0.01, 200 if equilibrium else 30, 50), ([2.0], [1000.0], equilibrium)
    modulus = dynamic(1 / t, *terms)
    x_name, names = TESTS[test]
    columns = {
        "storage and loss": (1 / t, modulus.real, modulus.imag),
        "magnitude and phase": (1 / t, np.abs(modulus), np.degrees(np.angle(modulus))),
        "relaxation": (t, relaxation(t, *terms)),
        "creep": (t, creep(t)),
    }
    spectrum = mc.spectrum(curve(*columns[test], x_name=x_name, names=names))
    np.testing.assert_allclose(spectrum.terms, [[2.0, 1000.0]], rtol=1e-6)
    assert spectrum.equilibrium == pytest.approx(equilibrium, rel=1e-6)
    assert spectrum.viscosity["value"] == pytest.approx(np.inf if equilibrium else 2000)
    np.testing.assert_allclose(spectrum.relaxation(t)["y"], relaxation(t, *terms), rtol=1e-5)
    np.testing.assert_allclose(spectrum.creep(t)["y"], creep(t), rtol=1e-6)
    np.testing.assert_allclose(spectrum.dynamic(1 / t)["y"], np.r_[modulus.real, modulus.imag], rtol=1e-6)
    assert not kinds(spectrum)


@pytest.mark.parametrize("experiment", EXPERIMENTS, ids=str)
def test_noisy_sweeps_give_the_true_modulus_within_its_band(experiment):
    t, errors, covered = np.geomspace(2e-5, 2, 20), [], []
    for seed in range(3):
        truth, fit = experiment.draw(seed)
        spectrum, true = mc.spectrum(fit), truth.relaxation(t)
        table = spectrum.relaxation(t)
        assert spectrum.solid == experiment.solid and "kramers-kronig" not in kinds(spectrum)
        errors.append(np.abs(table["y"] / true - 1))
        covered.append((table["lower"] <= true) & (true <= table["upper"]))
    assert np.median(errors) < (0.01 if experiment.test in list(TESTS)[:2] else 0.03)
    assert np.mean(covered) > 0.8


def test_the_bands_carry_the_shifts_errors(melt):
    points = melt.master_curve().pivot_table("y", "x", "channel")
    alone = curve(points.index, *points.to_numpy().T)
    widths = [np.log(table["upper"] / table["lower"]) for table in (
        mc.spectrum(source).relaxation([100.0]) for source in (melt, alone)
    )]  # fmt: skip
    assert widths[0].item() > 1.2 * widths[1].item()


@pytest.mark.parametrize("solid", [None, False])
@pytest.mark.parametrize("test", TESTS)
def test_without_the_terminal_zone_the_viscosity_is_a_lower_bound(test, solid):
    truth, fit = Experiment(test, solid=False, last=0.1).draw(0)
    spectrum = mc.spectrum(fit, solid=solid)
    assert 0.05 * truth.viscosity < spectrum.viscosity["lower"] < truth.viscosity
    assert spectrum.viscosity["upper"] == np.inf and spectrum.equilibrium_band["lower"] == 0
    assert "lower bound" in said(spectrum) and "extrapolates" in said(spectrum)


def test_a_plateau_that_is_still_sinking_is_not_taken_at_its_word():
    tau = np.geomspace(1e-6, 1e8, 57)
    modulus = dynamic(OMEGA / 10, tau, 0.5 * tau**-0.5, 1.0)
    band = mc.spectrum(curve(OMEGA / 10, modulus.real, modulus.imag, noise=0.01)).equilibrium_band
    assert 0.8 < band["lower"] < 1 < band["upper"]


def test_storage_and_loss_that_disagree_are_named_and_widen_the_band():
    tau = np.geomspace(1e-5, 1e3, 33)
    modulus, true = dynamic(OMEGA, tau, tau**-0.3, 1.0), relaxation(T, tau, tau**-0.3, 1.0)
    spectrum = mc.spectrum(curve(OMEGA, modulus.real, 1.2 * modulus.imag, noise=0.005))
    table = spectrum.relaxation(T)
    assert "kramers-kronig" in kinds(spectrum) and "too low" in said(spectrum)
    assert ((table["lower"] < true) & (true < table["upper"])).all()


def test_wild_points_and_a_torque_floor_do_not_make_a_liquid_solid():
    modulus = dynamic()
    storage = modulus.real + 3 * np.random.default_rng(1).standard_normal(len(OMEGA))
    storage[30] *= 5
    spectrum = mc.spectrum(curve(OMEGA, storage, modulus.imag, noise=0.01))
    assert not spectrum.solid
    np.testing.assert_allclose(spectrum.relaxation(T)["y"], relaxation(T), rtol=0.04)


def test_units_and_the_order_of_channels_change_nothing():
    modulus = dynamic()
    names = ["Loss modulus (kPa)", "Storage modulus (MPa)"]
    in_hertz = curve(
        OMEGA / (2 * np.pi), modulus.imag / 1e3, modulus.real / 1e6, x_name="f (Hz)", names=names
    )
    in_minutes = curve(T / 60, relaxation(T) / 1e6, x_name="t (min)", names=["G (MPa)"])
    for spectrum in map(mc.spectrum, (in_hertz, in_minutes)):
        np.testing.assert_allclose(spectrum.terms, np.c_[TAU, MODULUS / 1e6], rtol=1e-4)
        assert spectrum.unit == "MPa" and max(spectrum.misfit.values()) < 1e-5
    table = mc.spectrum(in_hertz).dynamic([10, 1])
    assert list(table["channel"]) == [names[1]] * 2 + [names[0]] * 2 and list(table["x"]) == [10, 1, 10, 1]


@pytest.mark.parametrize("creep", [False, True])
@pytest.mark.parametrize("solid", [False, True])
def test_terms_and_solid_can_be_given(melt, solid, creep):
    spectrum = mc.spectrum(mc.superpose(mc.datasets.creep().curves) if creep else melt, solid=solid)
    for count in (1, 2, 6, 25):
        chosen = spectrum.with_terms(count)
        assert len(chosen.terms) == count and (chosen.terms > 0).all(axis=None)
        assert (chosen.equilibrium > 0) == solid
    assert "few terms" in kinds(spectrum.with_terms(2))


@pytest.mark.parametrize("source", ["melt", "glass"])
def test_a_time_range_makes_few_terms_accurate_there(melt, source):
    full = mc.spectrum(melt if source == "melt" else broad())
    short, t = full.with_terms(5, (1e-3, 1)), np.geomspace(1e-3, 1, 40)
    error = np.abs(short.relaxation(t)["y"] / full.relaxation(t)["y"] - 1).max()
    assert len(short.terms) == 5 and short.equilibrium == full.equilibrium
    assert error < 0.02 and short.added_error == pytest.approx(error, rel=0.1)
    assert full.with_terms(5).added_error > 3 * error


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (lambda: mc.datasets.melt().curves, {}, "7 curves"),
        (lambda: "file.csv", {}, "not str"),
        (lambda: curve(OMEGA, OMEGA, names=["G′ (Pa)"]), {}, "needs storage and loss"),
        (lambda: curve(T, T, x_name="shear rate (1/s)", names=["stress (Pa)"]), {}, "cannot be fitted"),
        (lambda: sweep(names=["ε′", "ε″"]), {}, "cannot be fitted"),
        (lambda: sweep(names=["J′ (1/Pa)", "J″ (1/Pa)"]), {}, "cannot be fitted"),
        (lambda: sweep(x_name="frequency"), {}, "Hz or in rad/s"),
        (lambda: curve(T, 1 + T, x_name="t (s)", names=["G (Pa)"]), {}, "rises with time"),
        (lambda: curve(T[:4], T[:4], x_name="t (s)", names=["J (1/Pa)"]), {}, "4 usable"),
        (lambda: curve(T, T, x_name="t (moons)", names=["J (1/Pa)"]), {}, "unit of time"),
        (lambda: curve(T, T, 45 + T, names=["|G*| (Pa)", "δ (rad)"]), {}, "phase angles lie"),
        (sweep, {"terms": 0}, "terms=0"),
        (sweep, {"terms": 2.5}, "whole number"),
        (sweep, {"terms": 99}, "61 at most"),
        (sweep, {"solid": "yes"}, "solid="),
        (sweep, {"time_range": (5, 1)}, "not a range"),
        (sweep, {"time_range": (1e5, 1e6)}, "outside the data"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(make, arguments, message):
    with pytest.raises(mc.DataError, match=message):
        mc.spectrum(make(), **arguments)


def sweeps(seed, levels=(1,), drift=0.0):
    """A rubber at four temperatures, with each specimen's level, and a drift of the level for each kelvin."""
    random, rows = np.random.default_rng(seed), []
    omega = np.geomspace(0.1, 100, 13)
    for (specimen, level), T in product(enumerate(levels), (20, 30, 40, 50)):
        modulus = level * np.exp(drift * (T - 20)) * dynamic(omega * 10 ** ((40 - T) / 10), equilibrium=2e3)
        noisy = np.array([modulus.real, modulus.imag]) * random.normal(1, 0.01, (2, len(omega)))
        rows += [(T, specimen, *point) for point in zip(omega, *noisy, strict=True)]
    frame = pd.DataFrame(rows, columns=["T (°C)", "specimen", "ω (rad/s)", *DYNAMIC])
    return mc.Curves.from_frame(frame, "T (°C)", "ω (rad/s)", list(DYNAMIC), specimen="specimen")


def half_width(spectrum, t):
    band = spectrum.relaxation(t)
    return np.log(band["upper"] / band["lower"]).to_numpy() / 2


def test_the_bands_carry_the_mean_of_the_specimens():
    spectrum = mc.spectrum(mc.superpose(sweeps(0, levels=(0.92, 1, 1.08)), reference=40))
    assert half_width(spectrum, [0.1]) == pytest.approx(1.96 * 0.08 / np.sqrt(3), rel=0.4)


def test_a_stated_drift_widens_the_band_away_from_the_reference():
    instrument = mc.Instrument(state=0, gain=0, drift=0.004)
    fit = mc.superpose(sweeps(0, drift=0.004), reference=20, vertical=False, instrument=instrument)
    spectrum, t = mc.spectrum(fit), np.array([0.1, 5e3])
    band, truth = spectrum.relaxation(t), relaxation(t / 100, equilibrium=2e3)
    near, far = half_width(spectrum, t)
    assert ((band["lower"] < truth) & (truth < band["upper"])).all()
    assert near < far / 2 and far == pytest.approx(1.96 * 0.004 * 30, rel=0.4)


def test_the_band_is_tight_where_a_real_reference_was_measured(reference_data):
    fit = fitted(real_sets.load("mettler-txt-tension"), reference=25)
    band = mc.spectrum(fit).relaxation([0.1, 1e12])
    near, far = np.maximum(band["upper"] / band["y"] - 1, 1 - band["lower"] / band["y"])
    assert near < 0.08 < far


@pytest.mark.parametrize(
    ("names", "parts"),
    [
        (("E′ (Pa)", "tan δ"), lambda z: (z.real, z.imag / z.real)),
        (("Storage modulus (Pa)", "Phase angle (°)"), lambda z: (z.real, np.angle(z, deg=True))),
        (("|G*| (Pa)", "Loss factor"), lambda z: (abs(z), z.imag / z.real)),
        (("Dynamic modulus (Pa)", "Phase angle (deg)"), lambda z: (abs(z), np.angle(z, deg=True))),
    ],
)
def test_any_modulus_with_its_phase(names, parts):
    spectrum = mc.spectrum(curve(OMEGA, *parts(dynamic(equilibrium=500.0)), names=names))
    np.testing.assert_allclose(spectrum.relaxation(T)["y"], relaxation(T, equilibrium=500.0), rtol=1e-3)
    assert max(spectrum.misfit.values()) < 1e-3


@pytest.mark.parametrize("name", ["Creep modulus (MPa)", "Creep stiffness (MPa)"])
def test_a_creep_modulus_is_the_reciprocal_of_a_compliance(name):
    true = Maxwell(TAU, MODULUS, 500.0)
    t = np.geomspace(1e-5, 100, 50)
    spectrum = mc.spectrum(curve(t, 1 / true.creep(t), x_name="t (s)", names=[name]))
    np.testing.assert_allclose(spectrum.relaxation(t)["y"], true.relaxation(t), rtol=2e-3)
    assert spectrum.unit == "MPa" and max(spectrum.misfit.values()) < 1e-3


def test_an_undetermined_curve_at_an_end_is_left_out():
    t, random = np.geomspace(1e-2, 1, 15), np.random.default_rng(0)
    ys = [relaxation(t * a, equilibrium=500.0) * random.normal(1, 0.01, 15) for a in (0.1, 1, 10, 1e5)]
    ys[-1] /= 3
    fit = mc.superpose(
        mc.Curves.from_arrays([1, 2, 3, 4], [t] * 4, ys, x="t (s)", y="G(t) (Pa)"), reference=2
    )
    spectrum = mc.spectrum(fit)
    assert ("log10_a", 4) in fit.undetermined and "left out" in kinds(spectrum)
    assert set(spectrum.comparison()["state"]) == {1, 2, 3}
    np.testing.assert_allclose(spectrum.relaxation(t)["y"], relaxation(t, equilibrium=500.0), rtol=0.03)


def test_undetermined_shifts_are_refused():
    flat = np.exp(0.02 * np.random.default_rng(0).standard_normal((3, len(T))))
    curves = mc.Curves.from_arrays([1, 2, 3], [T] * 3, flat, x="t (s)", y="G (Pa)")
    with pytest.raises(mc.DataError, match="undetermined"):
        mc.spectrum(mc.superpose(curves))


def test_the_report_section_shows_names_as_text():
    spectrum = mc.spectrum(sweep(names=["<b>$one$ (Pa)", "two (Pa)"]))
    section = spectrum_section(spectrum)
    assert "<b>" not in section and "&lt;b&gt;" in section and "<td>0.03</td><td>20000</td>" in section
    assert len(spectrum_figure(spectrum).axes) == 3
    assert "<b>$" not in spectrum._repr_html_()


@pytest.mark.parametrize(
    ("name", "limits", "solid"),
    [
        ("eplexor-xls-a", (0.07, 0.13), True),
        ("mettler-txt-tension", (0.04, 0.085), True),
        ("trios-lims-ares", (0.02, 0.035), True),
        ("reptate-pi95k", (0.02, 0.02), False),
    ],
)
def test_real_master_curves_are_fitted_closely_with_few_terms(reference_data, name, limits, solid):
    folder = reference_data / "instruments" / name
    files = json.loads((folder / "expected.json").read_text(encoding="utf-8"))["files"]
    fit = fitted(mc.read([folder / file for file in files]))
    spectrum, points = mc.spectrum(fit), fit.master_curve()
    omega = points["x"].to_numpy() * (2 * np.pi if fit.curves.x_quantity.unit == "Hz" else 1)
    model = dynamic(omega, *spectrum.terms.to_numpy().T, spectrum.equilibrium)
    for channel, part, limit in zip(fit.curves.channels, (model.real, model.imag), limits, strict=True):
        assert np.sqrt(np.mean(np.log(points["y"] / part)[points["channel"] == channel] ** 2)) <= limit
    assert len(spectrum.terms) <= 1.5 * np.ptp(np.log10(omega)) and spectrum.solid == solid
    assert name != "eplexor-xls-a" or "kramers-kronig" in kinds(spectrum)
