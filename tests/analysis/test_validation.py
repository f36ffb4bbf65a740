"""Predictions of points that the fit has not seen."""

import numpy as np
import pytest

import mcwidgets as mc
from tests.generate import LOG_A, X, bent, curves_of, shifted


def test_hidden_points_of_clean_curves_are_predicted_within_their_noise():
    table = mc.superpose(shifted(noise=0.02)).validate()
    assert list(table.index) == ["hidden curve", "hidden end"] and table["points"].tolist() == [80, 28]
    assert table["rms_error"].between(0.015, 0.035).all() and (table["covered"] > 0.85).all()


def test_the_band_widens_beyond_the_window_where_shapes_differ():
    def widening(amplitude):
        def model(x, k):
            return bent(x * 10 ** LOG_A[k]) * np.exp(amplitude * np.sin(np.log(x) * 0.7 + 2 * k))

        band = mc.superpose(curves_of(model, 6, 0.005)).predict(30, [X[0] / 10, X[5]])
        beyond, within = np.log(band["upper"] / band["lower"])
        return beyond / within

    assert widening(0.03) > 1.5 * widening(0)


def test_locks_and_a_reference_are_kept_and_texts_have_no_hidden_curve():
    locked = mc.superpose(shifted(), reference=20, locked={("log10_a", 30): 0.5})
    assert locked.validate()["points"].tolist() == [80, 28]
    frame = shifted().to_frame().assign(state=lambda rows: "sample " + rows["state"].astype(str))
    table = mc.superpose(mc.Curves.from_frame(frame, "state", "x", "y")).validate()
    assert table["points"].tolist() == [0, 28]


def test_it_can_be_stopped_and_needs_an_inner_curve():
    with pytest.raises(mc.Stopped):
        mc.superpose(shifted()).validate(progress=lambda iterate: iterate.fraction < 0.2)
    with pytest.raises(mc.DataError, match="at least three curves"):
        mc.superpose(shifted(log_a=LOG_A[:2])).validate()
