"""Time to a lesson's first plot, against a page with one bare bqplot figure; and the app's memory.

Run it from the checkout: python -m benchmarks.app
"""

import compileall
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import nbformat
import psutil

from tests.browser import servers
from tests.browser.stage import launch, new_page

ROOT = Path(__file__).parents[1]
VISITS = 5
TARGET = 1.5

BARE = """
import bqplot
scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], orientation="vertical")]
bqplot.Figure(marks=[bqplot.Lines(x=[1, 2, 3], y=[1, 4, 9], scales=scales)], axes=axes)
"""
CURVE = "g.curve path.line[d^=M]"


def write_notebooks(folder):
    notebook = nbformat.read(shutil.copy(ROOT / "binder" / "app.ipynb", folder), 4)
    notebook.cells[0].source = BARE
    nbformat.write(notebook, folder / "bare.ipynb")


def visit(browser, url, *selectors):
    """A new page, with a new kernel and an empty cache, and the seconds until each selector is on it."""
    page, _ = new_page(browser, 1366, 768)
    start, seconds = time.perf_counter(), []
    page.goto(url, wait_until="commit")
    for selector in selectors:
        page.wait_for_function("(selector) => document.querySelector(selector)", arg=selector, polling=20)
        seconds.append(time.perf_counter() - start)
    return page, seconds


def main():
    compileall.compile_dir(ROOT / "mcwidgets", quiet=1)  # as pip has done for bqplot
    times, memory = [], []
    with tempfile.TemporaryDirectory() as folder, launch() as browser, servers.voila(Path(folder)) as address:
        write_notebooks(Path(folder))
        (server,) = [child for child in psutil.Process().children() if folder in child.cmdline()]
        for _ in range(1 + VISITS):
            page, bare = visit(browser, f"{address}/voila/render/bare.ipynb", CURVE)
            page.close()
            link = f"{address}/voila/render/app.ipynb?lesson=clean"
            meters = ".mcw-joints .mcw-track > span:not([style='width: 0%'])"
            page, lesson = visit(browser, link, f".mcw-plot[data-ready] {CURVE}", meters)
            times.append(bare + lesson)
            page.get_by_role("button", name="Reveal").click()
            page.get_by_text("Curve by curve").wait_for()
            memory.append(max(server.children(), key=psutil.Process.create_time).memory_info().rss)
            page.close()
        own = server.memory_info().rss
    columns = list(zip(*times[1:], strict=True))  # the first visit also warms the server up
    names = "a bare bqplot figure", "a lesson's first plot", "its misfit meters, which need torch"
    for name, seconds in zip(names, columns, strict=True):
        print(f"{name}: median {statistics.median(seconds):.1f} s ({min(seconds):.1f} to {max(seconds):.1f})")
    ratio = statistics.median(columns[1]) / statistics.median(columns[0])
    print(f"first plot against the bare figure: {ratio:.2f} times (target: at most {TARGET})")
    print(f"memory: server {own / 1e6:.0f} MB, each visitor {max(memory) / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
