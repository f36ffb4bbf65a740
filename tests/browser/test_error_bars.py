"""Stating the instrument, unlocking by a finding's button, and testing the bands, on a laptop's screen."""

import pytest
from playwright.sync_api import expect

from tests.browser.stage import PATIENCE, SAMPLES

LONG = {"timeout": PATIENCE * 1000}


@pytest.fixture
def show(stage):
    def explorer(options=""):
        stage.page.set_viewport_size({"width": 1366, "height": 768})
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
