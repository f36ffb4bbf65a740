import numpy as np
import pytest
from scipy.optimize import curve_fit

import mcwidgets as mc
from benchmarks import real_sets
from benchmarks.real_data import fitted
from mcwidgets.analysis.laws import LAWS, fit_law
from mcwidgets.curves.quantities import Quantity

CELSIUS = Quantity("T", "°C")
T = np.array([100.0, 105, 110, 120, 130, 145, 160, 180])


def wlf(t, c1=12.0, c2=50.0, reference=100.0):
    return -c1 * (t - reference) / (c2 + t - reference)


def arrhenius(t, energy=80.0):
    return energy * 1000 / 8.314462618 / np.log(10) * (1 / (t + 273.15) - 1 / 373.15)


def chain(count=8, step=0.02):
    """The covariance of shifts whose steps have independent errors."""
    return step**2 * np.minimum.outer(np.arange(count), np.arange(count))


def noisy(shifts, seed, step=0.02):
    return shifts + np.append(0, np.random.default_rng(seed).normal(0, step, len(shifts) - 1).cumsum())


def test_exact_shifts_give_each_laws_constants():
    for name, shifts, expected in [
        ("wlf", wlf(T), {"C1": 12, "C2": 50}),
        ("vft", wlf(T), {"B": 600 * np.log(10), "T0": 323.15}),
        ("arrhenius", arrhenius(T), {"Ea": 80}),
        ("power", -1.5 * np.log10(T / 100), {"exponent": -1.5}),
    ]:
        law = fit_law(name, T, shifts, chain(), 100, CELSIUS)
        assert law.parameters.value.to_dict() == pytest.approx(expected, rel=1e-6)
        np.testing.assert_allclose(law(T), shifts, atol=1e-6)
        np.testing.assert_allclose(law.residuals.residual, 0, atol=1e-6)
        assert law(100) == 0 and isinstance(law(100), float)


def test_wlf_agrees_with_scipys_generalized_least_squares():
    shifts, covariance = noisy(wlf(T), 0, step=0.002), chain(step=0.004)
    values, errors = curve_fit(
        lambda t, c1, c2: wlf(t, c1, c2), T[1:], shifts[1:], (10, 40), covariance[1:, 1:], absolute_sigma=True
    )
    law = fit_law("wlf", T, shifts, covariance, 100, CELSIUS)
    np.testing.assert_allclose(law.parameters.value, values, rtol=1e-6)
    np.testing.assert_allclose(law.parameters["std"], np.sqrt(np.diag(errors)), rtol=0.02)
    assert law.notes == []


def test_intervals_and_bands_cover_the_truth():
    hits = []
    for seed in range(100):
        law = fit_law("wlf", T, noisy(wlf(T), seed, 0.05), chain(step=0.05), 100, CELSIUS)
        found, band = law.parameters, law.band([90, 150, 250])
        within = (band.lower < wlf(band.state)) & (wlf(band.state) < band.upper)
        hits.append([*(abs(found.value - [12, 50]) < 1.96 * found["std"]), *within])
    assert (np.mean(hits, axis=0) >= 0.9).all() and np.mean(hits) < 0.995


@pytest.mark.parametrize("reference", [130, 180, 117.3])
def test_another_reference_gives_the_same_law_even_with_a_shared_error(reference):
    shifts = noisy(wlf(T), 1, step=0.04)
    first = fit_law("vft", T, shifts, chain(), 100, CELSIUS)
    rebase = np.eye(len(T)) - np.eye(len(T))[abs(T - reference).argmin()]
    covariance = rebase @ chain() @ rebase.T + (0 if reference in T else 0.1**2)
    second = fit_law("vft", T, rebase @ shifts, covariance, reference, CELSIUS)
    np.testing.assert_allclose(second.parameters, first.parameters, rtol=1e-4)
    np.testing.assert_allclose(second(T), first(T) - first(reference), atol=1e-5)


@pytest.mark.parametrize("name", ["wlf", "vft", "arrhenius"])
@pytest.mark.parametrize(("unit", "states"), [("K", T + 273.15), ("°F", T * 1.8 + 32), ("", T + 273.15)])
def test_the_unit_of_temperature_changes_nothing(name, unit, states):
    shifts = noisy(wlf(T), 2)
    celsius = fit_law(name, T, shifts, chain(), T[0], CELSIUS)
    other = fit_law(name, states, shifts, chain(), states[0], Quantity("T", unit))
    np.testing.assert_allclose(other.parameters, celsius.parameters, rtol=1e-5)
    np.testing.assert_allclose(other(states), celsius(T), atol=1e-6)
    assert any("taken to be in K" in note for note in other.notes) == (unit == "")


def test_a_law_that_does_not_hold_is_widened_and_says_so():
    right = fit_law("arrhenius", T, arrhenius(T), chain(), 100, CELSIUS)
    wrong = fit_law("arrhenius", T, wlf(T), chain(), 100, CELSIUS)
    assert wrong.parameters["std"].Ea >= 0.999 * np.sqrt(wrong.reduced_chi2) * right.parameters["std"].Ea
    assert "depart from this law" in repr(wrong)


