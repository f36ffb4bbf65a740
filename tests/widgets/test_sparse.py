"""Gaps, a cut-off reference, specimens and lifetimes, in the Workspace and its panels."""

import io

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets import widgets
from mcwidgets.curves.units import everyday_unit
from mcwidgets.io.exporting.exporter import render
from tests.widgets import samples
from tests.workspace.test_storage import assert_same, reloaded


@pytest.mark.parametrize("run", [mc.Workspace.auto, mc.Workspace.optimize])
def test_the_workspace_follows_an_automatic_reference(run, tmp_path):
    ws = mc.Workspace(samples.with_a_flat_start(), progress=False)
    for _ in range(2):
        assert run(ws) is ws.current_fit and ws.reference == 30
        assert ws.values["log10_a", 50] == pytest.approx(1.3, abs=0.02)
        assert any("The reference is 30 °C" in finding for finding in ws.fit.findings)
    assert_same(reloaded(ws, tmp_path), ws)
    names = {}
    exec(ws.to_code(), names)
    assert names["fit"].values == pytest.approx(ws.values)
    ws.undo()
    ws.undo()
    assert (ws.reference, ws.can_undo) == (20, False)


def test_a_chosen_reference_stays_until_its_remedy_is_taken():
    ws = mc.Workspace(samples.with_a_flat_start(), progress=False)
    ws.set_reference(20)
    fit, panel = ws.auto(), widgets.FindingsPanel(ws)
    assert ws.reference == 20
    next(button for button in panel.remedies if button.description == "Take 30 °C as the reference").click()
    assert ws.current_fit.reference == 30
    ws.undo()
    assert ws.current_fit is fit


def test_saved_work_and_code_keep_specimens_and_the_law(tmp_path):
    ws = mc.Workspace(samples.ageing(), progress=False)
    widgets.OptionsPanel(ws).choices["law"].value = "arrhenius"
    ws.exclude(95, specimen="B")
    ws.auto()
    assert ws.law.parameters.value.Ea == pytest.approx(80, abs=3)
    assert_same(again := reloaded(ws, tmp_path), ws)
    names = {}
    exec(ws.to_code(), names)
    for fit in (again.fit, names["fit"]):
        assert fit.options.law == "arrhenius" and fit.curves.to_frame().equals(ws.curves.to_frame())
        assert list(fit.lifetime(50, 60)) == pytest.approx(list(ws.fit.lifetime(50, 60)), rel=1e-3)
    assert pd.read_csv(io.BytesIO(render(ws.fit, "csv", "law"))).value[0] == pytest.approx(
        ws.law.parameters.value.Ea
    )


def test_a_lifetime_is_refused_in_words_and_goes_with_its_fit():
    ws = mc.Workspace(samples.ageing(), progress=False)
    panel = widgets.LifetimePanel(ws)
    ws.auto()
    assert panel.lifetime is not None
    panel.threshold.value = 1
    assert panel.lifetime is None and "never reaches" in panel.notes.text
    panel.threshold.value = 50
    ws.move(95, log10_a=1)
    assert (panel.lifetime, panel.result.text, panel.marker.series) == (None, "", [])


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (43830, "h", (5, "years")),
        (72, "hours", (3, "days")),
        (90, "min", (90, "min")),
        (1e9, "cycles", (1e9, "cycles")),
    ],
)
def test_durations_come_in_everyday_units(value, unit, expected):
    name, size = everyday_unit(value, unit)
    assert (value / size, name) == expected
