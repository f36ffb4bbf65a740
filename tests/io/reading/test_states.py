"""Where the state of each sweep comes from."""

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, X, assert_is_the_sample, long_rows, named, sweep, text, workbook

NAMES = ["f (Hz)", "G' (Pa)", "G'' (Pa)"]


def files(names, temperatures=None):
    def rows(index):
        if temperatures is None:
            return [NAMES, *sweep(STATES[index])]
        drifting = temperatures[index] + 0.2 * np.sin(np.arange(len(X)) + index)
        return [
            ["T (°C)", *NAMES],
            *([t, *row] for t, row in zip(drifting, sweep(STATES[index]), strict=True)),
        ]

    return [named(text(rows(index)), f"{name}.csv") for index, name in enumerate(names.split("|"))]


@pytest.mark.parametrize(
    ("names", "states", "unit"),
    [
        ("T-20|T-5|T0|T15", [-20, -5, 0, 15], ""),
        ("T-40|T-30|T-20|T-10", [-40, -30, -20, -10], ""),
        (
            "PI88K-09_-10C_PP-10|PI88K-09_0C_PP-10|PI88K-09_10C_PP-10|PI88K-09_25C_PP-10",
            [-10, 0, 10, 25],
            "°C",
        ),
        ("curve-30C|curve-40C|curve-50C|curve-60C", [30, 40, 50, 60], "°C"),
        ("PS-20C|PS-10C|PS0C|PS10C", [-20, -10, 0, 10], "°C"),
        ("a_m20C|a_minus10C|a_0C|a_p10C", [-20, -10, 0, 10], "°C"),
        ("−5 °C|5 °C|12,5 °C|20.5degC", [-5, 5, 12.5, 20.5], "°C"),
        ("0M|0.5M|750mM|1p5M", [0, 0.5, 0.75, 1.5], "M"),
        ("x_0_5M|x_1M|x_1_5M|x_2M", [0.5, 1, 1.5, 2], "M"),
        ("250K|275K|300K|50C", [250, 275, 300, 323.15], "K"),
        ("cure_30min|cure_45min|cure_1h|cure_2h", [30, 45, 60, 120], "min"),
        ("run1_25C_1wt%|run2_25C_2wt%|run3_25C_4wt%|run4_25C_8wt%", [1, 2, 4, 8], "wt%"),
        ("2024-03-01_ps130|2024-03-02_ps145|2024-03-04_ps160|2024-03-09_ps175", [130, 145, 160, 175], ""),
        ("01_130|02_145|03_160|04_175", [130, 145, 160, 175], ""),
        ("pH3|pH4|pH5|pH6", [3, 4, 5, 6], ""),
        ("phi0.68|phi0.70|phi0.72|phi0.74", [0.68, 0.7, 0.72, 0.74], ""),
        ("gel_soft|gel_firm|gel_hard|gel_brittle", ["soft", "firm", "hard", "brittle"], ""),
    ],
)
def test_state_in_the_file_name(names, states, unit):
    curves = mc.read(files(names))
    assert_is_the_sample(curves, states)
    assert curves.state_quantity.unit == unit
    assert any("file name" in note for note in curves.notes)


@pytest.mark.parametrize(
    "names", ["run1|run2|run3|run4", "s_01|s_02|s_03|s_05", "a10_b7|a20_b5|a30_b9|a45_b2"]
)
def test_numbers_that_may_not_be_states_are_not_taken(names):
    with pytest.raises(mc.DataError, match="states="):
        mc.read(files(names))
    assert_is_the_sample(mc.read(files(names), states=np.array(STATES)))


def test_whichever_really_varies():
    assert_is_the_sample(mc.read(files("0M|1M|2M|3M", [20, 20.4, 19.8, 21])), [0, 1, 2, 3])
    assert_is_the_sample(mc.read(files("1M a|1M b|1M c|1M d", STATES)), tolerance=0.2)
    assert_is_the_sample(mc.read(files("T1|T2|T3|T4", STATES)), tolerance=0.2)
    assert_is_the_sample(
        mc.read(files("a|b|c|d", [20, 20.7, 21.4, 22.1])), [20, 20.7, 21.4, 22.1], tolerance=0.2
    )


