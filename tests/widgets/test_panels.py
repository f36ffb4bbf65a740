"""The panels without a browser: what they send, and what they do with what a script sends them."""

import asyncio
import threading

import numpy as np
import pytest

import mcwidgets as mc
from mcwidgets import widgets
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.tabs import LazyTabs

PANELS = [panel for name in widgets.__all__ if issubclass(panel := getattr(widgets, name), Panel)]
PANELS = [panel for panel in PANELS if panel.__name__ not in ("Lesson", "App")]


def workspace(name, **options):
    example = mc.datasets.load(name)
    return mc.Workspace(
        example.curves, **{"method": "pairwise", "progress": False, **example.options, **options}
    )


def within(widget, kind):
    found = [widget] if isinstance(widget, kind) else []
    return found + [one for child in getattr(widget, "children", ()) for one in within(child, kind)]


def errors(*panels):
    return [one.error.text for panel in panels for one in within(panel, Panel) if one.error.text]


def cells(table):
    return [row["cells"][0]["text"] for row in table.rows.content["rows"]]


@pytest.mark.parametrize("name", mc.datasets.generated_names())
def test_every_panel_follows_every_gesture_on_every_example(name):
    ws = workspace(name)
    panels = [panel(ws) for panel in PANELS]
    states = ws.curves.states
    other = mc.Curves.from_arrays(["dry", "wet"], [[1, 2, 4, 8]] * 2, [[1, 2, 3, 4], [2, 3, 4, 5]])
    for gesture in (
        ws.auto,
        lambda: ws.set_reference((states[1] + states[2]) / 2),
        lambda: ws.hide(states[1]),
        lambda: ws.exclude(states[1]),
        lambda: ws.set_curves(other),
        ws.auto,
        ws.undo,
        ws.undo,
        ws.reset,
    ):
        gesture()
        assert not errors(*panels)


def test_nothing_of_a_stale_fit_is_shown():
    ws = workspace("melt")
    ws.auto()
    master, table, shifts = widgets.MasterPanel(ws), widgets.ShiftTable(ws), widgets.ShiftPanel(ws)
    findings, prediction = widgets.FindingsPanel(ws), widgets.PredictionPanel(ws)
    shifts.law.value = "wlf"

    def shown():
        layers = (master.band, master.residuals, shifts.bars, shifts.band, prediction.band)
        texts = ("±" in "".join(cells(table)), shifts.constants.text, ">Stale" not in findings.report.value)
        return {bool(part) for part in (*(layer.series for layer in layers), *texts)}

    assert shown() == {True}
    master.plot.pointer.receive({"event": "drag", "curve": 2, "change": [0.1, 0]})
    assert shown() == {False}
    master.plot.pointer.receive({"event": "drop", "curve": 2, "change": [0, 0]})
    assert shown() == {True}


def test_a_lesson_s_panels_send_nothing_of_a_fit():
    fitted = workspace("melt")
    fitted.auto()
    placed = workspace("melt", initial=fitted.values)

    def sent(ws):
        master, table = widgets.MasterPanel(ws, show_fit=False), widgets.ShiftTable(ws, show_fit=False)
        marks = [mark.y.tobytes() for plot in within(master, Plot) for mark in plot.figure.marks]
        rows = {**table.rows.content, "workspace": None}  # but for the name of the Workspace
        return marks, master.plot.pointer.view, rows, widgets.MisfitMeter(ws).meter.value

    assert sent(fitted) == sent(placed)


def test_an_undetermined_shift_gets_no_error_bar():
    x, random = np.logspace(0, 3, 15), np.random.default_rng(0)
    ws = mc.Workspace(mc.Curves.from_arrays([1, 2, 3], [x] * 3, np.exp(0.02 * random.normal(size=(3, 15)))))
    ws.auto()
    assert cells(widgets.ShiftTable(ws))[1:] == ["undetermined"] * 2
    assert not widgets.ShiftPanel(ws).bars.series


def test_a_refused_setting_is_explained_and_put_back():
    ws = workspace("creep")
    data, options = widgets.DataPanel(ws), widgets.OptionsPanel(ws)
    data.noise_floor.value = -1
    assert "noise_floor" in data.error.text
    assert data.noise_floor.value == 0.04
    options.choices["horizontal"].value = False
    assert "Nothing is left to fit" in options.error.text
    assert options.choices["horizontal"].value is True
    assert not ws.can_undo
    data.noise_floor.value = 0.1
    assert (ws.options.noise_floor, data.error.text) == (0.1, "")


