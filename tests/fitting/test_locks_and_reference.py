from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcwidgets as mc
from tests.generate import LOG_A, curves_of, shifted, undetermined

CURVES = shifted()
methods, states = st.sampled_from(["joint", "pairwise"]), st.sampled_from(CURVES.states)
references = states | st.floats(0.5, 49.5)
both_methods = pytest.mark.parametrize("method", ["joint", "pairwise"])


@cache
def fitted(method, lock):
    return mc.superpose(CURVES, method=method, vertical=True, locked={("log10_a", 30): 1.8} if lock else None)


@settings(max_examples=40)
@given(methods, st.sampled_from(["log10_a", "log10_b"]), states, references, st.floats(-6, 6))
def test_a_locked_value_comes_back_exactly(method, kind, state, reference, value):
    if abs(state - reference) < 0.4:
        return
    fit = mc.superpose(
        CURVES, method=method, vertical=True, reference=reference, locked={(kind, state): value}
    )
    row = fit.shifts.set_index("state").loc[state]
    assert (row[kind], row[f"{kind}_std"], row["locked"]) == (value, 0, True)
    assert (kind, state) not in list(fit.covariance.index)
    # The other curves must agree with the lock, and not just the table.
    assert fit.with_reference(state).with_reference(reference).values == fit.values
    if reference in CURVES.states:
        assert fit.with_reference(state).values[kind, reference] == pytest.approx(-value, abs=1e-6)


@both_methods
def test_free_curves_share_the_discrepancy_between_two_locks(method):
    free = mc.superpose(CURVES, method=method)
    locks = {("log10_a", 10): free.values["log10_a", 10], ("log10_a", 50): free.values["log10_a", 50] + 0.2}
    moved = mc.superpose(CURVES, method=method, locked=locks).shifts["log10_a"] - free.shifts["log10_a"]
    assert np.all((moved[2:5] > 0.02) & (moved[2:5] < 0.18))
    assert np.all(np.diff(moved[1:]) > 0)


@both_methods
def test_error_bars_shrink_toward_a_lock(method):
    free = mc.superpose(CURVES, method=method)
    tied = mc.superpose(CURVES, method=method, locked={("log10_a", 50): free.values["log10_a", 50]})
    assert np.all(tied.shifts["log10_a_std"][1:] < free.shifts["log10_a_std"][1:])
    np.testing.assert_allclose(tied.shifts["log10_a"], free.shifts["log10_a"], atol=1e-3)


def test_a_lock_settles_its_own_curve_and_no_other():
    fit = mc.superpose(curves_of(lambda x, k: 1 + 0 * x, 4), locked={("log10_a", 20): 1.0})
    assert undetermined(fit) == [False, True, False, True]


@settings(max_examples=60)
@given(methods, st.booleans(), references, references)
def test_changing_the_reference_back_is_the_identity(method, lock, one, other):
    fit = fitted(method, lock)
    back = fit.with_reference(one).with_reference(other).with_reference(0)
    pd.testing.assert_frame_equal(back.shifts, fit.shifts)
    pd.testing.assert_frame_equal(back.covariance, fit.covariance)
    pd.testing.assert_frame_equal(back.master_curve(), fit.master_curve())


@both_methods
@pytest.mark.parametrize("reference", [30, 24.5])
def test_a_new_reference_equals_a_new_fit(method, reference):
    direct = mc.superpose(CURVES, method=method, vertical=True, reference=reference)
    pd.testing.assert_frame_equal(fitted(method, False).with_reference(reference).shifts, direct.shifts)


@both_methods
def test_the_old_reference_takes_over_the_new_ones_uncertainty(method):
    fit = fitted(method, False)
    assert fit.with_reference(50).shifts["log10_a_std"][0] == pytest.approx(fit.shifts["log10_a_std"][5])


def test_an_unmeasured_reference_follows_the_bend_and_adds_its_own_error():
    def wlf(temperature):
        return 8 * temperature / (100 + temperature)

    fit = mc.superpose(shifted(log_a=wlf(10.0 * np.arange(6)), noise=0.003), reference=15)
    error = fit.shifts["log10_a"] - (wlf(fit.shifts["state"]) - wlf(15))
    assert error.abs().max() < 0.004  # a straight line between the neighbours is off by 0.013
    assert np.all(error.abs() < 3 * fit.shifts["log10_a_std"])
    assert fit.reference == 15


def test_predictions_do_not_depend_on_the_reference():
    fit = mc.superpose(shifted(log_a=LOG_A), vertical=True)
    pd.testing.assert_frame_equal(fit.with_reference(33).predict(25), fit.predict(25))
