"""The real measurements that the manual's figures come from. They are not a part of the project."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd

import mcwidgets as mc

DATA = Path(os.environ.get("MCWIDGETS_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
INSTRUMENTS = (
    "reptate-pi95k",
    "trios-lims-ares",
    "ps-creep",
    "eplexor-xls-a",
    "mettler-txt-tension",
    "trios-xls-salt",
    "rheoplus-xlsx-gellan",
    "rheocompass-utf16-flow",
    "sheet-long-epdm",
    "sheet-wide-paired",
)
NAMES = (*INSTRUMENTS, "nist-pdms", "asphalt-mix", "device-b", "polystyrene")
NIST_LOG10_A = [0, -0.1106, -0.2138, -0.3101, -0.4004, -0.485]  # from the certified model of SRM 2491


def load(name):
    if name in INSTRUMENTS:
        files = _expected(name)["files"]
        sheet = "Gellan" if "gellan" in name else None
        return mc.read([DATA / "instruments" / name / file for file in files], sheet=sheet)
    if name == "polystyrene":
        frame = pd.read_csv(DATA / "paper" / "tidy" / "polystyrene.csv")
        return mc.Curves.from_frame(frame, *frame.columns)
    frame = pd.read_csv(DATA / "fits" / f"{name}.csv")
    if name == "device-b":
        return mc.Curves.from_frame(frame, *frame.columns[1:], y_scale="linear", specimen="device")
    return mc.Curves.from_frame(frame, *frame.columns[:2], list(frame.columns[2:]))


def published_steps(name):
    """Another program's steps in log10 a, or None."""
    if name == "nist-pdms":
        return np.diff(NIST_LOG10_A)
    shifts = _expected(name).get("published_shifts") if name in INSTRUMENTS else None
    return np.diff(shifts["log10_a"]) if shifts else None


def binder_repeats():
    """For each of four asphalt binders, the Curves of its three repeats."""
    frame = pd.read_csv(DATA / "fits" / "binder-replicates.csv")
    columns = "T (°C)", "omega (rad/s)", ["G' (Pa)", "G'' (Pa)"]
    return [
        [mc.Curves.from_frame(repeat, *columns) for _, repeat in binder.groupby("replicate")]
        for _, binder in frame.groupby("binder")
    ]


def _expected(name):
    return json.loads((DATA / "instruments" / name / "expected.json").read_text(encoding="utf-8"))
