"""Real measurements with no option set."""

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks import real_data
from benchmarks.real_data import fitted
from benchmarks.real_sets import NAMES, load

pytestmark = pytest.mark.usefixtures("reference_data")
GOOD = ["reptate-pi95k", "nist-pdms", "trios-lims-ares", "ps-creep"]
NOT_GOOD = ["rheoplus-xlsx-gellan", "rheocompass-utf16-flow", "asphalt-mix"]
MOST_FROM_PUBLISHED = {
    "reptate-pi95k": 0.03,
    "nist-pdms": 0.005,
    "eplexor-xls-a": 0.12,
    "mettler-txt-tension": 0.12,
}


@pytest.mark.parametrize("name", NAMES)
def test_verdict_steps_and_stability(name):
    fit = fitted(curves := load(name))
    assert name not in (NOT_GOOD if fit.verdict == "good" else GOOD)
    if name in MOST_FROM_PUBLISHED:
        assert real_data.difference_from_published(name, fit) <= MOST_FROM_PUBLISHED[name]
    assert repr(fit).count("\n  - ") <= 4
    assert real_data.largest_move(fit, real_data.without_points(curves, seed=10)) <= 3
    inner = real_data.inner_states(fit)
    assert real_data.largest_move(fit, curves.exclude(inner[len(inner) // 2])) <= 3


def test_a_dma_run_has_steady_error_bars_and_advice_that_helps():
    fit = mc.superpose(curves := load("mettler-txt-tension"), progress=False)
    assert (np.diff(fit.shifts["log10_a_std"]) > 0).all() and fit.shifts["log10_a_std"].max() <= 2.5
    assert real_data.change_without_an_end(fit) < 1.7
    assert fitted(curves, instrument=mc.Instrument(drift=0.003)).shifts["log10_a_std"].max() > 5
    found = {each.kind: each for each in fit.findings}
    assert found["mismatch"].remedy is None  # leaving those curves out would cut out the glass transition
    assert found["instrument range"].remedy.exclude_range[0][0] == 'E"'
    assert found["drift"].remedy.options == {"vertical": mc.TemperatureDensity()}
    assert 70 < found["reference"].remedy.options["reference"] < 100


def test_a_resonance_is_named_and_its_remedy_does_no_harm():
    fit = mc.superpose(load("eplexor-xls-a"), progress=False)
    tried = {finding.kind: (finding, harms) for finding, _, harms in real_data.remedies(fit)}
    (channel, low, high), *_ = tried["instrument range"][0].remedy.exclude_range
    assert (channel, high) == ("E''", None) and 21.6 < low < 46
    assert not any(harms for _, harms in tried.values())


def test_a_plateau_that_runs_backward_is_flagged():
    fit = mc.superpose(load("network"), progress=False)
    assert (fit.steps["flags"][-4:] == "out of order").all() and "b = T·ρ" in " ".join(fit.findings)


def test_hidden_points_are_covered_by_bands_that_are_not_too_wide():
    """The quicker sets, pooled; `benchmarks.real_data` has all."""
    names = ("reptate-pi95k", "sheet-wide-paired", "polystyrene")
    table = real_data.hidden({name: fitted(load(name)) for name in names})
    assert table["covered"].between(0.88, 0.98).all() and (table.iloc[:, -1] < 2).all()


def test_repeats_agree_within_their_error_bars():
    differences, stds, every = real_data.repeats()
    assert np.mean(np.abs(differences) < 1.96 * stds) >= 0.8
    assert np.sqrt(np.mean(differences**2)) < 0.035 and np.median(every) < 0.05


def test_the_gap_in_the_standard_asphalt_test_is_bridged():
    fit = fitted(load("asphalt-mix"))
    wide = fit.steps.iloc[1]
    assert wide["flags"] == "bridged" and abs(wide["log10_a"] + 3.25) < 3 * wide["log10_a_std"] < 0.9
    assert not fit.undetermined and len(fit.shift_law("wlf").residuals) == 5


def test_devices_get_the_error_bars_of_a_bootstrap_over_them():
    fit = fitted(load("device-b"))
    assert (np.abs(np.log(fit.shifts["log10_a_std"][1:] / [0.055, 0.067])) < np.log(1.7)).all()
    assert real_data.share_in_band(fit) > 0.9
