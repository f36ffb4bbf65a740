"""Formulas for the master curve."""

from itertools import combinations

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks import real_data, real_sets
from benchmarks.formulas import CASES, study
from mcwidgets.analysis.formulas import flow, oscillation, transient

SIGMOID = {"delta": 1.5, "alpha": 2.9, "beta": -1, "gamma": -0.5}
THINNING = {"eta_0": 1000, "eta_inf": 0, "lambda": 1, "n": 0.4}
ENDS = np.array([1e-40, 1e40])


def at(model, x, constants):
    return model()(np.array(x, dtype=float), constants)


def polar(z):
    return [abs(z), np.angle(z, deg=True)]


def test_the_check_values():
    binder = {"Gg": 1e9, "R": 2, "m": 1, "omega_c": 10}
    mix = {"E00": 60, "E0": 30000, "delta": 2.2, "k": 0.19, "h": 0.58, "beta": 200, "tau": 0.03}
    f = [0.01, 1, 100]
    for found, expected in (
        (at(oscillation.Sigmoid, f, SIGMOID), [891.25, 4169.36, 11332.13]),
        (at(oscillation.GeneralizedLogistic, f, SIGMOID | {"lambda": 0.5}), [615.02, 3705.93, 11067.54]),
        (polar(at(oscillation.ChristensenAnderson, 0.005, binder)), [79637, 68.258]),
        (polar(at(oscillation.ChristensenAndersonMarasteanu, 0.005, binder)), [79637, 68.258]),
        (polar(at(oscillation.TwoSpringsTwoParabolicOneDashpot, 20 * np.pi, mix)), [8672.59, 18.730]),
        (at(flow.Carreau, 10, THINNING), 250.440),
        (at(flow.CarreauYasuda, 10, THINNING | {"a": 2}), 250.440),
        (transient.StretchedExponential().derived({"tau": 3, "beta": 0.5})["mean_time"], 6),
    ):
        np.testing.assert_allclose(found, expected, rtol=3e-5)
    omega = np.linspace(2, 2.3, 30001)
    peak = {"eps_inf": 2, "delta_eps": 5, "tau": 1, "alpha": 0.8, "beta": 0.5}
    assert omega[at(oscillation.DielectricHavriliakNegami, omega, peak).imag.argmax()] == pytest.approx(
        2.12422, abs=2e-5
    )


def test_the_limits_of_the_equations_that_no_source_confirmed():
    x, logistic = np.geomspace(0.01, 100, 9), oscillation.GeneralizedLogistic
    debye = {"Eg": 9, "Er": 2, "tau": 3, "alpha": 1, "beta": 1}
    decay = {"G_inf": 2, "delta_G": 7, "tau": 3, "beta": 1}
    cross = {"eta_0": 9, "eta_inf": 2, "lambda": 4, "m": 0.7}
    for found, expected in (
        (at(logistic, x, SIGMOID | {"lambda": 1}), at(oscillation.Sigmoid, x, SIGMOID)),
        (
            at(logistic, x, SIGMOID | {"lambda": 1e-8}),
            10 ** (1.5 + 2.9 * np.exp(-np.exp(-1 - np.log10(x) / 2))),
        ),
        (at(logistic, ENDS, SIGMOID | {"lambda": 0.5}), [10**1.5, 10**4.4]),
        (at(oscillation.HavriliakNegami, x, debye), 2 + 7 * 3j * x / (1 + 3j * x)),
        (at(oscillation.HavriliakNegami, ENDS, debye | {"alpha": 0.7, "beta": 0.4}), [2, 9]),
        (at(transient.StretchedExponential, x, decay), 2 + 7 * np.exp(-x / 3)),
        (at(transient.StretchedExponential, ENDS, decay | {"beta": 0.4}), [9, 2]),
        (at(flow.Cross, [*ENDS, 1 / 4], cross), [9, 2, 5.5]),
    ):
        np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_each_converges_from_its_own_guess_near_the_truth(case):
    converged, determined, covered, _ = study(case, range(2000, 2003))
    assert converged == determined == 1 and covered > 0.6


@pytest.fixture(scope="module")
def mix():
    return CASES[0].draw(0)


def test_the_unit_of_frequency_changes_no_constant(mix):
    frame = mix[1].curves.to_frame()
    frame = frame.assign(x=2 * np.pi * frame["x"]).set_axis(
        ["T (°C)", "_", "ω (rad/s)", "|E*| (MPa)", "used"], axis=1
    )
    fit = mc.superpose(mc.Curves.from_frame(frame, "T (°C)", "ω (rad/s)", "|E*| (MPa)"), reference=30)
    np.testing.assert_allclose(
        fit.formula("sigmoid").parameters, mix[1].formula("Sigmoid").parameters, rtol=2e-3
    )


