"""Neither a notebook nor `mcwidgets app` loses work, and a saved notebook shows the result."""

import re
import secrets
import stat
from pathlib import Path

import nbformat
import psutil
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import mcwidgets as mc
from tests.browser import servers
from tests.browser.plots import PlotOnPage
from tests.browser.stage import PATIENCE, PLOTS_READY, SAMPLES, new_page, run_all_cells, wait_until
from tests.widgets.samples import glass_former, viscosity

expect.set_options(timeout=PATIENCE * 1000)

CELLS = [
    f"import mcwidgets as mc\n{SAMPLES}",
    "mc.Explorer(samples['modulus_and_phase'](), keep='work.json')",
    "mc.Explorer(samples['viscosity']())",
]
PANEL = "jupyterapp.shell.currentWidget"


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("app"), servers.free_port()
    mc.export(mc.Workspace(glass_former(), reference=50), folder / "sweeps.csv", "data")
    mc.export(mc.Workspace(viscosity()), folder / "flow.csv", "data")
    command = ["mcwidgets", "app", "sweeps.csv", "--no-browser", "--port", str(port)]
    with servers.serve(command, folder, port):
        yield servers.with_token(folder), folder, str(port)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return Path(started.value.path())


def shift_box(within, row):
    return within.locator(".mcw-rows tbody tr").nth(row).locator(".mcw-number").first


def type_and_lock(within, row, text):
    """The lock is drawn by Python, and only after the work has been written."""
    shift_box(within, row).fill(text)
    shift_box(within, row).press("Enter")
    lock = within.locator(".mcw-rows tbody tr").nth(row).locator("[aria-pressed]").first
    lock.click()
    expect(lock).to_have_attribute("aria-pressed", "true")


def kernels(port):
    (server,) = [child for child in psutil.Process().children() if port in child.cmdline()]
    return [child for child in server.children() if child.status() != psutil.STATUS_ZOMBIE]


def test_a_brushed_law_reaches_the_saved_file_and_the_report(browser, app):
    page, errors = new_page(browser)
    page.goto(app[0])
    page.get_by_label("reference").select_option(label="50 °C")
    press(page, "Optimize")
    expect(page.locator(".mcw-rows")).to_contain_text("±")
    page.locator(".lm-TabBar-tab", has_text="Shifts").click()
    panel = page.locator(".mcw-page-shifts")
    panel.get_by_label("law").select_option(label="WLF")
    expect(panel).to_contain_text("WLF from 0 °C to 105 °C")
    plot = PlotOnPage(panel)
    plot.element.scroll_into_view_if_needed()
    page.wait_for_function(PLOTS_READY)
    start = plot.middle(10) - [5, 30]
    plot.drag(start, plot.middle(21)[0] + 10 - start[0])
    expect(panel).to_contain_text("WLF from 50 °C to 105 °C")
    shown = panel.get_by_text("C1 =").inner_text().split("·")[0].strip()

    law = mc.Workspace.load(download(page, "Save")).law
    assert list(law.residuals.state) == list(range(50, 110, 5))
    assert list(law.parameters.value) == pytest.approx([9, 60], rel=0.03)
    report = download(page, "Report").read_text(encoding="utf-8")
    assert shown in report and "WLF from 50 °C to 105 °C" in report
    page.close(run_before_unload=True)
    assert not errors


def open_file(page, path):
    press(page, "Open")
    with page.expect_file_chooser() as chooser:
        press(page, "Upload files…")
    chooser.value.set_files(path)
    press(page, "Use these curves")
    expect(page.locator(".mcw-rows tbody tr")).to_have_count(len(mc.read(path).states))


def test_a_reload_asks_a_dead_kernel_shows_and_the_work_on_two_data_sets_is_recovered(browser, app):
    address, folder, port = app
    copies = folder / ".jupyter_data_dir/mcwidgets/recovery"
    page, errors = new_page(browser)
    earlier = set(kernels(port))
    page.goto(address)
    type_and_lock(page, 2, "0.25")
    (kernel,) = set(kernels(port)) - earlier

    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    type_and_lock(page, 3, "0.5")  # the kernel has outlived the question
    open_file(page, folder / "flow.csv")
    type_and_lock(page, 2, "0.375")
    assert stat.S_IMODE(copies.stat().st_mode) == 0o700

    kernel.kill()
    expect(page.locator(".mcw-banner")).to_contain_text("kernel behind this page is gone")
    expect(page.locator(".mcw-status")).to_be_hidden()
    plot = PlotOnPage(page.locator(".mcw-master"))
    plot.drag(plot.middle(1), 40)
    assert not page.locator(".mcw-ghost").count()

    page.reload()
    press(page, "Recover")
    expect(page.locator(".mcw-rows [aria-pressed=true]")).to_have_count(2)
    expect(page.locator(".mcw-offer")).to_be_hidden()
    open_file(page, folder / "flow.csv")
    expect(page.locator(".mcw-offer option")).to_have_text([re.compile(r"η.*\s4\scurves")])
    press(page, "Recover")
    expect(shift_box(page, 2)).to_have_value("0.375")
    assert not errors

    # Leaving after the question still frees the kernel.
    running = set(kernels(port))
    page.once("dialog", lambda dialog: dialog.accept())
    page.goto("about:blank")
    wait_until(page, lambda: running - set(kernels(port)))
    page.close()


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """A page, its errors and its notebook as saved, with work in a kept Explorer and in a plain one."""
    folder, token = tmp_path_factory.mktemp("lab"), secrets.token_hex(16)
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(notebook, folder / "work.ipynb")
    with servers.jupyterlab(folder, token) as address:
        page, errors = new_page(browser, height=2200)
        page.goto(f"{address}/lab/tree/work.ipynb?token={token}")
        run_all_cells(page)
        kept, plain = explorers(page)
        type_and_lock(plain, 2, "0.375")
        type_and_lock(kept, 1, "0.625")
        press(kept, "Optimize")
        expect(kept.locator(".mcw-rows")).to_contain_text("±")
        yield page, errors, save_with(page, folder / "work.ipynb", "one standard deviation", "0.375")
        page.close()


