"""`keep=`, recovery copies, and the picture that a notebook keeps."""

import json
import os
from dataclasses import replace
from pathlib import Path

import gpytorch
import nbformat
import pytest
from nbclient import NotebookClient

import mcwidgets as mc
from mcwidgets.io.exporting.results import Result
from mcwidgets.io.exporting.still import still_bundle
from mcwidgets.widgets.panels.files import keeper
from mcwidgets.widgets.panels.files.recovery import RecoveryOffer, ResumedNote
from mcwidgets.workspace.storage import recovery
from mcwidgets.workspace.storage.identity import fingerprint
from tests.widgets import samples

CURVES, OTHER = samples.modulus_and_phase(), samples.viscosity()
KEY = ("log10_a", 30)


@pytest.fixture(autouse=True)
def no_desk(monkeypatch):
    """The panels take no part in keeping, and most of the time."""
    monkeypatch.setattr("mcwidgets.widgets.explorer.Desk", lambda *_: keeper.widgets.Box())


@pytest.fixture
def path(tmp_path):
    """A kept file in which one curve has been moved."""
    mc.Explorer(CURVES, keep=tmp_path / "work.json").workspace.move(30, 0.5)
    return tmp_path / "work.json"


@pytest.fixture
def copies(tmp_path, monkeypatch):
    """The folder of recovery copies, in what seems a notebook."""
    monkeypatch.setattr(keeper, "attended", lambda: True)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    return tmp_path / "mcwidgets/recovery"


def shown(*arguments, **options):
    explorer = mc.Explorer(*arguments, **options)
    explorer.guard.receive({"event": "shown"})
    return explorer


def line(explorer, kind):
    return next((child for child in explorer._keeper.children if isinstance(child, kind)), None)


def kept(path):
    return mc.Workspace.load(path).values[KEY]


def test_the_same_points_are_the_same_data():
    backwards = {name: getattr(CURVES, name)[::-1] for name in ("x", "y", "state_index", "channel_index")}
    same = [CURVES.exclude(40), CURVES.with_kinds({"state": "pressure"}, {"state": "MPa"})]
    same += [replace(CURVES, name="B"), replace(CURVES, **backwards)]
    assert {fingerprint(curves) for curves in same} == {fingerprint(CURVES)}
    others = [replace(CURVES, y=CURVES.y * 1.000001), replace(CURVES, all_states=(20.0, 30.0, 40.0, 51.0))]
    assert fingerprint(CURVES) not in map(fingerprint, others)


def test_each_change_is_in_the_file_at_once_and_comes_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workspace = mc.Explorer(CURVES, keep="work.json").workspace
    workspace.preview({KEY: 1})
    assert not list(tmp_path.iterdir())
    monkeypatch.chdir(tmp_path.parent)
    workspace.lock(KEY, 0.5)
    workspace.exclude(50)
    fit = workspace.optimize(progress=False)
    assert not workspace.unsaved
    for given in (CURVES, None, mc.Workspace(CURVES)):
        again = mc.Explorer(given, keep=tmp_path / "work.json")
        assert again.workspace.current_fit.shifts.equals(fit.shifts) and again.workspace.locked == {KEY: 0.5}
        assert again.workspace.can_undo == isinstance(given, mc.Workspace) and not line(again, ResumedNote)


def test_the_file_stands_against_the_cell_and_says_so(path):
    explorer = mc.Explorer(CURVES.exclude(50), keep=path, reference=40, method="joint")
    note = line(explorer, ResumedNote)
    assert explorer.workspace.reference == 20 and note.text.text.endswith(": reference, exclusions.")
    note.start_over.click()
    assert (mc.Workspace.load(path).reference, kept(path)) == (40, 0)
    explorer.workspace.undo()
    assert kept(path) == 0.5


def test_a_workspace_s_own_work_is_saved_or_is_one_undo_away(path):
    workspace = mc.Workspace(CURVES)
    workspace.move(30, 2)
    mc.Explorer(workspace, keep=path.with_name("new.json")).close()
    assert "shifts" in line(mc.Explorer(workspace, keep=path), ResumedNote).text.text
    assert (kept(path.with_name("new.json")), workspace.values[KEY]) == (2, 0.5)
    workspace.undo()
    assert kept(path) == 2


