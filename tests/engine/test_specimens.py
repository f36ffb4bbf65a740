import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from benchmarks.calibration import default_study
from benchmarks.sparse import SPECIMENS, Specimens
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import Study
from tests.generate import X, bent, said, shifted

COLUMNS = "state", "x", "y"
CURVES = Specimens("decay", 8, 160).draw(0)[0]


def test_the_spread_is_learned_and_reported():
    fit = mc.superpose(Specimens("decay", 12, 240).draw(3)[0])
    level = np.random.default_rng(3).uniform(0.05, 0.15)
    assert fit.spread.to_dict() == pytest.approx({"level": level, "rate": 0.25}, rel=0.25)
    assert fit.verdict == "good" and f"{fit.spread['rate']:.0%} in rate" in said(fit)
    assert not fit.shifts[["log10_b", "log10_b_std"]].any().any()
    assert mc.superpose(shifted()).spread is None


@pytest.mark.parametrize("order", [["state", "specimen", "x"], ["state", "x", "specimen"]])
def test_specimens_without_a_name_are_told_apart_by_the_order_of_the_rows(order):
    frame = CURVES.to_frame().sort_values(order)
    named, unnamed = (mc.Curves.from_frame(frame, *COLUMNS, specimen=name) for name in ("specimen", None))
    assert "specimen" in named.to_frame() and "specimen" not in unnamed.to_frame()
    pd.testing.assert_frame_equal(mc.superpose(unnamed).shifts, mc.superpose(named).shifts, atol=1e-6)


def test_arrays_at_one_state_are_specimens():
    curves = mc.Curves.from_arrays([1, 1, 2], [X[:9], X[9:], X], [bent(X[:9]), bent(X[9:]), bent(X)])
    assert (curves.specimens_at(1), curves.specimens_at(2)) == ((1, 2), (1,))
    assert "specimen" not in curves.to_frame()


def test_a_specimen_can_be_excluded_and_brought_back():
    fewer = CURVES.exclude(105, specimen=3)
    assert fewer.to_frame().query("not used")[["state", "specimen"]].drop_duplicates().values.tolist() == [
        [105, 3]
    ]
    assert fewer.include(105, specimen="3").used.all()
    with pytest.raises(mc.DataError, match=r"no specimen 99 there\. Use one of: 0, 1"):
        CURVES.exclude(105, specimen=99)


def test_copies_of_one_sweep_do_not_spread():
    frame = shifted().to_frame()
    fit = mc.superpose(mc.Curves.from_frame(pd.concat([frame, frame]), *COLUMNS))
    assert fit.spread.max() < 0.02 and "specimens" not in said(fit)


def test_the_pairwise_method_says_that_it_leaves_the_spread_out():
    fit = mc.superpose(CURVES, method="pairwise")
    assert fit.verdict != "good" and "which these error bars leave out" in said(fit)


def test_true_vertical_shifts_are_not_taken_for_the_specimens_levels():
    frame = CURVES.to_frame().assign(y=lambda frame: frame["y"] * 3 ** (frame["state"] / 15))
    shifts = mc.superpose(mc.Curves.from_frame(frame, *COLUMNS)).shifts
    assert np.all(np.abs(shifts["log10_b"] + np.log10(3) * np.arange(4)) <= 3 * shifts["log10_b_std"])


@pytest.mark.parametrize("shape", ["decay", "drift"])
def test_the_band_holds_new_specimens(shape):
    held = []
    for seed in range(6):
        frame = Specimens(shape, 16, 160).draw(seed)[0].to_frame()
        scale = "log" if shape == "decay" else "linear"
        fit = mc.superpose(mc.Curves.from_frame(frame.query("specimen < 6"), *COLUMNS, y_scale=scale))
        for state, new in frame.query("specimen >= 6").groupby("state"):
            band = fit.predict(state, new["x"])
            held += list((band["lower"] < new["y"].to_numpy()) & (new["y"].to_numpy() < band["upper"]))
    assert 0.9 < np.mean(held) < 0.99


def test_intervals_and_lifetimes_cover_the_truth():
    """The quick version of `make calibration`."""
    results = pd.DataFrame([default_study(family, draws=6) for family in SPECIMENS])
    assert 0.88 <= results["coverage"].mean() <= 0.99 and results["lifetimes"].mean() >= 0.88


def test_a_background_keeps_every_specimen_positive():
    fit = mc.superpose(CURVES, transforms=[mc.Background((0, 0.01))])
    assert (fit.master_curve()["y"] > 0).all() and np.isfinite(fit.shifts["log10_a_std"]).all()


def test_a_binned_curves_own_band_holds_its_specimens():
    band = Study(CURVES, Options()).curve_fits().query("state == 135")
    points = CURVES.to_frame().query("state == 135")
    lower, upper = (np.interp(points["x"], band["x"], band[edge]) for edge in ("lower", "upper"))
    assert points["y"].between(lower, upper).mean() > 0.8
