"""Real measurements, against other programs' shifts."""

import json

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from tests.generate import said, undetermined

SETS = ["eplexor-xls-a", "mettler-txt-tension", "reptate-pi95k"]


@pytest.fixture
def tidy(reference_data):
    def load(name, channels=2):
        frame = pd.read_csv(reference_data / "instruments" / name / "tidy.csv")
        return mc.Curves.from_frame(frame, "state", "x", list(frame.columns[2 : 2 + channels]))

    return load


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("name", SETS)
def test_steps_match_the_published_ones(tidy, reference_data, name, channels):
    expected = json.loads(
        (reference_data / "instruments" / name / "expected.json").read_text(encoding="utf-8")
    )
    fit = mc.superpose(tidy(name, channels))
    difference = np.diff(fit.shifts["log10_a"] - expected["published_shifts"]["log10_a"])
    assert np.sqrt(np.mean(difference**2)) < 0.12
    assert not any(undetermined(fit))


@pytest.mark.parametrize("vertical", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        *SETS,
        "rheocompass-utf16-flow",
        "rheoplus-xlsx-gellan",
        "sheet-long-epdm",
        "sheet-wide-paired",
        "trios-lims-ares",
        "trios-xls-salt",
    ],
)
def test_no_curve_slides_off_its_neighbour(tidy, name, vertical):
    spans = (
        mc.superpose(tidy(name), vertical=vertical).master_curve().groupby("state")["x"].agg(["min", "max"])
    )
    low, high = spans.to_numpy().T
    assert np.all(np.maximum(low[1:], low[:-1]) < np.minimum(high[1:], high[:-1]))


def test_a_loss_modulus_that_does_not_superpose_is_named(tidy):
    assert "channels disagree at -50" in said(mc.superpose(tidy("eplexor-xls-a")))


@pytest.mark.parametrize("vertical", [False, True])
def test_newtonian_flow_curves_are_undetermined(tidy, vertical):
    assert all(undetermined(mc.superpose(tidy("rheocompass-utf16-flow"), vertical=vertical))[1:])


@pytest.mark.parametrize("vertical", [False, True])
def test_gellan_is_not_good(tidy, vertical):
    assert mc.superpose(tidy("rheoplus-xlsx-gellan"), vertical=vertical).verdict != "good"


def test_thousands_of_smooth_points_buy_no_tiny_error_bar(reference_data):
    files = sorted((reference_data / "instruments" / "ps-creep").glob("*.csv"))
    times, compliances = zip(*(pd.read_csv(file, sep="\t").to_numpy().T for file in files), strict=True)
    fit = mc.superpose(mc.Curves.from_arrays([130, 145, 160, 175, 190], times, compliances))
    assert fit.shifts["log10_a_std"][1:].between(0.01, 0.2).all()
    assert "widened" in said(fit)
