"""The built wheel, installed outside the checkout, with dependencies borrowed from this environment."""

import io
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.browser import servers
from tests.browser.plots import PlotOnPage
from tests.browser.stage import PLOTS_READY, new_page, wait_until
from tests.generate import LOG_A, shifted


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder with the wheel installed in `env`, and `sweeps.csv`."""
    home = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", home, Path(__file__).parents[2]], check=True
    )
    venv.create(home / "env")
    install = ["--python", home / "env/bin/python", "install", "--no-deps", "--no-index", *home.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    (next(home.glob("env/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (home / "env/share").symlink_to(Path(sys.prefix) / "share")
    table = shifted().to_frame()[["state", "x", "y"]]
    table.to_csv(home / "sweeps.csv", index=False, header=["T (°C)", "time (s)", "J (1/Pa)"])
    return home


def number(text):
    return float(text.replace("−", "-"))


def run(home, program, *arguments):
    return subprocess.check_output([home / "env/bin" / program, *arguments], cwd=home, text=True)


def test_the_wheel_is_what_runs_and_it_fits(home):
    package = Path(run(home, "python", "-c", "import mcwidgets; print(mcwidgets.__path__[0])").strip())
    assert package.is_relative_to(home)
    assert "py.typed" in os.listdir(package)
    shifts = pd.read_csv(io.StringIO(run(home, "mcwidgets", "fit", "--csv", "sweeps.csv")))
    np.testing.assert_allclose(shifts["log10_a"], LOG_A, atol=0.03)


def test_its_app_has_the_drag_script(home, browser, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(home / "env/bin/python"))
    port = servers.free_port()
    command = ["mcwidgets", "app", "sweeps.csv", "--no-browser", "--port", str(port)]
    with servers.serve(command, home, port) as address:
        page, errors = new_page(browser)
        page.goto(address)
        page.wait_for_selector(".mcw-table")
        page.wait_for_function(PLOTS_READY)
        plot = PlotOnPage(page.locator(".mcw-panel:has(> .mcw-head > .mcw-title:has-text('Master curve'))"))
        wait_until(page, lambda: len(plot.points(5)))
        box = page.locator(".mcw-table tbody tr").nth(5).locator("input:not([type=checkbox])").first
        before, (per_pixel, _) = box.input_value(), plot.per_pixel()
        plot.drag(plot.points(5)[-1], 40)
        wait_until(page, lambda: box.input_value() != before)
        plot.wait_for_drop()
        assert number(before) - number(box.input_value()) == pytest.approx(40 * per_pixel, rel=0.05)  # aT
        page.close()
    assert not errors
