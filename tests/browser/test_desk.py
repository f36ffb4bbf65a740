"""The Explorer as a whole on a laptop's screen, with 22 curves, under both front ends."""

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.plots import PlotOnPage
from tests.browser.sight import clipped, in_sight
from tests.browser.stage import PATIENCE, SAMPLES, wait_until

pytestmark = pytest.mark.parametrize("shared_stage", ["voila", "lab"], indirect=True)
expect.set_options(timeout=PATIENCE * 1000)

SCROLL_BAR = 15  # pixels, which a headless browser does not spend
SETUP = f"""{SAMPLES}
ws = mc.Workspace(samples["glass_former"](), reference=50, progress=False)
ws.auto()
start = ws.snapshot()
"""


@pytest.fixture
def master(stage):
    stage.page.set_viewport_size({"width": 1366, "height": 768})
    stage.page.evaluate("window.jupyterapp?.shell.expandLeft?.()")  # the file browser, as by default
    if stage.value("'ws' in globals()"):
        stage.run("ws.restore(start); ws.selected = 5")
    else:
        stage.show("mc.Explorer(ws)", SETUP)
    stage.page.locator(".mcw-desk").evaluate("(desk) => desk.scrollIntoView()")
    stage.page.mouse.move(0, 0)
    stage.catch_up()
    return PlotOnPage(stage.panel("Master curve"))


def test_all_that_the_job_needs_is_in_sight_at_once(stage, master):
    page, axes = stage.page, master.element.locator(".plotarea_events")
    fits = PlotOnPage(stage.panel("Data and GP fits")).element
    for part in (stage.button("Optimize"), page.locator(".mcw-status"), fits, master.element):
        assert in_sight(part) == [True]
    assert sum(in_sight(page.locator(".mcw-rows [aria-pressed]:visible"))) >= 8
    assert axes.bounding_box()["width"] >= 480 + SCROLL_BAR and axes.bounding_box()["height"] >= 320
    expect(page.locator(".mcw-details")).to_be_hidden()

    narrow = axes.bounding_box()["width"]
    stage.button("Enlarge").click()
    wait_until(page, lambda: axes.bounding_box()["width"] > 1.4 * narrow)
    stage.button("Enlarge").click()
    wait_until(page, lambda: axes.bounding_box()["width"] == pytest.approx(narrow, abs=20))


def test_a_tab_leaves_the_page_still_and_nothing_clips(stage, master):
    explorer = stage.page.locator(".mcw-explorer")
    stage.run("ws.set_law('wlf', (50, 105)); ws.set_options(vertical=True)")
    stage.catch_up()
    place = master.element.bounding_box()
    for tab in ("Findings", "Model", "Rheology", "Spectrum", "Predict", "Transition", "Files", "Shifts"):
        stage.open_tab(tab)
        stage.catch_up()
        assert master.element.bounding_box() == place
        assert clipped(explorer) == []

    shifts = PlotOnPage(stage.panel("Shift factors"))
    before = shifts.drawing()
    assert in_sight(shifts.element) == [True]
    master.drag(master.points(21)[0], 40, release=False)
    wait_until(stage.page, lambda: shifts.drawing() != before)
    stage.page.mouse.up()

    stage.page.set_viewport_size({"width": 900, "height": 768})
    stage.open_tab("GP fits")
    assert clipped(explorer) == []


def test_keys_nudge_lock_and_undo_and_the_focus_survives_optimize(stage, master):
    page, key = stage.page, "('log10_a', 105)"
    page.mouse.click(*master.points(21)[0])
    stage.wait_for("ws.selected == 105")
    wait_until(page, lambda: in_sight(page.locator("tr.mcw-selected th")) == [True])
    for press in ("ArrowRight", "Shift+ArrowLeft", "l"):
        page.keyboard.press(press)
    stage.wait_for("ws.locked")
    assert stage.value(f"ws.locked[{key}] - start.values[{key}]") == pytest.approx(-0.09)
    page.keyboard.press("Control+z")
    stage.wait_for("not ws.locked")

    stage.button("Optimize").click()
    stage.wait_for("ws.current_fit")
    expect(stage.button("Optimize")).to_be_focused()
    page.keyboard.press("ArrowRight")
    stage.wait_for(f"abs(ws.values[{key}] - ws.fit.values[{key}] - 0.01) < 1e-9")


def test_the_wheel_zooms_with_ctrl_and_otherwise_scrolls_the_page(stage, master):
    page, (whole, _), place = stage.page, master.per_pixel(), master.middle(10)
    page.mouse.move(*place)
    page.keyboard.down("Control")
    for _ in range(3):
        page.mouse.wheel(0, -120)
    page.keyboard.up("Control")
    wait_until(page, lambda: master.per_pixel()[0] == pytest.approx(whole * np.exp(-0.72), rel=0.01))
    wait_until(page, lambda: np.allclose(master.middle(10), place, atol=2))
    stage.button("Show all").click()
    wait_until(page, lambda: master.per_pixel()[0] == pytest.approx(whole))

    page.set_viewport_size({"width": 1366, "height": 450})  # or there is nothing to scroll
    stage.catch_up()
    top = master.element.bounding_box()["y"]
    page.mouse.move(place[0], top + 50)
    page.mouse.wheel(0, 200)
    wait_until(page, lambda: master.element.bounding_box()["y"] < top - 100)
    assert master.per_pixel()[0] == pytest.approx(whole)
    page.mouse.wheel(0, -1000)
    wait_until(page, lambda: master.element.bounding_box()["y"] >= top)


def test_pointing_lifts_a_curve_and_a_drag_tells_its_shift(stage, master):
    def lifted():
        names = "(groups) => groups.map((group) => group.__data__.name)"
        return {
            name
            for name in master.element.locator("g.curve:not(.mcw-dim)").evaluate_all(names)
            if "points" in name
        }

    stage.page.locator(".mcw-rows tbody tr").nth(3).hover()
    wait_until(stage.page, lambda: lifted() == {"points:3"})
    stage.page.mouse.move(*master.points(21)[0])
    wait_until(stage.page, lambda: lifted() == {"points:21"})

    change = 20 * master.per_pixel()[0]
    master.drag(master.points(21)[0], 20, release=False)
    expect(master.element.locator(".mcw-tip")).to_contain_text(f"(+{change:.3f})")
    assert len(lifted()) == 22


def test_a_remedy_is_a_button_and_one_undo_step(stage, master):
    setup = "ws.set_curves(samples['modulus_and_phase']((0, -0.05, -0.1, -0.15)), vertical=False)"
    stage.run(f"{setup}; doubted = ws.auto()")
    button = stage.page.locator(".mcw-headline").get_by_role("button", name="Allow vertical shifts")
    button.wait_for()
    assert "vertical=" not in stage.page.locator(".mcw-explorer").inner_text()
    button.click()
    stage.page.wait_for_selector(".mcw-status .mcw-good")
    assert stage.value("ws.values['log10_b', 50]") == pytest.approx(-0.15, abs=0.02)
    stage.button("Undo").click()
    stage.wait_for("ws.current_fit is doubted")


def test_a_banner_says_when_the_kernel_is_gone(stage, master):
    """It ends this module's kernel, so it comes last."""
    expect(stage.page.locator(".mcw-banner")).to_be_hidden()
    psutil.Process(stage.value("__import__('os').getpid()")).kill()
    expect(stage.page.locator(".mcw-banner")).to_contain_text("kernel behind this page is gone")
    expect(stage.page.locator(".mcw-status")).to_be_hidden()
    stage.errors.clear()  # the front end's own complaints
