"""Files in and out of `mcwidgets app`, in Chromium."""

import json
from http.client import HTTPConnection

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import mcwidgets as mc
from mcwidgets.io.reading.limits import MAX_BYTES
from tests.browser import servers
from tests.browser.downloads import download
from tests.browser.stage import PATIENCE, new_page
from tests.io.reading.samples import STATES, long_rows, text, workbook
from tests.io.reading.test_layouts import SHEETS
from tests.test_comparison import binders as aged_binders

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    port = servers.free_port()
    command = ["mcwidgets", "app", "--no-browser", "--port", str(port)]
    with servers.serve(command, tmp_path_factory.mktemp("app"), port) as address:
        yield address


@pytest.fixture
def page(browser, address):
    page, errors = new_page(browser)
    page.goto(address)
    yield page
    page.close()
    assert not errors


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def upload(page, label, path):
    with page.expect_file_chooser() as chooser:
        button(page, label).click()
    chooser.value.set_files(path)


def test_upload_optimize_download_save_reload_and_load(page, tmp_path):
    (path := tmp_path / "sweeps.txt").write_text(text(SHEETS["TRIOS"], "\t"), encoding="utf-16")
    upload(page, "Upload files…", path)
    expect(page.get_by_text("sweeps.txt: 4 curves")).to_be_visible()
    button(page, "Use these curves").click()

    page.get_by_label("reference", exact=True).select_option(label="-10 °C")
    row = page.locator(".mcw-rows tbody tr")
    row.nth(3).get_by_label("Use").uncheck()
    row.nth(1).locator(".mcw-number").fill("-0.5")
    row.nth(1).locator(".mcw-number").press("Enter")
    row.nth(1).locator("[aria-pressed]").click()
    expect(row.nth(1).locator("[aria-pressed]")).to_have_attribute("aria-pressed", "true")
    button(page, "Optimize").click()
    expect(row.nth(2)).to_contain_text("±")

    shifts = pd.read_csv(download(page, "shifts.csv"))
    assert tuple(shifts["state"]) == STATES[:3] and list(shifts["locked"]) == [False, True, False]
    np.testing.assert_allclose(shifts["log10_a"], [0, -0.5, -1], atol=0.03)
    (saved := tmp_path / "work.json").write_bytes(download(page, "workspace.json").read_bytes())
    assert mc.Workspace.load(saved).locked == {("log10_a", STATES[1]): -0.5}

    page.reload()
    upload(page, "Upload files…", saved)
    expect(row.nth(1).locator("[aria-pressed]")).to_have_attribute("aria-pressed", "true")
    expect(row.nth(3).get_by_label("Use")).not_to_be_checked()
    pd.testing.assert_frame_equal(pd.read_csv(download(page, "shifts.csv")), shifts)
    assert json.loads(download(page, "workspace.json").read_text()) == json.loads(saved.read_text())


def test_the_app_answers_only_to_its_own_address(address):
    connection = HTTPConnection(address.removeprefix("http://"))
    connection.request("GET", "/", headers={"Host": "elsewhere.invalid"})
    assert connection.getresponse().status == 403
    connection.close()


def test_large_uploads_arrive_or_say_why_not(page, tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    upload(page, "Upload files…", path)
    expect(page.get_by_text("huge.csv is too large")).to_be_visible()

    rows = text(long_rows()).splitlines()
    padding = "\n" + " " * 500_000 + "\n"  # 14 MB in all: more than one message may hold
    (path := tmp_path / "<b>$x$.csv").write_text(padding.join(rows), encoding="utf-8")
    upload(page, "Upload files…", path)
    expect(page.get_by_text("<b>$x$.csv: 4 curves, 56 points")).to_be_visible()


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
