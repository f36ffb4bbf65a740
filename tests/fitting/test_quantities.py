"""Each quantity shifts as its physics says."""

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from benchmarks.instruments import OMEGA, Sweeps, moduli
from benchmarks.sparse import arrhenius
from tests.generate import said

T = np.array([150.0, 170, 190, 210, 230])
LOG_AT = arrhenius(T[0], 40e3) - arrhenius(T, 40e3)


def flow_curves(name="η (Pa·s)", state="T (°C)", x="shear rate (1/s)"):
    random, rates = np.random.default_rng(0), np.logspace(-2, 2, 20)
    ys = [1e4 * aT * (1 + (rates * aT) ** 2) ** -0.3 * random.normal(1, 0.01, 20) for aT in 10**LOG_AT]
    return mc.Curves.from_arrays(T, [rates] * len(T), ys, state=state, x=x, y=name)


@pytest.mark.parametrize(
    ("name", "x"), [("η (Pa·s)", "shear rate (1/s)"), ("Complex viscosity", "ω (rad/s)")]
)
def test_a_viscosity_is_divided_by_aT(name, x):
    fit = mc.superpose(flow_curves(name, x=x))
    assert fit.shift_law("arrhenius").parameters.loc["Ea", "value"] == pytest.approx(40, abs=1)
    np.testing.assert_allclose(fit.shifts["log10_b"], -fit.shifts["log10_a"], atol=1e-12)
    assert fit.verdict == "good" and fit.residuals()["residual"].std() < 0.015
    assert fit.predict(200, [0.01])["y"][0] == pytest.approx(1e4 * 10 ** np.interp(200, T, LOG_AT), rel=0.03)


def test_a_viscosity_that_is_only_slid_sideways_is_not_good():
    fit = mc.superpose(flow_curves(), vertical=False)
    assert fit.verdict != "good" and "not aT" in said(fit)


def test_a_viscosity_at_states_without_a_unit_gives_no_confident_wrong_sign():
    law = mc.superpose(flow_curves(state="state")).shift_law("arrhenius")
    assert law.parameters.loc["Ea", "value"] == pytest.approx(40, abs=3)


@pytest.mark.parametrize(("second", "scale"), [("tan δ", "log"), ("phase angle (°)", "linear")])
def test_b_leaves_a_ratio_alone_and_each_channel_has_its_own_scale(second, scale):
    family, random = Sweeps("melt"), np.random.default_rng(0)
    temperatures = np.array([-30.0, -15, 0, 20, 45])
    log_a, ln_b = family.log10_a(temperatures), -0.003 * temperatures
    ys = []
    for a, b in zip(10**log_a, np.exp(ln_b), strict=True):
        modulus = moduli("melt", OMEGA * a) / b
        ratio = np.tan(np.angle(modulus)) if scale == "log" else np.degrees(np.angle(modulus))
        ys.append(np.column_stack([abs(modulus), ratio]) * random.normal(1, 0.005, (len(OMEGA), 2)))
    names = {"state": "T (°C)", "x": "ω (rad/s)", "y": ["|G*| (Pa)", second]}
    curves = mc.Curves.from_arrays(temperatures, [OMEGA] * 5, ys, y_scale={second: scale}, **names)
    fit = mc.superpose(curves)
    np.testing.assert_allclose(fit.shifts["log10_a"], log_a - log_a[0], atol=0.02)
    np.testing.assert_allclose(fit.shifts["log10_b"] * np.log(10), ln_b - ln_b[0], atol=0.015)
    moved, measured = (
        frame["y"][frame["channel"] == second] for frame in (fit.master_curve(), curves.to_frame())
    )
    np.testing.assert_allclose(moved, measured)


def test_each_point_of_a_ramp_is_shifted_for_its_own_temperature():
    family, random, tables = Sweeps("glass"), np.random.default_rng(0), []
    for middle in np.arange(70.0, 125, 6):
        own = middle + np.linspace(-2, 2, len(OMEGA))
        modulus = moduli("glass", OMEGA * 10 ** family.log10_a(own)).real * random.normal(1, 0.005, len(own))
        tables.append(pd.DataFrame({"T (°C)": middle, "own": own, "ω (rad/s)": OMEGA, "E′ (Pa)": modulus}))
    columns = pd.concat(tables), "T (°C)", "ω (rad/s)", "E′ (Pa)"
    ramp, plain = (mc.superpose(mc.Curves.from_frame(*columns, point_state=name)) for name in ("own", None))
    truth = np.diff(family.log10_a(ramp.curves.states))
    assert np.abs(ramp.steps["log10_a"] - truth).max() < 0.04 < np.abs(plain.steps["log10_a"] - truth).max()
    assert "each point is shifted for its own" in said(ramp) and ramp.residuals()["residual"].std() < 0.01


def test_a_fast_ramp_leaves_the_master_curve_unbiased():
    family, tables = Sweeps("melt"), []
    for middle in np.arange(-25.0, 40, 10):
        own = middle + np.linspace(5, -5, len(OMEGA))
        loss = moduli("melt", OMEGA * 10 ** family.log10_a(own)).imag
        storage = moduli("melt", OMEGA * 10 ** family.log10_a(own)).real
        tables.append(pd.DataFrame({"T (°C)": middle, "own": own, "ω": OMEGA, "G′": storage, "G″": loss}))
    curves = mc.Curves.from_frame(pd.concat(tables), "T (°C)", "ω", ["G′", "G″"], point_state="own")
    points = mc.superpose(curves, reference=35).master_curve().query("channel == 'G′'")
    truth = moduli("melt", points["x"].to_numpy() * 10 ** family.log10_a(35)).real
    assert np.abs(np.log(points["y"] / truth)).max() < 0.01
