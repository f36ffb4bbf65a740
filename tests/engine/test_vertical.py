"""vertical="auto", and what instruments add to the error bars."""

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.calibration import default_study
from benchmarks.families import Family
from benchmarks.instruments import ERRORS, MATERIALS, Sweeps
from mcwidgets.engine.joint.banded import Banded
from tests.generate import LOG_A, curves_of, said, shifted


@pytest.mark.parametrize("curves", [shifted(), Sweeps("melt").draw(0)[0], Sweeps("glass").draw(0)[0]])
def test_clean_curves_keep_b_at_exactly_one_and_the_keys_of_a_fit_without_it(curves):
    auto, plain = mc.superpose(curves), mc.superpose(curves, vertical=False)
    assert auto.values == plain.values and not auto.shifts[["log10_b", "log10_b_std"]].any().any()
    assert list(auto.covariance) == list(plain.covariance)
    assert (auto.verdict, auto.findings) == ("good", [])


@pytest.mark.parametrize("material", list(MATERIALS))
def test_a_drift_is_fitted_with_one_note(material):
    curves, truth, _ = Sweeps(material, ("drift",)).draw(1)
    fit = mc.superpose(curves)
    np.testing.assert_allclose(fit.shifts["log10_b"], truth[1], atol=0.01)
    assert np.all(np.abs(fit.shifts["log10_a"] - truth[0]) <= 3 * fit.shifts["log10_a_std"])
    assert [(each.kind, each.gravity) for each in fit.findings] == [("vertical", "note")]
    assert fit.findings[0].remedy is None  # b = 1 would only worsen the verdict
    assert ("log10_b", curves.states[1]) in fit.covariance


@pytest.mark.parametrize("step", [0.03, 0.3])
def test_other_states_get_a_free_b_where_they_need_it(step):
    fit = mc.superpose(shifted(log_b=step * np.arange(6), noise=0.01))
    assert np.all(np.abs(fit.shifts["log10_b"] - step * np.arange(6)) <= 3 * fit.shifts["log10_b_std"])
    assert np.all(np.abs(fit.shifts["log10_a"] - LOG_A) <= 3 * fit.shifts["log10_a_std"])
    assert "Vertical shifts were fitted" in said(fit)


def test_a_chance_mismatch_frees_no_b():
    curves, truth, _ = Family("creep", 6, (0.01, 0.01)).draw(76)
    np.testing.assert_allclose(mc.superpose(curves).shifts["log10_a"], truth[0], atol=0.04)


def test_straight_lines_keep_b_at_one_since_nothing_tells_it_from_a():
    fit = mc.superpose(curves_of(lambda x, k: (x * 3**k) ** 0.5, 5))
    assert not fit.shifts["log10_b"].any() and not fit.undetermined


def test_the_pairwise_method_takes_auto_as_false():
    curves = Sweeps("melt", ("drift",)).draw(0)[0]
    assert not mc.superpose(curves, method="pairwise").shifts["log10_b"].any()


def test_a_remedy_is_an_argument_that_cures_its_finding():
    curves = Sweeps("melt", ("drift",)).draw(0)[0]
    finding = mc.superpose(curves, vertical=False).findings[0]
    assert isinstance(finding, mc.Finding) and finding.gravity != "note"
    assert mc.superpose(curves, **finding.remedy.options).verdict == "good"


@pytest.mark.parametrize("errors", [*((name,) for name in ERRORS), ERRORS])
def test_intervals_cover_what_an_instrument_adds(errors):
    """The quick version of `make calibration`, pooled over the materials."""
    assert np.mean([default_study(Sweeps(each, errors), draws=5)["coverage"] for each in MATERIALS]) >= 0.8


def test_the_bands_of_the_covariance_are_those_of_the_dense_inverse():
    random, size = np.random.default_rng(0), 12
    first, basis, weight = random.integers(0, size - 3, 60), random.normal(size=(60, 4)), random.random(60)
    dense = np.zeros((60, size))
    dense[np.arange(60)[:, None], first[:, None] + np.arange(4)] = basis
    covariance, banded = np.linalg.inv(dense.T * weight @ dense), Banded(first, basis, weight, size, 0)
    np.testing.assert_allclose(
        banded.blocks, [covariance[i : i + 4, i : i + 4] for i in range(size - 3)], atol=1e-10
    )
    np.testing.assert_allclose(banded.colour(banded.whiten(np.eye(size))), covariance, atol=1e-10)
