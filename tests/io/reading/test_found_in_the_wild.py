"""Kinds of file that public data sets have, each in a few variations."""

import io

import numpy as np
import openpyxl
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, X, assert_is_the_sample, long_rows, named, sweep, text

NAMES = ["f (Hz)", "G' (Pa)", "G'' (Pa)"]


def folder(names, levels=None):
    """`names` maps each file's name to its temperature."""
    levels = levels or {}
    return [
        named(text([NAMES, *([x, *(levels.get(name, 1) * y for y in ys)] for x, *ys in sweep(t))]), name)
        for name, t in names.items()
    ]


@pytest.mark.parametrize("marks", [("07", "07b", "07c"), ("A", "B", "C"), ("first", "reload", "fresh")])
def test_loadings_that_form_one_series_are_read_unless_their_repeat_differs(marks):
    loadings = zip(marks, ((0, 20, 40), (10, 20), (-10, -20)), strict=True)
    names = {f"PB_{mark}_{t}C.txt": t for mark, own in loadings for t in own}
    curves = mc.read(folder(names))
    assert curves.states == (-20, -10, 0, 10, 20, 40) and len(curves.specimens_at(20)) == 2
    with pytest.raises(mc.DataError) as caught:
        mc.read(folder(names, {f"PB_{marks[1]}_20C.txt": 4}))
    assert caught.value.remedies


def test_a_label_is_shown_by_its_values_and_its_released_name_still_works():
    names = {f"cured{cure}C_{t}C.csv": t for cure in (80, 120) for t in (-10, 0, 25)}
    with pytest.raises(mc.DataError, match=r"before °C in the file name: -10 \| 0 \| 25") as caught:
        mc.read(folder(names))
    assert "temperature 2" not in str(caught.value)
    released = {"state": "temperature 2 in the file name", "where": {"temperature in the file name": 80}}
    assert mc.read(folder(names), **released).states == (-10, 0, 25)


def test_pure_components_are_states_of_their_own():
    titles = [cell for own in ("25%A/75%B", "50%A/50%B", "100%B", "100%A") for cell in (own, "", "")]
    rows = ([cell for state in STATES for cell in sweep(state)[i]] for i in range(len(X)))
    assert_is_the_sample(mc.read(named(text([titles, NAMES * 4, *rows]))), (25, 50, 0, 100))


@pytest.mark.parametrize("cell", ["-", "", "0", "295.15"])
def test_a_given_unit_is_kept(cell):
    files = [
        named(text([[*NAMES, "Temperature (K)"], *([*r, cell] for r in sweep(s))]), f"run{i}.csv")
        for i, s in enumerate(STATES)
    ]
    curves = mc.read(files, states=STATES, state="Temperature (°C)")
    assert curves.state_quantity.unit == "°C"
    assert_is_the_sample(curves)


@pytest.mark.parametrize("short", [[0], [1, 3], [0, 1, 2]])
def test_a_heading_shorter_than_its_rows(short):
    def file(index, state):
        heading = (
            ["w     G'     G''     Temp"]
            if index in short
            else ["w  G'  G''  Temp  N", "rad/s  Pa  Pa  °C  N"]
        )
        rows = ["".join(f"{cell:>15}" for cell in (*row, state, 0)) for row in sweep(state)]
        return named("\n".join([*heading, *rows]), f"melt_{state:g}C.osc")

    curves = mc.read([file(*pair) for pair in enumerate(STATES)])
    assert_is_the_sample(curves)
    assert (curves.x_quantity.unit, curves.y_quantities[0].unit) == ("rad/s", "Pa")


@pytest.mark.parametrize("loading", [2, 5, 12])
def test_a_loading_ramp_and_its_hold_are_one_sweep(loading):
    times = np.arange(120) / 2
    reached = np.minimum(np.arange(120) / loading, 1)

    def file(state):
        rows = zip(times, 1 + reached / 2, reached * (1 + np.exp(-times * state / 400)), strict=True)
        return named(text([["Time_s", "Computed", "Load"], *rows]), f"hold_{state}C.csv")

    curves = mc.read([file(state) for state in (20, 40, 60)])
    assert curves.states == (20, 40, 60) and curves.channels == ("Load",) and len(curves.x) == 360


