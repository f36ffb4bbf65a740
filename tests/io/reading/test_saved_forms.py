"""One table, as people and their programs save it: each form gives the clean file's result."""

import io
import re

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, assert_is_the_sample, long_rows, named, text, workbook

ROWS = long_rows()
CLEAN = text(ROWS)
BODY = text(ROWS[1:])


def fixed_width(rows, align=">"):
    return "".join("".join(f"{cell!s:{align}20}" for cell in row) + "\n" for row in rows)


def grouped(rows):
    return [rows[0]] + [[f"{cell:,}" for cell in row] for row in rows[1:]]


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "mac-roman", "cp850", "cp932")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": text(ROWS, "\t"),
    "bars": text(ROWS, "|"),
    "semicolons": text(ROWS, ";"),
    "padded": text(ROWS, " , "),
    "spaces": text(ROWS, " "),
    "right-aligned": fixed_width(ROWS),
    "left-aligned": fixed_width(ROWS, "<"),
    "semicolons and decimal commas": text(ROWS, ";").replace(".", ","),
    "tabs and decimal commas": text(ROWS, "\t").replace(".", ","),
    "spaces and decimal commas": fixed_width(ROWS).replace(".", ","),
    "quoted": text([[f'"{cell}"' for cell in row] for row in ROWS]),
    "quoted decimal commas": text([[f'"{cell}"' for cell in row] for row in ROWS]).replace(".", ","),
    "thousands": text(grouped(ROWS), "\t"),
    "German thousands": text(grouped(ROWS), ";").translate(str.maketrans(".,", ",.")),
    "French thousands": text(grouped(ROWS), ";").translate(str.maketrans(".,", ",\u202f")),
    "Fortran exponents": text(ROWS[:1] + [[f"{v:.10E}".replace("E", "D") for v in row] for row in ROWS[1:]]),
    "Unicode minus": CLEAN.replace("-", "−"),
    "primes": CLEAN.replace("''", "″").replace("'", "′"),
    "curly quotes": CLEAN.replace("''", "”").replace("'", "’"),
    "double quote": CLEAN.replace("''", '"'),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "title rows": "Sweeps of batch 17, 12 March 2024\nOperator:,A. N. Other\n\n" + CLEAN,
    "padded title": "Results,,,\n,,,\n" + CLEAN,
    "comments": "# exported 2024-03-12\n# " + CLEAN,
    "sep line": "sep=;\n" + text(ROWS, ";"),
    "unit row": "Temperature,Frequency,G',G''\n°C,Hz,Pa,Pa\n" + BODY,
    "bracketed unit row": "T,f,G',G''\n[°C],[Hz],[Pa],[Pa]\n" + BODY,
    "names on two rows": "Temperature,Frequency,Storage,Loss\n,,modulus,modulus\n°C,Hz,Pa,Pa\n" + BODY,
    "wrapped names": '"T\n(°C)","f\n(Hz)","G\'\n(Pa)","G\'\'\n(Pa)"\n' + BODY,
    "slashed units": "T/°C,f/Hz,G'/Pa,G''/Pa\n" + BODY,
    "units after in": "T in °C,f in Hz,G' in Pa,G'' in Pa\n" + BODY,
    "snake case": "temp_c,freq_hz,g_prime_pa,g_double_prime_pa\n" + BODY,
    "footer": CLEAN + "\nEnd of data\nExported 28 rows on 12.03.2024\n",
    "summary rows": CLEAN + "Mean,12.5,1000,2000\nMax,100,3000,4000\n",
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "empty columns": text([["", row[0], "", *row[1:], ""] for row in ROWS]),
    "repeated header": text(row for state in STATES for row in long_rows(states=[state])),
    "interruption": text([*ROWS[:4], ["paused"], *ROWS[4:]]),
    "pandas index": text([[i - 1 if i else "", *row] for i, row in enumerate(ROWS)]),
    "R row names": text(ROWS[:1] + [[f'"{i}"', *row] for i, row in enumerate(ROWS[1:], 1)]),
    "reordered columns": text([row[::-1] for row in ROWS]),
    "state written once": text(
        [["" if i and i % 7 != 1 else row[0], *row[1:]] for i, row in enumerate(ROWS)]
    ),
    "state with its unit": text(ROWS[:1] + [[f"{row[0]} °C", *row[1:]] for row in ROWS[1:]]),
    "units in the cells": text(ROWS[:1] + [[row[0], f"{row[1]} Hz", *row[2:]] for row in ROWS[1:]]),
    "negatives in brackets": CLEAN.replace("-10.0", "(10.0)"),
    "full-width digits": CLEAN.replace("40", "４０"),
    "total row": text(
        [["Sample", *ROWS[0]], *(["A", *row] for row in ROWS[1:]), ["Total", 385, 99, 9e6, 8e6]]
    ),
    "sorted by x": text(ROWS[:1] + sorted(ROWS[1:], key=lambda row: row[1])),
    "shuffled": text(ROWS[:1] + np.random.default_rng(0).permutation(ROWS[1:]).tolist()),
    "status column": text([[*row, f"ok{i % 3}" if i else "Status"] for i, row in enumerate(ROWS)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(form):
    curves = mc.read(named(FORMS[form]))
    assert_is_the_sample(curves)
    assert (curves.state_quantity.unit, curves.x_quantity.unit, curves.x_kind) == ("°C", "Hz", "frequency")
    assert [quantity.unit for quantity in curves.y_quantities] == ["Pa", "Pa"]


@pytest.mark.parametrize("delimiter", [",", "\t", " ", ";"])
def test_no_header(delimiter):
    curves = mc.read(named(text(ROWS[1:], delimiter)))
    assert_is_the_sample(curves)
    assert any("no column names" in note for note in curves.notes)


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [[], ["", "Title"], *([None, *row] for row in ROWS)],
        [[str(cell).replace(".", ",") for cell in row] for row in ROWS],
        [[line] for line in CLEAN.splitlines()],
    ],
    ids=["plain", "offset", "numbers as text", "pasted into one column"],
)
def test_workbook_forms(rows):
    assert_is_the_sample(mc.read(workbook({"Sheet1": rows, "Notes": [["nothing here"]]})))


