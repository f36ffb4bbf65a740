"""Time to the hosted app's first plot, and its memory with a lesson open: `python -m benchmarks.app`."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

import psutil

from tests.browser import servers
from tests.browser.stage import launch, new_page

VISITS = 5


def main() -> None:
    seconds, kernels = [], []
    with tempfile.TemporaryDirectory() as folder, launch() as browser, servers.voila(Path(folder)) as address:
        shutil.copy(Path(__file__).parents[1] / "binder" / "app.ipynb", folder)
        (server,) = [child for child in psutil.Process().children() if folder in child.cmdline()]
        for _ in range(VISITS):
            page, _ = new_page(browser)
            start = time.perf_counter()
            page.goto(f"{address}/voila/render/app.ipynb?lesson=clean")
            page.wait_for_selector(".mcw-plot[data-ready] .tick")
            seconds.append(time.perf_counter() - start)
            page.get_by_role("button", name="Reveal").click()
            page.get_by_text("Curve by curve").wait_for()
            kernels.append(max(server.children(), key=psutil.Process.create_time).memory_info().rss)
            page.close()
        own = server.memory_info().rss
    print(f"first plot: median {statistics.median(seconds):.1f} s ({min(seconds):.1f} to {max(seconds):.1f})")
    print(f"memory: server {own / 1e6:.0f} MB, each visitor {max(kernels) / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
