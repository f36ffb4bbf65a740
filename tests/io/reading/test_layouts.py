"""The same four sweeps in the layouts of spreadsheets and instruments."""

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
    side_by_side,
    sweep,
    text,
    workbook,
)

NAMES = ["f (Hz)", "G' (Pa)", "G'' (Pa)"]
WIDE, SHARED = side_by_side(), side_by_side(shared_x=True)
BY_CHANNEL = [[row[0], *row[1::2], *row[2::2]] for row in SHARED]
MATRIX = [[row[0], *row[1::2]] for row in SHARED]


def each(*cells):
    return [cell.format(f"{state:g}") for state in STATES for cell in cells]


def stacked(*above, row=lambda state, index, values: values):
    return [
        line
        for state in STATES
        for line in (
            *([cell.format(f"{state:g}") for cell in cells] for cells in above),
            *(row(state, index, values) for index, values in enumerate(sweep(state))),
        )
    ]


def measured(state, index):
    return round(state + 0.3 * np.sin(3 * index + state), 2)


SHEETS = {
    "titles over groups": [each("{} °C", "", ""), NAMES * 4, *WIDE],
    "titles in the middle": [each("", "T = {}", ""), NAMES * 4, *WIDE],
    "titles in two cells": [each("T =", "{}", "°C"), NAMES * 4, *WIDE],
    "bare numbers over groups": [["Batch 7"], each("{}", "", ""), NAMES * 4, *WIDE],
    "repeated numbers over groups": [each("{}", "{}", "{}"), NAMES * 4, *WIDE],
    "titles under the names": [NAMES * 4, each("{}", "", ""), *WIDE],
    "Origin's three header rows": [
        ["f", "G'", "G''"] * 4,
        ["Hz", "Pa", "Pa"] * 4,
        each("", "{}C", "{}C"),
        *WIDE,
    ],
    "titles without names": [each("{}", "", ""), *WIDE],
    "spacer columns": [
        each("{}C", "", "", ""),
        [*NAMES, ""] * 4,
        *([cell for i in range(0, 12, 3) for cell in (*row[i : i + 3], "")] for row in WIDE),
    ],
    "a temperature in each group": [
        ["T", *NAMES] * 4,
        *([cell for state in STATES for cell in (state, *sweep(state)[i])] for i in range(len(X))),
    ],
    "state after the name": [each("f_{}C", "Gp_{}C", "Gpp_{}C"), *WIDE],
    "state before the name": [each("{} °C f", "{} °C G'", "{} °C G''"), *WIDE],
    "state in brackets": [["f", *each("G' ({} °C) [Pa]", "G'' ({} °C) [Pa]")], *SHARED],
    "state after at": [["f", *each("Storage modulus at {}°C", "Loss modulus at {}°C")], *SHARED],
    "state after T=": [["f", *each("G' T={}", "G'' T={}")], *SHARED],
    "state against the name": [["f", *each("Gp{}", "Gpp{}")], *SHARED],
    "state after a hyphen": [["f", *each("G'-T{}", "G''-T{}")], *SHARED],
    "no names and a drifting state": stacked(row=lambda s, i, v: [s + (i - 3) / 50, *v]),
    "names in another language": [
        ["Varasto (Pa)", "Häviö (Pa)", "Lämpö (°C)", "Taajuus (Hz)"],
        *stacked(row=lambda s, i, v: [*v[1:], s + (i - 3) / 50, v[0]]),
    ],
    "PerkinElmer": [
        ["Temperature (°C)", "Frequency (Hz)", "Modulus (Pa)", "Loss Modulus (Pa)"],
        *long_rows(header=()),
    ],
    "unknown names": [each("u {}C", "v {}C", "z {}C"), *WIDE],
    "shared x": [["Temperature (°C)", *each("{}", "")], [NAMES[0], *NAMES[1:] * 4], *SHARED],
    "channel by channel": [["f", *each("G'_{}"), *each("G''_{}")], *BY_CHANNEL],
    "channels merged over states": [
        ["", "G'", "", "", "", "G''"],
        ["f", *each("{}"), *each("{}")],
        *BY_CHANNEL,
    ],
    "titled blocks": stacked([], ["T = {} °C"], NAMES),
    "titles under each header": stacked(NAMES, ["{} °C"]),
    "one header for all blocks": [NAMES, *stacked(["{} °C"])],
    "blocks under bare numbers": stacked(["{}"], NAMES),
    "one header and bare numbers": [NAMES, *stacked(["{}"])],
    "blocks without names": stacked(["# T={}"]),
    "key and value": stacked(["Operator", "NN"], ["Temperature", "{}", "°C"], ["Gap", "1", "mm"], NAMES),
    "key and value without names": stacked(["Temperature:", "{}"]),
    "rows are variables": [
        line
        for s in STATES
        for line in ([f"{s} °C"], *([n, *v] for n, v in zip(NAMES, (X, *moduli(s)), strict=True)))
    ],
    "isochrones": [
        ["Temp./°C", *(f"{name}({x} Hz)/MPa" for name in ("E'", 'E"') for x in X)],
        *([state, *moduli(state)[0], *moduli(state)[1]] for state in STATES),
    ],
    "TRIOS": [
        ["Filename", "run 3"],
        *stacked(
            ["[step]"],
            ["Frequency sweep - 1 ({} °C)"],
            ["Storage modulus", "Loss modulus", "Step time", "Temperature", "Frequency"],
            ["Pa", "Pa", "s", "°C", "Hz"],
            row=lambda s, i, v: [v[1], v[2], 9.5 * i + 3, measured(s, i), v[0]],
        ),
    ],
    "Novocontrol": stacked(
        ["Sample 4, 12.03.2024, 10:15"],
        ["Fixed value(s) :  Temp. [°C]={}  AC Volt  [Vrms]=1.0000e+00"],
        [" Freq. [Hz]", " Eps'", " Eps''", " Modulus'", " Sig' [S/cm]"],
        row=lambda s, i, v: [*v, 1 / v[1], v[0] * v[2]],
    ),
    "pyvisco": [
        ["f", "E_stor", "E_loss", "T", "Set"],
        ["Hz", "MPa", "MPa", "C", "-"],
        *stacked(row=lambda s, i, v: [*v, s, STATES.index(s)]),
    ],
    "Kinexus": [
        [
            *("Sample Description", "Time (action)(s)", "Temperature(°C)", "Frequency(Hz)"),
            *("Shear modulus (complex component)(Pa)", "Shear modulus (elastic component)(Pa)"),
            *("Shear modulus (viscous component)(Pa)", "Phase angle(°)"),
        ],
        *stacked(row=lambda s, i, v: ["Binder", 7 * i + 1, s, v[0], np.hypot(*v[1:]), *v[1:], 45 - i]),
    ],
    "RheoWin": [
        ["", "t in s", "t_seg in s", "f in Hz", "G' in Pa", 'G" in Pa', "|η*| in Pas", "T in °C"],
        *stacked(
            row=lambda s, i, v: [f"{STATES.index(s) + 1}|{i + 1}", 900 + s * 9 + i, i, *v, v[1] / v[0], s]
        ),
    ],
    "German RheoCompass": stacked(
        ["Versuch:", "Probe {}°C"],
        ["Abschnittsdaten:", "Punkt Nr.", "Frequenz", "Speichermodul", "Verlustmodul"],
        ["", "", "[Hz]", "[Pa]", "[Pa]"],
        row=lambda s, i, v: ["", i + 1, *v],
    ),
}