def test_sources(tmp_path):
    path = tmp_path / "text in disguise.xls"
    path.write_text(CLEAN, encoding="utf-8")
    with path.open("rb") as binary:
        for source in (path, str(path), [path], tmp_path, tmp_path / "*.xls", binary, io.StringIO(CLEAN)):
            assert_is_the_sample(mc.read(source))


@pytest.mark.parametrize("write", [text, fixed_width, lambda rows: text(rows, " ")])
@pytest.mark.parametrize("gap", ["", "NaN", "---", "#DIV/0!", "overload"])
def test_a_missing_cell_moves_no_other(write, gap):
    rows = long_rows()
    loss, rows[3][2] = rows[3][3], gap
    curves = mc.read(named(write(rows)))
    frame = curves.to_frame()
    assert list(frame.used).count(False) == 1
    at = frame[(frame.state == STATES[0]) & (frame.x == rows[3][1])]
    np.testing.assert_array_equal(at.y, [np.nan, loss])
    assert any(re.search("1 point.*missing", note) for note in curves.notes)


def test_comma_that_could_be_either_is_not_guessed():
    content = "t\tJ\n1\t1,250\n2\t2,500\n3\t3,750\n"
    with pytest.raises(mc.DataError, match="decimal="):
        mc.read(named(content))
    assert list(mc.read(named(content), decimal=",").y) == [1.25, 2.5, 3.75]
    assert list(mc.read(named(content), decimal=".").y) == [1250, 2500, 3750]


@pytest.mark.parametrize("content", [CLEAN.replace(".", ","), text(grouped(ROWS))])
def test_unquoted_commas_in_numbers_are_refused(content):
    with pytest.raises(mc.DataError, match="more cells"):
        mc.read(named(content))


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_file_opened_in_the_wrong_encoding(tmp_path, encoding):
    (tmp_path / "data.csv").write_text(text(long_rows()), encoding=encoding)
    with (tmp_path / "data.csv").open(encoding="utf-8") as file:
        assert_is_the_sample(mc.read(file))


def test_a_buffer_that_was_just_written():
    buffer = io.StringIO()
    buffer.write(text(long_rows()))
    assert_is_the_sample(mc.read(buffer))
