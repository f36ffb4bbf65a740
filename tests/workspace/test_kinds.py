"""What was measured is corrected, undone, saved and shown as code."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.workspace.storage import file as storage
from tests.generate import LOG_A, X, bent
from tests.widgets import samples
from tests.workspace.test_storage import assert_same, reloaded


@pytest.fixture
def flow():
    workspace = mc.Workspace(samples.viscosity(), progress=False)
    workspace.exclude(50, x_range=(50, None))
    workspace.lock(("log10_a", 30), -0.7)
    workspace.auto()
    return workspace


def named(**names):
    return mc.Curves.from_arrays(samples.STATES, [X] * 4, [bent(X * 10**a) for a in LOG_A[:4]], **names)


def meaning(curves):
    return curves.describe().to_numpy().tolist(), curves.x_kind, curves.deformation, curves.name


def rerun(workspace, loaded=None):
    names = {"curves": loaded}
    exec(workspace.to_code(data=loaded is None), names)
    return names["curves"]


def test_a_new_kind_makes_the_fit_stale_and_keeps_the_work(flow, tmp_path):
    before = flow.snapshot()
    flow.set_kinds({"η": "stress"}, {"η": "Pa"})
    assert flow.stale and flow.locked == before.locked and flow.curves.used.sum() == before.curves.used.sum()
    assert flow.values == {key: value * (key[0] == "log10_a") for key, value in before.values.items()}
    again = reloaded(flow, tmp_path)
    assert again.current_fit is None and again.values == flow.values
    flow.undo()
    assert flow.current_fit is before.fit and meaning(flow.curves) == meaning(before.curves)


@pytest.mark.parametrize("change", [{"kinds": {"η": "aged viscosity"}}, {"units": {"state": "°F"}}])
def test_a_kind_or_a_unit_alone_is_a_change(flow, change):
    flow.mark_saved()
    flow.set_kinds(**change)
    assert flow.stale and flow.unsaved


def test_a_name_a_deformation_and_a_confirmed_kind_keep_the_fit(flow, tmp_path):
    shifts = flow.fit.shifts
    flow.set_name("Batch 7")
    flow.set_kinds({"T": "temperature"}, deformation="tension")
    fit = flow.current_fit
    assert (flow.name, fit.curves.name, fit.curves.deformation) == ("Batch 7", "Batch 7", "tension")
    pd.testing.assert_frame_equal(fit.shifts, shifts)
    again = reloaded(flow, tmp_path)
    assert_same(again, flow)
    assert meaning(again.current_fit.curves) == meaning(flow.curves)
    flow.set_name("Batch 7")  # no step
    flow.undo()
    flow.undo()
    assert flow.name == flow.current_fit.curves.name == ""


def test_stating_what_a_fit_assumed_asks_for_a_new_verdict():
    workspace = mc.Workspace(named(state="T (°C)", x="time (s)", y="viscosity (Pa·s)"), progress=False)
    assert "assumed" in [finding.kind for finding in workspace.auto().findings]
    workspace.set_kinds({"viscosity": "transient viscosity"})
    assert workspace.stale and "assumed" not in [finding.kind for finding in workspace.auto().findings]


@pytest.mark.parametrize(
    "choose",
    [
        lambda workspace: workspace.set_law("arrhenius"),
        lambda workspace: workspace.set_options(law="wlf"),
        lambda workspace: workspace.set_options(vertical=mc.TemperatureDensity()),
    ],
)
def test_options_that_the_new_kinds_refuse_lose_nothing(flow, choose):
    choose(flow)
    before = flow.snapshot()
    with pytest.raises(mc.DataError, match=r"Nothing was changed.*first"):
        flow.set_kinds({"state": "pressure"}, {"state": "MPa"})
    with pytest.raises(mc.DataError, match="as text"):
        flow.set_name(7)
    assert flow.snapshot() is before


@pytest.mark.parametrize("names", [{}, {"state": "T (°C)", "x": "Dauer (s)", "y": "Response (Pa)"}])
def test_the_script_repeats_what_was_stated(names, tmp_path):
    loaded = named(name="From the file", **names)
    workspace = mc.Workspace(loaded)
    workspace.set_kinds({"x": "time", "y": "stress", "state": None}, {"x": "h", "y": "MPa"}, "tension")
    for name in ('Bob\'s "A"\n', ""):
        workspace.set_name(name)
        workspace = reloaded(workspace, tmp_path)
        assert meaning(rerun(workspace)) == meaning(rerun(workspace, loaded)) == meaning(workspace.curves)


def test_the_script_states_what_a_header_told_and_leaves_assumptions_assumed():
    plain = named(state="T (°C)", x="time (s)", y="Modulus (MPa)")
    assert "with_kinds" not in mc.Workspace(plain).to_code()
    assert meaning(rerun(mc.Workspace(plain))) == meaning(plain)
    creep = replace(plain.y_quantities[0], kind="creep modulus", source="read")
    told = replace(plain, y_quantities=(creep,), deformation="tension", deformation_source="read", name="PA6")
    again = rerun(mc.Workspace(told))
    assert (again.y_quantities[0].kind, again.deformation, again.name) == ("creep modulus", "tension", "PA6")


def test_a_file_may_lack_a_choice_but_not_have_an_unknown_kind(flow):
    record = json.loads(storage.to_bytes(flow.snapshot()))
    del record["restated"], record["law"]
    assert record["version"] == 3 and not storage.from_bytes(json.dumps(record).encode(), "work").stale
    record["curves"]["x_quantity"]["kind"] = "colour"
    with pytest.raises(mc.DataError, match="a kind is not known"):
        storage.from_bytes(json.dumps(record).encode(), "work")
