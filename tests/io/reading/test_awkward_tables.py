"""Tables that once were misread: each kind, in several spellings."""

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import (
    STATES,
    X,
    assert_is_the_sample,
    long_rows,
    moduli,
    named,
    sweep,
    text,
    workbook,
)

NAMES = ["f (Hz)", "G' (Pa)", "G'' (Pa)"]
BODY = [row[:3] for row in long_rows(header=())]


@pytest.mark.parametrize(
    ("header", "state_unit", "x_unit"),
    [
        ("celsius,Hours,Strength", "°C", "h"),
        ("Kelvin,Minutes,psi", "K", "min"),
        ("DegreesC,Weeks,Newtons", "°C", "weeks"),
        ("Temp,Days,Retention", "", "d"),
        ("TempC,Ageing time (h),Elongation", "°C", "h"),
        ("Test_TempF,Frequency,Dynamic_Modulus", "°F", ""),
        ("Temp (F),FreqHz,Modulus", "°F", "Hz"),
        ("tempk,TimeSec,Modulus", "K", "s"),
        ("Temperature..C.,Time..s.,Modulus", "°C", "s"),
    ],
)
def test_units_as_names_and_glued_to_them(header, state_unit, x_unit):
    curves = mc.read(named(f"{header}\n{text(BODY)}"), y=header.split(",")[2])
    assert_is_the_sample(curves, channels=1)
    assert (curves.state_quantity.unit, curves.x_quantity.unit) == (state_unit, x_unit)
    assert_is_the_sample(mc.read(named(f"{header}\n{text(BODY)}")), channels=1)


@pytest.mark.parametrize("header", ["Report\n{}", "Bond data,Table 3\n{}", "{}\n-,-,-", "Lab:,A\nBy:,B\n{}"])
def test_unit_words_as_names_among_other_rows(header):
    curves = mc.read(named(f"{header.format('celsius,Hours,Strength')}\n{text(BODY)}"))
    assert_is_the_sample(curves, channels=1)
    assert curves.channels == ("Strength",)


@pytest.mark.parametrize("prefix", ["log10.", "Log.", "log10", "lg_"])
def test_logarithms_as_r_names_them(prefix):
    rows = [["T", f"{prefix}frequency", f"{prefix}modulus"], *([t, *np.log10([x, y])] for t, x, y in BODY)]
    assert_is_the_sample(mc.read(named(text(rows))), channels=1)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("T\tf\tG'\tG''", lambda r: "{}\t{}\t\t{}\t{}".format(*r)),
        ("T\t\tf\t\tG'\tG''", lambda r: "{}\t{}\t{}\t{}".format(*r)),
        ("T\tf\tG'\tG''", lambda r: "\t{}\t{}\t{}\t{}".format(*r)),
        ("T\tf\tG'\tG''\n°C\tHz\tPa\tPa", lambda r: "".join(f"{v}\t" + "\t" * (len(str(v)) < 6) for v in r)),
    ],
)
def test_tabs_that_only_line_columns_up(header, row):
    curves = mc.read(named("\n".join([header, *map(row, long_rows(header=()))])))
    assert_is_the_sample(curves)
    assert any("several tabs" in note for note in curves.notes)


@pytest.mark.parametrize("in_heading", [True, False])
def test_names_in_a_column_of_their_own(in_heading):
    names = ["quenched", "slow cooled", "annealed", "as cast"]
    header = [cell for name in names for cell in (name if in_heading else "Sample", *NAMES)]
    rows = [
        [
            cell
            for name, s in zip(names, STATES, strict=True)
            for cell in (name * (not in_heading and not i), *sweep(s)[i])
        ]
        for i in range(len(X))
    ]
    assert_is_the_sample(mc.read(workbook({"A": [header, *rows]})), names)


@pytest.mark.parametrize("heading", ["Z'' (ohm)", "Zim", "-Z''", "Im(Z)"])
def test_a_negative_imaginary_impedance(heading):
    sign = 1 if heading.startswith("-") else -1
    rows = [["T", "f", "Z' (ohm)", heading], *([*row[:3], sign * row[3]] for row in long_rows(header=()))]
    assert_is_the_sample(mc.read(named(text(rows))))
    assert np.sign(mc.read(named(text(rows)), y_scale="linear").y[-1]) == sign


