"""The paper's own cases, against its published results."""

import json

import numpy as np
import pytest

import mcwidgets as mc
from tests.generate import edited, said

both_methods = pytest.mark.parametrize("method", ["joint", "pairwise"])
EMULSION = {"vertical": True, "transforms": [mc.Background(bounds=(0, 0.1))]}


@pytest.fixture(scope="module")
def published(reference_data):
    return json.loads((reference_data / "paper" / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("method", "hot_tolerance"), [("pairwise", 0.05), ("joint", 0.2)])
def test_polystyrene_matches_table_1(paper_curves, published, method, hot_tolerance):
    fit = mc.superpose(paper_curves("polystyrene"), method=method)
    table = np.log10(published["polystyrene"]["aT_paper"])
    error = np.abs(fit.shifts["log10_aT"] - (table - table[0]))
    assert error[:8].max() < 0.05
    assert error[8:].max() < hot_tolerance
    assert fit.verdict == "good"


@both_methods
@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.sample(frac=1, random_state=0),
        lambda frame: frame.assign(x=frame["x"] / 3600),
        lambda frame: frame.assign(y=frame["y"] * 1e10),
        lambda frame: frame.assign(state=-frame["state"]),
    ],
)
def test_order_and_units_change_nothing(paper_curves, method, change):
    curves = edited(paper_curves("polystyrene"), lambda frame: frame)  # no longer named as temperatures
    expected, other = mc.superpose(curves, method=method).shifts, edited(curves, change)
    flipped = other.states[0] < 0
    found = mc.superpose(other, method=method, reference=-97 if flipped else 97).shifts[
        :: -1 if flipped else 1
    ]
    tolerance = 0.01 if flipped and method == "joint" else 1e-4  # the master's knots start at the first curve
    np.testing.assert_allclose(
        found[["log10_a", "log10_a_std"]], expected[["log10_a", "log10_a_std"]], atol=tolerance
    )


@pytest.mark.parametrize("seed", range(5))
def test_polystyrene_with_20_percent_noise(paper_curves, seed):
    curves, random = paper_curves("polystyrene"), np.random.default_rng(seed)
    noisy = edited(curves, lambda frame: frame.assign(y=frame["y"] * random.normal(1, 0.2, len(frame))))
    clean, found = (mc.superpose(each, method="pairwise").shifts for each in (curves, noisy))
    assert (found["log10_a_std"] > 2 * clean["log10_a_std"])[1:].all()
    assert (found["log10_a"] - clean["log10_a"])[clean["state"] <= 114.5].abs().max() < 0.15


@both_methods
def test_emulsion_background(paper_curves, method):
    fit = mc.superpose(paper_curves("emulsion"), method=method, **EMULSION)
    assert fit.shared.loc["background", "value"] == pytest.approx(0.045, abs=0.004)


@both_methods
def test_emulsion_at_the_models_viscosity(paper_curves, published, method):
    shifts = mc.superpose(
        paper_curves("emulsion"), method=method, locked={"background": 0.037}, **EMULSION
    ).shifts
    expected = published["emulsion"]["at_viscosity_0.037"]
    np.testing.assert_allclose(4.7 / 10 ** shifts["log10_b"], expected["yield_stress"], rtol=0.03)
    np.testing.assert_allclose(4.7 / 10 ** shifts["log10_a"], expected["critical_rate"], rtol=0.03)


@both_methods
def test_emulsion_predicts_a_withheld_curve(paper_curves, method):
    curves = paper_curves("emulsion")
    withheld = curves.to_frame().query("state == 0.72").reset_index()
    predicted = mc.superpose(curves.exclude(0.72), method=method, **EMULSION).predict(0.72, withheld["x"])
    assert np.sqrt(np.mean((predicted["y"] / withheld["y"] - 1) ** 2)) < 0.05
    assert withheld["y"].between(predicted["lower"], predicted["upper"]).all()
    assert (predicted["upper"] < 1.3 * predicted["y"]).all()
    assert (predicted["lower"] > 0.7 * predicted["y"]).all()


@both_methods
def test_laponite(paper_curves, published, method):
    options = {"horizontal": False, "vertical": True, "transforms": [mc.PowerLawAging()]}
    fit = mc.superpose(paper_curves("laponite"), method=method, **options)
    assert fit.shared.loc["mu", "value"] == pytest.approx(1.12, abs=0.05)
    np.testing.assert_allclose(
        10 ** fit.shifts["log10_b"], published["laponite"]["b_mastercurves"], rtol=0.02
    )
    if method == "pairwise":
        assert 0.05 < fit.shared.loc["mu", "std"] < 0.2


@pytest.mark.parametrize("options", [{}, {"noise_floor": 0.003}, {"noise_floor": 0.04}, {"method": "joint"}])
def test_hydrogel_gel_point(paper_curves, options):
    transition = mc.find_transition(paper_curves("hydrogel"), **options)
    assert transition.between == (80, 85)
    assert (transition.before.curves.states[-1], transition.after.curves.states[0]) == (80, 85)


def test_hydrogel_with_a_cross_validated_prior(paper_curves):
    curves = paper_curves("hydrogel")
    uniform, cross_validated = (
        mc.find_transition(curves, prior=each) for each in (None, mc.GaussianPrior("cv"))
    )
    assert cross_validated.between == (80, 85)
    early = [abs(each.before.values["log10_a", 50]) for each in (cross_validated, uniform)]
    assert early[0] < early[1]


def test_a_split_can_be_moved_and_its_search_stopped():
    curves = mc.datasets.load("gel").curves
    transition = mc.find_transition(curves)
    assert transition.between == tuple(
        transition.losses.loc[transition.losses["loss"].idxmin(), ["before", "after"]]
    )
    assert transition.split_at(curves.states[2]).between == curves.states[2:4]
    with pytest.raises(mc.DataError, match="each side needs two"):
        transition.split_at(curves.states[0])
    with pytest.raises(mc.Stopped):
        mc.find_transition(curves, progress=lambda _: False)


@pytest.mark.parametrize(("method", "tolerance"), [("pairwise", 0.05), ("joint", 0.03)])
@pytest.mark.parametrize("seed", range(4))
def test_diffusion_on_linear_axes(method, tolerance, seed):
    shifts = mc.superpose(
        mc.datasets.load("diffusion", seed=seed).curves, vertical=True, method=method
    ).shifts
    exponents = np.polyfit(np.log10(shifts["state"]), shifts[["log10_a", "log10_b"]], 1)[0]
    np.testing.assert_allclose(exponents, [-0.5, 0.5], atol=tolerance)


@both_methods
def test_diffusion_without_vertical_shifts_asks_for_them(method):
    fit = mc.superpose(mc.datasets.load("diffusion").curves, vertical=False, method=method)
    assert fit.verdict != "good"
    assert "vertical=True" in said(fit)
