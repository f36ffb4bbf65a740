import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.calibration import study
from benchmarks.families import FAMILIES
from tests.generate import LOG_A, bent, curves_of, edited, said, shifted, two_channels, undetermined


def test_intervals_cover_the_truth():
    """The quick version of `make calibration`: too few draws to judge one family, so they are pooled."""
    results = [study(family, draws=8) for family in FAMILIES]
    mean = {name: np.mean([result[name] for result in results]) for name in results[0]}
    assert 0.90 <= mean["coverage"] <= 0.99
    assert mean["flagged"] < 0.1
    assert mean["good"] >= 0.95
    assert np.mean([result["rms"] / result["pairwise rms"] for result in results]) < 1


@pytest.mark.parametrize("method", ["joint", "pairwise"])
@pytest.mark.parametrize(
    ("function", "vertical"),
    [
        (lambda x, k: 1 + 0 * x, False),
        (lambda x, k: 1.3**k + 0 * x, False),
        (lambda x, k: 2**k * x**0.5, True),
    ],
    ids=["plateau", "levels", "line"],
)
def test_what_the_data_cannot_tell_is_undetermined_in_every_draw(function, vertical, method):
    for seed in range(20):
        fit = mc.superpose(curves_of(function, 5, seed=seed), vertical=vertical, method=method)
        assert all(undetermined(fit)[1:])
        assert (fit.shifts["log10_a_std"][1:] > 1).all()
        assert fit.verdict != "good"


def test_a_plateau_still_determines_its_vertical_shift():
    fit = mc.superpose(curves_of(lambda x, k: 2**k + 0 * x, 4), horizontal=False, vertical=True)
    np.testing.assert_allclose(fit.shifts["log10_b"], -np.log10(2) * np.arange(4), atol=0.01)
    assert fit.verdict == "good"


def test_a_gap_leaves_only_the_curves_beyond_it_undetermined():
    fit = mc.superpose(shifted(log_a=np.array([0, 0.7, 4.5, 5.2])))
    assert undetermined(fit) == [False, False, True, True]
    assert undetermined(fit.with_reference(30)) == [True, True, False, False]
    assert "10 and 20 have no overlap" in said(fit)


def test_a_curve_that_only_touches_the_end_of_a_transition_gets_no_small_error_bar():
    truth, errors = 0.9 * np.arange(6), []
    for seed in range(40):
        shifts = mc.superpose(shifted(lambda x: np.tanh(x / 100) ** 0.7, truth, seed=seed)).shifts
        errors.append(((shifts["log10_a"] - truth) / shifts["log10_a_std"])[4])
        assert shifts["log10_a_std"][2] < 0.02
    assert np.mean(np.abs(errors) < 1.96) >= 0.9


@pytest.mark.parametrize("seed", range(5))
def test_open_steps_at_one_end_leave_the_other_end_determined(seed):
    curves = shifted(lambda x: (1 + (x / 1e5) ** 2) ** -0.4, np.arange(6.0), noise=0.01, seed=seed)
    fit = mc.superpose(curves, vertical=True, reference=50)
    assert undetermined(fit)[0]
    assert not undetermined(fit)[4]
    assert fit.values["log10_a", 40] == pytest.approx(-1, abs=0.05)


def test_a_shift_law_names_the_undetermined_shifts_that_it_leaves_out():
    law = mc.superpose(shifted(log_a=np.array([0, 0.7, 1.3, 1.8, 6]))).shift_law("arrhenius")
    assert law.residuals["state"].tolist() == [0, 10, 20, 30]
    assert "The undetermined shifts at 40 were left out." in law.notes


def test_little_overlap_is_doubtful():
    fit = mc.superpose(shifted(log_a=np.array([0, 0.7, 3.5])))
    assert (fit.verdict, undetermined(fit)) == ("doubtful", [False] * 3)
    assert "10 and 20 have little overlap" in said(fit)


@pytest.mark.parametrize("vertical", [False, True])
@pytest.mark.parametrize(
    "function",
    [
        lambda x, k: (x * 3**k) ** (0.5 + 0.04 * k),
        lambda x, k: np.exp(-((x * 2**k / 300) ** (0.4 + 0.05 * k))),
        lambda x, k: 1 / (1 + x * 3**k / 30) + 0.1 / (1 + x * 1.5**k / 100),
    ],
)
def test_curves_that_change_shape_are_not_good(function, vertical):
    assert mc.superpose(curves_of(function, 6), vertical=vertical).verdict != "good"


