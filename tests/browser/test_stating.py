"""What a user states, on a laptop's screen: columns, samples, the instrument, kinds and the card."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.downloads import button, download, upload
from tests.browser.plots import PlotOnPage
from tests.browser.stage import PATIENCE, SAMPLES, wait_until
from tests.io.reading.samples import long_rows, text, workbook
from tests.test_comparison import binders as aged_binders

expect.set_options(timeout=PATIENCE * 1000)
MELT = "ws = mc.Workspace(mc.datasets.melt().curves, reference=140, progress=False)\nws.auto()"


@pytest.fixture(autouse=True)
def laptop(stage):
    stage.page.set_viewport_size({"width": 1366, "height": 768})


@pytest.fixture
def page(stage):
    """With an empty Explorer."""
    stage.show("mc.Explorer()")
    return stage.page


def test_a_file_with_no_heading_comes_in_through_the_grid(page, tmp_path):
    rows = [[7 * x % 3, storage, t, x, loss, x % 2] for t, x, storage, loss in long_rows(header=())]
    (path := tmp_path / "bare.txt").write_text(text(rows, "\t"))
    upload(page, "Upload files…", path)
    expect(page.get_by_label("No headings", exact=True)).to_be_checked()
    expect(button(page, "Use these curves")).to_be_disabled()
    for column, role in ((3, "x"), (1, "y"), (2, "state")):
        page.get_by_label(f"Column {column} holds").select_option(role)
        expect(page.get_by_label(f"Column {column} holds").locator("[selected]")).to_have_text(role)
    expect(page.get_by_text("bare.txt: 4 curves, 28 points")).to_be_visible()
    expect(page.locator(".mcw-preview img")).to_be_visible()
    expect(page.get_by_text("mc.read('bare.txt', header='none', x=3, y=1, state=2)")).to_be_visible()
    button(page, "Use these curves").click()
    expect(page.locator(".mcw-rows tbody tr")).to_have_count(4)


def test_samples_are_compared_and_one_gets_a_formula(page, tmp_path):
    aged_binders({"lane 1": 1, "lane 2": 3, "lane 3": 10, "lane 4": 30}).to_csv(
        path := tmp_path / "lanes.csv", index=False
    )
    upload(page, "Upload files…", path)
    button(page, "Compare the 4 samples").click()
    expect(page.locator(".mcw-comparing tbody tr")).to_have_count(4)
    expect(page.locator(".mcw-comparing img")).to_be_visible()
    button(page, "lane 2").click()
    page.get_by_role("tab", name="Formula").click()
    page.get_by_role("combobox", name="formula").select_option(label="Christensen–Anderson")
    page.get_by_label("Gg", exact=True).fill("1 GPa")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Lock Gg")).to_be_checked()
    assert float(page.get_by_label("R", exact=True).input_value()) == pytest.approx(1.8, rel=0.02)
    expect(page.locator(".mcw-master path.line[style*='rgb(18, 163, 127)']")).to_have_count(2)
    expect(page.get_by_text("Crossover frequency")).to_be_attached()


def binders():
    """Column groups under merged titles: two binders, fresh and aged, with repeats."""
    groups = [("Binder North", "Fresh", "Rep 1"), ("", "", "Rep 2"), ("", "Oven aged", "Rep 1")]
    groups += [("Binder South", *groups[0][1:]), *groups[1:]]
    titles = [[cell for group in groups for cell in (group[row], "", "")] for row in range(3)]
    levels = (1, 1.02, 9, 4, 4.1, 30)
    rows = [[cell for level in levels for cell in (t, f, y * level)] for t, f, y, _ in long_rows(header=())]
    return workbook({"Sheet": [*titles, ["T (°C)", "f (Hz)", "|G*| (Pa)"] * 6, *rows]}).getvalue()


def test_one_binder_of_several_is_picked_by_clicking_and_fitted(page, tmp_path):
    (path := tmp_path / "binders.xlsx").write_bytes(binders())
    upload(page, "Upload files…", path)
    expect(page.get_by_text("More than one thing varies")).to_be_visible()
    expect(button(page, "Use these curves")).to_be_disabled()
    page.get_by_label("column title 1").select_option(label="Binder South")
    button(page, "Only Binder South, Fresh").click()
    expect(page.get_by_text("binders.xlsx: 4 curves, 56 points")).to_be_visible()
    page.get_by_label("Sweep 20", exact=True).uncheck()
    expect(page.get_by_text("binders.xlsx: 4 curves, 49 points")).to_be_visible()

    (other := tmp_path / "notes.txt").write_text("Nothing to see.")
    upload(page, "Upload files…", other)
    expect(page.get_by_text("no table of numbers in notes.txt")).to_be_visible()
    button(page, "Remove notes.txt").click()
    button(page, "Only Binder North, Fresh").click()
    button(page, "Use these curves").click()
    button(page, "Optimize").click()
    expect(page.locator(".mcw-rows tbody tr").first).to_contain_text("±")
    shifts = pd.read_csv(download(page, "shifts.csv"))
    np.testing.assert_allclose(shifts["log10_a"], [1, 0.5, 0, -2 / 3], atol=0.03)  # from the proposed 20 °C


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
    expect(budget).to_contain_text("given: 2 K")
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
    expect(validation).to_contain_text("With a whole curve hidden")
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
    expect(card).to_contain_text("*VISCOELASTIC")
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
    expect(card).to_contain_text("rises from 0.45")
    expected = stage.value("ws.spectrum.card('ls-dyna', poisson=0.45, bulk='constant')")
    stage.button("Copy").click()
    expect(stage.button("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == expected
    with page.expect_download() as started:
        stage.button("Download").click()
    assert started.value.suggested_filename == "material.k"
    assert Path(started.value.path()).read_text() == expected
