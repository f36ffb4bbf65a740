"""A page whose widgets a test can replace and whose kernel it can ask, so that tests share one start."""

import ast
import os
import secrets
import shutil
import time
from contextlib import contextmanager

import nbformat
from jupyter_client import BlockingKernelClient
from playwright.sync_api import sync_playwright

from tests.browser import servers
from tests.widgets import samples

PATIENCE = 60  # seconds; only ever used up by a failure
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the lightest first
SAMPLES = f"import runpy\nsamples = runpy.run_path({samples.__file__!r})"

NOTEBOOK = """
import gpytorch  # else the first widget alone would come without its GPs
import pathlib, ipykernel, ipywidgets, mcwidgets as mc, mcwidgets.widgets
from ipywidgets.widgets.widget import _instances

stage = ipywidgets.VBox([ipywidgets.HTML("<i id='stage'>ready</i>")])
signal = ipywidgets.HTML()
page = ipywidgets.VBox([stage, signal])
_permanent = set(_instances)

def clear():
    stage.children = []
    for key, widget in list(_instances.items()):
        if key not in _permanent:
            widget.close()

pathlib.Path("kernel.txt").write_text(ipykernel.get_connection_file())
page
"""

# Holds back everything that the page sends to the kernel by `window.latency` milliseconds, in order.
LATENCY = """
const send = WebSocket.prototype.send;
let queue = Promise.resolve();
WebSocket.prototype.send = function (data) {
  const due = performance.now() + (window.latency ?? 0);
  const left = () => due - performance.now();
  const wait = () => left() > 1 && new Promise((go) => setTimeout(go, left()));
  queue = queue.then(wait).then(() => send.call(this, data));
};
"""

PLOTS_READY = """() => [...document.querySelectorAll('.mcw-plot')].every((plot) => {
  const { top, bottom, width } = plot.getBoundingClientRect();
  const pane = plot.closest('.jp-WindowedPanel-outer')?.getBoundingClientRect();
  const [first, last] = pane ? [pane.top, pane.bottom] : [0, innerHeight];
  if (!width || top + 8 > last || bottom - 45 < first) return true;  // bqplot waits until it is in sight
  if (!plot.dataset.ready || !plot.querySelector('.axis')) return false;
  const area = plot.querySelector('.plotarea_events');
  const { offsetWidth, offsetHeight } = plot.querySelector('.bqplot');
  return Math.hypot(area.width.baseVal.value - offsetWidth, area.height.baseVal.value - offsetHeight) < 2;
})"""


def find_chromium():
    names = (os.environ.get("MCWIDGETS_BROWSER"), *BROWSERS)
    return next((path for name in names if name and (path := shutil.which(name))), None)


@contextmanager
def launch():
    """Chromium, unable to reach anything but this machine."""
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[offline])
        yield browser
        browser.close()


def new_page(browser, width=1400, height=1500):
    """A page, and the list in which its console errors collect."""
    page = browser.new_page(viewport={"width": width, "height": height})
    page.set_default_timeout(PATIENCE * 1000)
    errors = []
    page.on("pageerror", lambda error: errors.append(error.stack or str(error)))

    def on_console(line):
        # Voila's own template asks the internet for icons, which this browser cannot reach.
        # It also tries to load extensions that are made for notebooks, before any widget exists.
        foreign = "@fortawesome" in line.location["url"] or '"shareKey":"@jupyterlab/' in line.text
        if line.type == "error" and not foreign:
            errors.append(f"{line.text} at {line.location['url']}")

    page.on("console", on_console)
    page.add_init_script(LATENCY)
    return page, errors


def wait_until(page, condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        page.wait_for_timeout(40)
    return result


class Stage:
    def __init__(self, page, errors, connection_file):
        self.page, self.errors = page, errors
        self.kernel = BlockingKernelClient(connection_file=connection_file)
        self.kernel.load_connection_file()
        self.kernel.start_channels(iopub=False, stdin=False, hb=False, control=False)

    def run(self, code, expression="None"):
        """Runs code in the page's kernel; gives the value of `expression`, which must have a literal repr."""
        wanted = {"value": f"repr({expression})"}
        reply = self.kernel.execute(code, silent=True, user_expressions=wanted, reply=True, timeout=PATIENCE)
        result = reply["content"]["user_expressions"].get("value", reply["content"])
        assert result["status"] == "ok", "\n".join(result["traceback"])
        return ast.literal_eval(ast.literal_eval(result["data"]["text/plain"]))

    def value(self, expression):
        return self.run("", expression)

    def wait_for(self, expression):
        """Until the expression is true in the kernel."""
        wait_until(self.page, lambda: self.value(f"bool({expression})"))

    def show(self, expression, setup=""):
        """Puts a widget alone on the page, as `widget` in the kernel, and waits for its plots."""
        self.run("clear()")
        self.page.wait_for_function("!document.querySelector('.mcw-panel')")
        self.run(f"{setup}\nwidget = {expression}\nstage.children = [widget]")
        self.page.wait_for_selector(".mcw-panel")
        self.catch_up()

    def settle(self):
        """Until every plot in sight is laid out at its full size and listens to the pointer."""
        self.page.wait_for_function(PLOTS_READY)
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def catch_up(self):
        """Until the page has drawn all that the kernel has sent so far."""
        token = secrets.token_hex(4)
        self.run(f"signal.value = '<i id=s{token}></i>'")
        self.page.wait_for_selector(f"#s{token}", state="attached")
        self.settle()

    def button(self, name):
        return self.page.locator(".mcw-panel").get_by_role("button", name=name, exact=True)

    def panel(self, title):
        """The innermost panel whose title starts so."""
        return self.page.locator(f".mcw-panel:has(> .mcw-head > .mcw-title:has-text('{title}'))")

    def open_tab(self, title):
        page = title.lower().replace(" ", "-")
        self.page.locator(".mcw-tabs .lm-TabBar-tab", has_text=title).click()
        self.page.wait_for_selector(f".mcw-page-{page} .mcw-panel >> visible=true")
        self.settle()


@contextmanager
def open_stage(browser, frontend, folder, theme="light"):
    """A Stage under "voila" or "lab"."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(NOTEBOOK)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.cells[0].metadata.jupyter = {"source_hidden": True}
    nbformat.write(notebook, folder / "stage.ipynb")
    token = secrets.token_hex(16)
    with servers.voila(folder) if frontend == "voila" else servers.jupyterlab(folder, token) as address:
        page, errors = new_page(browser)
        if frontend == "voila":
            page.goto(f"{address}/voila/render/stage.ipynb?theme={theme}")
        else:
            page.goto(f"{address}/lab/tree/stage.ipynb?token={token}")
            run_all_cells(page, theme)
        page.wait_for_selector("#stage")
        stage = Stage(page, errors, (folder / "kernel.txt").read_text())
        try:
            yield stage
        finally:
            stage.kernel.stop_channels()
            page.close()


def run_all_cells(page, theme="light"):
    """In JupyterLab, once the notebook's kernel is ready."""
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.connectionStatus === 'connected' && {kernel}.status === 'idle'")
    page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")
    if theme == "dark":
        page.evaluate("jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
