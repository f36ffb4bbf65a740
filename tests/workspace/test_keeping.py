"""Copies, and shifts that are read back."""

import copy
import io
import pickle

import pytest

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from tests.widgets.samples import modulus_and_phase


@pytest.fixture
def workspace():
    workspace = mc.Workspace(modulus_and_phase((0, -0.02, -0.04, -0.06)), progress=lambda _: True)
    workspace.auto()
    return workspace


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_copy_has_the_work_and_its_history_and_goes_its_own_way(workspace, clone):
    workspace.set_law("arrhenius")
    mc.Explorer(workspace)
    other = clone(workspace)
    assert other.current_fit.shifts.equals(workspace.fit.shifts) and repr(other.law) == repr(workspace.law)
    revision = workspace.revision
    other.undo()
    other.undo()
    assert other.fit is None and other.auto().values == pytest.approx(workspace.values)
    assert workspace.revision == revision


def test_unsaved_tells_whether_there_is_work_to_lose(workspace, tmp_path):
    assert workspace.unsaved
    workspace.save(tmp_path / "work.json")
    assert not workspace.unsaved and not mc.Workspace.load(tmp_path / "work.json").unsaved
    workspace.hide(30)
    assert workspace.unsaved
    workspace.undo()
    assert not workspace.unsaved


@pytest.mark.parametrize("locked", [False, True])
@pytest.mark.parametrize("reference", [20, 40, 35])
def test_exported_shifts_load_from_any_reference(workspace, tmp_path, reference, locked):
    mc.export(workspace, tmp_path / "shifts.csv")
    other = mc.Workspace(workspace.curves, reference=reference, locked={("log10_a", 50): -1})
    assert other.load_shifts(tmp_path / "shifts.csv", locked=locked) == [20, 30, 40, 50]
    assert other.values == pytest.approx(workspace.fit.with_reference(reference).values)
    assert set(other.locked) == set(other.study.keys * locked)
    assert other.optimize(progress=False).values == pytest.approx(other.values, abs=0.01)


def test_undetermined_and_foreign_rows_are_passed_over():
    workspace = mc.Workspace(modulus_and_phase())
    table = "state;log10_a;flags\n20;1;\n30;0,25;\n40;9;undetermined\n99;3;\n"
    assert workspace.load_shifts(io.StringIO(table), locked=True) == [20, 30]
    assert workspace.locked == {("log10_a", 30): -0.75} and workspace.values["log10_a", 40] == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a CSV"),
        (b"\xff\xfe\x00", "not a CSV"),
        (b"x,y\n1,2", "not a table of shifts"),
        (b"state,log10_a\n1,2\n2,3", "fewer than two"),
        (b"state,log10_a\n30,2\n40,3", "at the reference"),
        (b"state,log10_a\n20,0\n30,two", "Give a number"),
        (b"state,log10_a\n20,0\n30,1\n30,2", "several rows"),
    ],
)
def test_a_bad_table_of_shifts_changes_nothing(content, message):
    workspace = mc.Workspace(modulus_and_phase())
    with pytest.raises(mc.DataError, match=message):
        workspace.load_shifts(io.BytesIO(content))
    assert not workspace.can_undo


def test_text_states_load_without_their_guard():
    curves = mc.Curves.from_arrays(["-dry", "=wet"], [[1, 2, 4, 8]] * 2, [[1, 2, 3, 4], [2, 3, 4, 5]])
    moved, other = mc.Workspace(curves, initial={("log10_a", "=wet"): 0.3}), mc.Workspace(curves)
    other.load_shifts(io.BytesIO(render(moved, "csv")))
    assert other.values == moved.values
