"""The HTML report, printed by Chromium."""

import re

import mcwidgets as mc
from tests.io.reading.samples import long_rows, named, text


def test_thirty_curves_print_on_one_page(browser, tmp_path):
    fit = mc.superpose(mc.read(named(text(long_rows(states=range(30))))), vertical=True, progress=False)
    mc.export(fit, tmp_path / "report.html")
    page = browser.new_page()
    page.set_content((tmp_path / "report.html").read_text(encoding="utf-8"))
    pdf = page.pdf(format="A4", margin=dict.fromkeys(("top", "left", "right", "bottom"), "20mm"))
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1
