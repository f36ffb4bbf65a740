import numpy as np
import pytest

import mcwidgets as mc
from tests.generate import X, bent, shifted, two_channels

STATES = 10.0 * np.arange(6)


def wlf(state):
    return 8 * state / (100 + state)


@pytest.mark.parametrize("state", [20, 25, 55])
def test_the_band_holds_new_measurements(state):
    inside = []
    for seed in range(15):
        predicted = mc.superpose(shifted(log_a=wlf(STATES), seed=seed)).predict(state, X[:15])
        new = bent(X[:15] * 10 ** wlf(state)) * np.exp(np.random.default_rng(99 + seed).normal(0, 0.02, 15))
        inside.append((predicted["lower"] < new) & (new < predicted["upper"]))
        assert (predicted["upper"] / predicted["y"]).max() < 1.2
    assert np.mean(inside) > 0.9


def test_extrapolation_is_marked_and_widens_the_band():
    fit = mc.superpose(shifted(log_a=wlf(STATES)))
    along = fit.predict(25, [1e-6, 1, 1e7])
    assert along["extrapolated"].tolist() == [True, False, True]
    width = np.log(along["upper"] / along["lower"])
    assert min(width[0], width[2]) > 3 * width[1]
    assert fit.predict(60)["extrapolated"].all()
    assert not fit.predict(50)["extrapolated"].any()


def test_level_sets_the_width_and_every_channel_is_predicted():
    fit = mc.superpose(shifted(two_channels, wlf(STATES)))
    wide, narrow = fit.predict(25), fit.predict(25, level=0.6827)
    assert list(wide.columns) == ["channel", "x", "y", "lower", "upper", "extrapolated"]
    assert set(wide["channel"]) == {"y1", "y2"}
    np.testing.assert_allclose(
        np.log(wide["upper"] / wide["y"]) / np.log(narrow["upper"] / narrow["y"]), 1.96, rtol=1e-3
    )


def test_linear_axes_are_predicted():
    example = mc.datasets.load("diffusion")
    predicted = mc.superpose(example.curves, vertical=True).predict(3)
    truth = np.ravel(example.model(3, predicted["x"].to_numpy()))
    assert np.abs(predicted["y"] - truth).max() < 0.04 * truth.max()


def test_band_and_residuals_stand_in_the_references_frame():
    fit = mc.superpose(shifted(log_a=wlf(STATES)), reference=30)
    band = fit.master_band()
    np.testing.assert_allclose(band["y"], bent(band["x"] * 10 ** wlf(30)), rtol=0.04)
    assert fit.residuals()["residual"].std() == pytest.approx(0.02, rel=0.2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("hot",), "finite number"), ((25, [-1]), "positive"), ((25, None, 95), "probability")],
)
def test_bad_requests_are_explained(arguments, message):
    with pytest.raises(mc.DataError, match=message):
        mc.superpose(shifted()).predict(*arguments)
