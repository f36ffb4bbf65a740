"""What the reader hands on for the fit: angles, ramps and specimens."""

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, X, long_rows, named, text


def polar(angle="Phase Angle (°)"):
    rows = [[t, f, np.hypot(a, b), np.degrees(np.arctan2(b, a))] for t, f, a, b in long_rows(header=())]
    return named(text([["T (°C)", "f (Hz)", "|G*| (Pa)", angle], *rows]))


@pytest.mark.parametrize("heading", ["Phase Angle (°)", "δ [deg]", "delta", "Phase shift angle (°)"])
def test_the_angle_is_offered_and_is_linear(heading):
    alone = mc.read(polar(heading))
    assert alone.channels == ("|G*|",)
    assert any("second channel; y=['|G*|', " in note for note in alone.notes)
    assert mc.read(polar(heading), y=["|G*|", "phase angle"]).y_scales == ("log", "linear")


def test_a_scale_for_each_channel():
    both = {"y": ["|G*|", "Phase Angle"]}
    assert mc.read(polar(), **both, y_scale="log").y_scales == ("log", "log")
    assert mc.read(polar(), **both, y_scale={"phase angle": "log"}).y_scales == ("log", "log")
    assert mc.read(polar(), **both, y_scale={"|G*| (Pa)": "linear"}).y_scales == ("linear", "linear")
    with pytest.raises(mc.DataError, match="not a channel"):
        mc.read(polar(), y_scale={"torque": "linear"})


@pytest.mark.parametrize("rate", [0.1, 0.3, -0.5])
def test_on_a_ramp_each_point_keeps_its_temperature(rate):
    header, *rows = long_rows()
    own = np.round(20 + rate * np.arange(len(rows)), 2)
    curves = mc.read(named(text([header, *([t, *row[1:]] for t, row in zip(own, rows, strict=True))])))
    found = np.array(curves.states)[curves.state_index] + curves.state_offset
    np.testing.assert_allclose(np.sort(found[curves.channel_index == 0]), np.sort(own))


@pytest.mark.parametrize("wander", [0.4 * np.sin(np.arange(7) * 2.3), np.linspace(-0.1, 0.1, 7)])
def test_a_thermostat_makes_no_ramp(wander):
    header, *rows = long_rows()
    rows = [[round(row[0] + wander[i % 7], 3), *row[1:]] for i, row in enumerate(rows)]
    assert mc.read(named(text([header, *rows]))).state_offset is None


def test_pooled_files_are_specimens_without_a_column():
    files = [named(text(long_rows()), "a.csv"), named(text(long_rows(states=STATES)), "b.csv")]
    curves = mc.read(files)
    assert curves.known_specimens and curves.specimens_at(5) == (1, 2)
    assert "specimen" not in curves.to_frame()
    assert mc.read(named(text(long_rows()))).known_specimens is None


@pytest.mark.parametrize("by_x", [False, True])
def test_a_column_names_the_specimens(by_x):
    header, *rows = long_rows()
    rows = [[*row[:3], row[3] * (1 + n), bar] for n, bar in enumerate("PQ") for row in rows]
    rows = sorted(rows, key=lambda row: row[1]) if by_x else rows
    frame = mc.read(named(text([[*header, "Bar"], *rows])), specimen="Bar").to_frame()
    loss = frame[frame.channel == "G''"].groupby("specimen").y
    assert list(loss.size()) == [4 * len(X)] * 2
    assert loss.sum()["Q"] == pytest.approx(2 * loss.sum()["P"])