def relaxations(times, starts):
    rows = (
        [s, round(start + t, 3), (1 + t) ** -0.3]
        for s, start in zip(STATES, starts, strict=True)
        for t in times
    )
    return named(text([["T (°C)", "Time (s)", "Modulus (Pa)"], *rows]))


@pytest.mark.parametrize("starts", [(900, 904, 908, 912), (0, 2000, 4000.5, 7000)])
def test_a_clock_that_log_spacing_gives_away(starts):
    times = np.geomspace(0.1, 1000, 30)
    curves = mc.read(relaxations(times, starts))
    np.testing.assert_allclose(curves.x, np.tile(times, 4), rtol=0.02)
    assert curves.notes[0].startswith("Restarted Time")
    assert mc.read(relaxations(times, starts), time_origin="file").x.max() == starts[-1] + 1000


def test_an_even_clock_that_runs_on_is_asked_about():
    times, starts = np.arange(2.0, 60, 2), (0, 300, 600, 900)
    with pytest.raises(mc.DataError, match="time_origin='sweep'; or time_origin='file'"):
        mc.read(relaxations(times, starts))
    np.testing.assert_allclose(mc.read(relaxations(times, starts), time_origin="sweep").x, np.tile(times, 4))


@pytest.mark.parametrize("times", [np.geomspace(10, 1e4, 200), np.r_[1:2:0.01, 2:100:2], np.arange(50.0, 99)])
def test_times_that_start_late_by_design_stay(times):
    np.testing.assert_allclose(mc.read(relaxations(times, [0] * 4)).x, np.tile(times, 4), atol=1e-3)


@pytest.mark.parametrize("last", ["Frequency (Hz)", "w", "time", ""])
@pytest.mark.parametrize("title", [[], [["Storage modulus"]]])
def test_a_matrix_whose_x_is_last(last, title):
    rows = np.column_stack([*(moduli(state)[0] for state in STATES), X]).tolist()
    assert_is_the_sample(mc.read(named(text([*title, [*STATES, last], *rows]))), channels=1)


@pytest.mark.parametrize(
    ("across", "down"),
    [
        (["", *(f"{x} Hz" for x in X)], lambda name, unit: [f"{name} ({unit})"]),
        (["Frequency (Hz)", *X], lambda name, unit: [f"{name} ({unit})"]),
        (["Frequency (Hz):", *X], lambda name, unit: [f"{name} ({unit}):"]),
        (["", "Frequency", *X], lambda name, unit: ["", name]),
        (["Frequency", "Hz", *X], lambda name, unit: [name, unit]),
    ],
)
@pytest.mark.parametrize("stacked", [False, True])
def test_an_asphalt_testers_summary(across, down, stacked):
    def summary(number, state):
        return [
            ["DYNAMIC MODULUS TEST SUMMARY"],
            ["Specimen ID:", f"MX-{41 + 3 * number}"],
            ["Date:", f"{number + 3}/11/2019 10:15 AM"],
            ["Dimensions", "Point 1", "Point 2", "Point 3"],
            ["Diameter (mm)", 100.1, 100.3 + number / 10, 99.8],
            ["Target temperature (°C):", state],
            ["Confining pressure (kPa):", 0],
            across,
            [*down("Dynamic modulus", "MPa"), *moduli(state)[0]],
            [*down("Phase angle", "Degrees"), *np.linspace(30, 12, len(X)).round(1)],
            [*down("Average temp.", "°C"), *(state + 0.1 * np.sin(np.arange(len(X)))).round(1)],
            [*down("Load drift", "%"), *np.cos(np.arange(len(X))).round(1)],
        ]

    sheets = [summary(number, state) for number, state in enumerate(STATES)]
    sheets = [[row for own in sheets for row in own]] if stacked else sheets
    curves = mc.read([named(text(rows), f"sum{number}.csv") for number, rows in enumerate(sheets)])
    assert_is_the_sample(curves, channels=1, tolerance=0.11)
    assert any("Phase angle" in note and "second channel" in note for note in curves.notes)


