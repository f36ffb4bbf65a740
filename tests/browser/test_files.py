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
from tests.browser.downloads import button, download, upload
from tests.browser.stage import PATIENCE, new_page
from tests.io.reading.samples import STATES, long_rows, text
from tests.io.reading.test_layouts import SHEETS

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