def test_the_model_panel_sets_each_option_in_one_step():
    ws = workspace("aging", transforms=())
    panel = widgets.OptionsPanel(ws)
    panel.aging.switch.value = True
    panel.aging.high.value = 1.5
    assert ws.options.transforms == (mc.PowerLawAging(bounds=(0.1, 1.5)),)
    ws.undo()
    ws.undo()
    assert not (ws.can_undo or panel.aging.switch.value)

    ws = workspace("melt")
    widgets.OptionsPanel(ws).choices["vertical"].label = "fixed by T·ρ"
    assert ws.values["log10_b", 210] == pytest.approx(np.log10(393.15 / 483.15))
    assert widgets.MasterPanel(ws).plot.pointer.curves["6"]["free"] == [True, False]


def test_a_reference_between_the_states_can_be_typed():
    ws = workspace("melt")
    toolbar = widgets.Toolbar(ws)
    toolbar.reference.label = "other…"
    assert toolbar.between.layout.display is None
    toolbar.between.value = 150
    assert (ws.reference, toolbar.reference.label) == (150, "other…")
    toolbar.between.value = 500
    assert "500" in toolbar.error.text
    assert toolbar.between.value == 150
    ws.undo()
    assert (toolbar.reference.label, toolbar.between.layout.display) == ("120 °C", "none")


def test_an_empty_explorer_takes_data_and_other_data_can_be_undone():
    explorer = mc.Explorer(method="pairwise", noise_floor=0.05)
    assert explorer.workspace is None
    assert within(explorer, widgets.ImportPanel)
    explorer._load(workspace("melt"))
    ws = explorer.workspace
    assert (ws.options.noise_floor, ws.can_undo) == (0.05, False)
    assert within(explorer, widgets.MasterPanel)
    explorer._load(workspace("creep"))
    assert explorer.workspace is ws and len(ws.curves.states) == 10
    ws.undo()
    assert len(ws.curves.states) == 7


def test_a_closed_explorer_leaves_its_workspace_alone():
    ws = workspace("emulsion-like")
    explorer = mc.Explorer(ws)
    (table,) = within(explorer, widgets.ShiftTable)
    explorer.close()
    ws.move(0.7, log10_a=-1)
    assert cells(table)[1] == "0.000"


def test_either_side_of_a_transition_can_be_worked_on():
    ws = workspace("gel")
    panel = widgets.TransitionPanel(ws)
    panel.find.click()
    for side, fit in ((panel.before, panel.transition.before), (panel.after, panel.transition.after)):
        side.take.click()
        assert ws.current_fit is fit
        assert ws.curves.states == fit.curves.states
    ws.undo()
    ws.undo()
    assert len(ws.curves.states) == 12
    assert panel.transition is not None
    ws.exclude(10)
    assert panel.transition is None


def test_tabs_are_built_when_opened_and_rest_when_shut():
    ws = workspace("melt")
    explorer = mc.Explorer(ws)
    (tabs,) = within(explorer, LazyTabs)
    assert not within(explorer, widgets.ShiftPanel)
    tabs.selected_index = 1
    (shifts,) = within(explorer, widgets.ShiftPanel)
    tabs.selected_index = 0
    ws.move(130, log10_a=-1)
    assert shifts.selected_dot.series[0].y == [0]
    tabs.selected_index = 1
    assert shifts.selected_dot.series[0].y == [-1]


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


def test_a_worker_s_error_is_shown_and_changes_nothing():
    def fail(iterate):
        if any(iterate.values.values()):
            raise ZeroDivisionError("<in the worker>")

    async def main():
        toolbar.auto.click()
        await until(lambda: toolbar.error.text)

    ws = workspace("creep", progress=fail)
    toolbar = widgets.Toolbar(ws)
    asyncio.run(main())
    assert "&lt;in the worker&gt;" in toolbar.error.value
    assert not (ws.running or ws.can_undo or any(ws.values.values()))


def test_an_edit_from_python_ends_a_live_run():
    gate, calls = threading.Event(), []

    async def main():
        toolbar.auto.click()
        await until(lambda: calls)
        ws.move(101, log10_a=0.5)
        gate.set()

    ws = workspace("creep", progress=lambda iterate: (calls.append(iterate), gate.wait(60)))
    toolbar = widgets.Toolbar(ws)
    asyncio.run(main())  # which waits for the worker
    assert len(calls) == 1
    assert (ws.fit, ws.running, sum(ws.values.values())) == (None, False, 0.5)
    assert "No fit" in toolbar.status.value


def test_without_an_event_loop_a_button_runs_at_once():
    ws = workspace("creep")
    widgets.Toolbar(ws).auto.click()
    assert ws.current_fit is not None
