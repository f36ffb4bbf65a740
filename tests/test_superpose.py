import json
import subprocess
import sys

import gpytorch
import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import GPCache, Study
from tests.generate import LOG_A, X, bent, curves_of, edited, said, shifted, two_channels

both_methods = pytest.mark.parametrize("method", ["joint", "pairwise"])


@both_methods
@pytest.mark.parametrize("direction", [1, -1])
def test_recovers_shifts_in_either_direction(method, direction):
    fit = mc.superpose(shifted(log_a=LOG_A[::direction], x_kind="time"), method=method)
    np.testing.assert_allclose(fit.shifts["log10_a"], LOG_A[::direction] - LOG_A[::direction][0], atol=0.03)
    np.testing.assert_array_equal(fit.shifts["log10_aT"], -fit.shifts["log10_a"])
    assert (fit.shifts[["log10_b", "log10_b_std"]] == 0).all(axis=None)


@both_methods
def test_points_land_by_the_one_convention(method):
    log_b = np.array([0, 0.1, 0.15, 0.3, 0.3, 0.5])
    curves = shifted(two_channels, LOG_A * 0.6, log_b, noise=0.005, x=X / 10)
    fit = mc.superpose(curves, vertical=True, method=method, noise_floor=0.003)
    np.testing.assert_allclose(fit.shifts["log10_b"], log_b, atol=0.015)
    first = fit.master_curve().query("channel == 'y1'")
    np.testing.assert_allclose(first["y"], two_channels(first["x"])[:, 0], rtol=0.04)


@both_methods
def test_unsorted_repeated_and_ragged_curves_just_work(method):
    curves = shifted(x=np.repeat(X, 2))
    messy = edited(curves, lambda frame: frame.sample(frac=0.7, random_state=0))
    np.testing.assert_allclose(mc.superpose(messy, method=method).shifts["log10_a"], LOG_A, atol=0.04)


@both_methods
@pytest.mark.parametrize("points", [3, 5, 3000])
def test_very_few_and_very_many_points(method, points):
    fit = mc.superpose(shifted(x=np.geomspace(0.1, 100, points)), method=method)
    np.testing.assert_allclose(fit.shifts["log10_a"], LOG_A, atol=0.1)


@both_methods
def test_exact_data_need_no_floor(method):
    fit = mc.superpose(shifted(noise=0), method=method, noise_floor=0)
    np.testing.assert_allclose(fit.shifts["log10_a"], LOG_A, atol=1e-3)


def test_joint_is_the_default_and_covariance_matches_the_table():
    fit = mc.superpose(shifted(), vertical=True, reference=20)
    assert fit.options.method == "joint"
    free = fit.shifts[fit.shifts["state"] != 20]
    assert list(fit.covariance.index) == [(kind, s) for kind in ("log10_a", "log10_b") for s in free["state"]]
    np.testing.assert_allclose(np.sqrt(np.diag(fit.covariance)), [*free["log10_a_std"], *free["log10_b_std"]])
    assert np.linalg.eigvalsh(fit.covariance).min() > 0


def test_pairwise_variances_add_up_along_the_chain():
    covariance = mc.superpose(shifted(), method="pairwise").covariance.to_numpy()
    np.testing.assert_allclose(covariance, np.minimum.outer(np.diag(covariance), np.diag(covariance)))


@both_methods
@pytest.mark.parametrize(
    "kernel",
    [
        gpytorch.kernels.MaternKernel(),
        gpytorch.kernels.ScaleKernel(gpytorch.kernels.RBFKernel()) + gpytorch.kernels.ConstantKernel(),
    ],
)
def test_a_users_kernel_is_used_and_left_alone(method, kernel):
    before = [parameter.clone() for parameter in kernel.parameters()]
    study = Study(shifted(), Options(method=method, kernel=kernel))
    np.testing.assert_allclose(study.solve().shifts["log10_a"], LOG_A, atol=0.05)
    assert study.hyperparameters().filter(like="lengthscale").iloc[:, 0].nunique() == 6
    assert all(old.equal(new) for old, new in zip(before, kernel.parameters(), strict=True))


