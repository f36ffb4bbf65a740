"""The budget, the instrument's fields, the test on hidden points, and the findings' buttons."""

import asyncio
import re

import pytest

import mcwidgets as mc
from mcwidgets import widgets
from tests.widgets import samples
from tests.workspace.test_remedies import CASES


def fitted(curves, **options):
    workspace = mc.Workspace(curves, progress=False, **options)
    workspace.auto()
    return workspace


def test_each_column_is_as_high_as_its_error_bar():
    workspace = fitted(samples.glass_former(5), instrument=mc.Instrument(state=2))
    budget, stds = widgets.ShiftPanel(workspace).budget, workspace.fit.shifts.log10_a_std
    columns = budget.chart.value.split("mcw-budget-column")[1:]
    heights = [sum(map(float, re.findall(r"height: ([\d.]+)%", column))) for column in columns]
    assert [height / max(heights) for height in heights] == pytest.approx(list(stds / stds.max()), abs=1e-3)
    assert "thermostat" in budget.sentence.text and budget.learned["state"].text == "given: 2 K"
    workspace.move(5, log10_a=1)
    assert "mcw-budget-column" not in budget.chart.value
    assert not budget.sentence.text and not budget.learned["gain"].text


def test_names_in_the_chart_stay_text():
    curves = samples.viscosity()
    states = [f'"><img src={index}>$a$' for index in range(4)]
    ys = curves.y.reshape(4, -1)
    named = mc.Curves.from_arrays(states, [samples.X] * 4, ys, state="<u>", x="rate (1/s)", y="η (Pa·s)")
    chart = widgets.ShiftPanel(fitted(named)).budget.chart.value
    assert "&lt;img" in chart and "<img" not in chart and "<u>" not in chart


def test_the_fields_take_per_cent_and_follow_undo():
    workspace = mc.Workspace(samples.viscosity())
    budget = widgets.ShiftPanel(workspace).budget
    budget.fields["gain"].value = "1,4 %"
    budget.fields["drift"].value = "0"
    assert workspace.options.instrument == mc.Instrument(gain=0.014, drift=0)
    for bad in ("much", "-1", "100", "nan"):
        budget.fields["gain"].value = bad
        assert "Give a percentage" in budget.error.text and budget.fields["gain"].value == "1.4"
    workspace.undo()
    assert (budget.fields["drift"].value, budget.error.text) == ("", "")
    model = widgets.OptionsPanel(workspace)
    model.choices["method"].value = "pairwise"
    assert "clear the instrument's errors" in model.error.text and "=" not in model.error.text
    budget.fields["gain"].value = " "
    assert workspace.options.instrument is None
    model.choices["method"].value = "pairwise"
    assert all(field.disabled for field in budget.fields.values())


@pytest.mark.parametrize(
    ("kind", "label"),
    [
        ("lock", "Unlock 30 °C"),
        ("instrument range", r"Leave out G″.* above \d+ rad/s"),
        ("state", "Call the states temperatures"),
        ("drift", "Fix b by T·ρ"),
        ("reference", "Take 30 °C as the reference"),
    ],
)
def test_a_findings_button_carries_it_out_and_fits_again(kind, label):
    make, options, is_done = CASES[kind]
    workspace = fitted(make(), **options)
    panel, before = widgets.FindingsPanel(workspace), workspace.fit
    panel.more.value = True
    row = next(n for n, each in enumerate(before.findings) if each.kind == kind)
    assert re.fullmatch(label, panel.remedies[row].description)
    assert not re.search(r"\w=|mc\.|curves\.\w|log10", panel._rows[row].children[0].text)
    panel.remedies[row].click()
    assert is_done(workspace) and workspace.current_fit is not None and not panel.error.text
    workspace.undo()
    assert workspace.current_fit is before


def test_a_validation_is_made_on_request_and_goes_with_its_fit():
    workspace = fitted(samples.viscosity())
    validation = widgets.PredictionPanel(workspace).validation
    assert validation.table is None and not validation.result.text
    validation.start.click()
    assert f"of {validation.table.points['hidden end']} points" in validation.details.text
    workspace.hide(30)
    assert validation.result.text.startswith("The bands")
    workspace.move(30, log10_a=0)
    assert validation.table is None and not validation.details.text and validation.start.disabled


def test_a_validation_in_the_background_is_dropped_by_an_edit():
    workspace = fitted(samples.viscosity())
    panel = widgets.PredictionPanel(workspace)

    async def interrupted():
        panel.validation.start.click()
        assert panel.validation.job.running and panel.validation.start.disabled
        await asyncio.sleep(0)
        workspace.move(30, log10_a=0)
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()}, return_exceptions=True)

    asyncio.run(interrupted())
    assert panel.validation.table is None and not panel.validation.job.running and not panel.error.text


def test_a_lifetime_starts_from_the_law_that_the_fit_follows():
    workspace = fitted(samples.ageing(), law="quadratic")
    workspace.set_law("arrhenius")
    panel = widgets.LifetimePanel(workspace)
    panel.service.value = 70
    assert panel.source.value == "quadratic"
    assert list(panel.lifetime) == pytest.approx(list(workspace.fit.lifetime(panel.threshold.value, 70)))


def test_a_lifetime_does_not_depend_on_a_reference_that_is_cut_off():
    workspace = fitted(samples.with_a_flat_start())
    panel = widgets.LifetimePanel(workspace)
    panel.service.value = 35
    before = list(panel.lifetime)
    workspace.set_reference(20)
    assert list(panel.lifetime) == pytest.approx(before)


def test_no_panel_draws_across_an_undetermined_step():
    workspace = fitted(samples.with_an_island(), locked={("log10_a", 40): 17})
    workspace.set_law("quadratic")
    shifts, prediction = widgets.ShiftPanel(workspace), widgets.PredictionPanel(workspace)
    assert [(one.x[0], one.x[-1]) for one in shifts.curve.series] == [(0, 20), (40, 50)]
    assert shifts.budget.chart.value.count("<b>×</b>") == 1
    first, second = widgets.MasterPanel(workspace).mean.series
    assert first.x[-1] < 8 and second.x[0] > 11
    prediction.state.value = 25
    assert not prediction.mean.series and "20 °C to 30 °C is undetermined" in prediction.notes.text
    prediction.state.value = 15
    assert prediction.mean.series
