"""The survey, choosing from it, and the rules of evidence and of pooling."""

import pickle

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, X, assert_is_the_sample, long_rows, named, sweep, text, workbook
from tests.io.reading.test_states import NAMES, files


def under(lines, names="run1|run2|run3|run4"):
    """A file for each sweep, with these lines above its table. A line's values are parted by bars."""
    return [
        named(
            text([*([key, values.split("|")[i]] for key, values in lines.items()), NAMES, *sweep(s)]),
            f"{name}.csv",
        )
        for i, (name, s) in enumerate(zip(names.split("|"), STATES, strict=True))
    ]


def two_materials():
    header, *rows = long_rows()
    body = ([name, run, *row] for name in ("PS", "PC") for run in (1, 2) for row in rows)
    return named(text([["Operator:", "NN"], ["Material", "Run", *header], *body]))


def test_the_survey_has_a_row_for_each_sweep_and_a_column_for_each_label():
    table = mc.survey(two_materials())
    assert list(table.sweep) == list(range(1, 17)) and set(table.points) == {len(X)}
    first = table.iloc[0]
    assert (first.file, first.x, first.y) == ("data.csv", "Frequency (Hz)", "G' (Pa), G'' (Pa)")
    assert (first.Operator, first.Material, first.Run, first["Temperature (°C)"]) == ("NN", "PS", 1, -10)
    assert list(mc.survey(two_materials(), where={"Material": "PC", "Run": 1}).sweep) == [9, 10, 11, 12]


def test_every_cell_of_the_survey_can_be_asked_for():
    def source():
        return under(
            {"Angle [°]": "30|50|80|120", "Grade": "X|X|Y|Y", "T": "20|20|20|20"}, "a_1M|b_2M|c_3M|d_4M"
        )

    table = mc.survey(source()).drop(columns=["part", "x", "y", "points"]).dropna(axis=1)
    for name, value in table.iloc[2].items():
        assert list(mc.survey(source(), where={name: value}).sweep) == list(table.sweep[table[name] == value])


def test_where_takes_lists_units_and_any_case():
    assert_is_the_sample(mc.read(two_materials(), where={"material": "pc", "Run": "2"}))
    some = mc.read(two_materials(), where={"Material": "PS", "Temperature": ["278.15 K", 20]})
    assert some.states == (5, 20) and some.specimens_at(5) == (1, 2)
    assert mc.read(two_materials(), where={"sweep": range(1, 4)}).states == STATES[:3]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"Colour": "red"}, "no label 'Colour'.*'Material'"),
        ({"Material": ["PS", "PE"]}, "'PE' as its Material.*PS, PC"),
        ({"sweep": 1, "Run": 2}, "No sweep matches"),
        ("PS", "must be a dict"),
    ],
)
def test_a_bad_where_is_explained(where, message):
    with pytest.raises(mc.DataError, match=message):
        mc.read(two_materials(), where=where)


def test_sweeps_of_another_kind_are_shown_and_can_be_chosen():
    sheets = {
        "Oscillation": long_rows(),
        "Creep": [["T", "Time (s)", "J (1/Pa)"], *(r[:3] for r in long_rows(()))],
    }
    assert list(mc.survey(workbook(sheets)).x) == ["Frequency (Hz)"] * 4 + ["Time (s)"] * 4
    assert mc.read(workbook(sheets), where={"sheet": "Creep"}).channels == ("J",)


def test_a_refusal_shows_what_varies_and_holds_its_remedies():
    with pytest.raises(mc.DataError, match=r"Temperature \(°C\): -10 \| 5.*Material: PS \| PC") as caught:
        mc.read(two_materials())
    assert pickle.loads(pickle.dumps(caught.value)).remedies == [{"where": {"Material": "PS"}}]


def test_the_users_own_state_pools_with_a_warning():
    curves = mc.read(two_materials(), state="Temperature")
    assert len(curves.specimens_at(5)) == 4
    assert curves.notes[0].startswith("Warning") and "Material: PS | PC" in curves.notes[0]
    assert len(mc.read(two_materials(), state=["Material", "Temperature"]).states) == 8


def test_naming_the_specimens_does_not_hide_a_second_factor():
    with pytest.raises(mc.DataError, match="Material: PS"):
        mc.read(two_materials(), specimen="Run")
    frame = mc.read(two_materials(), specimen="Material", where={"Run": 1}).to_frame()
    assert set(frame.specimen) == {"PS", "PC"}


def test_whole_files_are_repeats_only_if_they_cover_the_same_states():
    def pair(states):
        return [named(text(long_rows()), "north.csv"), named(text(long_rows(states=states)), "south.csv")]

    assert any("north.csv, south.csv to be repeats" in note for note in mc.read(pair(STATES)).notes)
    with pytest.raises(mc.DataError, match="specimen='file'"):
        mc.read(pair([20, 40, 60]))
    assert mc.read(pair([40, 60])).states == (*STATES, 60)  # one series, whose only repeat agrees
    assert mc.read(pair([40, 60]), specimen="file").specimens_at(40) == ("north.csv", "south.csv")


