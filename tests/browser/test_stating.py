"""What a user states, on a laptop's screen: the instrument, what was measured, and the card's settings."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.plots import PlotOnPage
from tests.browser.stage import PATIENCE, SAMPLES, wait_until

LONG = {"timeout": PATIENCE * 1000}
MELT = "ws = mc.Workspace(mc.datasets.melt().curves, reference=140, progress=False)\nws.auto()"


@pytest.fixture(autouse=True)
def laptop(stage):
    stage.page.set_viewport_size({"width": 1366, "height": 768})


@pytest.fixture
def show(stage):
    def explorer(options=""):
        setup = f"{SAMPLES}\nws = mc.Workspace(samples['glass_former'](5), progress=False, {options})"
        stage.show("mc.Explorer(ws)", f"{setup}\nws.auto()")
        return stage.page

    return explorer


def test_a_stated_thermostat_takes_over_the_budget_under_the_shifts(stage, show):
    page = show()
    stage.open_tab("Shifts")
    budget = page.locator(".mcw-error-bars")
    expect(budget.locator(".mcw-budget-column")).to_have_count(5)
    budget.get_by_label("Thermostat (K)").fill("2")
    page.keyboard.press("Enter")
    expect(budget).to_contain_text("Error bars come with a fit")
    stage.button("Optimize").click()
    expect(budget).to_contain_text("given: 2 K", **LONG)
    expect(budget).to_contain_text("as from a thermostat")
    assert stage.value("ws.options.instrument == mc.Instrument(state=2)")


def test_a_contradicted_lock_is_undone_by_its_button_and_the_bands_are_tested(stage, show):
    page = show("locked={('log10_a', 10): -0.5}")
    page.locator(".mcw-headline").get_by_role("button", name="Unlock 10 °C").click()
    stage.wait_for("ws.current_fit and not ws.locked and not ws.running")
    assert stage.value("ws.values['log10_a', 10]") == pytest.approx(-0.8, abs=0.1)

    stage.open_tab("Predict")
    validation = page.locator(".mcw-validation")
    stage.button("Test the bands on hidden points").click()
    expect(validation).to_contain_text("With a whole curve hidden", **LONG)
    expect(validation.get_by_role("progressbar")).to_be_hidden()
    stage.button("Undo").click()
    expect(validation).not_to_contain_text("With a whole curve hidden")


def test_a_kind_and_a_unit_are_corrected_beside_the_plot_and_undone(stage):
    page = stage.page
    stage.show("mc.Explorer(ws)", f"{SAMPLES}\nws = mc.Workspace(samples['vague_curves'](), progress=False)")
    plot, box = page.locator(".mcw-master .mcw-handles"), page.locator(".mcw-measured")
    before = plot.bounding_box()
    stage.button("What was measured (4)").click()
    expect(box.locator(".mcw-open")).to_have_text(["unknown", "assumed", "assumed", "assumed"])
    expect(box).to_be_in_viewport(ratio=1)
    assert plot.bounding_box() == before

    box.get_by_label("Kind of state").select_option("temperature")
    box.get_by_label("Unit of x").fill("Hz")
    page.keyboard.press("Enter")
    expect(page.locator(".mcw-master")).to_contain_text("aT·ω (Hz)")
    box.get_by_role("button", name="Confirm").first.click()
    stage.wait_for("ws.curves.y_quantities[0].source == 'given'")
    assert stage.value("ws.curves.state_quantity.kind") == "temperature"

    for _ in range(2):
        stage.button("Undo").click()
    expect(box.get_by_label("Unit of x")).to_have_value("rad/s")
    stage.button("What was measured (3)").click()
    expect(box).to_be_hidden()


def test_fewer_terms_redraw_the_model_and_the_card_is_copied_and_downloaded(stage):
    page = stage.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    stage.show("mc.widgets.SpectrumPanel(ws)", MELT)
    panel = page.locator(".mcw-spectrum")
    card = panel.locator(".mcw-card pre")
    expect(card).to_contain_text("*VISCOELASTIC", **LONG)
    stage.catch_up()
    assert panel.bounding_box()["height"] < 560

    plots = [PlotOnPage(panel, index) for index in range(3)]
    before, count = [plot.drawing() for plot in plots], stage.value("len(ws.spectrum.terms)")
    handle = panel.locator(".noUi-handle").bounding_box()
    plots[0].drag((handle["x"] + 8, handle["y"] + 8), -45)
    wait_until(page, lambda: all(plot.drawing() != old for plot, old in zip(plots, before, strict=True)))
    assert stage.value("len(ws.spectrum.terms)") < count
    expect(panel.get_by_label("automatic")).not_to_be_checked()

    panel.get_by_label("card", exact=True).select_option("LS-DYNA")
    panel.get_by_label("Poisson ratio").fill("0.45")
    page.keyboard.press("Enter")
    expect(card).to_contain_text("rises from 0.45", **LONG)
    expected = stage.value("ws.spectrum.card('ls-dyna', poisson=0.45, bulk='constant')")
    stage.button("Copy").click()
    expect(stage.button("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == expected
    with page.expect_download() as started:
        stage.button("Download").click()
    assert started.value.suggested_filename == "material.k"
    assert Path(started.value.path()).read_text() == expected