def test_a_temperature_that_was_held_is_not_the_state():
    held = [20, 20.4, 19.8, 21]
    assert_is_the_sample(mc.read(files("s_10|s_25|s_50|s_80", held)), [10, 25, 50, 80])
    with pytest.raises(mc.DataError, match="no state that varies"):
        mc.read(files("run1|run2|run3|run4", held))
    header, *rows = long_rows()
    rows = [
        [*row, round(25 + 0.1 * np.sin(index**2), 1)]
        for index, row in enumerate(sorted(rows, key=lambda row: row[1]))
    ]
    assert_is_the_sample(mc.read(named(text([["dose", *header[1:], "T"], *rows]))))


def test_two_factors_in_rows_of_any_order_are_not_pooled():
    header, *rows = long_rows()
    rows = sorted(([*row, salt] for salt in (1, 2) for row in rows), key=lambda row: row[1])
    with pytest.raises(mc.DataError, match="More than one thing varies"):
        mc.read(named(text([[*header, "Concentration"], *rows])))


def test_set_points_are_preferred_to_readings_that_agree_with_them():
    assert_is_the_sample(mc.read(files("s_-10|s_5|s_20|s_40", np.add(STATES, 0.8))))


def test_readings_settle_a_doubtful_sign():
    cold = [-40, -30, -20, -10]
    assert_is_the_sample(mc.read(files("s-40C|s-30C|s-20C|s-10C", cold)), cold, tolerance=0.2)


def test_two_things_that_vary_are_listed():
    names = "20C_1M|20C_2M|30C_1M|30C_2M"
    with pytest.raises(
        mc.DataError, match=r"before °C in the file name: 20 . 30; .*before M in the file name: 1"
    ):
        mc.read(files(names))
    curves = mc.read(files(names), state="concentration in the file name")
    assert curves.states == (1, 2)
    assert any("Pooled" in note for note in curves.notes)


def test_two_samples_in_one_file_are_not_pooled():
    header, *rows = long_rows()
    column = [["Sample", *header], *([sample, *row] for sample in "AB" for row in rows)]
    blocks = [r for n in ("PS", "PC") for s in STATES for r in ([f"{n} {s} °C"], NAMES, *sweep(s))]
    for source in (
        named(text(column)),
        named(text(blocks)),
        workbook({"PS": long_rows(), "PC": long_rows()}),
    ):
        with pytest.raises(mc.DataError, match="More than one thing varies"):
            mc.read(source)


def test_repeats_are_pooled():
    header, *rows = long_rows()
    curves = mc.read(named(text([["Run", *header], *([run, *row] for run in (1, 2) for row in rows)])))
    assert curves.states == STATES
    assert len(curves.x) == 4 * len(rows)


@pytest.mark.parametrize("order", ["as measured", "descending", "zigzag", "by x", "shuffled"])
@pytest.mark.parametrize(
    ("step", "noise", "digits"), [(10, 0.3, 3), (10, 0.06, 1), (5, 0.3, 0), (0.5, 0.02, 3)]
)
def test_drifting_temperatures_are_grouped_by_sweep(order, step, noise, digits):
    random = np.random.default_rng(1)
    states = 20 + step * np.arange(4)
    rows = []
    for index, (state, true) in enumerate(zip(states, STATES, strict=True)):
        points = sweep(true)[:: -1 if order == "descending" or (order == "zigzag" and index % 2) else 1]
        rows += [[round(state + noise * random.uniform(-2, 2), digits), *point] for point in points]
    if order == "by x":
        rows.sort(key=lambda row: row[1])
    rows = random.permutation(rows).tolist() if order == "shuffled" else rows
    assert_is_the_sample(mc.read(named(text([["T", *NAMES], *rows]))), list(states), tolerance=2 * noise)


def test_frequencies_cycled_during_a_ramp():
    header, *rows = long_rows()
    curves = mc.read(named(text([header, *([20 + 0.3 * i, *row[1:]] for i, row in enumerate(rows))])))
    assert_is_the_sample(curves, [20.9, 23, 25.1, 27.2])
    assert any("drifts by up to 1.8 °C" in note for note in curves.notes)


