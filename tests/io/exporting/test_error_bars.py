"""The budget and the instrument in exports, and smooth curves that stop at an undetermined step."""

import html
import io

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.io.exporting.error_bars import budget_cells, validation_lines
from mcwidgets.io.exporting.exporter import render
from tests.widgets import samples


@pytest.fixture(scope="module")
def island():
    return mc.superpose(samples.with_an_island(), locked={("log10_a", 40): 17}, progress=False)


def test_the_report_and_the_workbook_have_the_budget_and_the_instrument():
    fit = mc.superpose(samples.glass_former(4), instrument=mc.Instrument(state=2, gain=0.0125))
    sheets = pd.read_excel(io.BytesIO(render(fit, "xlsx")), sheet_name=None)
    pd.testing.assert_frame_equal(sheets["Budget"], fit.budget, check_dtype=False)
    assert sheets["Instrument"].iloc[1].tolist() == ["gain", 0.0125, "given"]
    report = html.unescape(render(fit, "html").decode())
    for said in ("as from a thermostat", "<th>thermostat</th>", "2 K (given)", "1.25% (given)"):
        assert said in report


@pytest.mark.parametrize("content", ["budget", "instrument"])
def test_values_that_are_not_fitted_have_no_budget(content):
    with pytest.raises(mc.DataError, match="Optimize first"):
        render(mc.Workspace(samples.viscosity()), "csv", content)


def test_an_undetermined_shift_is_given_no_error_bar(island):
    heading, *rows = budget_cells(island)
    assert [row[0] for row in rows if "undetermined" in row] == ["30 °C"] and "undetermined" not in heading


def test_no_smooth_curve_crosses_an_undetermined_step(island):
    def spans(figure):
        lines = [line for line in figure.axes[0].lines if line.get_linestyle() == "-"]
        return [(min(line.get_xdata()), max(line.get_xdata())) for line in lines]

    assert spans(island.plot("shifts", law="quadratic")) == [(0, 20), (40, 50)]
    (_, end), (start, _) = spans(island.plot())
    lone = island.master_curve().query("state == 30").x
    assert end < lone.min() and lone.max() < start


def test_a_validation_in_words():
    table = pd.DataFrame(
        {"points": [0, 40], "rms_error": [None, 0.02], "covered": [None, 0.6]}, ["hidden curve", "hidden end"]
    )
    conclusion, told = validation_lines(table, samples.viscosity())
    assert "too narrow" in conclusion and "60% of 40 points" in told and told.endswith("error was 2%.")
    conclusion, told = validation_lines(table.assign(covered=0.95), samples.modulus_and_phase())
    assert "hold" in conclusion and "rms" not in told
