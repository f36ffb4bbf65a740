"""Work of format 2 opens as it was saved, and is doubted where its physics has changed.

Release 0.2.0 saved these files from generated curves, and reported the error bars. Never regenerate them.
"""

import json

import pytest

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from mcwidgets.workspace.storage import file as storage
from tests.conftest import ROOT
from tests.workspace.test_storage import assert_same, reloaded

FIXTURES = ROOT / "tests" / "fixtures"
DOUBTS = {
    "pressure": "did not divide a viscosity",
    "storage": "divided a channel by aT",
    "ageing": "without converting",
    "misjudged_x": "opposite sign",
    "strain": "a strain now takes b",
    "flow": None,
}


def opened(name):
    return mc.Workspace.load(FIXTURES / f"workspace_v2_{name}.json")


def stored(name):
    return json.loads((FIXTURES / f"workspace_v2_{name}.json").read_text())


@pytest.mark.parametrize(("name", "doubt"), DOUBTS.items())
def test_every_value_lock_and_error_bar_stays(name, doubt, tmp_path):
    workspace, record, then = opened(name), stored(name), stored("error_bars")[name]
    fit = workspace.current_fit
    assert list(workspace.values.values()) == [value for _, value in record["values"]]
    assert list(workspace.locked.values()) == [value for _, value in record["locked"]]
    for column in ("log10_a_std", "log10_b_std"):
        assert list(fit.shifts[column]) == pytest.approx(then[column], abs=1e-7)
    assert list(fit.shared["std"]) == pytest.approx(then["shared"])
    outdated = [finding for finding in fit.findings if finding.kind == "outdated"]
    if doubt:
        assert len(outdated) == 1 and doubt in outdated[0] and fit.verdict != "good"
    else:
        assert not outdated and fit.verdict == then["verdict"]
    assert len(fit.master_band())
    assert_same(reloaded(workspace, tmp_path), workspace)


@pytest.mark.parametrize(
    ("name", "key", "truth"),
    [("pressure", ("log10_a", 90), 1.2), ("storage", ("log10_b", 90), 0), ("ageing", "mu", 0.85)],
)
def test_a_new_search_finds_the_truth(name, key, truth):
    fit = opened(name).auto(progress=False)
    assert fit.values[key] == pytest.approx(truth, abs=0.03)
    assert "outdated" not in [finding.kind for finding in fit.findings]


def test_a_guess_at_x_is_corrected_but_the_users_word_stands():
    workspace = opened("misjudged_x")
    assert workspace.curves.x_kind == "time" and "'rate'" not in " ".join(workspace.curves.notes)
    assert workspace.law.parameters.value.Ea == pytest.approx(90, abs=3)
    record = stored("misjudged_x")
    record["curves"]["notes"] = []
    given = storage.from_bytes(json.dumps(record).encode(), "work")
    assert given.curves.x_kind == "rate" and "outdated" not in [each.kind for each in given.fit.findings]


def test_the_values_tell_the_old_tie_where_no_finding_does():
    record = stored("storage")
    record["fit"]["result"]["findings"] = []
    assert not storage.from_bytes(json.dumps(record).encode(), "work").stale


def test_states_that_an_old_transform_took_as_bare_numbers_still_open():
    record = stored("ageing")
    record["curves"]["state_quantity"]["unit"] = "°C"
    snapshot = storage.from_bytes(json.dumps(record).encode(), "work")
    assert not snapshot.stale and snapshot.curves.state_quantity.label == "age (°C)"


def test_work_without_an_instrument_or_a_budget_opens_and_says_so():
    record = json.loads((FIXTURES / "workspace_v3.json").read_text())
    del record["options"]["instrument"]
    for name in ("budget", "instrument"):
        del record["fit"]["result"][name]
    version_3 = mc.Workspace.from_snapshot(storage.from_bytes(json.dumps(record).encode(), "work"))
    for workspace in (version_3, opened("flow")):
        fit = workspace.current_fit
        assert workspace.options.instrument is None and set(fit.instrument.source) == {"unknown"}
        assert list(fit.budget["not itemized"]) == pytest.approx(list(fit.shifts.log10_a_std))
        assert "saved without the sources" in render(workspace, "html").decode()


def test_a_version_3_file_loads():
    """The curves of `workspace_v2_flow.json`, with their kinds, deformation, name and instrument stated."""
    workspace = mc.Workspace.load(FIXTURES / "workspace_v3.json")
    fit = workspace.current_fit
    assert workspace.options.instrument == mc.Instrument(state=0.5)
    assert tuple(fit.instrument.loc["state"]) == (0.5, "given")
    assert fit.budget.thermostat.max() > 0 and "not itemized" not in fit.budget
    assert fit.findings[0].remedy.unlock == tuple(workspace.locked)
    curves = workspace.current_fit.curves
    assert list(curves.describe().source) == ["read", "read", "given"]
    assert (curves.y_quantities[0].unit, curves.deformation, curves.name) == ("mPa·s", "shear", "Batch 7")
