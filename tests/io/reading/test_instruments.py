"""Files as instruments and their users wrote them, against the values that they hold."""

import json

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc

ONLY_MEASURED = ("eplexor-xls-a", "sheet-long-epdm")
CASES = (
    *ONLY_MEASURED,
    "mettler-txt-tension",
    "ps-creep",
    "reptate-pi95k",
    "rheocompass-utf16-flow",
    "rheoplus-xlsx-gellan",
    "sheet-wide-paired",
    "trios-lims-ares",
    "trios-xls-salt",
)


@pytest.mark.parametrize("whole_folder", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_instrument_case(reference_data, case, whole_folder):
    folder = reference_data / "instruments" / case
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    source = folder if whole_folder else [folder / name for name in expected["files"]]
    curves = mc.read(source, sheet="Gellan" if "gellan" in case else None)

    assert curves.states == pytest.approx(expected["states"], abs=1.5 if case in ONLY_MEASURED else 0.01)
    assert len(curves.channels) == len(expected["y"])
    frame = curves.to_frame()
    counts = list(frame[frame.channel == curves.channels[0]].groupby("state").size())
    if whole_folder and case == "trios-lims-ares":  # the folder has the run twice
        assert counts == [2 * count for count in expected["points"]]
        assert any("copies of each other" in note for note in curves.notes)
        return
    assert counts == expected["points"]
    if case != "ps-creep":
        tidy = pd.read_csv(folder / "tidy.csv").sort_values("state", kind="stable")
        for number, channel in enumerate(curves.channels, 1):
            points = frame[frame.channel == channel]
            np.testing.assert_allclose(points[["x", "y"]], tidy[["x", f"y{number}"]], rtol=1e-9)


def test_block_without_a_state_is_set_aside_with_a_note(reference_data):
    curves = mc.read(
        reference_data / "instruments/rheocompass-utf16-flow/Steady State Viscosity Curve-35C.csv"
    )
    assert any("block 12" in note and "no state" in note for note in curves.notes)


def test_two_materials_in_one_workbook_are_not_mixed(reference_data):
    with pytest.raises(mc.DataError, match=r"sheet= of: Ksantan, Gellan"):
        mc.read(reference_data / "instruments/rheoplus-xlsx-gellan")


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("emulsion", "emulsions_v2.csv"),
        ("laponite", "joshi_modulus_25.csv"),
        ("hydrogel", "MSD_MAX1.csv"),
        ("polystyrene", "tts_plazek.csv"),
    ],
)
def test_the_papers_files(reference_data, paper_curves, name, file):
    tidy, path = paper_curves(name), reference_data / "paper" / "original" / file
    if name == "polystyrene":
        with pytest.raises(mc.DataError, match=r"10 sweeps.*states="):
            mc.read(path)
    curves = mc.read(path, states=tidy.states[::-1] if name == "polystyrene" else None)
    assert curves.states == tidy.states
    frame = curves.to_frame()
    if name == "laponite":  # the tidy file leaves out the start-up
        frame = frame[frame.groupby("state").cumcount() >= 4]
    np.testing.assert_allclose(frame[["x", "y"]], tidy.to_frame()[["x", "y"]], rtol=1e-6)
    pd.testing.assert_frame_equal(
        mc.read(reference_data / "paper" / "tidy" / f"{name}.csv").to_frame(), tidy.to_frame()
    )