@pytest.mark.parametrize("again", ["{}_2", "{} (2)", "{}_b", "{}_repeat", "{}-rep2", "run2_{}"])
def test_a_repeats_name(again):
    names = [f"PS_{state:g}C" for state in STATES]
    curves = mc.read(files("|".join(names)) + files("|".join(map(again.format, names))))
    assert curves.states == STATES and len(curves.specimens_at(5)) == 2


@pytest.mark.parametrize("other", ["PC_{}C", "PS_aged_{}C", "PS_5%_{}C"])
def test_another_materials_name(other):
    names = ["|".join(form.format(f"{state:g}") for state in STATES) for form in ("PS_{}C", other)]
    with pytest.raises(mc.DataError, match="where=") as caught:
        mc.read(files(names[0]) + files(names[1]))
    only = next(remedy for remedy in caught.value.remedies if "where" in remedy)
    assert_is_the_sample(mc.read(files(names[0]) + files(names[1]), **only))


def test_two_materials_at_alternate_states_are_not_joined():
    header = ["Material", *long_rows()[0]]
    rows = [
        [name, *row] for name, own in (("PS", (0, 20, 40)), ("PC", (10, 30))) for row in long_rows((), own)
    ]
    with pytest.raises(mc.DataError, match="Material: PS"):
        mc.read(named(text([header, *rows])))


def test_creep_under_two_loads_is_not_pooled():
    rows = [
        [t, x, y, load * (1 + np.sin(x) / 300)] for load in (10, 50) for t, x, y, _ in long_rows(header=())
    ]
    with pytest.raises(mc.DataError, match=r"where=\{'Stress': 10"):
        mc.read(named(text([["T (°C)", "Time (s)", "Compliance (1/Pa)", "Stress (Pa)"], *rows])))


def test_repeats_that_lie_far_apart_are_pooled_only_on_request():
    header, *rows = long_rows()
    content = text([header, *rows, *([*row[:2], 9 * row[2], row[3]] for row in rows)])
    with pytest.raises(mc.DataError, match="differ by a factor of 9") as caught:
        mc.read(named(content))
    assert_is_the_sample(mc.read(named(content), **caught.value.remedies[0]))
    assert "differ by a factor of 9" in mc.read(named(content), state="Temperature").notes[0]


FILLER = {
    "Operator": "Ann|Bo|Cy|Di",
    "Thickness [mm]": "0.5|0.6|0.8|1.0",
    "Experiment": "E412|E437|E518|E560",
}


@pytest.mark.parametrize(
    ("lines", "names", "states"),
    [
        ({"Temp. [K]": "200|210|220|230"}, "T1|T2|T3|T4", [200, 210, 220, 230]),
        ({"Temp. [K]": "200|210|220|230"}, "T11|T14|T18|T19", [200, 210, 220, 230]),
        ({"Angle [°]": "30|50|80|120", "Temperature": "25.02|24.97|25.11|25"}, "a|b|c|d", [30, 50, 80, 120]),
        ({"Dose": "5 kGy|10 kGy|20 kGy|50 kGy"}, "s17|s23|s31|s44", [5, 10, 20, 50]),
        ({"Field (V)": "1|2|3|4"}, "s17|s23|s31|s44", [1, 2, 3, 4]),
        ({"Stress (Pa)": "1000|500|200|50"}, "ps130|ps145|ps160|ps175", [130, 145, 160, 175]),
        ({"Load (N)": "17.52|13|18.07|19.99"}, "mix_4DEG|mix_22DEG|mix_37DEG|mix_54DEG", [4, 22, 37, 54]),
        ({}, "0.5M_20C|1M_20C|2M_20C|4M_20C", [0.5, 1, 2, 4]),
        ({}, "1M_20C|1M_30C|1M_40C|1M_50C", [20, 30, 40, 50]),
    ],
)
@pytest.mark.parametrize("filler", [{}, FILLER])
def test_the_best_evidence_gives_the_state(lines, names, states, filler):
    assert_is_the_sample(mc.read(under(filler | lines, names)), states)


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        (FILLER, "run1|run2|run3|run4"),
        ({"Thickness [mm]": "0.5|0.6|0.8|1.0"}, "run1|run2|run3|run4"),
        ({"Temperature": "25.02|24.97|25.11|25"}, "T1|T2|T3|T4"),
        ({}, "RUN412|RUN437|RUN518|RUN560"),
        ({}, "x_48213|x_48377|x_49001|x_51234"),
        ({"Temperature (°C)": "20|30|40|50"}, "120C|130C|140C|150C"),
    ],
)
def test_counters_codes_sizes_jitter_and_contradictions_give_no_state(lines, names):
    with pytest.raises(mc.DataError, match="states="):
        mc.read(under(lines, names))


def test_readings_of_one_set_point_are_one_state():
    readings = enumerate((24.9, 25.1, 40.1, 39.9))
    curves = mc.read(
        [named(text([["Temperature (°C)", t], NAMES, *sweep(t)]), f"run{i}.csv") for i, t in readings]
    )
    assert curves.states == (25, 40)