def test_a_file_of_other_curves_is_left_alone_and_a_copy_is_kept_instead(path, copies):
    before = path.read_bytes()
    with pytest.warns(UserWarning, match="work.json. That file holds other curves"):
        explorer = shown(OTHER, keep=path)
    explorer.workspace.move(OTHER.states[1], 1)
    assert explorer.workspace.unsaved and len(list(copies.iterdir())) == 1
    explorer.workspace.set_curves(CURVES)
    assert path.read_bytes() == before and "not being saved" in explorer._keeper.problem.text
    explorer._load(mc.Workspace(CURVES))
    assert explorer.workspace.values[KEY] == 0.5 and not explorer._keeper.problem.text


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:300], "damaged"),
        (lambda _: '{"theme": "dark"}', "not a saved"),
        (lambda text: json.dumps(json.loads(text) | {"version": 99}), "newer mcwidgets"),
    ],
)
def test_a_file_that_cannot_be_loaded_is_refused_and_untouched(path, spoil, message):
    path.write_text(spoiled := spoil(path.read_text()))
    with pytest.raises(mc.DataError, match=f"{message}.*untouched"):
        mc.Explorer(CURVES, keep=path)
    assert path.read_text() == spoiled


def test_a_path_that_cannot_serve_is_refused_or_told(tmp_path):
    for keep, message in ((tmp_path / "no/a.json", "Cannot write"), (tmp_path, "not a file"), (True, "path")):
        with pytest.raises(mc.DataError, match=message):
            mc.Explorer(CURVES, keep=keep)
    with pytest.raises(mc.DataError, match="hosted"):
        mc.Explorer(CURVES, keep=tmp_path / "a.json", hosted=True)
    (folder := tmp_path / "stick").mkdir()
    explorer = mc.Explorer(CURVES, keep=folder / "a.json")
    folder.rmdir()
    explorer.workspace.move(30, 1)
    assert "Cannot write" in explorer._keeper.problem.text and not explorer.guard.kept
    folder.mkdir()
    explorer.workspace.move(30, 2)
    assert kept(folder / "a.json") == 2 and not explorer._keeper.problem.text


def test_of_two_explorers_the_newer_writes_and_neither_overwrites_a_stranger(path):
    old, new = mc.Explorer(CURVES, keep=path), mc.Explorer(CURVES, keep=path)
    old.workspace.move(30, 1)
    assert kept(path) == 0.5 and "newer Explorer" in old._keeper.problem.text
    twin = mc.Explorer(new.workspace, keep=path)
    new.workspace.move(30, 2)
    assert kept(path) == 2 and not new._keeper.problem.text + twin._keeper.problem.text
    old.workspace.save(path)
    new.workspace.move(30, 3)
    assert kept(path) == 1 and "changed from elsewhere" in twin._keeper.problem.text


def test_code_comes_from_the_cell_again(tmp_path, copies):
    code = {"kernel": gpytorch.kernels.RBFKernel(), "reference": 40}
    shown(CURVES, keep=tmp_path / "a.json", **code).workspace.move(30, 1)
    shown(CURVES, **code).workspace.move(30, 2)
    with pytest.raises(mc.DataError, match=r"mc.Explorer\(…, kernel=…\)"):
        mc.Explorer(CURVES, keep=tmp_path / "a.json")
    explorer = mc.Explorer(keep=tmp_path / "a.json", **code)
    assert explorer.workspace.values[KEY] == 1 and explorer.workspace.options.kernel is code["kernel"]
    line(explorer, RecoveryOffer).recover.click()
    assert explorer.workspace.values[KEY] == 2


def test_a_copy_is_written_once_shown_and_changed_and_is_offered_on_the_same_curves(copies):
    shown(CURVES)
    shown(CURVES, hosted=True).workspace.move(30, 1)
    (unseen := mc.Explorer(CURVES)).workspace.move(30, 0.5)
    assert not copies.exists()
    unseen.guard.receive({"event": "shown"})
    assert not any(line(one, RecoveryOffer) for one in (shown(OTHER), shown(), shown(CURVES, hosted=True)))
    explorer = shown()
    explorer._load(mc.Workspace(CURVES.exclude(50)))
    explorer.workspace.move(30, 2)  # before the offer is taken
    line(explorer, RecoveryOffer).recover.click()
    assert explorer.workspace.values[KEY] == 0.5 and not line(explorer, RecoveryOffer)
    assert sorted(map(kept, copies.iterdir())) == [0.5, 2]


