"""The name, the lifetime, the spectrum and its card are undone, saved, reported and shown as code."""

import io
from html import unescape

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from mcwidgets.io.exporting.names import file_name
from tests.widgets import samples


def fitted(curves, **options):
    workspace = mc.Workspace(curves, progress=False, **options)
    workspace.auto()
    return workspace


@pytest.fixture(scope="module")
def aged():
    workspace = fitted(samples.ageing())
    workspace.set_lifetime(50, 40)
    return workspace.snapshot()


@pytest.fixture(scope="module")
def molten():
    workspace = fitted(mc.datasets.melt().curves, reference=140)
    workspace.set_law("wlf")
    workspace.set_spectrum(solid=False, terms=5, time_range=(1e-3, None))
    workspace.set_card("abaqus", poisson=0.45, unit="MPa")
    return workspace.snapshot()


@pytest.fixture
def seal(aged):
    return mc.Workspace.from_snapshot(aged)


@pytest.fixture
def melt(molten):
    return mc.Workspace.from_snapshot(molten)


def reopened(workspace, folder):
    workspace.save(folder / "work.json")
    return mc.Workspace.load(folder / "work.json")


def run(workspace):
    names = {}
    exec(workspace.to_code(), names)
    return names


def report(workspace):
    return unescape(render(workspace, "html").decode())


def workbook(workspace):
    return pd.read_excel(io.BytesIO(render(workspace, "xlsx")), sheet_name=None, engine="openpyxl")


def test_a_lifetime_is_the_fits_and_one_undo_step(seal):
    first = list(seal.lifetime)
    assert first == pytest.approx(list(seal.fit.lifetime(50, 40)))
    assert first[0] == pytest.approx(samples.hours_to_half_strength(40), rel=0.25)
    seal.set_lifetime(60, "323.15 K")
    assert list(seal.lifetime) == pytest.approx(list(seal.fit.lifetime(60, 50)))
    assert seal.unsaved and not seal.stale
    seal.set_lifetime(None)
    assert seal.lifetime is None and "Lifetime" not in report(seal)
    seal.undo()
    seal.undo()
    assert list(seal.lifetime) == first and not seal.can_undo and not seal.unsaved


def test_a_lifetime_is_saved_scripted_and_reported(seal, tmp_path):
    seal.set_name("<b>Seal</b> 7")
    seal.set_law("arrhenius", between=(None, 110))
    expected = seal.fit.lifetime(50, 40, seal.law)
    again = reopened(seal, tmp_path)
    assert again.name == "<b>Seal</b> 7" and list(again.lifetime) == pytest.approx(list(expected))
    assert list(run(again)["lifetime"]) == pytest.approx(list(expected), rel=1e-3)
    assert "<h1>&lt;b&gt;Seal&lt;/b&gt; 7" in render(again, "html").decode()
    assert expected.attrs["sentence"] in (page := report(again)) and "Arrhenius up to 110 °C" in page
    row = workbook(again)["Lifetime"].iloc[0]
    assert list(row[["value", "lower", "upper", "threshold", "state"]]) == pytest.approx([*expected, 50, 40])


def test_no_lifetime_is_told_of_shifts_that_have_changed(seal):
    settings, sentence = seal.snapshot().lifetime, seal.lifetime.attrs["sentence"]
    seal.move(95, log10_a=0.1)
    assert seal.lifetime is None and "Lifetime" not in workbook(seal)
    assert "No lifetime" in (page := report(seal)) and sentence not in page
    assert run(seal)["workspace"].snapshot().lifetime == settings
    seal.optimize()
    assert list(seal.lifetime) == pytest.approx(list(seal.fit.lifetime(50, 40)))


def test_a_lifetime_outlasts_the_reference_but_not_the_sample(seal):
    before = list(seal.lifetime)
    seal.set_reference(110)
    assert list(seal.lifetime) == pytest.approx(before, rel=1e-3)
    seal.set_curves(samples.viscosity())
    assert seal.snapshot().lifetime is None


@pytest.mark.parametrize(
    "change",
    [
        lambda workspace: workspace.set_lifetime(500, 40),  # never reached
        lambda workspace: workspace.set_lifetime(float("nan"), 40),
        lambda workspace: workspace.set_lifetime(50),
        lambda workspace: workspace.set_lifetime(None, 40),
        lambda workspace: workspace.set_lifetime(50, -300),
        lambda workspace: workspace.set_lifetime(50, 40, law="magic"),
        lambda workspace: workspace.set_lifetime(50, 40, channel="mass"),
        lambda workspace: workspace.set_spectrum(terms=0),
        lambda workspace: workspace.set_spectrum(time_range=(10, 1)),
        lambda workspace: workspace.set_spectrum(deformation="twist"),
        lambda workspace: workspace.set_card("word"),
        lambda workspace: workspace.set_card("abaqus", poisson=0.7),
        lambda workspace: workspace.set_card("abaqus", unit="s"),
        lambda workspace: workspace.set_name(None),
    ],
)
def test_what_is_refused_changes_nothing(seal, change):
    before = seal.snapshot()
    with pytest.raises(mc.DataError):
        change(seal)
    assert seal.snapshot() is before and not seal.can_undo


def test_the_spectrum_and_its_card_are_undone(melt):
    expected = mc.spectrum(melt.fit, solid=False, terms=5, time_range=(1e-3, None))
    card = expected.card("abaqus", poisson=0.45, bulk="constant", law="wlf", unit="MPa")
    assert melt.card == card
    melt.set_spectrum(solid=False, terms=3)
    assert len(melt.current_spectrum.terms) == 3 and melt.card != card
    melt.clear_spectrum()
    assert melt.spectrum is None and melt.card is None
    melt.undo()
    melt.undo()
    assert melt.card == card and not melt.can_undo
    pd.testing.assert_frame_equal(melt.spectrum.terms, expected.terms)


def test_the_spectrum_and_its_card_are_saved_scripted_and_reported(melt, tmp_path):
    terms, again = melt.spectrum.terms.to_numpy(), reopened(melt, tmp_path)
    assert again.card == melt.card == render(again, "inp").decode()
    assert melt.card in (page := report(again)) and "Relaxation spectrum" in page
    sheets = workbook(again)
    assert sheets["Spectrum"].iloc[:, :2].to_numpy() == pytest.approx(terms)
    assert list(sheets["Card"].line) == melt.card.splitlines()
    names = run(again)
    assert names["spectrum"].terms.to_numpy() == pytest.approx(terms, rel=1e-2)
    assert "bulk modulus is constant" in names["card"] and "WLF" in names["card"]


def test_their_settings_outlast_a_drag_and_the_times_go_with_the_reference(melt):
    settings = melt.snapshot().analyses
    melt.move(melt.curves.states[0], log10_a=0.1)
    assert melt.current_spectrum is None and melt.card is None
    assert run(melt)["workspace"].snapshot().analyses == settings
    melt.set_reference(melt.curves.states[-1])
    assert (melt.snapshot().spectrum.terms, melt.snapshot().spectrum.time_range) == (5, None)


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("", "report.html"),
        ("PS 145", "PS-145_report.html"),
        ("A/B: 0.5%", "A-B-0-5_report.html"),
        ("???", "report.html"),
        ("ü" * 200, "ü" * 40 + "_report.html"),
    ],
)
def test_the_name_leads_a_files_name(sample, expected):
    assert file_name(sample, "report.html") == expected
