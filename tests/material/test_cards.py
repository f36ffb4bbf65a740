import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from tests.material.parsers import MARKERS, PARSERS, abaqus_blocks, dyna_rows, live_lines
from tests.material.samples import MODULUS, OMEGA, TAU, broad, curve, dynamic, relaxation, sweep

pytestmark = pytest.mark.filterwarnings("ignore:With a constant Poisson ratio", "ignore:A bulk modulus of")

T = np.geomspace(1e-4, 5, 40)
TENSILE = ("E′ (MPa)", "E″ (MPa)")


def recovered(program, card, t=T):
    equilibrium, _, terms = PARSERS[program](card)
    modulus, _, tau = zip(*terms, strict=True)
    return relaxation(t, tau, modulus, equilibrium)


def prose(card):
    return " ".join(re.sub(r"(?m)^(\*\*|[!$%])", "", card).split())


@pytest.fixture(scope="module")
def melt():
    return mc.spectrum(mc.superpose(mc.datasets.melt().curves, reference=140))


@pytest.mark.parametrize("program", PARSERS)
@pytest.mark.parametrize("equilibrium", [0.0, 500.0])
def test_each_card_gives_back_the_shear_modulus(program, equilibrium):
    true = relaxation(T, equilibrium=equilibrium)
    shear, tensile = mc.spectrum(sweep(equilibrium)), mc.spectrum(sweep(equilibrium, names=TENSILE))
    for card, expected in (
        (shear.card(program), true),
        (shear.card(program, poisson=0.3, unit="MPa"), true / 1e6),
        (tensile.card(program, poisson=0.35), true / 2.7),
        (tensile.card(program, poisson=0.35, unit="Pa"), true / 2.7 * 1e6),
    ):
        np.testing.assert_allclose(recovered(program, card), expected, rtol=1e-4, atol=2e-7 * expected[0])


@pytest.mark.parametrize("program", PARSERS)
def test_a_melt_over_many_decades_survives_the_fields_widths(melt, program):
    t = np.geomspace(melt.time_range[0], 3 * melt.terms["tau"].max(), 80)
    card = melt.card(program)
    np.testing.assert_allclose(recovered(program, card, t), melt.relaxation(t)["y"], rtol=1e-4, atol=0.03)
    for words in ("stress in Pa, time in s", "Reference T: 140 degC", "Valid range", "Error against"):
        assert words in card


def test_the_bulk_modulus_relaxes_with_the_shear_modulus():
    first, _, *rows = dyna_rows(mc.spectrum(sweep(500.0, names=TENSILE)).card("LS-DYNA", poisson=0.25))
    young = np.append(500, MODULUS[::-1])
    np.testing.assert_allclose(np.array(rows)[:, 2], young / 1.5, rtol=1e-5)
    assert first[2] == pytest.approx(young.sum() / 1.5) and all(row[1] == row[3] for row in rows)


@pytest.mark.parametrize("program", PARSERS)
def test_shear_data_get_a_constant_bulk_modulus_of_a_polymers_size(melt, program):
    for arguments, expected in (
        ({}, 2e9),
        ({"unit": "MPa", "bulk": "constant"}, 2e3),
        ({"unit": "MPa", "bulk": 1500}, 1500),
        ({"bulk": "1.5 GPa"}, 1.5e9),
        ({"bulk": "constant", "poisson": 0.25}, 5 / 3 * melt.instantaneous),
    ):
        card = melt.card(program, **arguments)
        moduli = PARSERS[program](card)
        assert moduli.bulk == pytest.approx(expected, rel=2e-3) and not any(k for _, k, _ in moduli.terms)
        assert not re.search(r"E = 0\b", card)


