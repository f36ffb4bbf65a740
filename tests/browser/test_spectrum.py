"""The Spectrum panel, on a laptop's screen."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.plots import PlotOnPage
from tests.browser.stage import wait_until

SETUP = "ws = mc.Workspace(mc.datasets.melt().curves, reference=140, progress=False)\nws.auto()"


def test_fewer_terms_redraw_the_model_and_the_card_is_copied_and_downloaded(stage):
    page = stage.page
    page.set_viewport_size({"width": 1366, "height": 768})
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    stage.show("mc.widgets.SpectrumPanel(ws)", SETUP)
    panel = page.locator(".mcw-spectrum")
    card = panel.locator(".mcw-card pre")
    expect(card).to_contain_text("*VISCOELASTIC", timeout=60_000)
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
    expect(card).to_contain_text("rises from 0.45", timeout=60_000)
    expected = stage.value("ws.spectrum.card('ls-dyna', poisson=0.45, bulk='constant')")
    stage.button("Copy").click()
    expect(stage.button("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == expected
    with page.expect_download() as started:
        stage.button("Download").click()
    assert started.value.suggested_filename == "material.k"
    assert Path(started.value.path()).read_text() == expected
