import io
import re
import shlex
import socket
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.cli import main
from mcwidgets.cli.flags import as_flags, finding_text
from mcwidgets.fitting.finding import Finding, Remedy
from tests.generate import shifted
from tests.io.reading.samples import STATES, long_rows, side_by_side, text, workbook
from tests.io.reading.test_survey import two_materials

TRUE_SHIFTS = -np.array(STATES) / 30


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_text(text(long_rows()), encoding="utf-8")
    (tmp_path / "bare.csv").write_text(text(side_by_side()))
    (tmp_path / "one.csv").write_text(text(long_rows(states=[5])), encoding="utf-8")
    return tmp_path


def test_states_with_decimal_commas_and_a_sheet_by_position(data, capsys):
    (data / "book.xlsx").write_bytes(workbook({"notes": [["none"]], "run": long_rows()}).getvalue())
    assert main(["fit", "book.xlsx", "--sheet", "1", "--csv", "--states", "0,5", "1,5", "2", "3,5"]) == 0
    assert list(pd.read_csv(io.StringIO(capsys.readouterr().out)).state) == [0.5, 1.5, 2, 3.5]


def test_a_file_after_from_log10(data, capsys):
    assert main(["fit", "--from-log10", "y", "data.csv"]) == 1
    assert "too large to be a logarithm. Check --from-log10" in capsys.readouterr().err


def test_fit_prints_the_verdict_and_the_shifts(data, capsys):
    assert main(["fit", "data.csv"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("Verdict: ") and "40 °C" in out and "Note: " in out and not err


@pytest.mark.parametrize(
    "arguments",
    [
        ["data.csv"],
        [
            "data.csv",
            "--method",
            "pairwise",
            "--state",
            "Temperature",
            "--x",
            "Frequency",
            "--y",
            "G'",
            "G''",
        ],
        ["--y", "G'", "data.csv"],
        ["data.csv", "--state", "0", "--x", "1", "--y", "2"],
        ["bare.csv", "--states", "-10", "5", "20", "40"],
        ["bare.csv", "--states=-10,5,20,40"],
    ],
)
def test_csv_is_only_the_table(data, capsys, arguments):
    assert main(["fit", "--csv", "--reference", "-10", *arguments]) == 0
    shifts = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert tuple(shifts["state"]) == STATES
    np.testing.assert_allclose(shifts["log10_a"], TRUE_SHIFTS - TRUE_SHIFTS[0], atol=0.03)


def test_out_writes_tables_figures_and_a_report(data):
    assert main(["fit", "data.csv", "--vertical", "--reference", "20", "--out", "new/results"]) == 0
    names = "budget.csv instrument.csv master_curve.csv master_curve.png master_table.csv report.html"
    names += " results.xlsx shifts.csv shifts.png smooth_fit.csv steps.csv"
    assert sorted(path.name for path in (data / "new/results").iterdir()) == names.split()
    shifts = pd.read_csv(data / "new/results/shifts.csv")
    assert list(shifts["log10_b_std"] > 0) == [state != 20 for state in STATES]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit"], "Give files"),
        (["fit", "missing.csv"], "missing.csv"),
        (["fit", "bare.csv"], "Pass --states with"),
        (["fit", "one.csv"], "curve"),
        (["fit", "data.csv", "--x", "nope"], "Pass as --x one of"),
        (["fit", "data.csv", "--reference", "warm"], "warm"),
        (["fit", "data.csv", "--out", "data.csv"], "--out"),
        (["app", "missing.json"], "missing.json"),
        (["app", "bare.csv"], "--states"),
    ],
)
def test_bad_input_gives_one_line(data, capsys, arguments, message):
    assert main(arguments) == 1
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and message in err


