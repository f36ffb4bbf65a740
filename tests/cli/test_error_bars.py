"""The instrument's errors, the budget and the test on hidden points, from the command line."""

import io
import shlex

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.cli import main
from mcwidgets.cli.flags import finding_text
from mcwidgets.fitting.finding import Finding, Remedy
from tests.widgets import samples


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(curves):
        mc.export(mc.Workspace(curves), "data.csv", "data")
        return ["fit", "data.csv"]

    return write


def test_the_budget_and_the_validation_leave_the_csv_alone(written, capsys):
    flags = ["--state-error", "0.5", "--gain-error", "2%", "--drift-error", "0", "--budget", "--validate"]
    assert main([*written(samples.glass_former(4)), *flags, "--csv", "--out", "results"]) == 0
    out, err = capsys.readouterr()
    assert list(pd.read_csv(io.StringIO(out)).state) == [0, 5, 10, 15]
    for said in ("Thermostat: 0.5 K (given)", "Gain: 2% (given)", "largest source", "a whole curve hidden"):
        assert said in err
    assert list(pd.read_csv("results/instrument.csv").value) == [0.5, 0.02, 0]
    assert list(pd.read_csv("results/validation.csv").test) == ["hidden curve", "hidden end"]


def test_nothing_is_validated_unasked_and_a_refusal_leaves_the_shifts(written, capsys, monkeypatch):
    command = written(samples.glass_former(2))
    assert main([*command, "--validate"]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("Verdict") and "at least three curves" in err
    monkeypatch.setattr(mc.Fit, "validate", lambda *_: pytest.fail("validated unasked"))
    assert main(command) == 0 and "largest source" not in capsys.readouterr().out


@pytest.mark.parametrize(
    "flag",
    ["--gain-error=2", "--drift-error=-1%", "--state-error=nan", "--exclude-range=30", "--exclude-range=y=:"],
)
def test_a_bad_figure_is_bad_usage(flag, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", "data.csv", flag])
    assert f"argument {flag.partition('=')[0]}" in capsys.readouterr().err


def test_the_pairwise_method_refuses_an_instrument_in_flags(capsys):
    assert main(["fit", "data.csv", "--method", "pairwise", "--gain-error", "1%"]) == 1
    assert "--method joint" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("make", "remedy", "shows"),
    [
        (
            samples.with_a_resonance,
            Remedy("Do", exclude_range=(("G″ (Pa)", 40.0, None),)),
            "Set aside 24 point",
        ),
        (samples.rubber, Remedy("Do", {"vertical": mc.TemperatureDensity()}), "-0.0156"),
        (samples.viscosity, Remedy("Do", kinds={"state": "temperature"}), "temperature (given)"),
    ],
)
def test_a_remedys_flags_carry_it_out(make, remedy, shows, written, capsys):
    flags = finding_text(Finding("kind", "note", "Cause.", remedy)).removeprefix("Cause. Do: ")[:-1]
    assert main([*written(make()), *shlex.split(flags), "--all-findings"]) == 0
    assert shows in capsys.readouterr().out
