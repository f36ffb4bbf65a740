"""Whatever a file holds, the reader gives Curves or a DataError."""

import io
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcwidgets as mc
from mcwidgets.io.reading.limits import MAX_BYTES
from tests.io.reading.samples import long_rows, named, text, workbook
from tests.io.reading.test_layouts import SHEETS
from tests.io.reading.test_saved_forms import CLEAN, FORMS

TEXTS = [
    form.encode() if isinstance(form, str) else form
    for form in (*FORMS.values(), *map(text, SHEETS.values()))
]
WORKBOOK = workbook({"A": long_rows()}).getvalue()
CELLS = st.sampled_from(
    ["", "0", "1", "2", "-1.5", "1e308", "1e-320", "1,5", "nan", "inf", "T", "t", "f", "G'", "x", "y",
     "channel", "used", "log f", "Hz", "(Pa)", "25 °C", "T=", "a:", '"', "#", "1 Hz", "state",
     "Time", "Strain", " ", "celsius", "Hours", "5 Hz", "Sample", "Rep 1", "PS", "file", "sweep"]
)  # fmt: skip


def curves_or_data_error(content, **arguments):
    try:
        mc.survey(named(content), **arguments)
        curves = mc.read(named(content), **arguments)
    except mc.DataError as error:
        assert "\n" not in str(error)
    else:
        assert len(curves.to_frame()) > 0 and curves.notes


@settings(max_examples=300)
@given(st.sampled_from([*TEXTS, WORKBOOK]), st.data())
def test_mangled_bytes(content, data):
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(content)))
        cut = data.draw(st.sampled_from([0, 1, 5, 60, 10**6]))
        content = (
            content[:start]
            + data.draw(st.binary(max_size=4) | CELLS.map(str.encode))
            + content[start + cut :]
        )
    curves_or_data_error(content)


@settings(max_examples=300)
@given(st.sampled_from([long_rows(), *SHEETS.values()]), st.sampled_from(",;\t "), st.data())
def test_mangled_cells(rows, delimiter, data):
    rows = [list(row) or [""] for row in rows]
    for _ in range(data.draw(st.integers(1, 8))):
        row = rows[data.draw(st.integers(0, 3) | st.integers(0, 99)) % len(rows)]
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(CELLS)
    arguments = st.sampled_from([{}, {}, {"state": 0}, {"x": 0, "y": 1}, {"states": [1, 2, 3, 4]}])
    curves_or_data_error(text(rows, delimiter), **data.draw(arguments))


@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, max_size=6), max_size=10), st.sampled_from(",;\t "))
def test_random_grids(rows, delimiter):
    curves_or_data_error(text(rows, delimiter))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"T,f,G'\n", "no table of numbers"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (WORKBOOK[:900], "not a workbook that can be opened"),
    ],
    ids=["empty", "header only", "binary", "cut workbook"],
)
def test_unreadable_files_are_named(content, message):
    with pytest.raises(mc.DataError, match=rf"(?=.*data\.csv).*{message}"):
        mc.read(named(content))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("no such file.csv", "Check the path"),
        ([], "no files"),
        (7, "Give a path"),
        (pd.DataFrame({"a": [1]}), "from_frame"),
        (CLEAN, "StringIO"),
    ],
)
def test_bad_sources(source, message):
    with pytest.raises(mc.DataError, match=message):
        mc.read(source)


@pytest.mark.parametrize(
    "arguments",
    [
        {"sheet": "A"},
        {"states": 5},
        {"states": "1,2"},
        {"states": [[1]] * 4},
        {"from_log10": ["z"]},
        {"decimal": ";"},
        {"x": 1, "y": 1},
    ],
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(mc.DataError, match=next(iter(arguments))):
        mc.read(named(CLEAN), **arguments)


def test_too_many_bytes(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(mc.DataError, match=r"big\.csv.*100 MB"):
        mc.read(tmp_path)


def test_workbook_that_unpacks_too_large():
    content = io.BytesIO(WORKBOOK)
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(MAX_BYTES))
    with pytest.raises(mc.DataError, match=r"unpacked.*100 MB"):
        mc.read(named(content.getvalue()))


def test_workbook_with_a_stray_far_cell():
    with pytest.raises(mc.DataError, match="million cells"):
        mc.read(workbook({"A": [*long_rows(), *[[]] * 3000, {"XFD": 1}]}))


def test_too_many_points():
    with pytest.raises(mc.DataError, match="2 million"):
        mc.read(named("t,J\n" + "1,2\n" * 2_000_001))


def test_too_many_lines_in_all_files_are_refused_unparsed():
    with pytest.raises(mc.DataError, match="2 million"):
        mc.read([named(b"1\r" * 1_000_001) for _ in range(2)])  # parsed, they would hold no table


def test_arguments_of_the_wrong_sort():
    with pytest.raises(mc.DataError, match="path is empty"):
        mc.read("")
    with pytest.raises(mc.DataError, match="from_log10 names 'True'"):
        mc.read(named(text(long_rows())), from_log10=True)


def test_too_many_curves():
    assert len(mc.read(named(text(long_rows(states=range(-250, 250))))).states) == 500
    with pytest.raises(mc.DataError, match=r"501 curves.*500"):
        mc.read(named(text(long_rows(states=range(-250, 251)))))