@pytest.mark.parametrize("arguments", [[], ["fit", "a", "--method", "best"], ["app", "--port", "x"]])
def test_bad_usage_gives_one_line(capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert capsys.readouterr().err.count("\n") == 1


def test_a_port_in_use_gives_one_line(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["app", "--no-browser", "--port", str(taken.getsockname()[1])]) == 1
    assert capsys.readouterr().err.count("\n") == 1


def test_a_bad_file_is_reported_without_loading_torch(data):
    code = (
        "import sys; from mcwidgets.cli import main; main(['fit', 'bare.csv']); print('torch' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def test_vertical_shifts_are_automatic_unless_a_flag_says_otherwise(data, monkeypatch):
    seen = []

    def record(curves, **options):
        seen.append((options["vertical"], curves.y_scales, curves.states, curves.channels))
        raise mc.DataError("Enough.")

    monkeypatch.setattr("mcwidgets.cli.fitting.superpose", record)
    main(["fit", "data.csv", "--y-scale", "G''=linear"])
    main(["fit", "--y-scale", "linear", "data.csv", "--no-vertical", "--exclude", "-10"])
    main(["fit", "data.csv", "--vertical", "--exclude", "G'"])
    assert seen == [
        ("auto", ("log", "linear"), STATES, ("G'", "G''")),
        (False, ("linear", "linear"), STATES[1:], ("G'", "G''")),
        (True, ("log", "log"), STATES, ("G''",)),
    ]


def test_remedies_are_spelled_as_flags():
    remedy = Remedy("Do this", {"vertical": False, "method": "joint"}, ((-10.0, None), (5.0, "G'")))
    assert finding_text(Finding("kind", "doubt", "Why.", remedy)) == (
        'Why. Do this: --no-vertical --method joint --exclude -10 --exclude "G\'@5".'
    )
    assert (
        as_flags("y=['|G*|', \"G'\"] or state='a b'; x= too") == '--y "|G*|" "G\'" or --state "a b"; --x too'
    )


def test_three_findings_are_shown_unless_all_are_asked_for(data, capsys, monkeypatch):
    fit = mc.superpose(mc.read("data.csv"))
    vars(fit)["findings"] = [Finding("kind", "note", f"Cause {n}.") for n in range(5)]
    monkeypatch.setattr("mcwidgets.cli.fitting.superpose", lambda *_, **__: fit)
    main(["fit", "data.csv"])
    assert "Cause 2.\n  - and 2 more (--all-findings)\n" in capsys.readouterr().out
    main(["fit", "data.csv", "--all-findings"])
    assert "Cause 4." in capsys.readouterr().out


def test_survey_prints_what_varies_and_then_what_does_not(data, capsys):
    (data / "two.csv").write_bytes(two_materials().getvalue())
    assert main(["survey", "two.csv", "--where", "Run=2"]) == 0
    table, _, same = capsys.readouterr().out.partition("The same for every sweep:")
    assert table.count("PS") == table.count("PC") == 4 and "Operator: NN" in same
    main(["survey", "two.csv", "--csv", "--where", "sweep=1", "--where", "sweep=16", "--encoding", "utf-8"])
    assert list(pd.read_csv(io.StringIO(capsys.readouterr().out))["Material"]) == ["PS", "PC"]


def test_the_remedy_for_a_refusal_can_be_pasted(data, capsys):
    (data / "two.csv").write_bytes(two_materials().getvalue().replace(b"PS", b"Bob's $5 blend"))
    assert main(["fit", "two.csv"]) == 1
    remedy = capsys.readouterr().err.partition(" Pass ")[2].partition(". mcwidgets survey")[0]
    assert main(["fit", "two.csv", "--csv", *shlex.split(remedy)]) == 0
    assert tuple(pd.read_csv(io.StringIO(capsys.readouterr().out)).state) == STATES


def test_the_shifts_can_be_made_to_follow_a_law(data, capsys):
    assert main(["fit", "data.csv", "--csv", "--follow-law", "arrhenius", "--reference", "278.15 K"]) == 0
    shifts = pd.read_csv(io.StringIO(capsys.readouterr().out))
    slopes = np.diff(shifts.log10_a) / np.diff(1 / (shifts.state + 273.15))
    np.testing.assert_allclose(slopes, slopes[0], rtol=1e-3)
    assert shifts.log10_a[1] == 0


@pytest.fixture
def melt(data):
    """A Maxwell liquid with many modes, whose shifts follow WLF with C1 = 8 and C2 = 80 K."""
    omega, tau, rows = np.geomspace(0.1, 100, 13), 10 ** np.arange(-5, 2.1, 0.5), []
    for state in (20, 30, 45, 60):
        u = np.outer(omega * 10 ** (-8 * (state - 20) / (60 + state)), tau)
        moduli = [(1e4 * tau**-0.4 * u**power / (1 + u**2)).sum(1) for power in (2, 1)]
        rows += [[state, *row] for row in zip(omega, *moduli, strict=True)]
    (data / "melt.csv").write_text(text([["T (C)", "omega (rad/s)", "G' (Pa)", "G'' (Pa)"], *rows]))
    return data


def test_a_law_and_a_spectrum_are_printed_and_exported(melt, capsys):
    assert main(["fit", "melt.csv", "--law", "WLF", "--spectrum", "card.inp", "--out", "out"]) == 0
    out = capsys.readouterr().out
    assert float(re.search(r"C2 = ([\d.]+)", out)[1]) == pytest.approx(80, abs=2) and "Misfit" in out
    assert "C2" in (melt / "out/law.csv").read_text("utf-8") and "WLF" in (
        melt / "out/report.html"
    ).read_text("utf-8")
    assert "Misfit" in (melt / "out/report.html").read_text("utf-8")
    card = (melt / "card.inp").read_text()
    assert "*VISCOELASTIC" in card.upper() and "*TRS" in card.upper()
    assert (
        card == (melt / "out/spectrum_abaqus.inp").read_text()
        and len(pd.read_csv(melt / "out/spectrum.csv")) > 5
    )


def test_spectrum_does_not_take_the_data_for_its_file(melt, capsys):
    before = (melt / "melt.csv").read_bytes()
    assert main(["fit", "--csv", "--terms", "6", "--spectrum", "melt.csv"]) == 0
    out, err = capsys.readouterr()
    assert len(pd.read_csv(io.StringIO(out))) == 4 and "6 terms" in err
    assert (melt / "melt.csv").read_bytes() == before
    assert main(["fit", "melt.csv", "--poisson", "0.4"]) == 1 and "Add --spectrum" in capsys.readouterr().err


def test_a_fit_imports_no_heavy_library_that_it_does_not_use(tmp_path):
    table = shifted().to_frame()[["state", "x", "y"]]
    table.to_csv(tmp_path / "sweeps.csv", index=False, header=["T (°C)", "time (s)", "J (1/Pa)"])
    script = "import sys; from mcwidgets.cli import main; main(['fit', 'sweeps.csv']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    unused = {"sympy", "scipy.optimize", "scipy.ndimage", "matplotlib", "xlsxwriter", "ipywidgets", "pooch"}
    assert "gpytorch" in loaded and not unused.intersection(loaded)
