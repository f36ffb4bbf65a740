"""The main job on Plazek's polystyrene, with a real mouse, under both front ends."""

import numpy as np
import pytest

from tests.browser.plots import PlotOnPage
from tests.browser.stage import wait_until

pytestmark = pytest.mark.parametrize("shared_stage", ["voila", "lab"], indirect=True)

# While `gate` is shut, a run halts at its first iterate that has moved a curve.
SETUP = """
import threading, pandas
frame = pandas.read_csv({path!r})
curves = mc.Curves.from_frame(frame, *frame.columns)
gate = threading.Event()
gate.set()
progress = lambda iterate: not any(iterate.values.values()) or gate.wait(60)
ws = mc.Workspace(curves, method="pairwise", progress=progress)
"""
STATES = [97, 100.6, 101.8, 104.5, 106.7, 109.5, 114.5, 125, 133.8, 144.9]


@pytest.fixture
def master(stage, reference_data):
    """The master plot of an Explorer with nothing done yet."""
    if stage.value("'ws' in globals()"):
        stage.run("gate.set(); ws.restore(start)")
        stage.page.wait_for_selector(".mcw-status .mcw-no-fit")
    else:
        setup = SETUP.format(path=str(reference_data / "paper/tidy/polystyrene.csv"))
        stage.show("mc.Explorer(ws)", setup + "start = ws.snapshot()")
        stage.open_tab("Shifts")
    stage.catch_up()
    return PlotOnPage(stage.panel("Master curve"))


def shifts(stage):
    return np.array(stage.value("[ws.values['log10_a', state] for state in curves.states]"))


def row(stage, curve):
    return stage.page.locator(".mcw-table tbody tr").nth(curve)


