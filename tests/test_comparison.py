"""Samples side by side."""

import io

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from benchmarks import real_sets
from mcwidgets.analysis.formulas.oscillation import ChristensenAnderson
from mcwidgets.cli import main
from mcwidgets.widgets import ImportPanel

NAMES = ["T (°C)", "ω (rad/s)", "G′ (Pa)", "G″ (Pa)"]
SLOWNESS = {"fresh": 1, "=aged <b>": 10, "old": 50}


def binders(slowness=SLOWNESS, label="binder"):
    random, omega, tables = np.random.default_rng(0), np.geomspace(0.1, 100, 13), []
    for name, slow in slowness.items():
        for state in (10, 20, 30, 40, 50):
            shift = 10 ** (-15 * (state - 30) / (120 + state - 30))
            z = ChristensenAnderson()(omega * shift * slow, {"Gg": 1e9, "omega_c": 300, "R": 1.8})
            parts = np.array([z.real, z.imag]) * random.normal(1, 0.01, (2, len(omega)))
            tables.append(pd.DataFrame(dict(zip([label, *NAMES], [name, state, omega, *parts], strict=True))))
    return pd.concat(tables, ignore_index=True)


@pytest.fixture(scope="module")
def comparison():
    lone = binders({"one curve": 1}).query("`T (°C)` == 30")
    return mc.compare(pd.concat([binders(), lone]), by="binder", reference=30)


def test_a_row_for_each_sample_and_a_failure_stops_no_other(comparison):
    table = comparison.table(formula="ca", locked={"Gg": "1 GPa"})
    assert list(table.index) == [*SLOWNESS, "one curve"] and list(comparison.fits) == list(SLOWNESS)
    assert list(table.verdict) == ["good"] * 3 + ["failed"] and "single curve" in table.cause["one curve"]
    np.testing.assert_allclose(table.omega_c[:3], [300, 30, 6], rtol=0.15)
    np.testing.assert_allclose(table.C1[:3], 15, rtol=0.1)
    assert (table.crossover_frequency_lower < table.crossover_frequency)[:3].all()
    assert (
        table.attrs["units"]["crossover_frequency"] == "rad/s" and comparison.fits["old"].curves.name == "old"
    )


def test_the_files_keep_labels_as_text(comparison, tmp_path):
    for name in ("c.xlsx", "c.html", "c.csv", "c.png"):
        mc.export(comparison, tmp_path / name)
    sheets = pd.read_excel(tmp_path / "c.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets["Comparison"]["binder"])[1] == "=aged <b>" and len(sheets["Shifts"]) == 15
    report = (tmp_path / "c.html").read_text(encoding="utf-8")
    assert "=aged &lt;b&gt;" in report and "single curve" in report
    assert "'=aged" in (tmp_path / "c.csv").read_text(encoding="utf-8-sig")
    assert len(mc.plot(comparison).axes[0].lines) == 6


def test_the_master_curves_superpose_again():
    curves = mc.compare(binders({1: 1, 2: 10, 4: 50}, "Salt (M)"), by="Salt", reference=30).curves()
    assert (
        curves.states == (1, 2, 4)
        and curves.state_quantity.label == "Salt (M)"
        and "leaves out" in curves.notes[0]
    )
    assert [y.kind for y in curves.y_quantities] == ["storage modulus", "loss modulus"]
    np.testing.assert_allclose(mc.superpose(curves).shifts.log10_a, np.log10([1, 10, 50]), atol=0.02)


def test_a_dict_of_curves_and_fits_in_other_units():
    one = binders({"a": 1})
    other = pd.DataFrame({"T (K)": one[NAMES[0]] + 273.15, "f (Hz)": one[NAMES[1]] / (2 * np.pi)})
    other[["G′ (kPa)", "G″ (kPa)"]] = one[NAMES[2:]] / 1000
    comparison = mc.compare(
        {"here": mc.superpose(mc.read(one)), "there": mc.read(other), "no": 3}, reference=20
    )
    table = comparison.table()
    for column in ("crossover_frequency", "crossover_modulus", "C2"):
        assert table[column]["there"] == pytest.approx(table[column]["here"], rel=0.01)
    assert comparison.fits["there"].reference == pytest.approx(293.15) and table.verdict["no"] == "failed"
    np.testing.assert_allclose(mc.superpose(comparison.curves()).shifts.log10_a, 0, atol=0.005)


def test_bad_requests_are_explained():
    with pytest.raises(mc.DataError, match="no label 'mix'"):
        mc.compare(binders(), by="mix")
    with pytest.raises(mc.DataError, match="by="):
        mc.compare(binders({"a": 1}))
    with pytest.raises(mc.DataError, match="one sample"):
        mc.compare(mc.datasets.melt().curves)


def test_the_command_line(tmp_path, capsys):
    binders().to_csv(path := tmp_path / "binders.csv", index=False)
    flags = ["--formula", "ca", "--lock", "Gg=1GPa", "--reference", "30"]
    assert main(["fit", str(path), "--by", "binder", "--csv", "--out", str(tmp_path / "all"), *flags]) == 0
    np.testing.assert_allclose(pd.read_csv(io.StringIO(capsys.readouterr().out))["R"], 1.8, rtol=0.02)
    assert (tmp_path / "all" / "report.html").exists()
    assert main(["fit", str(path), "--where", "binder=old", "--out", str(tmp_path / "one"), *flags]) == 0
    assert "Crossover frequency" in capsys.readouterr().out
    assert "R = 1." in (tmp_path / "one" / "report.html").read_text(encoding="utf-8")


def test_the_import_panel_compares_and_opens_a_sample():
    panel = ImportPanel((loaded := []).append)
    panel.read(binders())
    assert panel.preview.compare.description == "Compare the 3 samples"
    panel.preview.compare.click()
    assert "=aged &lt;b&gt;" in panel.comparing.table.value
    panel.comparing.table.receive({"event": "open", "index": "2"})
    assert loaded[0].current_fit is panel.comparing.comparison.fits["old"] and loaded[0].name == "old"


def test_real_binders_need_no_help(reference_data):
    table = mc.compare(real_sets.DATA / "fits" / "binder-replicates.csv", by="binder").table()
    assert (
        list(table.index) == [f"lane {n}" for n in (1, 2, 3, 4)]
        and table.crossover_modulus.between(3e6, 7e6).all()
    )
