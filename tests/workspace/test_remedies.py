"""The instrument is an option like the others, and every remedy is one undo step that can be saved."""

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.fitting.finding import Remedy
from tests.widgets import samples
from tests.workspace.test_storage import assert_same, reloaded


def a(state):
    return "log10_a", state


def finding_of(workspace, kind):
    return next(finding for finding in workspace.current_fit.findings if finding.kind == kind)


def test_the_instrument_is_undone_saved_and_shown_as_code(tmp_path):
    workspace = mc.Workspace(samples.glass_former(4), progress=False)
    first = workspace.auto()
    workspace.set_options(instrument=mc.Instrument(state=1, drift=0))
    assert workspace.stale
    workspace.undo()
    assert workspace.current_fit is first and workspace.options.instrument is None
    workspace.redo()
    fit = workspace.auto()
    assert list(fit.instrument.source[["state", "drift"]]) == ["given", "given"]
    assert_same(reloaded(workspace, tmp_path), workspace)
    code = workspace.to_code()
    assert "instrument=mc.Instrument(state=1.0, drift=0.0)," in code
    exec(code, names := {})
    pd.testing.assert_frame_equal(names["fit"].budget, fit.budget, atol=1e-4)
    with pytest.raises(mc.DataError, match="counts noise alone"):
        workspace.set_options(method="pairwise")
    assert workspace.current_fit is fit


CASES = {
    "lock": (samples.viscosity, {"locked": {a(30): -0.5}}, lambda ws: not ws.locked),
    "instrument range": (samples.with_a_resonance, {}, lambda ws: 0 < ws.curves.excluded.mean() < 0.2),
    "state": (samples.from_an_unnamed_oven, {}, lambda ws: ws.curves.state_quantity.kind == "temperature"),
    "drift": (samples.rubber, {}, lambda ws: ws.options.vertical == mc.TemperatureDensity()),
    "reference": (samples.with_a_flat_start, {"reference": 20}, lambda ws: ws.reference == 30),
    "out of order": (samples.with_two_swapped, {}, None),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_finding_is_saved_whole_and_its_remedy_is_one_undo_step(kind, tmp_path):
    make, options, is_done = CASES[kind]
    saved = mc.Workspace(make(), progress=False, **options)
    saved.auto()
    workspace = reloaded(saved, tmp_path)
    assert_same(workspace, saved)
    pd.testing.assert_frame_equal(workspace.fit.budget, saved.fit.budget)
    pd.testing.assert_frame_equal(workspace.fit.instrument, saved.fit.instrument)
    remedy, before = finding_of(workspace, kind).remedy, workspace.snapshot()
    assert remedy == finding_of(saved, kind).remedy
    if is_done:
        assert not is_done(workspace)
        workspace.apply(remedy)
        assert is_done(workspace)
        workspace.undo()
        assert workspace.snapshot() is before and not workspace.can_undo


@pytest.mark.parametrize(("kept", "reference"), [({}, 30), ({a(50): -1.8}, 20)])
def test_a_lock_is_found_after_its_curve_has_become_the_reference(kept, reference):
    workspace = mc.Workspace(samples.viscosity(), locked={a(30): -0.5, **kept}, progress=False)
    workspace.auto()
    workspace.set_reference(30)
    workspace.apply(finding_of(workspace, "lock").remedy)
    assert (workspace.locked, workspace.reference) == (pytest.approx(kept), reference)


def test_a_remedy_that_is_refused_in_part_changes_nothing():
    workspace = mc.Workspace(samples.viscosity(), locked={a(30): -0.5})
    with pytest.raises(mc.DataError, match="method"):
        workspace.apply(Remedy("", {"method": "other"}, unlock=(a(30),)))
    assert workspace.locked == {a(30): -0.5} and not workspace.can_undo


def test_a_range_of_every_curve_is_one_line_of_code():
    curves = samples.with_a_resonance()
    workspace = mc.Workspace(curves)
    workspace.apply(Remedy("", exclude_range=((curves.channels[1], 40, None),)))
    workspace.exclude(10, (None, 0.2))
    code = workspace.to_code(data=False)
    exec(code, names := {"curves": curves})
    assert code.count(".exclude(") == 2 and list(names["curves"].used) == list(workspace.curves.used)
