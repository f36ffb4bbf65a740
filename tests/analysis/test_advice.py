"""Findings that name their cause, and remedies that have been tried."""

import json
from dataclasses import replace

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.instruments import OMEGA, Sweeps
from tests.generate import LOG_A, bent, curves_of, shifted

CREEP = mc.datasets.creep().curves
OPTIMA = mc.superpose(CREEP).values


def finding(fit, kind):
    found = next((each for each in fit.findings if each.kind == kind), None)
    stored = mc.Fit.from_record(fit.curves, fit.options, json.loads(json.dumps(fit.to_record())))
    assert found is None or found.remedy == next(each for each in stored.findings if each == found).remedy
    return found


@pytest.mark.parametrize(
    ("index", "off", "method"), [(1, 0.1, "joint"), (4, -0.3, "joint"), (-1, 0.4, "pairwise")]
)
def test_a_lock_that_the_data_contradict_comes_first(index, off, method):
    wrong, right = (("log10_a", CREEP.states[each]) for each in (index, 3))
    fit = mc.superpose(CREEP, locked={wrong: OPTIMA[wrong] + off, right: OPTIMA[right]}, method=method)
    remedy = finding(fit, "lock").remedy
    assert fit.findings[0].kind == "lock" and fit.verdict != "good" and finding(fit, "mismatch") is None
    assert remedy.unlock == (wrong,) and list(remedy.options["locked"]) == [right]
    assert mc.superpose(CREEP, **remedy.options).verdict == "good"


def test_a_lock_at_the_truth_is_not_blamed():
    for seed in range(6):
        locks = {("log10_a", 10.0 * index): LOG_A[index] for index in (1, 3, 5)}
        assert mc.superpose(shifted(seed=seed), locked=locks).verdict == "good"


@pytest.mark.parametrize(("channel", "side"), [(1, "above"), (0, "below")])
def test_a_misfit_at_one_measured_x_is_put_down_to_the_instrument(channel, side):
    curves = Sweeps("glass").draw(0)[0]
    misread = (curves.channel_index == channel) & (curves.x > 50 if side == "above" else curves.x < 0.2)
    fit = mc.superpose(replace(curves, y=curves.y * np.where(misread, 1.3, 1)))
    found = finding(fit, "instrument range")
    assert side in found.cause and (found.remedy.curves(fit.curves).excluded >= misread).all()
    assert mc.superpose(found.remedy.curves(fit.curves)).verdict == "good"


def test_a_curve_is_offered_to_be_left_out_only_if_the_rest_stay_linked():
    def remedy(step):
        def model(x, k):
            return bent(x * 10 ** (step * k - 2)) * np.exp(0.15 * np.sin(np.log(x)) * (k == 3))

        return finding(mc.superpose(curves_of(model, 8, 0.005)), "mismatch").remedy

    assert remedy(0.5).exclude == ((30, None),)
    assert remedy(1.8) is None or not remedy(1.8).exclude


def test_steps_that_run_against_the_temperature_are_flagged():
    """A plateau that rises as T does, beside a faint slope, passes for a shift the wrong way."""
    temperatures, random = np.arange(0.0, 141, 20), np.random.default_rng(0)
    reduced = np.outer(10 ** (-6 * temperatures / (60 + temperatures)), OMEGA)
    ys = (
        (273 + temperatures[:, None])
        * (reduced**0.03 + reduced**0.8)
        * random.normal(1, 0.002, reduced.shape)
    )
    names = {"state": "T (°C)", "x": "ω (rad/s)", "y": "G′ (Pa)"}
    fit = mc.superpose(mc.Curves.from_arrays(temperatures, [OMEGA] * len(ys), ys, **names), vertical=False)
    backward = (fit.steps["log10_a"] > 0) & ~fit.steps["flags"].str.contains("undetermined")
    assert backward.any() and (fit.steps["flags"].str.contains("out of order") == backward).all()
    remedy = finding(fit, "out of order").remedy
    assert "mc.TemperatureDensity()" in remedy.code
    assert (mc.superpose(fit.curves, **remedy.options).steps["log10_a"] < 0).all()


def test_a_drift_that_flat_curves_cannot_show_is_told_in_decades():
    temperatures, random = np.arange(0.0, 60, 10), np.random.default_rng(0)
    ys = [(OMEGA * 10 ** (-T / 15)) ** 0.03 * random.normal(1, 0.002, len(OMEGA)) for T in temperatures]
    names = {"state": "T (°C)", "x": "ω (rad/s)", "y": "G′ (Pa)"}
    fit = mc.superpose(curves := mc.Curves.from_arrays(temperatures, [OMEGA] * 6, ys, **names))
    told, last = finding(fit, "drift"), fit.shifts["log10_a"].iloc[-1]
    change = last - mc.superpose(curves, **told.remedy.options).shifts["log10_a"].iloc[-1]
    assert f"{change:.2g} decades larger" in told and not fit.budget["drift"].any()
    assert finding(mc.superpose(curves, instrument=mc.Instrument(drift=0)), "drift") is None


def test_states_of_no_kind_whose_steps_scatter_may_be_temperatures():
    curves = Sweeps("melt", ("thermostat",), 0.3).draw(0)[0]
    unnamed = replace(curves, state_quantity=type(curves.state_quantity)("state"))
    fit = mc.superpose(unnamed)
    called = mc.superpose(finding(fit, "state").remedy.curves(unnamed))
    assert fit.verdict == "good" and not fit.budget["thermostat"].any()
    assert called.shifts.equals(mc.superpose(curves).shifts) and finding(called, "state") is None
    assert finding(mc.superpose(shifted()), "state") is None


def test_no_band_is_drawn_across_an_undetermined_step():
    fit = mc.superpose(shifted(log_a=np.array([0, 0.7, 4.5, 5.2])))
    for each, linked in ((fit, [0, 10]), (fit.with_reference(30), [20, 30])):
        points, band = (
            each.master_curve().query("state in @linked", local_dict={"linked": linked}),
            each.master_band(),
        )
        assert band["x"].agg(["min", "max"]).tolist() == pytest.approx(
            points["x"].agg(["min", "max"]).tolist()
        )