@pytest.mark.parametrize("latency", [0, 150])
def test_a_drag_of_n_pixels_shifts_by_n_pixels_worth_and_is_one_undo_step(stage, master, latency):
    stage.page.evaluate(f"window.latency = {latency}")
    before, others, (per_pixel, _) = master.points(3), master.points(5), master.per_pixel()
    marker = PlotOnPage(stage.panel("Selected curve"))

    master.drag(master.middle(3), 25, dy=12, release=False)
    row(stage, 3).get_by_text(f"{25 * per_pixel:.3f}").wait_for()
    stage.wait_for(f"abs(ws.values['log10_a', 104.5] - {25 * per_pixel}) < 1e-3")
    stage.catch_up()
    halfway = marker.drawing()
    stage.page.mouse.move(*(before[len(before) // 2] + [40, -9]), steps=3)
    stage.page.mouse.up()
    master.wait_for_drop()

    expected = np.zeros(10)
    expected[3] = 40 * per_pixel
    assert shifts(stage) == pytest.approx(expected, abs=0.5 * per_pixel)
    assert master.points(3) == pytest.approx(before + np.array([40, 0]), abs=0.5)
    assert master.points(5) == pytest.approx(others)
    assert marker.drawing() != halfway

    stage.button("Undo").click()
    wait_until(stage.page, lambda: np.allclose(master.points(3), before))
    assert not shifts(stage).any()


def test_the_loss_marker_follows_a_drag_without_the_kernel(stage, master):
    stage.run("ws.selected = 104.5")
    stage.catch_up()
    landscape, (per_pixel, _) = PlotOnPage(stage.panel("Selected curve")), master.per_pixel()
    place = """(dot) => {
        const { x, y } = dot.getPointAtLength(0).matrixTransform(dot.getScreenCTM());
        return [x, y];
    }"""
    dot = landscape.element.locator(".mcw-dot")
    before = dot.evaluate(place)
    stage.page.evaluate("window.latency = 2500")
    master.drag(master.middle(3), 25, release=False)
    x, y = dot.evaluate(place)
    assert not shifts(stage).any()
    assert (before[0] - x) * landscape.per_pixel()[0] == pytest.approx(25 * per_pixel, rel=0.03)  # log aT
    assert y == pytest.approx(np.interp(x, *landscape.line("series 0").T), abs=1)

    stage.page.evaluate("window.latency = 0")
    stage.page.keyboard.press("Escape")
    stage.page.mouse.up()
    master.wait_for_drop()
    stage.catch_up()
    assert dot.evaluate(place) == pytest.approx(before, abs=1)


def test_a_second_drag_before_the_kernel_has_answered_adds_to_the_first(stage, master):
    stage.page.evaluate("window.latency = 600")
    start, (per_pixel, _) = master.middle(3), master.per_pixel()
    master.drag(start, 20, steps=1)
    master.drag(start + np.array([20, 0]), 15, steps=1)
    row(stage, 3).get_by_text(f"{35 * per_pixel:.3f}").wait_for()
    master.wait_for_drop()
    assert shifts(stage)[3] == pytest.approx(35 * per_pixel, abs=0.5 * per_pixel)


def test_locked_curves_and_the_reference_do_not_move(stage, master):
    stage.button("Lock log aT at 104.5").click()
    row(stage, 3).locator("[aria-pressed=true]").wait_for()
    stage.catch_up()
    for curve in (3, 0):
        before = master.points(curve)
        master.drag(master.middle(curve), 40, release=False)
        assert not stage.page.locator(".mcw-ghost").count()
        stage.page.mouse.up()
        stage.wait_for(f"ws.selected == {STATES[curve]}")
        assert master.points(curve) == pytest.approx(before)
    assert not shifts(stage).any()


def test_optimize_draws_its_iterates_and_ends_where_python_does(stage, master):
    master.drag(master.middle(1), 50)
    master.wait_for_drop()
    stage.run("dragged = ws.values")
    master.element.evaluate(
        """(plot) => {
            window.drawn = new Set();
            const look = () => {
                const curves = [...plot.querySelectorAll('g.curve')];
                const last = curves.find((group) => group.__data__.name === 'points:9');
                drawn.add(last.__data__.values.at(-1).x);
                if (!document.querySelector('.mcw-status :is(.mcw-good, .mcw-doubtful, .mcw-poor)'))
                    requestAnimationFrame(look);
            };
            look();
        }"""
    )
    stage.button("Optimize").click()
    stage.wait_for("ws.current_fit")
    table = "mc.superpose(curves, method='pairwise', initial=dragged).shifts"
    expected = stage.value(f"{table}.log10_a.tolist()")
    assert shifts(stage) == pytest.approx(expected, abs=1e-9)
    row(stage, 9).get_by_text("±").wait_for()
    log10_aT = float(row(stage, 9).get_by_role("textbox").input_value().replace("−", "-"))
    assert log10_aT == pytest.approx(-expected[9], abs=1e-3)
    assert stage.page.evaluate("drawn.size") >= 4  # the start, and three frames

    stage.button("Increase log aT at 144.9").click()
    stage.page.wait_for_selector(".mcw-status .mcw-stale")
    wait_until(stage.page, lambda: "±" not in stage.page.locator(".mcw-table").inner_text())
    stage.button("Undo").click()
    row(stage, 9).get_by_text("±").wait_for()
    stage.button("Undo").click()
    stage.wait_for("ws.values == dragged and ws.fit is None")


def test_stop_ends_a_run_where_it_is(stage, master):
    stage.run("gate.clear()")
    stage.button("Search afresh").click()
    stage.page.wait_for_selector(".mcw-status [role=progressbar]")
    stage.wait_for("any(ws.values.values())")
    reached = shifts(stage)
    stage.button("Stop").click()
    stage.wait_for("not ws.running")
    stage.run("gate.set()")
    stage.page.wait_for_selector(".mcw-status .mcw-no-fit")
    assert shifts(stage) == pytest.approx(reached)
    stage.button("Undo").click()
    stage.wait_for("not any(ws.values.values())")


def test_closing_takes_the_explorer_off_the_page_without_an_error(stage, master):
    stage.run("widget.close(); del ws")
    stage.page.wait_for_function("!document.querySelector('.mcw-panel')")
    stage.catch_up()
    assert stage.value("len(set(_instances) - _permanent)") == 0
