"""Laws during the fit, and what a law predicts."""

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.instruments import Sweeps
from benchmarks.sparse import arrhenius
from tests.generate import LOG_A, said, shifted

T = np.array([80.0, 95, 110, 125, 140])
HOURS = np.logspace(1, 3, 15)


def log_rate(celsius):
    return arrhenius(celsius, 90e3) - arrhenius(T[0], 90e3)


def ageing(shape=lambda t: 100 / (1 + t / 5000), noise=0.01, seed=0):
    random = np.random.default_rng(seed)
    ys = [
        shape(HOURS * 10**rate) * np.exp(noise * random.standard_normal(len(HOURS))) for rate in log_rate(T)
    ]
    return mc.Curves.from_arrays(T, [HOURS] * len(T), ys, state="T (°C)", x="t (h)", y="strength (MPa)")


@pytest.fixture(scope="module")
def fit():
    return mc.superpose(ageing())


def test_a_lifetime_holds_the_truth_and_says_how_far_it_extrapolates(fit):
    found = fit.lifetime(50, 40)
    assert list(found.index) == ["value", "lower", "upper"]
    assert found["lower"] < 5000 / 10 ** log_rate(40) < found["upper"] < 1.3 * found["lower"]
    assert found.attrs["extrapolation"] == -40 and "40 K below 80 °C" in repr(found)
    assert "times the largest t measured" in found.attrs["notes"][1]
    assert fit.lifetime(50, 100).attrs["extrapolation"] == 0


def test_a_lifetime_widens_with_distance_and_level_and_ignores_the_reference(fit):
    def width(*arguments, **options):
        found = fit.lifetime(50, *arguments, **options)
        return found["upper"] / found["lower"]

    assert width(110) < width(60) < width(20) < width(20, level=0.999)
    np.testing.assert_allclose(fit.with_reference(117).lifetime(50, 40), fit.lifetime(50, 40), rtol=1e-3)


@pytest.mark.parametrize("law", ["arrhenius", "wlf", "quadratic", None])
def test_the_predicted_curve_reaches_the_level_at_the_lifetime(fit, law):
    hours, lower, upper = fit.lifetime(50, 70, law=law, level=0.997)
    assert lower < 5000 / 10 ** log_rate(70) < upper < 3 * lower
    predicted = fit.predict(70, [hours], law=law)
    assert predicted["y"][0] == pytest.approx(50, rel=1e-3) and predicted["extrapolated"][0]


def test_a_prediction_from_a_law_spans_the_master_curve_and_holds_the_truth(fit):
    predicted = fit.predict(30, law=fit.shift_law("arrhenius", between=(80, 125)))
    true = 100 / (1 + predicted["x"] * 10 ** log_rate(30) / 5000)
    assert true.between(predicted["lower"], predicted["upper"]).all() and true.min() < 10
    assert predicted.attrs["extrapolation"] == -50


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0.5, 40), "never reaches strength = 0.5: it runs between"),
        ((120, 40), "never reaches"),
        ((-1, 40), "never reaches"),
        ((np.nan, 40), "not a level"),
        ((50, 40, "eyring"), "no shift law"),
        ((50, 40, "arrhenius", "modulus"), "no channel"),
    ],
)
def test_what_has_no_lifetime_is_refused(fit, arguments, message):
    with pytest.raises(mc.DataError, match=message):
        fit.lifetime(*arguments)


@pytest.mark.parametrize(
    ("law", "curves", "truth"),
    [
        ("arrhenius", ageing(), log_rate(T)),
        (
            "quadratic",
            shifted(log_a=0.8 * np.arange(5) - 0.05 * np.arange(5) ** 2),
            [0, 0.75, 1.4, 1.95, 2.4],
        ),
        ("wlf", Sweeps("melt").draw(0)[0], Sweeps("melt").draw(0)[1][0]),
    ],
)
def test_shifts_follow_their_law_with_smaller_error_bars(law, curves, truth):
    free, tied = mc.superpose(curves), mc.superpose(curves, law=law)
    assert tied.shift_law(law).residuals["residual"].abs().max() < 1e-4
    assert np.all(np.abs(tied.shifts["log10_a"] - truth) <= 3 * tied.shifts["log10_a_std"])
    assert tied.steps["log10_a_std"].sum() < free.steps["log10_a_std"].sum()
    assert tied.verdict == "good" and "free shifts agree with it" in said(tied)


def test_a_law_that_the_data_reject_is_not_good():
    fit = mc.superpose(Sweeps("melt").draw(0)[0], law="arrhenius")
    assert fit.verdict != "good" and "The data reject the Arrhenius law" in fit.findings[0]
    assert fit.findings[0].remedy.options == {"law": None}