@pytest.mark.parametrize("shuffle", [False, True])
def test_close_set_points_stay_apart(shuffle):
    states = [100, 100.1, 100.2, 101]
    rows = [[state, *row] for state, true in zip(states, STATES, strict=True) for row in sweep(true)]
    rows = np.random.default_rng(0).permutation(rows).tolist() if shuffle else rows
    assert_is_the_sample(mc.read(named(text([["T", *NAMES], *rows]))), states)


@pytest.mark.parametrize("states", [[1, 2, 3, 4], [3e-9, 1e-9, 2e-8, 0.5], ["wet", "dry", "=1+1", "<b>"]])
def test_state_column_of_unknown_meaning(states):
    rows = [[*row, state] for state, true in zip(states, STATES, strict=True) for row in sweep(true)]
    assert_is_the_sample(mc.read(named(text([[*NAMES, "dose"], *rows]))), states, tolerance=0)


def test_sweeps_one_after_another_need_states():
    content = text([NAMES, *(row for state in STATES for row in sweep(state))])
    with pytest.raises(mc.DataError, match=r"4 sweeps.*states="):
        mc.read(named(content))
    with pytest.raises(mc.DataError, match="2 values, but there are 4 sweeps"):
        mc.read(named(content), states=[1, 2])
    curves = mc.read(named(content), states=STATES, state="Temperature (°C)")
    assert_is_the_sample(curves)
    assert curves.label(5) == "5 °C"
    assert mc.read(named(content), states=[1, None, 3, 4]).states == (1, 3, 4)


def test_one_sweep_reads():
    assert mc.read(files("melt_25C")).states == (25,)
    assert mc.read(files("melt")).states == ("melt",)
    assert mc.read(named(text(long_rows(states=[5])))).states == (5,)


def test_state_in_the_folder_name(tmp_path):
    for state in STATES:
        (tmp_path / f"{state:g}C").mkdir()
        (tmp_path / f"{state:g}C" / "data.csv").write_text(text([NAMES, *sweep(state)]))
    assert_is_the_sample(mc.read(tmp_path.glob("*/data.csv")))


@pytest.mark.parametrize(
    ("names", "states"),
    [
        ("PS_22_5C|PS_30C|PS_37_5C|PS_45C", (22.5, 30, 37.5, 45)),
        ("PS_20_0C|PS_30_0C|PS_37_5C|PS_45_0C", (20, 30, 37.5, 45)),
        ("PS_11_0C|PS_12_5C|PS_13_10C|PS_14_15C", (0, 5, 10, 15)),
        ("PS_100_0C|PS_100_2C|PS_100_4C|PS_100_8C", (0, 2, 4, 8)),
        ("PB_n20C|PB_n5C|PB_0C|PB_10C", (-20, -5, 0, 10)),
        ("run20C|run30C|run40C|run50C", (20, 30, 40, 50)),
    ],
)
def test_decimal_marks_and_signs_that_file_names_avoid(names, states):
    curves = mc.read(files(names))
    assert_is_the_sample(curves, states)
    assert any("underscores" in note for note in curves.notes) == (37.5 in states)


def test_temperature_wins_over_a_load_that_goes_with_it():
    curves = mc.read(files("1000Pa_-10C|500Pa_5C|100Pa_20C|50Pa_40C"))
    assert_is_the_sample(curves)
    assert (
        "The sweeps also differ in number before Pa in the file name: 50 | 100 | 500 | 1000." in curves.notes
    )


@pytest.mark.parametrize("place", [0, 3, 6])
def test_a_state_written_once_anywhere_in_its_sweep(place):
    rows = [[s if i == place else "", *row] for s in STATES for i, row in enumerate(sweep(s))]
    assert_is_the_sample(mc.read(named(text([["T (°C)", *NAMES], *rows]))))


def test_a_folder_of_folders(tmp_path):
    (tmp_path / "README.md").write_text("A folder for each temperature.")
    for state in STATES:
        (tmp_path / f"T{state}").mkdir()
        (tmp_path / f"T{state}" / "data.csv").write_text(text([NAMES, *sweep(state)]))
    assert_is_the_sample(mc.read(tmp_path))
