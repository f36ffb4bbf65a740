"""The numbers that are read off a master curve."""

import numpy as np
import pytest

import mcwidgets as mc
from benchmarks import real_sets
from benchmarks.formulas import CASES, PARTS, binder, glass, landmarks, measure, melt
from benchmarks.real_data import fitted
from mcwidgets.analysis.formulas.oscillation import ChristensenAnderson

CROSSOVER = {"crossover_frequency", "crossover_modulus"}


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (melt, CROSSOVER | {"plateau_modulus", "zero_shear_viscosity", "steady_state_compliance"}),
        (glass, {"glass_transition_tan_delta", "glass_transition_loss"}),
        (binder, CROSSOVER | {"glover_rowe"}),
    ],
)
def test_each_material_has_its_own_numbers_near_the_truth(make, expected):
    modulus, per_step, truth = make(random := np.random.default_rng(2000))
    table, truth = (
        measure(modulus, PARTS, per_step, random).properties(),
        truth | landmarks(modulus, per_step),
    )
    assert expected <= set(table.index)
    assert ("plateau_modulus" in table.index) == (make is melt)
    for name, value, lower, upper, _ in table.loc[sorted(expected)].itertuples():
        assert abs(value - truth[name]) < upper - lower < (3 if "glass" in name else 0.6 * value), name


def test_glover_and_rowes_check_value():
    constants = {"Gg": 1e9, "R": 2, "omega_c": 10 / 10 ** -(1.3 * 1.5 / 0.95)}  # 10 rad/s at 15 °C
    fit = measure(lambda omega: ChristensenAnderson()(omega, constants), PARTS, 1.3, np.random.default_rng(1))
    row = fit.properties().loc["glover_rowe"]
    assert row["lower"] < 11764 < row["upper"] and row["unit"] == "Pa"


def test_only_what_the_data_reach_is_given():
    curves = mc.datasets.melt().curves
    cold = mc.superpose(curves.exclude(155).exclude(170).exclude(190).exclude(210)).properties()
    assert "plateau_modulus" in cold.index and not {"zero_shear_viscosity", "steady_state_compliance"} & set(
        cold.index
    )
    empty = mc.superpose(mc.datasets.oven_aging().curves).properties()
    assert empty.empty and list(empty.columns) == ["value", "lower", "upper", "unit"]


def test_a_flow_curves_plateau():
    truth, fit = CASES[10].draw(0)
    assert fit.properties().value["zero_shear_viscosity"] == pytest.approx(truth["eta_0"], rel=0.05)


def test_real_sets_agree_with_their_raw_sweeps(reference_data):
    melt = mc.superpose(real_sets.load("reptate-pi95k"), reference=25).properties().value
    # The sweep at 25 °C crosses between its points at 10 and 14.7 rad/s.
    np.testing.assert_allclose(
        melt[["crossover_frequency", "crossover_modulus", "plateau_modulus"]], [11.4, 102e3, 4e5], rtol=0.04
    )
    epoxy = fitted(real_sets.load("mettler-txt-tension")).properties().value
    assert 85 < epoxy["glass_transition_tan_delta"] < 90 and 77 < epoxy["glass_transition_loss"] < 82
