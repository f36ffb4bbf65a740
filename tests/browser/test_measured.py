"""The "What was measured" box, on a laptop's screen."""

from playwright.sync_api import expect

from tests.browser.stage import SAMPLES


def test_a_kind_and_a_unit_are_corrected_beside_the_plot_and_undone(stage):
    page = stage.page
    page.set_viewport_size({"width": 1366, "height": 768})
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