@pytest.mark.parametrize("seed", range(4))
def test_a_law_places_curves_that_are_too_flat_to_be_placed_freely(seed):
    curves = ageing(lambda t: 100 * np.exp(-((t / 1e5) ** 1.5)), noise=0.02, seed=seed)
    free, tied = mc.superpose(curves, reference=80), mc.superpose(curves, law="arrhenius")
    assert free.undetermined and not tied.undetermined
    assert np.all(np.abs(tied.shifts["log10_a"] - log_rate(T)) <= 3 * tied.shifts["log10_a_std"])


def test_no_law_places_a_plateau():
    assert mc.superpose(ageing(lambda t: 1 + 0 * t), law="arrhenius").undetermined


def test_locks_join_a_law_or_contradict_it():
    fit = mc.superpose(ageing(), law="arrhenius", locked={("log10_a", 140): log_rate(140)})
    np.testing.assert_allclose(fit.shifts["log10_a"], log_rate(T), atol=1e-5)
    with pytest.raises(mc.DataError, match="locks contradict the law"):
        mc.superpose(ageing(), law="arrhenius", locked={("log10_a", 140): 2, ("log10_a", 110): 0.2})


@pytest.mark.parametrize("options", [{"law": "eyring"}, {"law": "wlf", "method": "pairwise"}])
def test_a_law_that_cannot_be_followed_is_refused(options):
    with pytest.raises(mc.DataError, match="law="):
        mc.superpose(ageing(), **options)


def test_a_law_needs_more_states_than_constants():
    with pytest.raises(mc.DataError, match="at least 3 states"):
        mc.superpose(shifted(log_a=np.array([0, 1])), law="quadratic")


def test_a_lifetime_follows_the_law_of_the_fit():
    fit = mc.superpose(mc.datasets.creep().curves, law="wlf")
    assert fit.lifetime(6e-7, 93).equals(fit.lifetime(6e-7, 93, law="wlf"))
    assert fit.lifetime(6e-7, 93)["value"] > 2 * fit.lifetime(6e-7, 93, law="arrhenius")["value"]


def test_a_rejected_law_gives_one_lifetime_from_every_reference():
    fit = mc.superpose(mc.datasets.creep().curves)
    assert fit.shift_law("arrhenius").rejected
    for state in (115, 120.5, 150):
        other = fit.with_reference(state)
        for law in ("auto", other.shift_law("arrhenius")):
            np.testing.assert_allclose(other.lifetime(6e-7, 93, law), fit.lifetime(6e-7, 93), rtol=1e-4)


def test_a_lifetime_prints_as_a_sentence():
    life = mc.superpose(mc.datasets.oven_aging().curves).lifetime(50, 40)
    years = [f"{float(f'{hours / 8766:.3g}'):g}" for hours in life]
    assert repr(life).splitlines()[0] == (
        "At 40 °C, sealing force = 50 N is reached after {} years (95%: {} to {}), by the Arrhenius law."
    ).format(*years)
    assert "value" in repr(life / 24)


def test_a_negative_activation_energy_is_said():
    for sign in (1, -1):
        curves = mc.Curves.from_frame(shifted(log_a=sign * LOG_A).to_frame(), "state", "x", "y")
        law = mc.superpose(curves.with_kinds({"x": "frequency"}, {"state": "°C"})).shift_law("arrhenius")
        assert ("is negative" in " ".join(law.notes)) == (law.parameters.loc["Ea", "value"] < 0) == (sign > 0)


def test_the_thermal_index_has_its_check_value():
    time = np.geomspace(0.1, 3, 12)
    lives = {180: 7200, 200: 1800, 220: 480}
    xs, ys = [life * time for life in lives.values()], [100 * 0.5**time] * 3
    fit = mc.superpose(
        mc.Curves.from_arrays(list(lives), xs, ys, state="T (°C)", x="time (h)", y="strength (%)")
    )
    assert fit.service_state(50, 20000)["value"] == pytest.approx(166.64, abs=0.1)


def test_the_service_state_inverts_the_lifetime_and_its_limits():
    fit = mc.superpose(mc.datasets.oven_aging().curves)
    state = fit.service_state(50, "10 years")
    hours = [fit.lifetime(50, state[name])[name] for name in ("value", "lower", "upper")]
    np.testing.assert_allclose(hours, 87660, rtol=2e-3)
    assert state["lower"] < state["value"] < state["upper"] and "extrapolates" in repr(state)
    for life, message in ((-1, "not a lifetime"), (1e-30, "within reach")):
        with pytest.raises(mc.DataError, match=message):
            fit.service_state(50, life)
