"""b, and channels with scales of their own, in the panels and in exports."""

import numpy as np
import pytest

import mcwidgets as mc
from mcwidgets import widgets
from mcwidgets.io.exporting.exporter import render
from tests.widgets.samples import modulus_and_phase, viscosity
from tests.widgets.test_panels import PANELS, errors

DRIFT = (0, -0.02, -0.04, -0.06)


def where_b_shows(ws, table, master):
    return {
        "log bT" in [shift["name"] for shift in table.rows.content["columns"]["shifts"]],
        master.plot.y.widget.label.startswith("bT·"),
        "$b_T$" in mc.plot(ws).axes[0].get_ylabel(),
        "$b_T$" in mc.plot(ws, "shifts").axes[0].get_ylabel(),
        "log₁₀ b" in render(ws, "html").decode(),
    }


def test_b_shows_once_a_fit_sets_it_and_stays_through_drags_locks_undo_and_saving(tmp_path):
    ws = mc.Workspace(modulus_and_phase(DRIFT), progress=False)
    table, master = widgets.ShiftTable(ws), widgets.MasterPanel(ws)
    assert where_b_shows(ws, table, master) == {False}
    fit = ws.auto()
    assert ws.values["log10_b", 50] == pytest.approx(-0.06, abs=0.01)
    assert where_b_shows(ws, table, master) == {True}
    assert [cell["adjustable"] for cell in table.rows.content["rows"][3]["cells"]] == [True, False]
    assert master.plot.pointer.curves["3"]["free"] == [True, False]

    master.plot.pointer.receive({"event": "drop", "curve": 3, "change": [0.1, 0]})
    ws.lock(("log10_a", 50))
    ws.save(tmp_path / "work.json")
    again = mc.Workspace.load(tmp_path / "work.json")
    assert again.values == ws.values and again.values["log10_b", 50] == fit.values["log10_b", 50]
    assert again.optimize(progress=False).values["log10_a", 50] == ws.values["log10_a", 50]
    ws.undo()
    ws.undo()
    assert ws.current_fit is fit and not errors(table, master)


def test_a_lock_on_b_settles_auto_as_in_superpose():
    curves = modulus_and_phase(DRIFT)
    assert mc.Workspace(curves, locked={("log10_b", 30): 0}).options.vertical is False
    ws = mc.Workspace(curves)
    ws.lock(("log10_b", 30), -0.02)
    assert (ws.options.vertical, ws.locked) == (True, {("log10_b", 30): -0.02})
    ws.undo()
    assert (ws.options.vertical, ws.can_undo) == ("auto", False)


def test_a_viscosity_s_b_follows_a_drag():
    ws = mc.Workspace(viscosity())
    master = widgets.MasterPanel(ws)
    master.plot.pointer.receive({"event": "drop", "curve": 1, "change": [-0.7, 0]})
    assert (ws.values["log10_a", 30], ws.values["log10_b", 30]) == pytest.approx((-0.7, 0.7))


def test_a_linear_channel_is_read_off_an_axis_of_its_own():
    ws = mc.Workspace(modulus_and_phase(DRIFT), progress=False)
    panels = [panel(ws) for panel in PANELS]
    ws.auto()
    assert not errors(*panels)
    master, angles = widgets.MasterPanel(ws), ws.curves.to_frame().query("channel == 'δ (°)'").y
    plot = master.plot
    assert (plot.y.kind, plot.right.kind, plot.right.widget.label) == ("log", "linear", "δ (°)")
    np.testing.assert_allclose(
        np.interp(master.points.y[angles.index], plot.y.limits, plot.right.limits), angles
    )
    for content in ("master_curve", "data"):
        left, right = mc.plot(ws, content).axes
        assert (left.get_yscale(), right.get_yscale(), right.get_ylabel()) == ("log", "linear", "$δ$ (°)")
        dots = [line.get_ydata() for line in right.lines if line.get_marker() == "o"]
        np.testing.assert_allclose(np.concatenate(dots), angles)
    ws.exclude(None, channel="|G*| (Pa)")
    assert (plot.y.kind, len(plot.figure.axes), errors(*panels)) == ("linear", 2, [])