def test_a_poisson_ratio_alone_warns_if_the_bulk_modulus_then_falls_far():
    rubber, glass = mc.spectrum(sweep(500.0)), mc.spectrum(sweep(1e5))
    with pytest.warns(UserWarning, match="falls 247-fold"):
        card = rubber.card("abaqus", poisson=0.45)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert rubber.card("abaqus", poisson=0.45, bulk="relaxing") == card
        assert "falls" not in glass.card("abaqus", poisson=0.45)
    assert "falls 247-fold" in prose(card)


def test_a_glassy_poisson_ratio_warns_if_the_data_end_short_of_the_glass(melt):
    with pytest.warns(UserWarning, match="far below the 1 to 6 GPa"):
        card = melt.card("abaqus", poisson=0.35, bulk="constant", unit="MPa")
    assert "short of the glass" in prose(card)
    glass = mc.spectrum(sweep(500.0, names=("G′ (MPa)", "G″ (MPa)")))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "far below" not in prose(glass.card("abaqus", poisson=0.35, bulk="constant"))
        assert "far below" not in prose(melt.card("abaqus", poisson=0.495, bulk="constant"))


@pytest.mark.parametrize("equilibrium", [0.0, 500.0])
def test_tensile_data_are_converted_exactly(equilibrium):
    spectrum = mc.spectrum(sweep(equilibrium, names=TENSILE))
    shear, bulk, terms = PARSERS["abaqus"](spectrum.card("abaqus", poisson=0.35, bulk="constant"))
    modulus, _, tau = zip(*terms, strict=True)
    g, e = dynamic(OMEGA, tau, modulus, shear), spectrum.dynamic(OMEGA)["y"].to_numpy().reshape(2, -1)
    np.testing.assert_allclose(9 * bulk * g / (3 * bulk + g), e[0] + 1j * e[1], rtol=1e-7)
    assert bulk == pytest.approx(spectrum.instantaneous / 0.9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bulk": "soft"}, "bulk='soft' cannot be used"),
        ({"bulk": -1}, "cannot be used"),
        ({"bulk": "3 s"}, "cannot be used"),
        ({"bulk": 2}, "Check its unit"),
        ({"bulk": 2e9, "poisson": 0.4}, "one of the two"),
    ],
)
def test_a_bad_bulk_modulus_is_explained(melt, arguments, message):
    with pytest.raises(mc.DataError, match=message):
        melt.card("abaqus", **arguments)


def test_too_many_terms_are_refitted_and_the_error_is_stated():
    spectrum = mc.spectrum(broad())
    card, t = spectrum.card("ls-dyna"), np.geomspace(*spectrum.time_range, 500)
    error = np.abs(recovered("ls-dyna", card, t) / spectrum.relaxation(t)["y"] - 1).max()
    stated = float(re.search(r"adds an error of up to ([\d.]+)%", prose(card))[1]) / 100
    assert len(spectrum.terms) > 18 and error < 0.03 and stated == pytest.approx(error, rel=0.05)


def test_abaqus_gets_the_shift_laws_in_its_own_terms(melt):
    [(reference, c1, c2)] = abaqus_blocks(melt.card("abaqus", law="wlf"))["*TRS,DEFINITION=WLF"]
    assert -c1 * (190 - reference) / (c2 + 190 - reference) == pytest.approx(melt.fit.shift_law("wlf")(190))
    law = melt.fit.shift_law("arrhenius")
    card = melt.card("abaqus", law=law)
    [(reference, energy)] = abaqus_blocks(card)["*TRS,DEFINITION=ARRHENIUS"]
    zero, gas = map(float, re.search(r"ABSOLUTE ZERO=(\S+), UNIVERSAL GAS CONSTANT=(\S+)", card).groups())
    assert energy / gas * (1 / (190 - zero) - 1 / (reference - zero)) == pytest.approx(law(190) * np.log(10))


@pytest.mark.parametrize("law", ["wlf", "arrhenius"])
@pytest.mark.parametrize("program", ["ansys", "ls-dyna", "comsol"])
def test_a_shift_of_unconfirmed_form_stays_in_the_comment(melt, program, law):
    card, marker = melt.card(program, law=law), MARKERS[program]
    assert live_lines(card, marker) == live_lines(melt.card(program), marker)
    assert "Tref = 140 degC" in prose(card)


