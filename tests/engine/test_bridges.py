"""Gaps between curves, the steps' table, and the choice of the reference."""

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.calibration import default_study
from benchmarks.sparse import GAPS, Gap
from tests.generate import bent, curves_of, said, shifted, undetermined

WITH_GAP = np.array([0, 1.9, 5.4, 7.2])  # the curves are 3 decades wide


def sigmoid(x):
    return 10 ** (3 / (1 + (x / 1e4) ** -0.3))


def test_a_small_gap_is_bridged_and_the_shifts_beyond_it_are_determined():
    fit = mc.superpose(shifted(sigmoid, WITH_GAP))
    assert fit.steps["flags"].tolist() == ["", "bridged", ""] and "bridged" in fit.shifts["flags"][2]
    assert np.all(np.abs(fit.shifts["log10_a"] - WITH_GAP) <= 3 * fit.shifts["log10_a_std"])
    assert fit.steps["log10_a_std"].idxmax() == 1 and fit.steps["log10_a_std"][1] < 0.15
    assert (fit.verdict, fit.undetermined) == ("doubtful", set())


def test_a_bridge_holds_beside_locks_and_is_stored():
    fit = mc.superpose(shifted(sigmoid, WITH_GAP), locked={("log10_a", 30): 7.2})
    np.testing.assert_allclose(fit.shifts["log10_a"], WITH_GAP, atol=0.05)
    stored = mc.Fit.from_record(fit.curves, fit.options, fit.to_record())
    assert stored.steps.equals(fit.steps) and not fit.undetermined


def test_a_lock_that_contradicts_a_bridge_still_holds():
    fit = mc.superpose(shifted(sigmoid, WITH_GAP[1:3] - 1.9), locked={("log10_a", 10): 5})
    across = mc.superpose(shifted(sigmoid, np.array([0, 3.4, 6.8])), locked={("log10_a", 20): 9})
    assert (fit.steps["log10_a"].sum(), across.steps["log10_a"].sum()) == pytest.approx((5, 9))


def test_bridges_cover_the_truth():
    """The quick version of `make calibration`."""
    results = [default_study(family, draws=5) for family in GAPS]
    assert np.mean([result["coverage"] for result in results]) >= 0.88
    assert np.mean([result["open"] for result in results]) < 0.1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("function", "options"),
    [
        (lambda x, k: sigmoid(x * 10.0 ** [0, 2, 8, 10][k] / 100), {}),
        (lambda x, k: (x * 10.0 ** WITH_GAP[k]) ** 0.4, {"vertical": True}),
        (lambda x, k: [0.3 + 0 * x, 0.3 + 0 * x, bent(x), bent(30 * x)][k], {}),
    ],
    ids=["as wide as the curves", "straight with b free", "plateau"],
)
def test_what_cannot_be_bridged_stays_undetermined(function, options, seed):
    flags = mc.superpose(curves_of(function, 4, seed=seed), **options).steps["flags"][1]
    assert "undetermined" in flags and "bridged" not in flags


def test_the_pairwise_method_bridges_nothing():
    fit = mc.superpose(Gap("glass", "middle", 0.02).draw(0)[0], method="pairwise")
    assert not fit.steps["flags"].str.contains("bridged").any()


def test_steps_do_not_depend_on_the_reference():
    fit = mc.superpose(shifted())
    assert list(fit.steps) == ["state", "next_state", "log10_a", "log10_a_std", "flags"]
    assert fit.with_reference(25).steps.equals(fit.steps)
    np.testing.assert_allclose(fit.steps["log10_a"], np.diff(fit.shifts["log10_a"]))
    assert fit.steps["log10_a_std"][2] == pytest.approx(fit.with_reference(20).shifts["log10_a_std"][3])


def flat_at_first():
    return curves_of(lambda x, k: bent(x * 5**k) if k else 0.3 + 0 * x, 5)


def test_a_first_state_that_is_cut_off_is_not_the_reference():
    fit = mc.superpose(flat_at_first())
    assert (fit.reference, undetermined(fit)) == (10, [True, False, False, False, False])
    assert "The reference is 10" in said(fit)
    assert mc.Fit.from_record(fit.curves, fit.options, fit.to_record()).findings == fit.findings


@pytest.mark.parametrize("given", [{"reference": 0}, {"initial": {("log10_a", 20): 3}}])
def test_a_reference_that_is_given_stays_and_a_better_one_is_named(given):
    fit = mc.superpose(flat_at_first(), **given)
    (finding,) = (each for each in fit.findings if each.kind == "reference")
    assert fit.reference == 0 and finding.remedy.options == {"reference": 10}
    assert "reference" not in [each.kind for each in fit.with_reference(10).findings]
