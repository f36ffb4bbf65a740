import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.curves.quantities import Quantity
from tests.generate import shifted, two_channels


@pytest.fixture
def frame():
    return pd.DataFrame(
        {"T (°C)": [20, 20, 20, 10, 10, 10], "time [s]": [3, 1, 2, 1, 2, 3], "G": [1, np.nan, 3, -4, 5, 6]}
    )


def test_states_ascend_and_values_stay_as_given(frame):
    curves = mc.Curves.from_frame(frame, *frame.columns)
    assert (curves.states, curves.channels, curves.x_kind) == ((10, 20), ("G",), "time")
    assert curves.label(10) == "10 °C"
    table = curves.to_frame()
    assert list(table.columns) == ["state", "channel", "x", "y", "used"]
    np.testing.assert_array_equal(table["y"], [-4, 5, 6, 1, np.nan, 3])
    assert table["used"].tolist() == [False, True, True, True, False, True]
    assert any("NaN" in note and "20 °C" in note for note in curves.notes)
    assert any("not positive" in note and "10 °C" in note for note in curves.notes)


def test_linear_axes_keep_negative_values(frame):
    assert mc.Curves.from_frame(frame, *frame.columns, y_scale="linear").used.sum() == 5


def test_text_states_keep_their_order():
    assert mc.Curves.from_arrays(["wet", "dry"], [[1, 2]] * 2, [[1, 2]] * 2).states == ("wet", "dry")


def test_sweeps_at_one_state_are_pooled():
    curves = mc.Curves.from_arrays([5, 1, 5], [[1, 2]] * 3, [[1, 2], [3, 4], [5, 6]])
    assert curves.to_frame().query("state == 5")["y"].tolist() == [1, 2, 5, 6]


def test_the_callers_data_is_neither_changed_nor_shared(frame):
    before = frame.copy()
    curves = mc.Curves.from_frame(frame, *frame.columns)
    pd.testing.assert_frame_equal(frame, before)
    frame.loc[:, "G"] = 0.0
    assert np.nansum(curves.y) == 11
    with pytest.raises(ValueError, match="read-only"):
        curves.y[0] = 1


def test_exclusions_keep_the_points_and_can_be_undone():
    curves = shifted(two_channels)
    fewer = curves.exclude(10).exclude(20, x_range=(10, None), channel="y2")
    assert fewer.states == (0, 20, 30, 40, 50)
    assert len(fewer.to_frame()) == len(curves.to_frame())
    assert (~fewer.used).sum() == 40 + 7
    assert curves.exclude(None, channel="y1").channels == ("y2",)
    assert fewer.include().used.all()
    assert curves.used.all()


@pytest.mark.parametrize(
    ("heading", "unit", "kind"),
    [
        ("freq_hz", "Hz", "frequency"),
        ("omega (rad/s)", "rad/s", "frequency"),
        ("shear_rate", "", "rate"),
        ("x [1/s]", "1/s", "rate"),
        ("lag_time", "", "time"),
        ("t / min", "min", "time"),
        ("G(t)", "", "other"),
    ],
)
def test_units_and_kinds_are_read_from_headings(heading, unit, kind):
    quantity = Quantity.from_heading(heading)
    assert (quantity.unit, quantity.physics.x_kind) == (unit, kind)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda f: mc.Curves.from_frame(f, "T", "time [s]", "G"),
            r"no column 'T'.*'T \(°C\)', 'time \[s\]', 'G'",
        ),
        (lambda f: mc.Curves.from_frame(f.assign(G="a"), *f.columns), "holds no numbers"),
        (lambda f: mc.Curves.from_frame(f[:0], *f.columns), "no data"),
        (lambda f: mc.Curves.from_frame(f, *f.columns, x_scale="ln"), "log, linear"),
        (lambda f: mc.Curves.from_frame(f, *f.columns).exclude(15), "10 °C, 20 °C"),
        (lambda f: mc.Curves.from_arrays([1, 2], [[1, 2]], [[1, 2]]), "2 states, 1 x arrays"),
        (lambda f: mc.Curves.from_arrays([1], [[1, 2]], [[1, 2, 3]]), "2 x values but 3 y values"),
    ],
)
def test_bad_tables_are_explained(frame, build, message):
    with pytest.raises(mc.DataError, match=message):
        build(frame)
