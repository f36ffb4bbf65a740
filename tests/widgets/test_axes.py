import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcwidgets.widgets.parts.axes import Axis, ticks
from mcwidgets.widgets.parts.layers import Series
from mcwidgets.widgets.parts.points import MOST_POINTS, thin, through_means


@pytest.mark.parametrize(
    ("low", "high", "scale", "labels"),
    [
        (-10.3, -5.5, "log", ["10⁻¹⁰", "10⁻⁹", "10⁻⁸", "10⁻⁷", "10⁻⁶"]),
        (-0.5, 12.5, "log", ["10⁰", "10²", "10⁴", "10⁶", "10⁸", "10¹⁰", "10¹²"]),
        (0.6, 1.8, "log", ["5", "10", "20", "50"]),
        (5.99, 6.2, "log", ["10⁶", "1.1×10⁶", "1.2×10⁶", "1.3×10⁶", "1.4×10⁶", "1.5×10⁶"]),
        (-0.25, 0.35, "linear", ["−0.2", "−0.1", "0", "0.1", "0.2", "0.3"]),
        (
            100.001,
            100.035,
            "linear",
            ["100.005", "100.01", "100.015", "100.02", "100.025", "100.03", "100.035"],
        ),
    ],
)
def test_ticks_are_round_numbers(low, high, scale, labels):
    assert list(ticks(low, high + 1e-9, scale, 7).values()) == labels


@given(st.floats(-30, 30), st.floats(-3, 2), st.sampled_from(["log", "linear"]), st.integers(4, 7))
def test_any_view_has_a_few_distinct_ticks_inside_it(low, log_span, scale, most):
    high = low + 10**log_span
    found = ticks(low, high, scale, most)
    assert 1 <= len(set(found.values())) == len(found) <= most + 1
    assert all(low - 1e-9 <= place <= high + 1e-9 for place in found)


def test_labels_are_keyed_as_javascript_prints_numbers():
    axis = Axis(vertical=False, most_ticks=4, label_offset=0)
    axis.show(-1e-7, 2.5e-7)
    assert list(axis.widget.tick_labels) == ["-1e-7", "0", "1e-7", "2e-7"]


def test_a_view_is_kept_while_the_data_sit_well_in_it():
    axis = Axis(vertical=False, most_ticks=7, label_offset=0)
    axis.cover(np.array([0, np.nan, 10]), 0.2, keep=False)
    axis.cover(np.array([1, 11]), 0.2, keep=True)
    assert axis.limits == (-2, 12)
    axis.cover(np.array([3, 13]), 0.2, keep=True)
    assert axis.limits == (1, 15)


def test_thinning_keeps_wild_points_and_sparse_stretches():
    x = np.log10(np.arange(1, 30_001))
    y = x.copy()
    y[20_000] = 9
    kept = thin(x, y)
    assert len(kept) <= MOST_POINTS
    assert {0, 1, 2, 20_000} <= set(kept)


def test_every_specimen_is_drawn_and_a_line_runs_through_their_means():
    x, y = np.repeat(np.arange(30.0), 10), np.tile(np.arange(10.0), 30)
    assert len(thin(x, y)) == 300
    line = through_means(Series(x, y, "red"))
    assert (line.x.tolist(), set(line.y)) == (list(range(30)), {4.5})