def test_a_cell_that_repeats_its_work_is_not_offered_that_work(copies):
    for _ in range(2):
        (explorer := shown(CURVES)).workspace.move(30, 0.5)
    assert line(explorer, RecoveryOffer).layout.display == "none" and len(list(copies.iterdir())) == 1


def test_no_data_overwrite_a_copy_and_released_copies_are_offered(tmp_path):
    released = Path(__file__).parents[1] / "fixtures/workspace_v1.json"
    (tmp_path / "recovery-0123456789abcdef.json").write_bytes(released.read_bytes())
    (tmp_path / "recovery-torn.json").write_text("{")
    explorer = mc.Explorer()
    explorer.keep_recovery_copies(tmp_path)
    for number, curves in enumerate((replace(CURVES, name="<A>"), replace(OTHER, name="B"), CURVES), 1):
        explorer._load(mc.Workspace(curves))
        explorer.workspace.move(curves.states[1], number)
    again = mc.Explorer()
    again.keep_recovery_copies(tmp_path)
    offer = line(again, RecoveryOffer)
    choices = {label.split(" · ")[0]: path for label, path in offer.copy.options}
    assert len(offer.copy.options) == 5 and kept(choices["<A>"]) == 1 and "B" in choices
    offer.copy.value = choices["a copy that cannot be read"]
    offer.recover.click()
    assert "damaged" in offer.error.text
    offer.discard.click()
    offer.copy.value = tmp_path / "recovery-0123456789abcdef.json"
    offer.recover.click()
    assert again.workspace.values == mc.Workspace.load(released).values
    assert len(list(tmp_path.iterdir())) == 4


def test_only_a_data_set_s_own_oldest_copies_give_way(tmp_path):
    recovery.Recovery(tmp_path).keep(mc.Workspace(OTHER).snapshot())
    for age, value in enumerate([1, 2, 3, 4, 5, 6, 6, 6]):
        before = set(tmp_path.iterdir())
        recovery.Recovery(tmp_path).keep(mc.Workspace(CURVES, initial={KEY: value}).snapshot())
        os.utime(*set(tmp_path.iterdir()) - before, (age, age))
    copies = recovery.Recovery(tmp_path)
    assert list(map(kept, copies.earlier(CURVES))) == [6, 5, 4, 3, 2] and len(copies.earlier(OTHER)) == 1


def test_no_copy_is_kept_on_a_host_or_in_another_user_s_folder(tmp_path, monkeypatch):
    with pytest.raises(mc.DataError, match="hosted"):
        mc.Explorer(hosted=True).keep_recovery_copies(tmp_path)
    mc.Workspace(OTHER).save(tmp_path / "recovery-theirs.json")
    monkeypatch.setattr(os, "getuid", lambda: tmp_path.stat().st_uid + 1)
    explorer = mc.Explorer(CURVES)
    explorer.keep_recovery_copies(tmp_path)
    explorer.workspace.move(30, 1)
    assert "another user" in explorer._keeper.problem.text and not line(explorer, RecoveryOffer)
    assert len(list(tmp_path.iterdir())) == 1


def test_a_name_stays_text_beside_the_picture():
    html = still_bundle(Result.of(mc.Workspace(replace(CURVES, name="<i>$5 or $6"))))["text/html"]
    assert "&lt;i&gt;<span>$</span>5" in html and "Verdict: not fitted" in html


def test_a_notebook_run_without_a_browser_shows_the_last_result_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    cells = [
        "import mcwidgets as mc\nexplorer = mc.Explorer(mc.datasets.melt().curves)\ndisplay(explorer)",
        "explorer.workspace.move(explorer.workspace.curves.states[1], -0.625)\nexplorer.close()",
        "explorer.workspace.reset()",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3").execute()
    widget, still = (output.data for output in notebook.cells[0].outputs)
    assert "no fit" not in widget["text/plain"] and "−0.625" in still["text/html"]
    assert "−0.625" in still["text/plain"] and "Verdict: not fitted" in still["text/plain"]
    assert 5_000 < len(still["image/png"]) < 60_000 and not (tmp_path / "mcwidgets").exists()
