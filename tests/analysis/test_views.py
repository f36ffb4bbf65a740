import numpy as np
import pytest

import mcwidgets as mc
from mcwidgets.analysis.views import VIEWS, rheology_view

OMEGA = np.geomspace(0.1, 10, 9)


def maxwell(names=("G′ (Pa)", "G″ (Pa)"), order=1):
    """Relaxation times of 1 and 0.1 s, and moduli of 100 and 50 Pa."""
    ys = [
        np.stack([modulus * x**2 / (1 + x**2), modulus * x / (1 + x**2)][::order], axis=1)
        for modulus, x in ((100, OMEGA), (50, OMEGA / 10))
    ]
    return mc.Curves.from_arrays([20, 40], [OMEGA] * 2, ys, x="ω (rad/s)", y=list(names)[::order])


SHIFTS = {("log10_a", 40): -1.0, ("log10_b", 40): np.log10(2)}


def test_a_maxwell_fluid_has_its_textbook_shapes():
    cole, palmen, tangent = (
        rheology_view(maxwell(), name, SHIFTS) for name in ("cole_cole", "van_gurp_palmen", "tan_delta")
    )
    np.testing.assert_allclose(np.hypot(cole.frame.x - 50, cole.frame.y), 50)
    np.testing.assert_allclose(palmen.frame.x, 100 * np.cos(np.radians(palmen.frame.y)))
    np.testing.assert_allclose(tangent.frame.y, 1 / tangent.frame.x)
    assert (palmen.x_label, palmen.y_label, palmen.y_scale) == ("|G*| (Pa)", "δ (°)", "linear")


@pytest.mark.parametrize(
    "names", [("G'", "G''"), ("E′", 'E"'), ("storage", "loss"), ("Gp", "Gpp"), ("E_stor", "E_loss")]
)
def test_the_loss_modulus_is_found_by_name_in_either_order(names):
    for order in (1, -1):
        np.testing.assert_allclose(rheology_view(maxwell(names, order), "tan_delta").frame.y[:9], 1 / OMEGA)


@pytest.mark.parametrize("name", VIEWS)
@pytest.mark.parametrize(
    ("phase", "convert"),
    [("δ (°)", np.degrees), ("phase (rad)", float), ("phase angle", np.degrees), ("tan δ", np.tan)],
)
def test_a_modulus_and_its_phase_give_the_views_of_storage_and_loss(name, phase, convert):
    storage, loss = maxwell().y.reshape(2, 2, -1).swapaxes(0, 1)
    ys = np.stack([np.hypot(storage, loss), np.vectorize(convert)(np.arctan2(loss, storage))], axis=-1)
    polar = mc.Curves.from_arrays([20, 40], [OMEGA] * 2, ys, x="ω (rad/s)", y=["|G*| (Pa)", phase])
    view, expected = rheology_view(polar, name, SHIFTS), rheology_view(maxwell(), name, SHIFTS)
    np.testing.assert_allclose(view.frame, expected.frame)
    assert (view.x_label, view.y_label) == (expected.x_label, expected.y_label)


def test_the_black_diagram_has_the_modulus_against_the_angle():
    black = rheology_view(maxwell(), "black", SHIFTS)
    np.testing.assert_allclose(black.frame.y, 100 * np.cos(np.radians(black.frame.x)))
    assert (black.x_scale, black.y_scale) == ("linear", "log")


def test_a_point_needs_both_of_its_moduli():
    curves = maxwell().exclude(20, (0.05, 0.2), channel="G″ (Pa)")
    frame = rheology_view(curves, "tan_delta").frame
    assert len(frame) == 16
    np.testing.assert_allclose(frame.y[:7], 1 / OMEGA[2:])


@pytest.mark.parametrize("name", VIEWS)
@pytest.mark.parametrize(
    ("curves", "message"),
    [
        (maxwell().exclude(None, channel="G″ (Pa)"), "needs a storage and a loss modulus"),
        (maxwell(("G′", "tan δ")), "needs a storage and a loss modulus"),
        (maxwell(("G′ (Pa)", "G″ (MPa)")), "differ in unit"),
    ],
)
def test_other_channels_are_refused(name, curves, message):
    with pytest.raises(mc.DataError, match=message):
        rheology_view(curves, name)