def test_locks_hold(mix):
    truth, fit = mix
    top = truth["delta"] + truth["alpha"]
    held = fit.formula("sigmoid", {"delta+alpha": top}).parameters
    assert held.value["delta"] + held.value["alpha"] == pytest.approx(top, abs=1e-6)
    assert held["std"]["delta+alpha"] == 0 and held["std"]["alpha"] == pytest.approx(
        held["std"]["delta"], rel=1e-3
    )
    every = fit.formula("sigmoid", truth)
    assert not every.parameters["std"].any() and max(every.misfit.values()) < 0.04


def test_the_band_holds_the_true_curve_and_is_tight(mix):
    truth, fit = mix
    band = fit.formula("sigmoid").band(x := np.geomspace(1e-3, 1e4, 15))
    true = at(oscillation.Sigmoid, x, truth)
    assert np.mean((band.lower < true) & (true < band.upper)) > 0.8 and (band.upper / band.lower).max() < 1.15


def test_a_formula_that_misses_says_so_and_widens_its_errors():
    _, fit = CASES[4].draw(0)
    right, wrong = fit.formula("2s2p1d"), fit.formula("cam")
    assert "formula misfit" not in {finding.kind for finding in right.findings}
    assert "formula misfit" in {f.kind for f in wrong.findings if f.gravity != "note"}
    widths = [np.median((band := one.band()).upper / band.lower - 1) for one in (right, wrong)]
    assert widths[1] > 5 * widths[0]


def test_a_plateau_that_was_not_reached_is_undetermined():
    x = np.geomspace(1, 100, 12)
    noise = np.random.default_rng(0).normal(1, 0.01, (3, 12))
    ys = [50 * a * (a * x) ** -0.6 * own for a, own in zip((1, 0.5, 0.25), noise, strict=True)]
    curves = mc.Curves.from_arrays(
        [20, 30, 40], [x] * 3, ys, state="T (°C)", x="shear rate (1/s)", y="viscosity (Pa·s)"
    )
    fit = mc.superpose(curves)
    formula = fit.formula("carreau")
    assert np.isinf(formula.parameters["std"]["eta_0"]) and "undetermined" in repr(formula)
    assert formula.parameters.value["n"] == pytest.approx(0.4, abs=0.02) and fit.properties().empty


def test_specimens_widen_the_level():
    fit = mc.superpose(mc.datasets.oven_aging().curves)
    band = fit.formula("kww").band([1.0])
    assert np.log(band.upper / band.lower)[0] / 2 > 1.96 * fit.spread["level"] / np.sqrt(5)


def test_a_users_own_function(mix):
    def sigmoid(f, low, rise=3.0, beta=-1.0, gamma=-1.0):
        return 10 ** (low + rise / (1 + np.exp(beta + gamma * np.log10(f))))

    own, known = mix[1].formula(sigmoid).parameters, mix[1].formula("sigmoid").parameters[:4]
    np.testing.assert_allclose(own, known, rtol=0.01)
    idle = mix[1].formula(lambda f, a, b, n=0.2: a * b * f**n).parameters
    assert np.isinf(idle["std"][["a", "b"]]).all() and np.isfinite(idle["std"]["n"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("maxwell",), "no formula 'maxwell'.*sigmoid"),
        (("findley",), "needs a compliance.*Use one of: sigmoid"),
        (("sigmoid", {"Gg": 1}), "no constant 'Gg'"),
        (("sigmoid", {"delta": "soft"}), "no value for delta"),
        (("cam", {"Gg": -1}), "must be positive"),
        (("sigmoid", [1]), "must be dicts"),
        ((lambda x: x,), "each constant by its name"),
        ((lambda x, a: -np.abs(a) - x,), "no value at some points"),
    ],
)
def test_bad_requests_are_explained(mix, arguments, message):
    with pytest.raises(mc.DataError, match=message):
        mix[1].formula(*arguments)


def test_the_sigmoid_follows_a_real_asphalt_mix(reference_data):
    assert max(mc.superpose(real_sets.load("asphalt-mix")).formula("sigmoid").misfit.values()) < 0.03


def test_real_binders_are_followed_and_their_repeats_agree(reference_data):
    scores = []
    for repeats in real_sets.binder_repeats():
        formulas = [
            real_data.fitted(curves, reference=34).formula("cam", {"Gg": "1 GPa"}) for curves in repeats
        ]
        assert max(misfit for formula in formulas for misfit in formula.misfit.values()) < 0.07
        rows = [formula.parameters.loc["R"] for formula in formulas]
        assert all(row["std"] < 0.3 for row in rows)
        scores += [abs(a.value - b.value) / np.hypot(a["std"], b["std"]) for a, b in combinations(rows, 2)]
    assert np.mean(np.array(scores) < 1.96) >= 0.8
