"""The main gesture of each other panel, on generated data."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from tests.browser.plots import PlotOnPage
from tests.browser.stage import SAMPLES, wait_until
from tests.widgets import samples


def show(stage, example, *panels, then=""):
    setup = f"""
example = mc.datasets.load({example!r})
ws = mc.Workspace(example.curves, **example.options, method="pairwise", progress=False)
{then}
"""
    parts = ", ".join(f"mc.widgets.{panel}(ws)" for panel in panels)
    stage.show(f"ipywidgets.VBox([{parts}], layout={{'width': '900px'}})", setup)


def slide(stage, handle, dx):
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    stage.page.mouse.move(x, y)
    stage.page.mouse.down()
    stage.page.mouse.move(x + dx, y, steps=4)
    stage.page.mouse.up()


def redrawn(plot, gesture):
    before = plot.drawing()
    gesture()
    wait_until(plot.page, lambda: plot.drawing() != before)


def test_on_linear_axes_a_drag_stretches_the_curve_and_escape_cancels(stage):
    show(stage, "diffusion", "MasterPanel")
    plot = PlotOnPage(stage.panel("Master curve"))
    before = plot.points(3)
    grabbed = len(before) * 7 // 10
    plot.drag(before[grabbed], -30, -10, release=False)
    stage.page.keyboard.press("Escape")
    stage.page.mouse.up()
    plot.wait_for_drop()
    assert not stage.value("ws.can_undo or any(ws.values.values())")

    plot.drag(before[grabbed], -30, -10)
    plot.wait_for_drop()
    after = plot.points(3)
    assert after[grabbed] == pytest.approx(before[grabbed] + [-30, -10], abs=0.6)
    factors = stage.value("[10 ** ws.values[key, ws.curves.states[3]] for key in ('log10_a', 'log10_b')]")
    assert factors[0] < 1 < factors[1]
    assert np.ptp(after, axis=0) == pytest.approx(np.ptp(before, axis=0) * factors, rel=1e-3)


@pytest.mark.parametrize(
    ("sample", "vertical", "rises"), [("viscosity", "auto", True), ("modulus_and_phase", True, False)]
)
def test_in_mid_drag_each_channel_is_where_python_will_put_it(stage, sample, vertical, rises):
    stage.show(f"mc.widgets.MasterPanel(mc.Workspace(samples[{sample!r}](), vertical={vertical!r}))", SAMPLES)
    plot = PlotOnPage(stage.panel("Master curve"))
    before = plot.points(3)
    plot.drag(before[2], -30, -12, release=False)
    ghost = plot.element.locator(".mcw-ghost path").last.bounding_box()
    stage.page.mouse.up()
    plot.wait_for_drop()
    after = plot.points(3)
    centre = (after[-20:].min(axis=0) + after[-20:].max(axis=0)) / 2
    assert [ghost["x"] + ghost["width"] / 2, ghost["y"] + ghost["height"] / 2] == pytest.approx(centre, abs=1)
    assert after[2, 1] < before[2, 1] - 5 and (after[-1, 1] < before[-1, 1] - 1) == rises


def test_a_shared_slider_redraws_as_it_moves_is_one_undo_step_and_locks(stage):
    show(stage, "emulsion-like", "MasterPanel", "SharedPanel")
    master, panel = PlotOnPage(stage.panel("Master curve")), stage.panel("Shared parameter")
    wait_until(stage.page, lambda: PlotOnPage(panel).drawing().count("L") > 10)
    box, mouse = panel.get_by_role("slider").bounding_box(), stage.page.mouse
    mouse.move(box["x"] + 8, box["y"] + box["height"] / 2)
    mouse.down()
    for fraction in (0.25, 0.5):
        x = box["x"] + box["width"] * fraction
        redrawn(master, lambda x=x: mouse.move(x, box["y"] + box["height"] / 2, steps=3))
    assert not stage.value("ws.can_undo")
    mouse.up()
    stage.wait_for("ws.can_undo")
    panel.get_by_label("lock").check()
    stage.wait_for("ws.locked")
    assert stage.value("ws.locked") == {"background": pytest.approx(0.05, abs=0.002)}
    panel.locator("input[type=range]:disabled").wait_for()
    assert stage.run("ws.undo(); ws.undo()", "(ws.values['background'], ws.can_undo)") == (0, False)


def test_points_are_brushed_away_and_back_and_a_channel_is_switched_off(stage):
    show(stage, "melt", "DataPanel", "MasterPanel", then="ws.auto()")
    for title, undo_title in (("Master curve", "Data"), ("Data", "Master curve")):
        plot = PlotOnPage(stage.panel(title))
        stage.panel(title).get_by_role("button", name="Exclude").click()
        stage.catch_up()
        first, second = plot.points(6)[:2]  # the two lowest moduli of all
        plot.drag(first + np.array([-4, 4]), *(second - first + [8, -8]))
        plot.wait_for_drop()
        unused = stage.value("ws.curves.to_frame().query('not used')[['state', 'x']].values.tolist()")
        assert unused == [[210, pytest.approx(0.1)], [210, pytest.approx(10**-0.8)]]
        assert len(plot.points(6)) == 30

        stage.panel(undo_title).get_by_role("button", name="Restore").click()
        stage.catch_up()
        other = PlotOnPage(stage.panel(undo_title))
        area = other.element.locator(".plotarea_events").bounding_box()
        other.drag((area["x"] + 2, area["y"] + 2), area["width"], area["height"])
        stage.wait_for("ws.curves.used.all() and not ws.stale")

    stage.page.get_by_label("use G″").uncheck()
    wait_until(stage.page, lambda: len(plot.points(6)) == 16)
    assert stage.value("ws.curves.channels") == ("G′ (Pa)",)


def test_a_box_zooms_in_and_show_all_zooms_out(stage):
    show(stage, "creep", "MasterPanel")
    plot = PlotOnPage(stage.panel("Master curve"))
    whole, width = plot.per_pixel()[0], plot.element.locator(".plotarea_events").bounding_box()["width"]
    stage.button("Zoom").click()
    stage.catch_up()
    plot.drag(plot.middle(4) - 50, 100, 100)
    plot.wait_for_drop()
    assert plot.per_pixel()[0] == pytest.approx(whole * 100 / width, rel=0.02)
    stage.button("Show all").click()
    wait_until(stage.page, lambda: plot.per_pixel()[0] == pytest.approx(whole))


def test_rows_take_typed_values_refuse_nonsense_and_hide_or_exclude_curves(stage):
    show(stage, "melt", "MasterPanel", "ShiftTable")
    plot, box = (
        PlotOnPage(stage.panel("Master curve")),
        stage.page.get_by_label("log aT at 140 °C", exact=True),
    )
    box.fill("-2.5")
    box.press("Enter")
    stage.button("Decrease log aT at 140 °C").click()
    stage.wait_for("abs(ws.values['log10_a', 140] + 2.51) < 1e-9")
    stage.catch_up()
    box.fill("two")
    box.press("Enter")
    stage.page.get_by_text("'two' is not a number").wait_for()
    wait_until(stage.page, lambda: box.input_value() == "−2.510")
    stage.page.get_by_label("Show 155 °C").uncheck()
    stage.page.get_by_label("Use 170 °C").uncheck()
    wait_until(stage.page, lambda: not len(plot.points(3)) and not len(plot.points(4)))
    assert stage.value("[155 in ws.curves.states, 170 in ws.curves.states]") == [True, False]


def test_a_shift_law_is_drawn_with_its_constants_and_residuals(stage):
    show(stage, "melt", "ShiftPanel", "RheologyPanel", then="ws.auto()")
    panel = stage.panel("Shift factors")
    redrawn(PlotOnPage(panel), lambda: panel.get_by_label("law").select_option(label="WLF"))
    shown = float(panel.get_by_text("C1 =").inner_text().split()[2])
    assert shown == pytest.approx(stage.value("float(ws.fit.shift_law('wlf').parameters.value.C1)"), abs=0.05)
    wait_until(stage.page, lambda: len(PlotOnPage(panel, 1).points(3)) == 1)

    views = stage.panel("Storage against loss")
    for name, label in (("Cole–Cole", "G″ (Pa)"), ("tan δ", "tan δ"), ("van Gurp–Palmen", "δ (°)")):
        redrawn(PlotOnPage(views), views.get_by_role("button", name=name).click)
        views.locator(".axislabel", has_text=label).wait_for()


def test_the_prior_is_set_by_its_slider_or_cross_validated(stage):
    show(stage, "gel", "Toolbar", "PriorPanel", then="[ws.exclude(state) for state in ws.curves.states[3:]]")
    panel = stage.panel("Prior")
    panel.locator("select").first.select_option(label="Gaussian")
    panel.locator(".noUi-handle").wait_for()
    slide(stage, panel.locator(".noUi-handle"), 60)
    stage.wait_for("ws.options.prior.strength > 2")
    panel.locator("select").first.select_option(label="Gaussian, cross-validated")
    stage.wait_for("ws.options.prior.strength == 'cv'")
    stage.button("Search afresh").click()
    shown = float(panel.get_by_text("chosen strength").inner_text().split()[-1])
    assert shown == pytest.approx(
        stage.value("float(ws.fit.cross_validation.query('chosen').strength.iloc[0])"), rel=0.01
    )
    wait_until(stage.page, lambda: PlotOnPage(panel).drawing().count("L") > 5)


def test_the_transition_is_found_and_its_split_moved(stage):
    show(stage, "gel", "TransitionPanel")
    stage.button("Find the transition").click()
    stage.page.get_by_text("Between 60 min and 70 min: the best split").wait_for()
    stage.settle()
    before, after = (PlotOnPage(stage.panel("Transition"), side) for side in (0, 1))
    wait_until(stage.page, lambda: len(before.points(5)) and len(after.points(6)))
    stage.page.locator(".noUi-handle").press("ArrowRight")
    stage.page.get_by_text("Between 70 min and 80 min: the best is between 60 min and 70 min").wait_for()
    wait_until(stage.page, lambda: len(before.points(6)) and not len(after.points(6)))


def test_the_state_slider_predicts_and_a_curve_can_be_left_out(stage):
    show(stage, "melt", "PredictionPanel", then="ws.auto()")
    panel = stage.panel("Prediction")
    panel.get_by_text("Predicted at 165 °C").wait_for()
    redrawn(PlotOnPage(panel), lambda: slide(stage, panel.locator(".noUi-handle"), 400))
    panel.get_by_text("Predicted at 228 °C: extrapolated").wait_for()
    panel.get_by_label("curve").select_option(label="155 °C")
    stage.button("Leave this curve out and predict it").click()
    panel.get_by_text("155 °C predicted from the other curves: 32 of 32").wait_for()


def test_a_background_is_added_by_clicking_and_subsets_show_progress_and_stop(stage):
    setup = """
