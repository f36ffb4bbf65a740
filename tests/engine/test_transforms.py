import numpy as np
import pytest

import mcwidgets as mc
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import Study
from tests.generate import LOG_A, X, bent, curves_of, said

both_methods = pytest.mark.parametrize("method", ["joint", "pairwise"])


class Delay(mc.Transform):
    name, bounds = "delay", (0.0, 0.3)

    def x(self, x, state, value):
        return x + value


class Baseline(mc.Transform):
    name, bounds = "baseline", (0.0, 1.0)

    def y(self, x, y, state, value):
        return y - value


def flow_curves(background=0.05, **options):
    return curves_of(
        lambda x, k: 2**k * (1 + (x / 1.5**k) ** 0.5) + background * x,
        5,
        0.01,
        x=np.logspace(-2, 3, 25),
        **options,
    )


def test_a_users_x_transform_recovers_its_parameter():
    curves = curves_of(lambda x, k: bent((x + 0.12) * 10 ** LOG_A[k]), 6, 0.01)
    shared = mc.superpose(curves, transforms=[Delay()]).shared.loc["delay"]
    assert shared["value"] == pytest.approx(0.12, abs=0.01)
    assert 0 < shared["std"] < 0.005
    # A delay changes how much the curves overlap, which the paper's loss rewards.
    biased = mc.superpose(curves, transforms=[Delay()], method="pairwise")
    assert biased.verdict == "doubtful"
    assert "moves delay" in said(biased)


@both_methods
def test_a_users_y_transform_recovers_its_parameter(method):
    curves = curves_of(lambda x, k: 2**k / (1 + x / 30) + 0.4, 4, 0.005)
    fit = mc.superpose(curves, method=method, horizontal=False, vertical=True, transforms=[Baseline()])
    assert fit.values["baseline"] == pytest.approx(0.4, abs=0.02)
    np.testing.assert_allclose(fit.predict(10, X)["y"], 2 / (1 + X / 30) + 0.4, rtol=0.02)


@both_methods
def test_two_y_transforms_combine(method):
    curves = curves_of(lambda x, k: 2**k / (1 + x / 3) + 0.4 + 0.002 * x, 4, 0.003)
    transforms = [Baseline(), mc.Background((0, 0.005))]
    fit = mc.superpose(curves, method=method, horizontal=False, vertical=True, transforms=transforms)
    np.testing.assert_allclose(fit.shared["value"], [0.4, 0.002], rtol=0.1)


def test_an_x_and_a_y_transform_combine():
    curves = curves_of(lambda x, k: bent((x + 0.12) * 10 ** LOG_A[k]) / 2**k + 0.05 * x, 6, 0.003)
    shared = mc.superpose(curves, vertical=True, transforms=[Delay(), mc.Background((0, 0.1))]).shared
    assert np.all(np.abs(shared["value"] - [0.12, 0.05]) < 3 * shared["std"])
    assert np.all(shared["std"] < 0.2 * shared["value"])


@both_methods
def test_a_shared_parameters_uncertainty_reaches_the_shifts(method):
    options = {"method": method, "vertical": True, "transforms": [mc.Background()]}
    free = mc.superpose(flow_curves(), **options)
    assert free.values["background"] == pytest.approx(0.05, abs=3 * free.shared["std"].item())
    locked = mc.superpose(flow_curves(), locked={"background": free.values["background"]}, **options)
    assert locked.shared.loc["background"].tolist() == [free.values["background"], 0, True]
    assert free.shifts["log10_a_std"][4] > 1.02 * locked.shifts["log10_a_std"][4]


@both_methods
def test_the_profile_bottoms_out_at_the_fit(paper_curves, method):
    options = Options(method=method, vertical=True, transforms=[mc.Background((0, 0.1))])
    study = Study(paper_curves("emulsion"), options)
    profile = study.landscape("background", study.start_values())
    lowest = profile["value"][profile["loss"].idxmin()]
    assert lowest == pytest.approx(study.solve().values["background"], abs=0.0015)


@both_methods
def test_no_trial_wins_by_losing_points(method):
    fit = mc.superpose(flow_curves(), method=method, vertical=True, transforms=[mc.Background((0, 50))])
    assert fit.values["background"] == pytest.approx(0.05, abs=0.01)
    assert (fit.master_curve()["y"] > 0).sum() == 125


@both_methods
def test_a_value_at_its_bound_is_reported(method):
    fit = mc.superpose(flow_curves(), method=method, vertical=True, transforms=[mc.Background((0, 0.02))])
    assert fit.values["background"] == pytest.approx(0.02)
    assert "background stopped at its bound" in said(fit)
    assert fit.verdict != "good"


def test_a_background_can_have_any_shape():
    curves = curves_of(lambda x, k: 2**k / (1 + x) + 0.3, 4, 0.005, x=X / 10)
    fit = mc.superpose(curves, horizontal=False, vertical=True, transforms=[mc.Background(shape=lambda x: 1)])
    assert fit.values["background"] == pytest.approx(0.3, abs=0.01)


def test_aging_is_continuous_through_one():
    at_one = mc.PowerLawAging().x(X, 600, 1.0)
    np.testing.assert_allclose(at_one, np.log1p(X / 600))
    for mu in (1 - 1e-12, 1 + 1e-12):
        np.testing.assert_allclose(mc.PowerLawAging().x(X, 600, mu), at_one, rtol=1e-9)


@both_methods
@pytest.mark.parametrize("mu", [0.6, 1.0, 1.3])
def test_aging_recovers_its_exponent_in_the_references_time(method, mu):
    waits, time = [300.0, 600, 1200, 2400], np.geomspace(1, 3000, 25)
    moduli = [np.exp(-((mc.PowerLawAging().x(time, wait, mu) * 600**mu / 200) ** 0.4)) for wait in waits]
    curves = mc.Curves.from_arrays(waits, [time] * 4, moduli)
    fit = mc.superpose(
        curves, method=method, horizontal=False, transforms=[mc.PowerLawAging()], reference=600
    )
    assert fit.values["mu"] == pytest.approx(mu, abs=0.05 if method == "pairwise" else 0.01)
    assert fit.master_curve().query("state == 600")["x"].min() == pytest.approx(1, rel=0.01)
    np.testing.assert_allclose(fit.predict(1200, time)["y"], moduli[2], rtol=0.02)


def test_the_estimate_sharpens_with_more_curves():
    options = {"vertical": True, "method": "pairwise", "transforms": [mc.Background((0, 0.07))]}
    table = mc.subset_estimates(flow_curves().exclude(40), **options)
    assert table["subsets"].tolist() == [6, 4, 1]
    assert table["std"].is_monotonic_decreasing
    assert table["value"].iloc[-1] == pytest.approx(0.05, abs=0.01)
    assert mc.subset_estimates(flow_curves(), progress=lambda _: False, **options).empty