def test_locked_shifts_are_not_forced_onto_the_law():
    covariance = chain()
    covariance[[2, 5]], covariance[:, [2, 5]] = 0, 0
    law = fit_law("wlf", T, wlf(T), covariance, 100, CELSIUS)
    assert law.parameters["std"].C2 > 0.1

    by_hand = fit_law("arrhenius", T, noisy(arrhenius(T), 3), 0 * covariance, 100, CELSIUS)
    (slope, _), errors = np.polyfit(arrhenius(T, 1), noisy(arrhenius(T), 3), 1, cov=True)
    np.testing.assert_allclose(by_hand.parameters.loc["Ea"], [slope, errors[0, 0] ** 0.5], rtol=1e-4)
    assert "no error bars" in by_hand.notes[0]


def test_nothing_is_evaluated_at_or_beyond_the_pole():
    law = fit_law("wlf", T, wlf(T), chain(), 100, CELSIUS)
    assert law.pole == pytest.approx(50)
    for call in (lambda: law(law.pole), lambda: law([120, 20]), lambda: law.band([20])):
        with pytest.raises(mc.DataError, match="diverges at 50 °C"):
            call()
    assert law.band([50.1]).upper[0] == np.inf


def test_the_pole_never_lies_among_the_states():
    law = fit_law("wlf", T, wlf(T, 2, -25), chain(), 100, CELSIUS)
    assert not T.min() <= law.pole <= T.max()
    assert np.isfinite(law.band()).all().all() and "depart from this law" in repr(law)


@pytest.mark.parametrize("span", [0.2, 1])
def test_arrhenius_data_give_no_confident_wlf_constants(span):
    states = 100 + span * (T - 100)
    warned = 0
    for seed in range(20):
        law = fit_law("wlf", states, noisy(arrhenius(states), seed, 0.01), chain(step=0.01), 100, CELSIUS)
        c2 = law.parameters.loc["C2"]
        assert abs(c2.value - 373.15) < 3 * c2["std"]
        assert abs(law(states) - arrhenius(states)).max() < 0.1
        warned += "Arrhenius" in repr(law)
    assert warned >= 18


@pytest.mark.parametrize("shifts", [-0.03 * (T - 100), 0 * T])
def test_a_straight_line_leaves_wlf_undetermined(shifts):
    law = fit_law("wlf", T, shifts, chain(), 100, CELSIUS)
    assert np.isinf(law.parameters["std"]).all() and "C1 = undetermined" in repr(law)
    np.testing.assert_allclose(law(T), shifts, atol=1e-6)


@pytest.mark.parametrize("shifts", [-wlf(T), wlf(T, -5, -120)])
def test_shifts_that_run_the_wrong_way_are_pointed_out(shifts):
    assert "no physical meaning" in repr(fit_law("wlf", T, shifts, chain(), 100, CELSIUS))


@pytest.mark.parametrize(
    ("name", "states", "quantity", "message"),
    [
        ("eyring", [1, 2, 3], CELSIUS, ", ".join(LAWS)),
        ("wlf", ["a", "b", "c"], CELSIUS, "holds text"),
        ("wlf", [1, 2], CELSIUS, "at least 3 states"),
        ("power", [0, 1, 2], Quantity("salt", "M"), "positive states"),
        ("arrhenius", [1, 2, 3], Quantity("age", "min"), "not a temperature"),
        ("arrhenius", [-5, 2, 3], Quantity("T", "K"), "absolute zero"),
    ],
)
def test_bad_input_is_named(name, states, quantity, message):
    with pytest.raises(mc.DataError, match=message):
        fit_law(name, states, -np.arange(len(states)), chain(len(states)), states[0], quantity)


@pytest.mark.parametrize("name", ["melt", "creep"])
@pytest.mark.parametrize("seed", range(3))
def test_generated_wlf_data_gives_its_constants_back_at_any_reference(name, seed):
    example = mc.datasets.load(name, seed=seed)
    states, true = example.curves.states, example.parameters
    fit = mc.superpose(example.curves, progress=False)
    for reference in (states[0], states[3], states[-1], (states[1] + states[2]) / 2):
        c2 = true["C2"] + reference - states[0]
        expected = np.array([true["C1"] * true["C2"] / c2, c2])
        found = fit.with_reference(reference).shift_law("wlf").parameters
        assert (abs(found.value - expected) < 3 * found["std"]).all()
        assert (found["std"] < 0.05 * expected).all()