@both_methods
def test_initial_values_pick_the_nearby_optimum(method):
    period = 2 * np.pi / 2.5 / np.log(10)
    curves = shifted(lambda x: np.exp(np.sin(2.5 * np.log(x))), np.array([0, 0.3]))
    for expected in (0.3, 0.3 - period):
        fit = mc.superpose(curves, method=method, initial={("log10_a", 10): expected + 0.1})
        assert fit.values["log10_a", 10] == pytest.approx(expected, abs=0.02)


@both_methods
def test_progress_sees_real_iterates_that_end_on_the_fit(method):
    seen, curves = [], shifted()
    fit = mc.superpose(
        curves, method=method, initial={("log10_a", s): 0 for s in curves.states}, progress=seen.append
    )
    fractions = [iterate.fraction for iterate in seen]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len({round(iterate.values["log10_a", 50], 3) for iterate in seen}) >= 3
    assert (seen[-1].values, seen[-1].loss) == (fit.values, fit.loss)


@both_methods
def test_a_stopped_run_claims_nothing(method):
    stages = []

    def stop_at_second(stage, fraction, values, loss):
        stages.append(stage)
        return len(stages) < 2

    fit = mc.superpose(shifted(), method=method, progress=stop_at_second)
    assert len(stages) == 2
    assert fit.stopped
    assert fit.verdict != "good"
    assert fit.shifts["log10_a_std"][1:].isna().all()
    with pytest.raises(mc.DataError, match="stopped"):
        fit.predict(5)


def test_a_bar_can_be_asked_for(capsys):
    mc.superpose(shifted(), progress=True)
    assert "%|" in "".join(capsys.readouterr())


@both_methods
def test_a_prior_shrinks_steps_and_monotonic_forbids_them(method):
    curves = shifted(log_a=np.array([0, 0.6, 0.4, 1.0]))
    free, shrunk = (
        mc.superpose(curves, method=method, prior=prior) for prior in (None, mc.GaussianPrior(30))
    )
    assert 0 < shrunk.values["log10_a", 30] < free.values["log10_a", 30] - 0.02
    held = mc.superpose(curves, method=method, monotonic="increasing")
    assert np.diff(held.shifts["log10_a"]).min() == pytest.approx(0, abs=1e-12)
    assert "monotonic" in said(held)


def test_cross_validation_is_seeded_and_picks_one_strength_per_pair():
    curves = shifted(log_a=LOG_A[:3])
    first, again = (mc.superpose(curves, prior=mc.GaussianPrior("cv")) for _ in range(2))
    pd.testing.assert_frame_equal(first.shifts, again.shifts)
    np.testing.assert_allclose(first.shifts["log10_a"], LOG_A[:3], atol=0.03)
    for _, pair in first.cross_validation.groupby("state"):
        best = pair.loc[pair["loss"].idxmin()]
        within = pair[pair["loss"] <= best["loss"] + best["loss_std"]]
        assert pair.loc[pair["chosen"], "strength"].item() == within["strength"].max()


@pytest.mark.parametrize(("name", "power"), [("G", 1), ("creep compliance", -1)])
def test_temperature_and_density_fix_b(name, power):
    kelvin, density = 273.15 + 10 * np.arange(6), lambda celsius: 1 - 1e-3 * celsius
    factor = (kelvin * density(kelvin - 273.15) / kelvin[0]) ** power
    curves = curves_of(lambda x, k: bent(x * 10 ** LOG_A[k]) * factor[k], 6, 0.005, state="T (°C)", y=name)
    shifts = mc.superpose(curves, vertical=mc.TemperatureDensity(density)).shifts
    np.testing.assert_allclose(shifts["log10_b"], -np.log10(factor), atol=1e-12)
    np.testing.assert_allclose(shifts["log10_a"], LOG_A, atol=0.01)
    assert (shifts["log10_b_std"] == 0).all()


