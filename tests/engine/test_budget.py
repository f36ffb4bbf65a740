"""Where σ comes from, and what stating the instrument does to it."""

import json

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.calibration import default_study
from benchmarks.instruments import ERRORS, Sweeps
from benchmarks.sparse import GAPS, SPECIMENS
from tests.generate import LOG_A, shifted

SOURCES = ["noise", "mismatch", "gain", "drift", "thermostat", "specimens"]
GLASS = Sweeps("glass").draw(0)[0]


@pytest.mark.parametrize(
    ("curves", "options", "source"),
    [
        (GLASS, {}, "noise"),
        (GLASS, {"reference": 80}, "reference"),
        (GLASS, {"law": "arrhenius"}, "law"),
        (GLASS, {"method": "pairwise"}, "noise"),
        (Sweeps("glass", ERRORS).draw(0)[0], {}, "gain"),
        (GAPS[0].draw(0)[0], {}, "gap"),
        (SPECIMENS[1].draw(0)[0], {}, "specimens"),
        (shifted(), {"locked": {("log10_a", 30): LOG_A[3]}}, "noise"),
        (shifted(log_a=np.array([0, 0.7, 4.5, 5.2])), {}, "undetermined"),
    ],
)
def test_the_squares_add_up_from_any_reference(curves, options, source):
    fit = mc.superpose(curves, **options)
    assert list(fit.budget.columns[:7]) == ["state", *SOURCES] and fit.budget[source].max() > 0
    stored = mc.Fit.from_record(fit.curves, fit.options, json.loads(json.dumps(fit.to_record())))
    for each in (fit, fit.with_reference(curves.states[-1]), stored):
        total = np.linalg.norm(each.budget.drop(columns="state"), axis=1)
        np.testing.assert_allclose(total, each.shifts["log10_a_std"], rtol=1e-6, atol=1e-9)
    assert stored.instrument.equals(fit.instrument)


@pytest.mark.parametrize(
    ("name", "source", "size"),
    [("state", "thermostat", 0.5), ("gain", "gain", 0.02), ("drift", "drift", 0.003)],
)
def test_a_stated_error_counts_in_proportion_and_moves_no_shift(name, source, size):
    none, once, twice = (
        mc.superpose(GLASS, vertical=False, instrument=mc.Instrument(**{name: size * times}))
        for times in range(3)
    )
    assert not none.budget[source].any() and once.budget[source][1:].min() > 0
    np.testing.assert_allclose(twice.budget[source], 2 * once.budget[source])
    np.testing.assert_allclose(twice.shifts["log10_a"], none.shifts["log10_a"])
    assert once.instrument.loc[name].tolist() == [size, "given"]


def test_the_error_of_a_state_is_in_its_own_unit_whatever_its_kind():
    fit = mc.superpose(shifted(log_a=0.5 * np.arange(6)), instrument=mc.Instrument(state=2))
    np.testing.assert_allclose(fit.budget["thermostat"][1:], 2 * 0.05 * np.sqrt(2), rtol=0.1)


def test_an_instrument_without_gain_or_drift_keeps_b_at_one():
    curves = Sweeps("melt", ("drift",)).draw(0)[0]
    assert mc.superpose(curves).instrument.loc["drift"].tolist() == [
        pytest.approx(0.0025, abs=0.001),
        "learned",
    ]
    assert not mc.superpose(curves, instrument=mc.Instrument(gain=0, drift=0)).shifts["log10_b"].any()
    assert mc.superpose(curves, instrument=mc.Instrument(gain=0)).shifts["log10_b"].any()


@pytest.mark.parametrize("arguments", [{"state": -1}, {"gain": 2}, {"drift": "0.3%"}, {"state": np.nan}])
def test_a_bad_instrument_is_refused(arguments):
    with pytest.raises(mc.DataError, match="Give a σ"):
        mc.Instrument(**arguments)


def test_the_papers_method_takes_no_instrument():
    with pytest.raises(mc.DataError, match='method="joint"'):
        mc.superpose(GLASS, method="pairwise", instrument=mc.Instrument(state=1))


def test_a_poor_oven_is_learned_and_covered():
    families = [Sweeps("melt", ("thermostat",), size) for size in (0.5, 1.0)]
    assert np.mean([default_study(family, draws=12)["coverage"] for family in families]) >= 0.85
    assert 0.5 < mc.superpose(families[1].draw(0)[0]).instrument.loc["state", "value"] < 2


def test_batches_of_specimens_share_an_error():
    result = default_study(SPECIMENS[-1], draws=25)
    assert result["coverage"] >= 0.85 and result["lifetimes"] >= 0.85
