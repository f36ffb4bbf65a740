"""The chosen law follows the shifts, and is saved and exported."""

import io

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from tests.widgets.samples import glass_former


@pytest.fixture(scope="module")
def fitted():
    workspace = mc.Workspace(glass_former(16), reference=50, progress=False)
    workspace.auto()
    workspace.set_law("wlf", between=(50, None))
    return workspace.snapshot()


@pytest.fixture
def workspace(fitted):
    return mc.Workspace.from_snapshot(fitted)


def test_a_law_is_one_undo_step_and_leaves_the_fit_current(workspace):
    assert list(workspace.law.parameters.value) == pytest.approx([9, 60], rel=0.15)
    workspace.set_law("Arrhenius", (50, 0))
    assert (workspace.law.name, len(workspace.law.residuals), workspace.stale) == ("arrhenius", 11, False)
    workspace.set_law(None)
    assert workspace.law is None
    workspace.undo()
    workspace.undo()
    assert workspace.law.name == "wlf" and not workspace.can_undo


def test_it_follows_hand_shifts_without_error_bars(workspace):
    workspace.set_values({("log10_a", 50 + rise): -7 * rise / (40 + rise) for rise in range(5, 30, 5)})
    constants = workspace.law.parameters
    assert list(constants.value) == pytest.approx([7, 40], rel=1e-4) and constants["std"].isna().all()
    assert "C1 = 7\n" in repr(workspace.law)
    report = render(workspace, "html").decode()
    assert "C2 = 40 K" in report and "±" not in report
    names = {}
    exec(workspace.to_code(), names)
    assert list(names["law"].parameters.value) == pytest.approx([7, 40], rel=1e-4)


def test_it_is_dropped_when_the_states_are_not_temperatures(workspace):
    workspace.set_curves(mc.datasets.load("melt").curves)
    workspace.auto(progress=False)
    assert len(workspace.law.residuals) == 7
    workspace.set_curves(mc.datasets.load("emulsion-like").curves)
    assert workspace.snapshot().law is None
    with pytest.raises(mc.DataError, match="law of temperature"):
        workspace.set_law("wlf")
    workspace.set_law("power")


@pytest.mark.parametrize(
    ("name", "between", "message"),
    [
        ("wlff", None, "Use one of"),
        ("wlf", (50, 55), "Widen"),
        ("wlf", 50, "not a range"),
        ("wlf", (np.nan, 1), "not a range"),
    ],
)
def test_a_bad_choice_changes_nothing(workspace, name, between, message):
    with pytest.raises(mc.DataError, match=message):
        workspace.set_law(name, between)
    assert not workspace.can_undo


def test_every_export_has_its_constants(workspace, tmp_path):
    constants = workspace.law.parameters
    c1 = repr(workspace.law).splitlines()[1]
    workspace.save(tmp_path / "work.json")
    pd.testing.assert_frame_equal(mc.Workspace.load(tmp_path / "work.json").law.parameters, constants)
    for source, choices in ((workspace, {}), (workspace.fit, {"law": "wlf", "between": (50, 75)})):
        sheet = pd.read_excel(io.BytesIO(render(source, "xlsx", **choices)), "Law", engine="calamine")
        np.testing.assert_allclose(sheet[["value", "std"]], constants)
        assert (sheet.reference[0], sheet.lowest_state[0], sheet.highest_state[0]) == (50, 50, 75)
        assert c1 in render(source, "html", **choices).decode()
        assert c1 in mc.plot(source, "shifts", **choices).axes[0].get_legend().get_texts()[0].get_text()
    assert f"law = fit.shift_law('wlf', between=(50.0, None))\nprint(law)  # {c1}" in workspace.to_code()


def test_a_law_that_can_no_longer_be_fitted_says_why(workspace):
    for state in (60, 65, 70, 75):
        workspace.exclude(state)
    assert workspace.law is None and "Widen the range" in render(workspace, "html").decode()
