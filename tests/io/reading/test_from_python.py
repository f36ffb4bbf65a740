"""DataFrames, dicts, masked arrays, categories, and values that carry units."""

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, X, assert_is_the_sample, long_rows, moduli, named, text

LONG = pd.DataFrame(long_rows(header=()), columns=long_rows()[0])
T, F, STORAGE, LOSS = LONG.columns
WIDE = LONG.pivot(index=F, columns=T)


@pytest.mark.parametrize(
    ("source", "channels"),
    [
        (LONG, 2),
        (LONG.sample(frac=1, random_state=0), 2),
        (LONG.set_index([T, F]), 2),
        (LONG.astype(str), 2),
        (LONG.convert_dtypes(), 2),
        (pd.DataFrame(LONG.to_numpy()), 2),
        (LONG.melt([T, F]), 2),
        (WIDE, 2),
        (WIDE.swaplevel(axis=1).sort_index(axis=1), 2),
        (WIDE[STORAGE], 1),
        (WIDE[STORAGE].T, 1),
        (WIDE[STORAGE].reset_index(), 1),
        (WIDE[STORAGE].rename_axis(index=None, columns=None), 1),
        (LONG.to_dict("list"), 2),
        (dict(list(LONG.drop(columns=T).groupby(LONG[T]))), 2),
        ({state: (X, moduli(state)[0]) for state in STATES}, 1),
        ({f"{state} °C": {"f": X, "G'": moduli(state)[0]} for state in STATES}, 1),
    ],
)
def test_tables_in_memory(source, channels):
    assert_is_the_sample(mc.read(source), channels=channels)


def test_a_dict_of_another_sort_is_refused():
    with pytest.raises(mc.DataError, match="Cannot read this dict"):
        mc.read({20: "a.csv", 30: 7})


def test_dicts_by_state_in_any_order():
    xs, ys = dict.fromkeys(STATES, X), {state: moduli(state)[0] for state in reversed(STATES)}
    assert_is_the_sample(mc.Curves.from_arrays(list(xs), xs, ys), channels=1)
    with pytest.raises(mc.DataError, match="ys is a dict without the state 7"):
        mc.Curves.from_arrays([7], [X], ys)


@pytest.mark.parametrize("form", [lambda y: y, lambda y: {"a": y}, lambda y: y[:, None], lambda y: [y]])
def test_masked_points_are_not_used(form):
    curves = mc.Curves.from_arrays(
        [1, 2], [np.ma.masked_greater(X, 50), X], [form(np.ma.masked_less(X, 0.2))] * 2
    )
    assert list(curves.used) == [False, *[True] * 5, False, False, *[True] * 6]


def test_ordered_categories_keep_their_order():
    order = ["low", "mid", "high", "top"]
    frame = LONG.assign(load=pd.Categorical(np.repeat(order, len(X)), [*order, "unused"], ordered=True))
    frame = frame.drop(columns=T).iloc[::-1]
    assert_is_the_sample(mc.Curves.from_frame(frame, "load", F, [STORAGE, LOSS]), order)
    assert_is_the_sample(mc.read(frame), order)


def test_states_typed_with_their_unit():
    typed = ["-10 °C", "278.15 K", "20°C", "104 °F"]
    for curves in (
        mc.Curves.from_arrays(typed, [X] * 4, [moduli(state)[0] for state in STATES]),
        mc.read(named(text(row[1:3] for row in long_rows())), states=typed),
    ):
        assert_is_the_sample(curves, channels=1)
        assert curves.label(5) == "5 °C" and curves.exclude("293.15 K").states == (-10, 5, 40)
    assert mc.Curves.from_arrays(["1 h", "2 mm"], [X] * 2, [X] * 2).states == ("1 h", "2 mm")


def test_a_reference_typed_with_its_unit():
    curves = mc.read(LONG)
    references = [mc.Workspace(curves, reference=typed).reference for typed in ("20 °C", "283.15 K")]
    assert references == [20, 10]
    with pytest.raises(mc.DataError, match="a number between them in °C"):
        mc.Workspace(curves, reference="20 min")


class Unit(str):
    def __format__(self, _):
        return str(self)


class Quantity:
    """As much of pint's interface as is used."""

    def __init__(self, magnitude, units):
        self.magnitude, self.units, self.ndim, self.to = magnitude, Unit(units), np.ndim(magnitude), None


def test_quantities_are_converted_or_refused():
    states = [Quantity(state + 273.15, "K") if state > 0 else Quantity(state, "°C") for state in STATES]
    ys = [Quantity(moduli(s)[0] / 1e3, "kPa") if s > 0 else Quantity(moduli(s)[0], "Pa") for s in STATES]
    curves = mc.Curves.from_arrays(states, [Quantity(X / 1e3, "kHz")] * 4, ys, x="f (Hz)")
    assert_is_the_sample(curves, channels=1)
    assert [q.unit for q in (curves.state_quantity, curves.x_quantity, *curves.y_quantities)] == [
        "°C",
        "Hz",
        "Pa",
    ]
    with pytest.raises(mc.DataError, match="in s here, and in Pa elsewhere"):
        mc.Curves.from_arrays([1, 2], [X, X], [Quantity(X, "Pa"), Quantity(X, "s")])
    other = type("Tagged", (np.ndarray,), {"unit": "Pa"})
    with pytest.raises(mc.DataError, match="carry a unit"):
        mc.Curves.from_arrays([1], [X], [X.view(other)])
