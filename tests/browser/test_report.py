"""The HTML report, printed by Chromium."""

import re

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from tests.io.reading.samples import long_rows, named, text


def pages(browser, result, **choices):
    page = browser.new_page()
    page.set_content(render(result, "html", **choices).decode())
    pdf = page.pdf(format="A4", margin=dict.fromkeys(("top", "left", "right", "bottom"), "20mm"))
    return len(re.findall(rb"/Type /Page\b", pdf))


def test_thirty_curves_print_on_one_page(browser):
    fit = mc.superpose(mc.read(named(text(long_rows(states=range(30))))), vertical=True, progress=False)
    assert pages(browser, fit) == 1


def test_twenty_two_files_with_their_notes_and_a_law_print_on_one_page(browser, reference_data):
    curves = mc.read(sorted((reference_data / "instruments/mettler-txt-tension").glob("T*.txt")))
    assert pages(browser, mc.superpose(curves, progress=False), law="wlf", between=(70, 105)) == 1
