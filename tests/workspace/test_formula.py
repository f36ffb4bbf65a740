"""The formula and the properties as part of the work."""

import pandas as pd
import pytest

import mcwidgets as mc
from benchmarks.formulas import CASES
from mcwidgets.widgets import FormulaPanel, MasterPanel


@pytest.fixture(scope="module")
def fit():
    return CASES[3].draw(0)[1]


@pytest.fixture
def workspace(fit):
    workspace = mc.Workspace.from_fit(fit)
    workspace.set_formula("CAM", {"Gg": "1 GPa"})
    return workspace


def test_they_are_saved_scripted_reported_and_undone(workspace, tmp_path):
    expected = workspace.formula.parameters
    assert expected.value["Gg"] == 1e9
    workspace.save(tmp_path / "work.json")
    pd.testing.assert_frame_equal(mc.Workspace.load(tmp_path / "work.json").formula.parameters, expected)
    exec(workspace.to_code(), names := {"mc": mc, "curves": workspace.curves})
    pd.testing.assert_frame_equal(names["formula"].parameters, expected, rtol=1e-3)
    assert "crossover_frequency" in names["properties"].index
    for name in ("report.html", "book.xlsx"):
        mc.export(workspace, tmp_path / name)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (
        "Christensen–Anderson–Marasteanu: Gg = 1e+09 Pa (locked)" in report and "Crossover modulus" in report
    )
    sheets = pd.read_excel(tmp_path / "book.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets["Formula"].constant) == list(expected.index) and "glover_rowe" in set(
        sheets["Properties"].name
    )
    workspace.undo()
    assert workspace.formula is None and "properties" not in workspace.to_code()


def test_a_lock_that_belongs_to_the_reference_goes_with_it(workspace):
    workspace.set_formula("cam", {"Gg": 1e9, "omega_c": 50})
    workspace.set_reference(10)
    assert workspace.formula.locked == {"Gg": 1e9}


def test_a_refused_formula_changes_nothing(workspace):
    for arguments in (("findley",), ("cam", {"Gg": "3 s"}), (lambda x, a: a,)):
        with pytest.raises(mc.DataError):
            workspace.set_formula(*arguments)
    assert workspace.formula.locked == {"Gg": 1e9}


def test_the_panel_locks_constants_and_the_master_curve_shows_the_formula(workspace):
    panel, master = FormulaPanel(workspace), MasterPanel(workspace)
    panel.constants.receive({"event": "lock", "name": "Gg", "on": False})
    panel.constants.receive({"event": "type", "name": "m", "text": "0.9"})
    assert workspace.formula.locked == {"m": 0.9} and len(master.formula.series) == 2
    assert "Crossover frequency" in panel.properties.value
    panel.constants.receive({"event": "type", "name": "m", "text": "high"})
    assert "no value for m" in panel.error.text
    workspace.exclude(60)
    assert not master.formula.series and not panel.constants.value