@pytest.mark.parametrize("cell", ["about 0.05", "<0.1", "initial"])
def test_a_first_row_or_a_column_that_is_dropped_is_noted(cell):
    header = ["f (Hz)", *(f"G' {state} °C" for state in (*STATES, 60))]
    rows = np.column_stack([X, *(moduli(state)[0] for state in STATES)]).tolist()
    curves = mc.read(named(text([header, [cell, 9, 8, 7, 6], *rows], "\t")))
    assert_is_the_sample(curves, channels=1)
    assert any(cell in note for note in curves.notes) and any("G' 60 °C" in note for note in curves.notes)


def test_nothing_is_filled_down_from_another_segment():
    def file(dose, state):
        shear = [["", "", "", 900 * dose / (1 + i)] for i in range(5)]
        return named(text([[*NAMES, "Viscosity (Pa s)"], *shear, *sweep(state)]), f"gel_{dose}.csv")

    doses = [5, 10, 20, 40]
    assert_is_the_sample(mc.read([file(*pair) for pair in zip(doses, STATES, strict=True)]), doses)
    blocks = [[["Step", n], *[["Temperature", s]] * (n != 3), NAMES, *sweep(s)] for n, s in enumerate(STATES)]
    curves = mc.read(named(text(row for block in blocks for row in block)))
    assert curves.states == STATES[:3] and "block 4" in curves.notes[0]


@pytest.mark.parametrize("heading", ["Unit", "Specimen no.", "Lamp"])
@pytest.mark.parametrize("destructive", [False, True])
def test_a_specimens_number_is_no_channel(heading, destructive):
    points = [(t, x, y * (1 + n / 50), 3 * STATES.index(t) + n + 1) for t, x, y in BODY for n in range(3)]
    rows = [[t, x, i + 1 if destructive else n, y] for i, (t, x, y, n) in enumerate(points)]
    curves = mc.read(named(text([["T (°C)", "Time (h)", heading, "Brightness"], *rows])))
    assert (curves.states, curves.channels, len(curves.specimens_at(5))) == (STATES, ("Brightness",), 3)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", "温度 (°C),频率 (Hz),储能模量 (Pa),损耗模量 (Pa)"),
        ("gbk", "Temperature (℃),Frequency (Hz),G′ (Pa),G″ (Pa)"),
        ("cp932", "温度 (℃),周波数 (Hz),貯蔵弾性率 (Pa),損失弾性率 (Pa)"),
        ("cp949", "Temperature (℃),Frequency (Hz),G′ (Pa),G″ (Pa)"),
        ("big5", "Temperature (℃),ω (rad/s),G' (Pa),G'' (Pa)"),
        ("cp1250", "Temperatura (°C),Częstotliwość (Hz),Moduł zachowawczy (Pa),Moduł stratności (Pa)"),
        ("cp1251", "Температура (°C),Частота (Гц),Модуль накопления (Па),Модуль потерь (Па)"),
        ("cp1253", "T (°C),ω (rad/s),ε',ε''"),
        ("cp1252", "Température (°C),Fréquence (Hz),Réponse à l'été,Perte élevée"),
        ("cp1252", "Lämpö (°C),Taajuus (Hz),Größe (µm),Häviö (µm)"),
        ("cp850", "Température (°C),Fréquence (Hz),Module élastique (Pa),Module visqueux (Pa)"),
    ],
)
def test_a_code_page_gives_what_utf_8_does(encoding, header):
    content = f"{header}\n{text(long_rows(header=()))}"
    found, right = (mc.read(named(content.encode(one))) for one in (encoding, "utf-8"))
    assert (repr(found), found.state_quantity) == (repr(right), right.state_quantity)


def test_the_encoding_can_be_given():
    content = f"T,f,Sıcaklığı,Ağ\n{text(long_rows(header=()))}".encode("cp857")
    assert mc.read(named(content), encoding="cp857").channels == ("Sıcaklığı", "Ağ")
    for encoding, message in (("utf-8", "is not in utf-8"), ("runes", "not known")):
        with pytest.raises(mc.DataError, match=message):
            mc.read(named(content), encoding=encoding)


def test_notes_that_repeat_become_one_and_doubts_come_first():
    rows = [NAMES, *sweep(5), ["End of run"]]
    notes = mc.read([named(text(rows, ";"), f"{n // 2}0C_{n % 2 + 1}.txt") for n in range(2, 24)]).notes
    assert sum("End of run" in note for note in notes) == 1 and any("18 more" in note for note in notes)
    assert notes[0].startswith("Pooled") and "semicolons" in "".join(notes[-3:])
