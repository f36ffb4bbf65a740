"""`mcwidgets app` loses no work, and hands over the law."""

import stat
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

import mcwidgets as mc
from tests.browser import servers
from tests.browser.plots import PlotOnPage
from tests.browser.stage import PATIENCE, new_page, wait_until
from tests.widgets.samples import glass_former

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("app"), servers.free_port()
    mc.export(mc.Workspace(glass_former(), reference=50), folder / "sweeps.csv", "data")
    command = ["mcwidgets", "app", "sweeps.csv", "--no-browser", "--port", str(port)]
    with servers.serve(command, folder, port):
        yield servers.with_token(folder), folder, str(port)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def download(page, name):
    page.locator(".lm-TabBar-tab", has_text="Files").click()
    with page.expect_download() as started:
        page.get_by_title(f"Download {name}").click()
    return Path(started.value.path())


def kernels(port):
    (server,) = [child for child in psutil.Process().children() if port in child.cmdline()]
    return [child for child in server.children() if child.status() != psutil.STATUS_ZOMBIE]


def test_a_brushed_law_reaches_the_saved_file_and_the_report(browser, app):
    page, errors = new_page(browser)
    page.goto(app[0])
    page.get_by_label("reference").select_option(label="50 °C")
    press(page, "Auto")
    expect(page.locator(".mcw-rows")).to_contain_text("±")
    panel = page.locator(".mcw-page-shifts")
    panel.get_by_label("law").select_option(label="WLF")
    expect(panel).to_contain_text("WLF from 0 °C to 105 °C")
    plot = PlotOnPage(panel)
    start = plot.middle(10) - [5, 30]
    plot.drag(start, plot.middle(21)[0] + 10 - start[0])
    expect(panel).to_contain_text("WLF from 50 °C to 105 °C")
    shown = panel.get_by_text("C1 =").inner_text().split("·")[0].strip()

    law = mc.Workspace.load(download(page, "workspace.json")).law
    assert list(law.residuals.state) == list(range(50, 110, 5))
    assert list(law.parameters.value) == pytest.approx([9, 60], rel=0.03)
    report = download(page, "report.html").read_text(encoding="utf-8")
    assert shown in report and "WLF from 50 °C to 105 °C" in report
    page.close(run_before_unload=True)
    assert not errors


def test_a_reload_asks_a_dead_kernel_shows_and_the_work_is_recovered(browser, app):
    address, folder, port = app
    copies = folder / ".jupyter_data_dir/mcwidgets/recovery"
    page, _ = new_page(browser)
    earlier = set(kernels(port))
    page.goto(address)
    lock = page.get_by_role("button", name="Lock log a at 10 °C")
    lock.click()
    expect(lock).to_have_attribute("aria-pressed", "true")
    (kernel,) = set(kernels(port)) - earlier

    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    press(page, "Lock log a at 15 °C")  # the kernel has outlived the question
    wait_until(page, lambda: any(len(mc.Workspace.load(path).locked) == 2 for path in copies.glob("*.json")))
    assert stat.S_IMODE(copies.stat().st_mode) == 0o700

    kernel.kill()
    expect(page.locator(".mcw-banner")).to_contain_text("kernel behind this page is gone")
    expect(page.locator(".mcw-status")).to_be_hidden()
    plot = PlotOnPage(page.locator(".mcw-master"))
    plot.drag(plot.middle(5), 40)
    assert not page.locator(".mcw-ghost").count()

    page.reload()
    press(page, "Recover")
    expect(page.locator(".mcw-rows [aria-pressed=true]")).to_have_count(2)
    expect(page.locator(".mcw-offer")).to_be_hidden()

    # Leaving after the question still frees the kernel.
    running = set(kernels(port))
    page.once("dialog", lambda dialog: dialog.accept())
    page.goto("about:blank")
    wait_until(page, lambda: running - set(kernels(port)))
    page.close()
