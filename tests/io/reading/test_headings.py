"""Headings with commas, over two rows, in other languages and with scaled units."""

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


@pytest.mark.parametrize(
    "header",
    [
        "Temperature, °C,Frequency,G',G''",
        "Temperature, °C,Frequency, Hz,G', Pa,G'', Pa",
        "Temperature, °C, Frequency, Hz, G', Pa, G'', Pa",
        "T,°C,f,Hz,G',Pa,G'',Pa",
        "Temperature (set, °C),f,G',G''",
        "Temperature, set point,f,G', mean,G'', mean\n°C,Hz,Pa,Pa",
        "Temperature, °C,f,G',G'',Comment",
    ],
)
def test_unquoted_commas_in_headings(header):
    curves = mc.read(named(f"{header}\n{text(long_rows(header=()))}"))
    assert_is_the_sample(curves)
    assert any("commas in the headings" in note for note in curves.notes)


def test_a_column_named_like_a_unit_stays_a_column():
    rows = [["T", "C", "f", "G'", "G''"], *([25, *row] for row in long_rows(header=()))]
    assert_is_the_sample(mc.read(named(text(rows))))


def test_a_setting_and_its_unit_stay_apart():
    rows = [row for state in STATES for row in (["Temperature", state, "°C", "dry"], *sweep(state))]
    assert_is_the_sample(mc.read(named(text([["f", "G'", "G''"], *rows]))))


def test_a_name_over_no_column_is_noted():
    curves = mc.read(named(text(long_rows(("T", "f", "G'", "G''", "tan δ")))))
    assert_is_the_sample(curves)
    assert any("nothing under tan δ" in note for note in curves.notes)


def test_an_unquoted_comma_in_every_row_is_refused():
    rows = [["Sample", "T", "f", "G'", "G''"], *(["PS, batch B", *row] for row in long_rows(header=()))]
    with pytest.raises(mc.DataError, match="more cells than"):
        mc.read(named(text(rows)))


def test_names_whose_second_row_is_a_name_too():
    header = [["", "Angular", "Storage", "Loss"], ["Temperature", "frequency", "modulus", "modulus"]]
    curves = mc.read(named(text(header + long_rows(header=()), "\t")))
    assert_is_the_sample(curves)
    assert curves.x_quantity.name == "Angular frequency"


@pytest.mark.parametrize(
    "names",
    [
        "Temperatura|Frequenza angolare|Modulo viscoso|Modulo elastico|Viscosità complessa",
        "Temperatura|Frecuencia|Módulo de pérdidas G''|Módulo de almacenamiento G'|Viscosidad compleja",
        "Temperatura|Częstość kątowa|Moduł stratności|Moduł zachowawczy|Lepkość zespolona",
        "Температура, °C|Частота, Гц|Модуль потерь, Па|Модуль накопления, Па|Комплексная вязкость",
        "温度|角频率|损耗模量|储能模量|复数黏度",
        "温度|角周波数|損失弾性率|貯蔵弾性率|複素粘度",
    ],
)
def test_other_languages(names):
    rows = ([state, x, loss, storage, storage / x] for state, x, storage, loss in long_rows(header=()))
    curves = mc.read(named(text([names.split("|"), *rows], ";")))
    assert_is_the_sample(curves)
    assert curves.x_kind == "frequency"


@pytest.mark.parametrize(("unit", "factor"), [("10^3 Pa", 1e3), ("×10⁵ Pa", 1e5), ("x10^-2 kPa", 10)])
def test_units_with_a_power_of_ten(unit, factor):
    def file(state, unit, factor):
        rows = ([x, storage / factor] for x, storage, _ in sweep(state))
        return named(text([["f (Hz)", f"G' ({unit})"], *rows]), f"T{state}.csv")

    files = [file(state, *((unit, factor) if state > 10 else ("Pa", 1))) for state in STATES]
    assert_is_the_sample(mc.read(files), channels=1)


def test_strain_as_a_fraction_beside_strain_in_percent():
    def file(state, unit, factor):
        rows = ([x, strain / factor] for x, strain, _ in sweep(state))
        return named(text([["t (s)", f"Strain [{unit}]"], *rows]), f"T{state}.csv")

    files = [file(state, *(("1", 100) if state > 10 else ("%", 1))) for state in STATES]
    assert_is_the_sample(mc.read(files), channels=1)


@pytest.mark.parametrize("corner", ["T (°C) \\ f (Hz)", "T (°C)/t (s)", "Temp\\Freq", "f (Hz) / T (°C)"])
def test_a_corner_names_rows_and_columns(corner):
    rows = [[corner, *X], *([state, *moduli(state)[0]] for state in STATES)]
    rows = zip(*rows, strict=True) if corner.startswith("f") else rows
    assert_is_the_sample(mc.read(named(text(rows))), channels=1)


@pytest.mark.parametrize("stacked", [False, True])
def test_a_matrix_for_each_channel(stacked):
    sheets = {
        name: [
            ["f (Hz)", *(f"{state} °C" for state in STATES)],
            *np.column_stack([X, *(moduli(state)[index] for state in STATES)]).tolist(),
        ]
        for index, name in enumerate(("Storage modulus", "Loss modulus"))
    }
    rows = [row for name, own in sheets.items() for row in ([name], *own)]
    assert_is_the_sample(mc.read(named(text(rows)) if stacked else workbook(sheets)))