@pytest.mark.parametrize("delimiter", [",", "\t"])
@pytest.mark.parametrize("layout", SHEETS)
def test_layout(layout, delimiter):
    assert_is_the_sample(mc.read(named(text(SHEETS[layout], delimiter))))


@pytest.mark.parametrize(
    "header",
    [
        [["f", *each("{}")]],
        [["", *each("{}")]],
        [["Frequency (Hz)", *each("{} °C")]],
        [["f", *each("T={}")]],
        [["f", *each("T{}")]],
        [["", "Temperature (°C)"], ["f", *each("{}")]],
        [["f", *each("{}")], ["Hz", *each("Pa")]],
        [["", *each("{}")], ["f", *each("G'")]],
        [["f", *each("G'")], ["", *each("{}")]],
    ],
)
def test_matrix(header):
    assert_is_the_sample(mc.read(named(text(header + MATRIX))), channels=1)


def test_matrix_with_a_row_for_each_state():
    rows = [["Temperature", *X], *([state, *moduli(state)[0]] for state in STATES)]
    assert_is_the_sample(mc.read(named(text(rows))), channels=1)


def test_a_channel_that_some_states_lack_is_noted():
    curves = mc.read(named(text([each("{}", "", ""), NAMES * 4, *(row[:-1] for row in WIDE)])))
    assert "Found no G'' at 40.0." in curves.notes


def test_many_short_blocks():
    assert len(mc.read(named("".join(f"T={i}\nf,G'\n1,2\n2,3\n3,4\n" for i in range(450)))).states) == 450


