import gc
import os
import runpy
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

import mcwidgets as mc

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

os.environ["MCWIDGETS_OFFLINE"] = "1"

ROOT = Path(__file__).parents[1]
STARTUP = ROOT / "tests" / "startup"

os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, (str(STARTUP), os.environ.get("PYTHONPATH"))))
runpy.run_path(str(STARTUP / "sitecustomize.py"))


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped under CI=true: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def reference_data():
    folder = Path(os.environ.get("MCWIDGETS_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / "paper").is_dir():
        pytest.skip(f"no reference data in {folder}; name its folder in MCWIDGETS_TEST_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def paper_curves(reference_data):
    """Loads one of the paper's four sets by name."""

    def load(name):
        frame = pd.read_csv(reference_data / "paper" / "tidy" / f"{name}.csv")
        return mc.Curves.from_frame(frame, *frame.columns)

    return load
