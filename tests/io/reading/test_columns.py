"""Which columns are read, and in which units."""

import numpy as np
import pytest

import mcwidgets as mc
from tests.io.reading.samples import STATES, X, assert_is_the_sample, long_rows, moduli, named, sweep, text

CONSTANT = np.ones(len(X))


def table(name="data.csv", **columns):
    return named(text([list(columns), *zip(*columns.values(), strict=True)]), name)


@pytest.mark.parametrize(
    ("columns", "x", "channels"),
    [
        ({"t": X, "f": X, "F (N)": X, "E*": X, "E''": X, "E'": X, "tan δ": X}, "f", ("E'", "E''")),
        ({"Frequency": X, "Angular frequency": X, "J'": X, "J''": X}, "Angular frequency", ("J'", "J''")),
        ({"Freq.": X, "M'": X, "M''": X, "ε′": X, "ε″": X}, "Freq.", ("ε′", "ε″")),
        ({"omega": X, "G'": X, "G' std": X, "G''": X, "G'' std": X}, "omega", ("G'", "G''")),
        (
            {"Time": X, "Shear rate": X, "Stress": X, "Viscosity": X, "Compliance": X},
            "Shear rate",
            ("Viscosity",),
        ),
        (
            {"Time": X, "Shear rate": X, "Stress": CONSTANT, "Viscosity": X, "Compliance": X},
            "Time",
            ("Compliance",),
        ),
        (
            {"Time": X + 9, "Step time": X, "Strain": CONSTANT, "Compliance": X, "Modulus": X},
            "Step time",
            ("Modulus",),
        ),
        ({"Time": X, "Frequency": CONSTANT, "G'": X, "G''": X}, "Time", ("G'", "G''")),
        ({"T": X, "G(t)": X}, "T", ("G(t)",)),
        ({"No.": np.arange(7), "voltage": X, "current": X}, "voltage", ("current",)),
    ],
)
def test_usual_columns_are_chosen(columns, x, channels):
    curves = mc.read(table(**columns))
    assert (curves.x_quantity.name, curves.channels) == (x, channels)


@pytest.mark.parametrize(
    "names",
    [
        ("time", "position", "concentration"),
        ("a", "b", "c"),
        ("Stress", "Time", "Strain"),
        ("Strain", "Time", "Stress"),
        ("Rate", "Strain", "Stress"),
        ("Time", "Frequency", "G'"),
    ],
)
def test_the_column_that_goes_in_steps_is_the_state(names):
    curves = mc.read(named(text(row[:3] for row in long_rows(header=names))))
    assert_is_the_sample(curves, channels=1)
    assert (curves.state_quantity.name, curves.x_quantity.name, *curves.channels) == names


def test_unknown_columns_are_listed_not_guessed():
    columns = {"u": X, "v": 2 * X, "q": 3 * X, "z": 4 * X}
    with pytest.raises(mc.DataError, match=r"y= from: 'u', 'v', 'q', 'z'"):
        mc.read(table(**columns))
    assert list(mc.read(table(**columns), x="V", y=3).y) == list(4 * X)


def test_arguments_override_the_guesses():
    content = text(long_rows())
    assert mc.read(named(content), y="loss modulus").channels == ("G''",)
    assert mc.read(named(content), x="G' (Pa)", y=["G''"], state="Temperature").x_quantity.name == "G'"
    assert mc.read(named(content), state="Frequency", x="Temperature").states == tuple(X)
    for argument in ("x", "y", "state"):
        with pytest.raises(mc.DataError, match=rf"data\.csv has no column 'nope'.*{argument}=.*Frequency"):
            mc.read(named(content), **{argument: "nope"})


def test_a_temperature_ramp_is_not_taken_for_a_sweep():
    steps = np.arange(30.0)
    with pytest.raises(mc.DataError, match="temperature ramp"):
        mc.read(table(Time=steps, Temperature=3 * steps, Frequency=np.ones(30), **{"E'": 99 - steps}))


def test_units_are_converted_where_files_disagree():
    headers = [
        ("T (°C)", "f (Hz)", "G' (Pa)", "G'' (Pa)"),
        ("T (K)", "ω (rad/s)", "Storage modulus (MPa)", "Loss modulus (kPa)"),
        ("Temp [°F]", "Freq [kHz]", "G' [dyn/cm²]", "G'' [mPa]"),
        ("t_c", "omega", "gp_mpa", "gpp_gpa"),
    ]
    factors = [(1, 1, 1), (2 * np.pi, 1e-6, 1e-3), (1e-3, 10, 1e3), (2 * np.pi, 1e-6, 1e-9)]
    temperatures = [STATES[0], STATES[1] + 273.15, STATES[2] * 1.8 + 32, STATES[3]]
    files = [
        named(text([header, *([temperature, *np.multiply(row, factor)] for row in sweep(state))]), f"{i}.csv")
        for i, (header, factor, temperature, state) in enumerate(
            zip(headers, factors, temperatures, STATES, strict=True)
        )
    ]
    curves = mc.read(files)
    assert_is_the_sample(curves)
    assert any("from MPa to Pa" in note for note in curves.notes)


@pytest.mark.parametrize("other", ["G' (furlongs)", "E' (Pa)", "Viscosity (Pa s)"])
def test_what_cannot_be_converted_is_refused(other):
    with pytest.raises(mc.DataError, match=r"30C\.csv.*separately"):
        mc.read([table("20C.csv", f=X, **{"G' (Pa)": X}), table("30C.csv", f=X, **{other: X})])


def test_logarithms():
    rows = [[s, *np.log10(row)] for s in STATES for row in zip(X, moduli(s)[0], strict=True)]
    plain = text([["T", "f", "G'"], *rows])
    assert_is_the_sample(mc.read(named(plain), from_log10=("x", "y")), channels=1)
    assert_is_the_sample(mc.read(named(plain), from_log10=np.array(["x", "y"])), channels=1)
    assert any("from_log10" in note for note in mc.read(named(plain)).notes)
    for header in (["T", "log f", "log10(G'/Pa)"], ["T", "lg(f) [Hz]", "logG'"]):
        assert_is_the_sample(mc.read(named(text([header, *rows]))), channels=1)
        assert_is_the_sample(mc.read(named(text([header, *rows])), from_log10=("x", "y")), channels=1)


@pytest.mark.parametrize("layout", ["one table", "blocks", "titles only"])
def test_recovery_after_creep_is_set_aside(layout):
    def file(state):
        names = ["Time (s)", "Compliance (1/Pa)", "Stress (Pa)"]
        creep = [[x, y, 50] for x, y, _ in sweep(state)]
        recovery = [[x + 100, 1 / y, 0] for x, y, _ in sweep(state)]
        rows = [["Creep"], names, *creep, *[["Recovery"], names] * (layout != "one table"), *recovery]
        return named(text(row[: 2 if layout == "titles only" else 3] for row in rows), f"T{state}.csv")

    curves = mc.read([file(state) for state in STATES])
    assert_is_the_sample(curves, channels=1)
    assert any("7 row(s)" in note and "recovery" in note for note in curves.notes)
