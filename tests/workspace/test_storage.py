"""Saved work comes back as it was, or not at all."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcwidgets as mc
from mcwidgets.workspace.storage import file as storage

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "workspace_v1.json"


def reloaded(workspace, folder):
    workspace.save(folder / "work.json")
    return mc.Workspace.load(folder / "work.json")


def assert_same(one, other):
    assert (one.values, one.locked, one.hidden) == (other.values, other.locked, other.hidden)
    assert (one.options, one.stale, one.curves.notes) == (other.options, other.stale, other.curves.notes)
    assert one.curves.to_frame().equals(other.curves.to_frame())
    assert (one.snapshot().recipe, one.snapshot().parked) == (
        other.snapshot().recipe,
        other.snapshot().parked,
    )
    if other.fit is not None:
        pd.testing.assert_frame_equal(one.fit.shifts, other.fit.shifts)
        assert (one.fit.verdict, one.fit.findings) == (other.fit.verdict, other.fit.findings)


def test_a_version_1_file_loads():
    """Four curves of ln(1 + a·x) with log10 a = 0.5, 0, −0.5 and −1. Never regenerate this file."""
    workspace = mc.Workspace.load(VERSION_1)
    assert workspace.curves.states == (20, 30, 40) and workspace.curves.all_states[-1] == 50
    assert workspace.curves.label(workspace.reference) == "30 °C"
    assert workspace.locked == {("log10_a", 40): -0.5, "background": 0}
    assert workspace.hidden == {20} and workspace.curves.used.sum() == 34
    assert workspace.options.prior == mc.GaussianPrior(0.01)
    assert workspace.current_fit.shifts["log10_a"].to_list() == pytest.approx([0.5, 0, -0.5], abs=0.02)
    assert len(workspace.fit.predict(35))
    assert workspace.options.vertical is False
    assert list(workspace.values.values()) == [
        value for _, value in json.loads(VERSION_1.read_text())["values"]
    ]


def test_a_version_1_fit_of_a_viscosity_opens_whole_and_is_doubted():
    """Saved by release 0.1.0 from `samples.viscosity()`, with b fixed by T·ρ. Never regenerate this file."""
    path = VERSION_1.with_name("workspace_v1_viscosity.json")
    workspace, stored = mc.Workspace.load(path), json.loads(path.read_text())
    fit = workspace.current_fit
    assert list(workspace.values.values()) == [value for _, value in stored["values"]]
    first_step = np.sqrt(sum(stored["fit"]["result"][part][0][0] for part in ("covariance", "ignorance")))
    assert (
        fit.shifts.log10_a_std[1] == pytest.approx(first_step / np.log(10))
        and fit.shifts.log10_b_std.max() < 1e-6
    )
    assert fit.verdict != "good" and "outdated" in [finding.kind for finding in fit.findings]
    assert set(stored["fit"]["result"]["findings"]) < set(fit.findings)
    assert workspace.auto(progress=False).values["log10_a", 50] == pytest.approx(-1.8, abs=0.1)


def test_a_version_2_file_loads():
    """`samples.ageing()`, fitted with the Arrhenius law. Never regenerate this file."""
    path = VERSION_1.with_name("workspace_v2.json")
    workspace, stored = mc.Workspace.load(path), json.loads(path.read_text())
    assert list(workspace.values.values()) == [value for _, value in stored["values"]]
    assert (workspace.options.vertical, workspace.options.law, workspace.reference) == (
        "auto",
        "arrhenius",
        95,
    )
    unused = workspace.curves.to_frame().query("not used")
    assert workspace.curves.specimens_at(110) == ("A", "B", "C") and workspace.hidden == {125}
    assert set(zip(unused.state, unused.specimen, strict=True)) == {(110, "B")}
    assert (workspace.law.name, list(workspace.law.residuals.state)) == ("arrhenius", [80, 95, 110])
    assert workspace.law.parameters.value.Ea == pytest.approx(80, abs=4)
    assert workspace.current_fit.lifetime(50, 110).value == pytest.approx(500, rel=0.1)


def test_work_comes_back_as_it_was(tmp_path):
    curves = mc.datasets.load("melt").curves
    states = curves.states
    workspace = mc.Workspace(curves, progress=False)
    assert_same(reloaded(workspace, tmp_path), workspace)
    workspace.auto()
    workspace.exclude(states[-1])
    workspace.exclude(states[1], x_range=(1, 10))
    workspace.lock(("log10_a", states[2]))
    workspace.hide(states[3])
    assert workspace.stale
    assert_same(reloaded(workspace, tmp_path), workspace)
    workspace.optimize()
    workspace.set_reference(states[2])
    again = reloaded(workspace, tmp_path)
    assert_same(again, workspace)
    pd.testing.assert_frame_equal(again.current_fit.master_band(), workspace.fit.master_band())
    assert_same(reloaded(again, tmp_path), workspace)


def test_text_states_and_missing_values(tmp_path):
    x = np.logspace(0, 2, 9)
    ys = [np.r_[np.nan, np.inf, -1, np.log1p(x[3:] * a)] for a in (1, 2)]
    workspace = mc.Workspace(mc.Curves.from_arrays(["</script>", "µ"], [x, x], ys), vertical=True)
    workspace.move("µ", log10_a=0.3, log10_b=0.1)
    assert_same(reloaded(workspace, tmp_path), workspace)


def test_a_density_function_is_saved_as_its_values(tmp_path):
    curves = mc.Workspace.load(VERSION_1).curves
    workspace = mc.Workspace(curves, vertical=mc.TemperatureDensity(lambda t: 1000 - t), progress=False)
    workspace.auto()
    again = reloaded(workspace, tmp_path)
    assert again.options.vertical.density == {20: 980, 30: 970, 40: 960, 50: 950}
    pd.testing.assert_frame_equal(again.current_fit.shifts, workspace.fit.shifts)


def test_code_is_not_saved_and_must_be_given_again(tmp_path):
    transforms = [mc.Background(bounds=(0, 0.01), shape=np.sqrt)]
    workspace = mc.Workspace(mc.Workspace.load(VERSION_1).curves, transforms=transforms)
    workspace.lock("background", 0.002)
    with pytest.warns(UserWarning, match="transforms="):
        workspace.save(path := tmp_path / "work.json")
    with pytest.raises(mc.DataError, match=r"Workspace\.load\(path, transforms="):
        mc.Workspace.load(path)
    with pytest.raises(mc.DataError, match="the same transforms="):
        mc.Workspace.load(path, transforms=[mc.PowerLawAging()])
    assert_same(mc.Workspace.load(path, transforms=transforms), workspace)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "work.json").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(mc.DataError, match="No space left"):
        mc.Workspace.load(VERSION_1).save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:500], "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: "{}", "not a saved mcwidgets workspace"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "newer.*Upgrade"),
        (lambda text: text.replace('"x": [', '"x": [1, '), "differ in length"),
        (lambda text: text.replace("GaussianPrior", "os.system"), "damaged"),
    ],
)
def test_bad_files_are_refused(tmp_path, damage, message):
    (tmp_path / "work.json").write_text(damage(VERSION_1.read_text()))
    with pytest.raises(mc.DataError, match=rf"work\.json.*{message}"):
        mc.Workspace.load(tmp_path / "work.json")


@settings(max_examples=400)
@given(st.data())
def test_mangled_files_load_or_are_refused(data):
    version = data.draw(st.sampled_from(["1", "2", "2_storage", "3"]))
    path = VERSION_1.with_name(f"workspace_v{version}.json")
    node = record = json.loads(path.read_text())
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (node[key] and isinstance(node[key], dict | list)) or data.draw(st.integers(0, 4)) == 4:
            break
        node = node[key]
    node[key] = data.draw(st.sampled_from([None, "x", -1, 0, 1e308, 10**400, True, [], {}, [[1]], "delete"]))
    if node[key] == "delete":
        del node[key]
    try:
        snapshot = storage.from_bytes(json.dumps(record).encode(), "work.json")
    except mc.DataError:
        return
    assert repr(mc.Workspace.from_snapshot(snapshot)) and storage.to_bytes(snapshot)