def test_a_matrix_for_each_channel():
    header, loss = ["f", *STATES], [[row[0], *row[2::2]] for row in SHARED]
    curves = mc.read(workbook({"G'": [header, *MATRIX], "G''": [header, *loss]}))
    assert_is_the_sample(curves)
    assert curves.channels == ("G'", "G''")


@pytest.mark.parametrize(
    "rows",
    [
        WIDE,
        MATRIX,
        [["f", *"ABHK"], *MATRIX],
        [["x", "y"] * 4, *([v for i, v in enumerate(r) if i % 3 < 2] for r in WIDE)],
    ],
)
def test_columns_without_states_need_them(rows):
    with pytest.raises(mc.DataError, match="states="):
        mc.read(named(text(rows)))
    assert_is_the_sample(mc.read(named(text(rows)), states=STATES), channels=2 if rows is WIDE else 1)


def test_ragged_groups_keep_their_own_lengths():
    rows = [list(row) for row in WIDE]
    rows[-1][:3] = rows[-2][:3] = rows[-1][6:9] = [""] * 3
    frame = mc.read(named(text([each("{}", "", ""), NAMES * 4, *rows]))).to_frame()
    assert list(frame.groupby("state").size()) == [10, 14, 12, 14]
    assert frame.used.all()


def test_a_sheet_for_each_state_among_other_sheets():
    sheets = {
        "Details": [["Operator", "NN"]],
        "Amplitude sweep": [["Strain (%)", *NAMES], *([10.0**i, 1, 90 - i, 20] for i in range(-2, 3))],
        **{f"{state:g} C": [NAMES, *sweep(state)] for state in STATES},
        "Master curve 20 C": [NAMES, *sweep(20), *sweep(40)],
        "Shift factors": [["T", "aT"], *([state, 10 ** (-state / 30)] for state in STATES)],
    }
    curves = mc.read(workbook(sheets))
    assert_is_the_sample(curves)
    assert sum("Passed over a table" in note for note in curves.notes) == 3
    assert mc.read(workbook(sheets), sheet=["5 C", 4]).states == (5, 20)


def test_ta_q800():
    signals = [
        "Time (min)",
        "Temperature (°C)",
        "Storage Modulus (MPa)",
        "Loss Modulus (MPa)",
        "Frequency (Hz)",
    ]
    rows = [
        ["CLOSED"],
        ["Size", 17.5, 12.8, 3.1, "mm"],
        ["Nsig", 5],
        *([f"Sig{number}", signal] for number, signal in enumerate(signals, 1)),
        ["OrgMethod", "1: Equilibrate at -10.00 °C"],
        ["StartOfData"],
        [-3.0, 1.0, 1.0, 1.0, 1.0],
        *stacked(row=lambda s, i, v: [20 + s + i / 10, measured(s, i), *v[1:], v[0]]),
    ]
    assert_is_the_sample(mc.read(named(text(rows, "\t").encode("utf-16"), "dma.txt")), tolerance=0.3)


def test_reptate_without_names():
    files = [named(f"Mw=95;T={s};\n" + text(sweep(s), " "), f"PI_{i}.osc") for i, s in enumerate(STATES)]
    curves = mc.read(files)
    assert_is_the_sample(curves)
    assert (curves.channels, curves.x_kind) == (("G'", "G''"), "frequency")


def test_folder_with_companions(tmp_path):
    for state in STATES:
        (tmp_path / f"T{state:g}.csv").write_text(text([NAMES, *sweep(state)]))
    (tmp_path / "shifts.csv").write_text(text([["T", "log_aT"], *([s, -s / 30] for s in STATES)]))
    (tmp_path / "master_20C.csv").write_text(text([NAMES, *sweep(20)]))
    (tmp_path / "README.txt").write_text("Measured in March.")
    (tmp_path / "run.tri").write_bytes(bytes(range(256)))
    (tmp_path / "meta.json").write_text("{}")
    curves = mc.read(tmp_path)
    assert_is_the_sample(curves)
    for name in ("shifts.csv", "master_20C.csv", "README.txt", "run.tri", "meta.json"):
        assert any(name in note and "Passed over" in note for note in curves.notes)
    with pytest.raises(mc.DataError, match=r"shifts\.csv"):
        mc.read([tmp_path / "T5.csv", tmp_path / "T20.csv", tmp_path / "shifts.csv"])


@pytest.mark.parametrize("index", [False, True])
def test_to_frame_reads_back(index):
    curves = mc.read(named(text(long_rows()))).exclude(5, (1, 10), "G'")
    again = mc.read(named(curves.to_frame().to_csv(index=index)))
    assert again.to_frame().equals(curves.to_frame())