def test_a_mismatch_widens_error_bars_however_many_points_there_are():
    def warped(x, k):
        return bent(x * 10 ** LOG_A[k]) * np.exp(0.03 * np.sin(np.log(x) * 0.7 + 2 * k))

    sparse, dense = (mc.superpose(curves_of(warped, 6, 0.003, x=np.logspace(-1, 2, n))) for n in (30, 3000))
    for fit in (sparse, dense):
        assert np.all(np.abs(fit.shifts["log10_a"] - LOG_A) <= 3 * fit.shifts["log10_a_std"])
        assert "widened" in said(fit)
    assert dense.shifts["log10_a_std"][5] > sparse.shifts["log10_a_std"][5] / 2


@pytest.mark.parametrize("step", [0.03, 0.3])
def test_missing_vertical_shifts_are_suggested(step):
    assert "vertical=True" in said(
        mc.superpose(shifted(log_b=step * np.arange(6), noise=0.01), vertical=False)
    )


@pytest.mark.parametrize("offset", [0.05, 0.3])
def test_disagreeing_channels_follow_the_first(offset):
    def function(x, k):
        return np.column_stack([two_channels(x * 10 ** ((0.5 + offset * c) * k - 1.5))[:, c] for c in (0, 1)])

    fit = mc.superpose(curves_of(function, 6))
    np.testing.assert_allclose(fit.shifts["log10_a"], 0.5 * np.arange(6), atol=0.02)
    assert "channels disagree" in said(fit)
    assert fit.verdict != "good"


@pytest.mark.parametrize("seed", range(8))
def test_a_second_channel_helps_where_the_first_is_flat_or_missing(seed):
    curves = curves_of(lambda x, k: np.column_stack([1 + 0 * x, bent(x * 10 ** LOG_A[k])]), 6, seed=seed)
    for each in (curves, curves.exclude(20, channel="y1"), curves.exclude(None, channel="y1")):
        fit = mc.superpose(each)
        np.testing.assert_allclose(fit.shifts["log10_a"], LOG_A, atol=0.03)
        assert not any(undetermined(fit))


def test_a_shift_out_of_order_is_named():
    assert "20 and 30 are out of order" in said(
        mc.superpose(shifted(log_a=np.array([0, 0.5, 1.2, 0.9, 1.8])))
    )


def test_a_second_optimum_is_named_and_widens_the_error_bar():
    fit = mc.superpose(shifted(lambda x: np.exp(np.sin(2.5 * np.log(x))), np.array([0, 0.5])))
    assert "second optimum" in said(fit)
    assert fit.shifts["log10_a_std"][1] > 0.5


@pytest.mark.parametrize("factor", [5, 0.2])
@pytest.mark.parametrize("row", [0, 19, 40, 47, 100, 119])
def test_one_wild_point_moves_nothing_and_is_named(row, factor):
    curves = shifted(noise=0.03, seed=row)
    spoiled = edited(
        curves, lambda frame: frame.assign(y=frame["y"] * np.where(frame.index == row, factor, 1))
    )
    clean, fit = mc.superpose(curves).shifts, mc.superpose(spoiled)
    assert np.all(np.abs(fit.shifts["log10_a"] - clean["log10_a"]) <= 2 * clean["log10_a_std"])
    assert list(fit.outliers.index) == [row]
    assert f"at {10 * (row // 20)}, x = {curves.x[row]:.4g}" in said(fit)
    assert list(mc.superpose(spoiled, method="pairwise").outliers.index) == [row]


def test_a_wild_point_in_a_dense_curve_is_found_before_binning():
    curves = shifted(x=np.logspace(-1, 2, 1000))
    spoiled = edited(curves, lambda frame: frame.assign(y=frame["y"] * np.where(frame.index == 2500, 5, 1)))
    assert list(mc.superpose(spoiled).outliers.index) == [2500]


def test_findings_come_gravest_first_and_a_fact_about_most_curves_flags_none():
    fit = mc.superpose(curves_of(lambda x, k: (x * 2**k) ** (0.5 + 0.04 * k), 12))
    gravities = [["fault", "doubt", "note"].index(each.gravity) for each in fit.findings]
    assert gravities == sorted(gravities) and fit.findings[0].kind == "mismatch"
    assert not fit.shifts["flags"].str.contains("mismatch").any()


def test_a_slight_mismatch_is_a_note():
    def warped(x, k):
        return bent(x * 10 ** LOG_A[k]) * np.exp(0.015 * np.sin(np.log(x) * 0.7 + 2 * k))

    fit = mc.superpose(curves_of(warped, 6, 0.003), vertical=False)
    assert (fit.verdict, [each.kind for each in fit.findings]) == ("good", ["mismatch"])