@pytest.mark.parametrize(
    "names",
    [
        ("Impedance Real (Ohms)", "Impedance Imaginary (Ohms)"),
        ("Real Impedance [Ohm]", "Imaginary Impedance [Ohm]"),
        ("Re(Z)/Ohm", "Im(Z)/Ohm"),
    ],
)
def test_impedance_in_words(names):
    rows = ([t, f, f + 1, real, -imaginary] for t, f, real, imaginary in long_rows(header=()))
    header = ["T (°C)", "Frequency (Hz)", "Impedance Magnitude (Ohms)", *names]
    assert_is_the_sample(mc.read(named(text([header, *rows]))))


@pytest.mark.parametrize("heading", ["change in gain (dB)", "Mass change (%)", "Shrinkage (mm)"])
def test_a_negative_response_gets_a_linear_axis(heading):
    rows = [[t, x, -y / 1e6] for t, x, y, _ in long_rows(header=())]
    curves = mc.read(named(text([["T (°C)", "time (h)", heading], *rows])))
    assert curves.y_scales == ("linear",) and curves.used.all() and "negative" in curves.notes[0]


@pytest.mark.parametrize(
    ("heading", "shown", "first"),
    [
        ("Strain (%)", "0.00%", 0.6),
        ("Strain [%]", "0%", 0.6),
        ("Strain (%)", '0.000"%"', 0.006),
        ("Strain", "0.00%", 0.006),
    ],
)
def test_cells_formatted_as_per_cent(heading, shown, first):
    book = openpyxl.Workbook()
    book.active.append(["Temperature (°C)", "Time (s)", heading])
    for state in (30, 45):
        for time in (1, 2, 4, 8):
            book.active.append([state, time, 0.006 * time**0.2 * state / 30])
            book.active.cell(book.active.max_row, 3).number_format = shown
    book.save(content := io.BytesIO())
    assert mc.read(named(content.getvalue(), "creep.xlsx")).y[0] == pytest.approx(first)


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (2, 0, 1)])
def test_the_measured_column_may_come_first(order):
    rows = [[round(load**0.3 * n**0.21, 5), n, load] for load in (20, 40, 80) for n in (1, 3, 10, 30, 100)]
    curves = mc.read(named(text([[row[i] for i in order] for row in (["Depth", "Cycles", "Grams"], *rows)])))
    assert (curves.x_quantity.name, curves.channels, curves.states) == ("Cycles", ("Depth",), (20, 40, 80))


@pytest.mark.parametrize("name", ["07_T14.TXT", "T3.txt", "disc_C2.txt"])
def test_a_value_with_a_unit_beats_a_counter_in_one_files_name(name):
    curves = mc.read(named(text([["Temp. [K]=2.6000e+02"], NAMES, *sweep(20)], "\t"), name))
    assert curves.states == (260,) and curves.state_quantity.unit == "K"


@pytest.mark.parametrize(
    ("page", "names"),
    [
        (
            "cp1250",
            ("Teplota (°C)", "Úhlová frekvence (rad/s)", "Paměťový modul (Pa)", "Ztrátový modul (Pa)"),
        ),
        ("cp1250", ("Teplota (°C)", "Frekvence (Hz)", "Pružná část (Pa)", "Viskózní část (Pa)")),
        ("cp1254", ("Sıcaklık (°C)", "Açısal frekans (rad/s)", "Depolama modülü (Pa)", "Kayıp modülü (Pa)")),
        ("cp1254", ("Sıcaklık (°C)", "Frekans (Hz)", "Değişim (Pa)", "Ölçüm sayısı (Pa)")),
    ],
)
def test_czech_and_turkish_code_pages(page, names):
    curves = mc.read(named(text(long_rows(names), ";").encode(page)))
    assert_is_the_sample(curves)
    assert curves.channels == tuple(name.removesuffix(" (Pa)") for name in names[2:])


def test_a_stated_heading_row():
    rows = [[loss, x, storage, t] for t, x, storage, loss in long_rows(header=())]
    marks = {"x": 1, "y": [2, 0], "state": 3}
    assert_is_the_sample(mc.read(named(text(rows)), header="none", **marks))
    curves = mc.read(named(text([["b", "f", "a", "T"], ["1", "2", "x", "y"], *rows])), header=0, **marks)
    assert curves.channels == ("a", "b")
    with pytest.raises(mc.DataError, match="header=-1 cannot be used"):
        mc.read(named(text(rows)), header=-1)