def test_only_changed_curves_are_refitted():
    cache, curves = GPCache(), shifted()
    study = Study(curves, Options(), cache)
    study.solve()
    study.solve(locked={("log10_a", 20): 1.3})
    study.landscape(("log10_a", 10), study.start_values())
    assert cache.fitted == 6
    Study(curves.exclude(30, x_range=(50, 100)), Options(), cache).solve()
    assert cache.fitted == 7


@pytest.mark.parametrize("kind", ["log10_a", "log10_b"])
def test_the_landscape_bottoms_out_at_the_fit(kind):
    study = Study(shifted(), Options(method="pairwise", vertical=True))
    fit = study.solve()
    landscape = study.landscape((kind, 20), fit.values)
    assert landscape["value"][landscape["loss"].idxmin()] == pytest.approx(fit.values[kind, 20], abs=0.005)
    assert study.misfit(fit.values) < 0.04 < 0.2 < study.misfit(study.start_values())


def test_a_record_restores_the_fit():
    curves = shifted(two_channels)
    fit = mc.superpose(curves, locked={("log10_a", 20): 1.3}).with_reference(15)
    restored = mc.Fit.from_record(
        curves, fit.options, json.loads(json.dumps(fit.to_record(), allow_nan=False))
    )
    pd.testing.assert_frame_equal(restored.shifts, fit.shifts)
    pd.testing.assert_frame_equal(restored.predict(25), fit.predict(25))
    with pytest.raises(mc.DataError, match="other curves"):
        mc.Fit.from_record(curves.exclude(50), fit.options, fit.to_record())


def test_reprs_lead_with_the_verdict_and_keep_text_as_text():
    fit = mc.superpose(mc.Curves.from_arrays(["<script>", "b"], [X, X], [bent(X), bent(3 * X)]))
    assert repr(fit).startswith("Verdict: good")
    assert "0.477" in repr(fit)
    assert "&lt;script&gt;" in fit._repr_html_()
    assert "<script>" not in fit._repr_html_()


@pytest.mark.parametrize(
    ("curves", "options", "message"),
    [
        (shifted(log_a=[0]), {}, "single curve"),
        (shifted().exclude(20, x_range=(0.2, None)), {}, "curve at 20 has 2 usable"),
        (curves_of(lambda x, k: -x, 2), {}, 'y_scale="linear"'),
        (pd.DataFrame(), {}, "Expected Curves"),
        (shifted(), {"reference": 70}, "0, 10, 20, 30, 40, 50"),
        (shifted(), {"locked": {("log10_a", 15): 1}}, "not a parameter"),
        (shifted(), {"locked": {"mu": 1}}, "not a parameter"),
        (shifted(), {"initial": {("log10_a", 10): np.nan}}, "finite"),
        (shifted(), {"locked": {("log10_a", 0): 1}}, "is the reference"),
        (shifted(), {"locked": {("log10_b", 10): 1}, "vertical": False}, "vertical=True"),
        (shifted(), {"locked": {("log10_a", 30): -1}, "monotonic": "increasing"}, "contradict monotonic"),
        (shifted(), {"horizontal": False}, "Nothing is left"),
        (shifted(), {"method": "best"}, '"joint" or "pairwise"'),
        (shifted(), {"noise_floor": -1}, "from 0 up"),
        (shifted(), {"kernel": "rbf"}, "GPyTorch kernel"),
        (shifted(), {"transforms": [mc.Background((1, 0))]}, "low < high"),
        (shifted(), {"transforms": [mc.Background((50, 60))]}, "negative"),
        (shifted(), {"transforms": [mc.PowerLawAging()]}, "positive wait times"),
    ],
)
def test_bad_input_is_explained(curves, options, message):
    with pytest.raises(mc.DataError, match=message):
        mc.superpose(curves, **options)


def test_a_script_loads_no_widget_library():
    script = (
        "import sys, mcwidgets as mc; repr(mc.superpose(mc.datasets.load('creep').curves));"
        "print([name for name in ('gpytorch', 'ipywidgets', 'bqplot') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "['gpytorch']"
