"""What was measured is printed, and can be stated with flags."""

import io
import shlex

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.cli import main
from mcwidgets.cli.flags import as_flags
from tests.generate import shifted

pytestmark = pytest.mark.filterwarnings("error::mcwidgets.errors.AssumptionWarning")


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = shifted(lambda x: 1 / (1 + (x / 3) ** 0.7)).to_frame()[["state", "x", "y"]]
    return lambda *header: table.to_csv("data.csv", index=False, header=header)


def test_statements_are_printed_beside_the_csv(write, capsys):
    write("T (°C)", "time (s)", "Response (N)")
    flags = ["--kind", "Response=stress", "--unit", "Response=MPa", "--deformation", "tension"]
    assert main(["fit", "data.csv", "--csv", "--name", "Batch 7", *flags]) == 0
    out, err = capsys.readouterr()
    assert len(pd.read_csv(io.StringIO(out))) == 6
    assert "What was measured\n  Sample: Batch 7\n  T (°C), as state: temperature (read)\n" in err
    assert "Response (MPa), as y: stress (given)\n  Deformation: tension (given)\n" in err


@pytest.mark.parametrize(
    ("header", "flags"),
    [
        (("Temperature", "time (s)", "G (Pa)"), "--law arrhenius --follow-law arrhenius"),
        (("T (°C)", "time (s)", "Response (Pa)"), "--spectrum --deformation shear --unit MPa --out out"),
    ],
)
def test_an_assumption_is_said_once_and_its_remedy_can_be_pasted(write, capsys, header, flags):
    write(*header)
    assert main(["fit", "data.csv", *flags.split()]) == 0
    out, err = capsys.readouterr()
    assert out.count("State it with --") == 1 and "with_kinds" not in out and not err
    remedy = out.partition("State it with ")[2].partition(".\n")[0]
    assert main(["fit", "data.csv", *flags.split(), *shlex.split(remedy)]) == 0
    assert "State it" not in capsys.readouterr().out


def test_statements_are_spelled_as_flags():
    call = (
        """curves.with_kinds(kinds={'x': 'time', "G' (Pa)": None}, units={'y': 'Pa'}, deformation='shear')"""
    )
    assert as_flags(f"Use {call}, or units=.") == (
        """Use --kind x=time --kind "G' (Pa)=none" --unit y=Pa --deformation shear, or --unit."""
    )


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--kind=G=colour", "not a kind"),
        ("--kind=H=stress", "--kind names 'H'"),
        ("--unit=Pa", "COLUMN=UNIT"),
    ],
)
def test_a_bad_statement_gives_one_line(write, capsys, flag, message):
    write("T (°C)", "time (s)", "G (Pa)")
    assert main(["fit", "data.csv", flag]) == 1
    err = capsys.readouterr().err
    assert message in err and err.count("\n") == 1


def test_the_app_starts_with_the_statements(write, monkeypatch):
    write("T (°C)", "time", "Response")
    started = []
    monkeypatch.setattr("mcwidgets.cli.commands.serve", lambda start, *_, **__: started.append(start))
    assert main(["app", "data.csv", "--kind", "Response=stress", "--unit", "time=h", "--name", "A"]) == 0
    curves = eval(started[0], {"mc": mc})
    assert (curves.y_quantities[0].kind, curves.x_quantity.unit, curves.name) == ("stress", "h", "A")