def test_a_quadratic_agrees_with_generalized_least_squares():
    shifts = noisy(-0.08 * (T - 100) + 4e-4 * (T - 100) ** 2, 0, step=0.005)
    values, errors = curve_fit(
        lambda t, a1, a2: a1 * (t - 100) + a2 * (t - 100) ** 2,
        *(T[1:], shifts[1:], (0, 0), chain()[1:, 1:]),
        absolute_sigma=True,
    )
    law = fit_law("quadratic", T - 120, shifts, chain(), -20, Quantity("salt", "M"))
    np.testing.assert_allclose(law.parameters.value, values, rtol=1e-5)
    np.testing.assert_allclose(law.parameters["std"], np.sqrt(np.diag(errors)), rtol=0.02)


def through_a_transition(reference):
    """WLF from 120 °C up, and far flatter below."""
    shifts = np.where(T >= 120, wlf(T, 10, 40, 120), -0.02 * (T - 120))
    row = np.eye(len(T)) - (reference == T)
    return row @ shifts, row @ chain() @ row.T


@pytest.mark.parametrize(("reference", "own", "c2"), [(130, 130, 50), (100, 120, 40)])
def test_a_law_over_part_of_the_states_lies_on_their_shifts(reference, own, c2):
    shifts, covariance = through_a_transition(reference)
    law = fit_law("wlf", T, shifts, covariance, reference, CELSIUS, between=(120, None))
    assert (law.reference, law.residuals.state.tolist()) == (own, T[3:].tolist())
    np.testing.assert_allclose(law.parameters.value, [400 / c2, c2], rtol=1e-5)
    np.testing.assert_allclose(law(T[3:]), shifts[3:], atol=1e-5)
    np.testing.assert_allclose(law.band(T[3:]).log10_aT, shifts[3:], atol=1e-5)
    with pytest.raises(mc.DataError, match="Widen the range"):
        fit_law("wlf", T, shifts, covariance, reference, CELSIUS, between=(150, 190))


@pytest.mark.parametrize("name", ["wlf", "arrhenius"])
@pytest.mark.parametrize("reference", [100, 105, 180])
def test_a_law_that_misses_runs_through_the_points_and_is_not_said_to_hold(name, reference):
    law = fit_law(name, T, *through_a_transition(reference), reference, CELSIUS)
    assert law.rejected and law(reference) == 0 and "holds" not in repr(law)
    assert (law.residuals.residual > 0.02).any() and (law.residuals.residual < -0.02).any()


def kaelble(T):
    return -20 * (T + 10) / (100 + np.abs(T + 10)) + 20 * 30 / 130


def two_processes(T):
    def rate(celsius):
        return sum(np.exp(E / 8.314462618e-3 * (1 / 356.15 - 1 / (celsius + 273.15))) for E in (130, 45))

    return np.log10(rate(20) / rate(T))


@pytest.mark.parametrize(
    ("name", "true", "states", "constants"),
    [
        ("kaelble", kaelble, np.arange(-50, 70, 10.0), [20, 100, 263.15]),
        ("two-arrhenius", two_processes, np.arange(20, 140, 10.0), [130, 45, 356.15]),
    ],
)
def test_laws_with_a_kink_come_back_within_their_errors(name, true, states, constants):
    steps = 0.02 * np.tri(len(states))
    exact = fit_law(name, states, true(states), 0 * steps, 20, CELSIUS)
    np.testing.assert_allclose(exact.parameters.value, constants, rtol=1e-5)
    noisy = true(states) + steps @ np.random.default_rng(0).standard_normal(len(states))
    law = fit_law(name, states, noisy, steps @ steps.T, 20, CELSIUS)
    assert (np.abs(law.parameters.value - constants) < 3 * law.parameters["std"]).all()
    assert (law.parameters["std"] < 0.15 * law.parameters.value).all()


def test_kaelbles_check_values():
    states = np.arange(-50, 70, 10.0)
    law = fit_law("kaelble", states, kaelble(states), np.zeros((12, 12)), 20, CELSIUS)
    np.testing.assert_allclose(law([-30, -10, 50]), [7.9487, 4.6154, -2.8846], atol=1e-4)


def test_without_a_kink_the_constants_are_undetermined():
    law = fit_law("kaelble", T, wlf(T), chain(), 100, CELSIUS)
    assert np.isinf(law.parameters["std"]).all() and "Try WLF" in law.notes[-1]
    np.testing.assert_allclose(law(T), wlf(T), atol=1e-3)


@pytest.mark.parametrize("name", ["kaelble", "two-arrhenius"])
def test_shifts_can_follow_a_law_with_a_kink(name):
    example = mc.datasets.oven_aging()
    shifts = mc.superpose(example.curves, law=name).shifts
    assert (np.abs(shifts.log10_a - example.truth.log10_a) <= 3 * shifts.log10_a_std).all()
    assert shifts.log10_a_std.max() < 0.06


def test_kaelble_follows_a_real_run_through_its_glass_transition(reference_data):
    law = fitted(real_sets.load("mettler-txt-tension")).shift_law("kaelble")
    assert len(law.residuals) == 22 and np.sqrt(np.mean(law.residuals.residual**2)) < 0.4