curves = mc.datasets.load("emulsion-like").curves
ws = mc.Workspace(curves, method="pairwise")
"""
    stage.show("mc.Explorer(ws)", setup)
    stage.open_tab("Model")
    stage.page.get_by_label("vertical").select_option(label="fitted")
    stage.page.get_by_label("monotonic").select_option(
        label="a falls with the " + stage.value("curves.state_noun")
    )
    stage.page.get_by_label("subtract a background").check()
    stage.wait_for("ws.options.transforms")
    assert stage.value("(ws.options.vertical, ws.options.monotonic)") == (True, "decreasing")

    stage.open_tab("Subsets")
    panel = stage.panel("How the estimate")
    stage.button("Fit subsets").click()
    panel.get_by_role("progressbar").wait_for()
    panel.get_by_role("button", name="Stop").click()
    panel.get_by_text("Press Fit subsets").wait_for()
    stage.run("[ws.exclude(state) for state in curves.states[1:6] if state != curves.states[3]]")
    stage.button("Fit subsets").click()
    panel.get_by_text("3 curves: 0.0").wait_for()


def test_an_empty_explorer_opens_an_example_and_survives_a_visit_to_the_import_panel(stage):
    stage.show("mc.Explorer()")
    stage.button("Open example").click()
    stage.button("Open").click()
    stage.button("Back to the curves").click()
    stage.panel("Master curve").wait_for()
    stage.catch_up()
    plot = PlotOnPage(stage.panel("Master curve"))
    per_pixel, _ = plot.per_pixel()
    plot.drag(plot.points(6)[0], -30)
    plot.wait_for_drop()
    assert stage.value("min(widget.workspace.values.values())") == pytest.approx(-30 * per_pixel, rel=0.02)


def test_names_from_a_file_stay_text(stage):
    setup = """