def explorers(page):
    expect(page.locator(".mcw-explorer:not(.mcw-gone) .mcw-rows")).to_have_count(2)
    return page.locator(".mcw-explorer").all()


def reload_with_kernel(page, errors):
    """On a busy machine JupyterLab now and then gives up fetching the widgets. A user reloads again."""
    kernel = f"{PANEL}?.sessionContext?.session?.kernel"
    given_up = page.get_by_text("Error displaying widget: model not found")
    drawn = page.locator(".mcw-explorer .mcw-rows")
    for _ in range(3):
        page.wait_for_function(f"window.{kernel}?.status === 'idle'")
        page.reload()
        wait_until(page, lambda: drawn.count() == 2 or given_up.count())
        if drawn.count() == 2:
            return
        errors[:] = [error for error in errors if "widget model not found" not in error]


def save_with(page, path, *texts):
    """Once each Explorer's picture has its text."""
    expect(page.locator(".mcw-still")).to_contain_text(list(texts))
    page.evaluate(f"{PANEL}.context.save()")
    return nbformat.read(path, 4)


def test_the_saved_notebook_shows_the_result_as_html_and_on_a_git_host(browser, lab):
    html, _ = HTMLExporter().from_notebook_node(lab[2])
    stripped = re.sub('</?style>| style="[^"]*"', "", html[html.index("<body") :])
    page = browser.new_page(java_script_enabled=False)
    page.route("**/*", lambda route: route.abort())
    for content in (html, stripped):
        page.set_content(content)
        fitted, by_hand = page.locator(".jp-Cell-outputArea").all_inner_texts()
        assert re.search("Verdict: (good|doubtful|poor)", fitted) and "0.625" in fitted and "±" in fitted
        assert "Verdict: not fitted" in by_hand and "0.375" in by_hand
        assert not re.search("no fit|Error|display: none", fitted + by_hand)
    page.set_content(html)
    widths = page.get_by_alt_text("master curve").evaluate_all("(all) => all.map((one) => one.naturalWidth)")
    assert len(widths) == 2 and min(widths) > 400
    page.close()


def test_work_and_its_picture_outlive_a_reload_and_a_restart(lab):
    page, errors, _ = lab
    stills = page.locator(".mcw-still:visible")
    expect(stills).to_have_count(0)

    reload_with_kernel(page, errors)  # the pictures must go on following it
    kept, plain = explorers(page)
    type_and_lock(plain, 3, "0.875")
    expect(page.locator(".mcw-still").last).to_contain_text("0.875")
    expect(stills).to_have_count(0)
    shifts = kept.locator(".mcw-rows").inner_text()
    page.evaluate(f"{PANEL}.context.save()")

    page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    expect(page.locator(".mcw-banner")).to_contain_text(["Your work is in work.json", "recovery copy"])
    assert not errors
    page.evaluate(f"{PANEL}.context.save()")
    page.reload()
    expect(stills).to_contain_text(["0.625", "0.875"])
    # JupyterLab logs this for any widget in a notebook that is opened without its kernel.
    wait_until(page, lambda: sum("widget model not found" in error for error in errors) >= 2)
    errors[:] = [error for error in errors if "widget model not found" not in error]
    expect(page.get_by_text(re.compile("Error|Loading widget")).locator("visible=true")).to_have_count(0)

    run_all_cells(page)
    kept, plain = explorers(page)
    expect(kept.locator(".mcw-rows")).to_have_text(shifts, use_inner_text=True)
    expect(shift_box(kept, 1)).to_have_value("0.625")
    assert not kept.locator(".mcw-offer").count() and float(shift_box(plain, 3).input_value()) == 0
    press(plain, "Recover")
    expect(shift_box(plain, 3)).to_have_value("0.875")
    expect(plain.locator(".mcw-rows [aria-pressed=true]")).to_have_count(2)
    expect(stills).to_have_count(0)
    assert not errors