@pytest.mark.parametrize("program", PARSERS)
def test_text_from_files_cannot_end_the_comment(program):
    text = "a\n/STEP\r/EXIT\x0b1\x0c2\x1c3\x85END\u2028b $ FINISH\x00" + "x" * 300
    units = {f"{text}1": "Pa", "two": "Pa"}
    spectrum = mc.spectrum(sweep(names=list(units), units=units, state=text), deformation="shear")
    card, marker = spectrum.card(program), MARKERS[program]
    assert live_lines(card, marker) == live_lines(mc.spectrum(sweep()).card(program), marker)
    assert card.isascii() and card.replace("\n", "").isprintable() and "$ FINISH" not in card


@pytest.mark.parametrize(
    ("names", "arguments", "message"),
    [
        (TENSILE, {}, "Poisson ratio"),
        (TENSILE, {"poisson": 0.7}, "not a Poisson ratio"),
        (TENSILE, {"poisson": float("nan")}, "not a Poisson ratio"),
        (TENSILE, {"poisson": 0.5, "program": "ls-dyna"}, "infinite"),
        (TENSILE, {"poisson": 0.3, "unit": "kg"}, "not a known unit"),
        (TENSILE, {"poisson": 0.3, "law": "wlf"}, "no shifts"),
        (TENSILE, {"poisson": 0.3, "law": "power"}, "cannot hold"),
        (TENSILE, {"program": "calculix"}, "no card for"),
        (("G′", "G″"), {"unit": "MPa"}, "have no unit"),
        (("G′ (a.u.)", "G″ (a.u.)"), {}, "not a known unit"),
        (("Storage modulus (Pa)", "Loss modulus (Pa)"), {"poisson": 0.3}, "shear or in tension"),
    ],
)
def test_a_card_is_never_a_guess(names, arguments, message):
    with pytest.raises(mc.DataError, match=message):
        mc.spectrum(sweep(names=names, x_name="f (Hz)")).card(**{"program": "abaqus"} | arguments)


def test_times_without_a_unit_and_a_law_from_another_reference_are_refused(melt):
    with pytest.raises(mc.DataError, match="times have no unit"):
        mc.spectrum(curve(T, relaxation(T), x_name="time", names=["G (Pa)"])).card("abaqus")
    with pytest.raises(mc.DataError, match="refers to 170"):
        melt.card("abaqus", law=melt.fit.with_reference(170).shift_law("wlf"))


@pytest.mark.parametrize(
    ("name", "deformation"),
    [
        *((name, "shear") for name in ("G", "G(t)", "Shear modulus", "Relaxation Modulus G", "G_relax")),
        *((name, "tension") for name in ("E", "E_relax", "Erel", "Young's modulus", "Tensile modulus")),
        *(
            (name, None)
            for name in ("Modulus", "Relaxation modulus", "Modulus, sample D", "RELAXATION MODULUS")
        ),
    ],
)
def test_the_name_tells_shear_from_tension(name, deformation):
    curves = curve(T, relaxation(T), x_name="t (s)", names=[f"{name} (Pa)"])
    assert mc.spectrum(curves).deformation == deformation


def test_files_go_by_their_suffix_and_csv_holds_the_terms_as_measured():
    spectrum = mc.spectrum(sweep(500.0, names=TENSILE))
    assert render(spectrum, "k", poisson=0.3).decode() == spectrum.card("ls-dyna", poisson=0.3)
    table = pd.read_csv(io.BytesIO(render(spectrum, "csv", unit="GPa")))
    np.testing.assert_allclose(table[["tau (s)", "modulus (GPa)"]], np.c_[TAU, MODULUS / 1e3], rtol=1e-5)
    np.testing.assert_allclose(table["equilibrium (GPa)"], 0.5, rtol=1e-5)