import numpy as np
names = ["<img src=x onerror='window.hit=1'>", "$a$ & $b$", "<b>c</b>"]
x = np.logspace(0, 2, 9)
ys = [1 + x * factor for factor in (1, 2, 4)]
ws = mc.Workspace(mc.Curves.from_arrays(names, [x] * 3, ys, state=names[2], x=names[0], y=names[1]))
ws.exclude_points([0])
ws.auto()
"""
    stage.show("mc.Explorer(ws)", setup)
    stage.page.locator(".mcw-rows tbody").get_by_text("<b>c</b>").click()
    stage.open_tab("Shifts")
    stage.page.get_by_text("Selected curve: <b>c</b>").wait_for()
    stage.page.get_by_text("$a$ & $b$ · 3 curves").wait_for()
    assert not stage.page.locator(".mcw-explorer :is(img, mjx-container)").count()
    assert stage.page.evaluate("window.hit") is None


def test_a_test_on_a_curve_between_the_slider_s_steps_keeps_its_points_and_score(stage):
    show(stage, "emulsion-like", "PredictionPanel", then="ws.auto(); ws.selected = 0.7")
    stage.button("Leave this curve out and predict it").click()
    stage.page.get_by_text("0.7 predicted from the other curves").wait_for()
    stage.run("widget.children[0].state.value = 0.7000000000000001")  # as some pages send it back
    with stage.page.expect_download() as download:
        stage.button("Download").click()
    assert len(pd.read_csv(download.value.path()).measured) == stage.value(
        "int(sum(ws.curves.state_index == 1))"
    )


def test_a_specimen_is_seen_left_out_and_brought_back(stage):
    stage.show("mc.Explorer(ws)", f"{SAMPLES}\nws = mc.Workspace(samples['ageing']())")
    stage.open_tab("Specimens")
    panel = stage.panel("Specimens")
    panel.get_by_label("temperature").select_option(label="110 °C")
    stage.wait_for("ws.selected == 110")
    panel.get_by_label("Use specimen B").uncheck()
    panel.get_by_text("2 of 3 specimens used").wait_for()
    unused = "ws.curves.to_frame().query('not used').value_counts(['state', 'specimen']).to_dict()"
    assert stage.value(unused) == {(110, "B"): 12}
    stage.catch_up()
    stage.page.mouse.click(*PlotOnPage(panel).middle(1))
    stage.wait_for("ws.curves.used.all()")


def test_a_law_is_followed_and_a_dragged_threshold_gives_a_lifetime_for_the_report(stage):
    stage.show("mc.Explorer(ws)", f"{SAMPLES}\nws = mc.Workspace(samples['ageing']())")
    stage.open_tab("Model")
    stage.panel("Model").get_by_label("law", exact=True).select_option(label="Arrhenius")
    stage.wait_for("ws.options.law == 'arrhenius'")
    stage.button("Search afresh").click()
    stage.wait_for("ws.current_fit")
    stage.open_tab("Predict")
    panel = stage.panel("Lifetime")
    panel.get_by_label("service temperature (°C)").fill("40")
    panel.get_by_label("service temperature (°C)").press("Enter")
    panel.get_by_text("years at 40 °C").wait_for()
    stage.catch_up()

    plot = PlotOnPage(panel)
    area, per_pixel = plot.element.locator(".plotarea_events").bounding_box(), plot.per_pixel()[1]
    top = json.loads(plot.element.locator(".mcw-pointer").get_attribute("data-view"))[3]
    before = panel.locator(".mcw-result").inner_text()
    plot.drag((area["x"] + 50, area["y"] + 20), 0, (top - 50) / per_pixel - 20)
    wait_until(stage.page, lambda: panel.locator(".mcw-result").inner_text() not in (before, ""))
    threshold = float(panel.get_by_label("threshold").input_value())
    assert threshold == pytest.approx(50, abs=0.5)
    value, _, _, lower, upper = map(float, re.findall(r"[\d.]+", panel.locator(".mcw-result").inner_text()))
    years = stage.value(f"(ws.fit.lifetime({threshold}, 40) / 8766).tolist()")
    assert [value, lower, upper] == pytest.approx(years, rel=0.01)
    assert value == pytest.approx(samples.hours_to_half_strength(40) / 8766, rel=0.25)
    assert "times the largest time measured" in panel.inner_text()
    with stage.page.expect_download() as report:
        stage.button("Report").click()
    told = re.search("At 40 °C, .* is reached (.*)", report.value.path().read_text(encoding="utf-8"))[1]
    assert all(f"{number:g}" in told for number in (value, lower, upper))


def test_a_bridged_step_shows_in_the_table_and_the_shift_plot(stage):
    stage.show("mc.Explorer(ws)", f"{SAMPLES}\nws = mc.Workspace(samples['with_a_gap']()); ws.auto()")
    assert stage.page.locator("tr.mcw-flagged", has_text="bridged").locator("th").all_inner_texts() == [
        "40 °C"
    ]
    stage.open_tab("Shifts")
    panel = stage.panel("Shift factors")
    panel.get_by_text("Dashed: a bridged step").wait_for()
    plot = PlotOnPage(panel)
    dash = plot.element.locator("path.line[style*='mcw-warning']").bounding_box()
    assert dash["x"] + dash["width"] / 2 == pytest.approx((plot.middle(2)[0] + plot.middle(3)[0]) / 2, abs=1)
