"""A wrong argument raises a DataError that names it, and is never ignored."""

import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.analysis.laws import fit_law
from mcwidgets.analysis.views import rheology_view

T = [1, 10, 100]
FRAME = pd.DataFrame({"T": [1] * 3 + [2] * 3, "t": T * 2, "J": [1, 2, 3, 2, 3, 4]})
EXACT = np.zeros((3, 3))


@pytest.fixture(scope="module")
def fit():
    return mc.superpose(mc.datasets.melt().curves, reference=140)


@pytest.mark.parametrize("level", ["95%", 95, 0, None, [0.9, 0.95], np.array([0.9, 0.95])])
@pytest.mark.parametrize(
    "call",
    [
        lambda fit, level: fit.master_band(level),
        lambda fit, level: fit.predict(140, level=level),
        lambda fit, level: fit.lifetime(1e4, 140, level=level),
        lambda fit, level: fit.service_state(1e4, 1, level=level),
        lambda fit, level: fit.shift_law("wlf").band(None, level),
        lambda fit, level: fit.formula("cross").band(level=level),
    ],
)
def test_a_level_is_a_probability(fit, call, level):
    with pytest.raises(mc.DataError, match="not a probability"):
        call(fit, level)


@pytest.mark.parametrize(
    ("named", "call"),
    [
        ("x=", lambda fit: fit.predict(140, x="a")),
        ("law=", lambda fit: fit.predict(140, law=3)),
        ("y=", lambda fit: fit.lifetime("a", 140)),
        ("law=", lambda fit: fit.lifetime(1e4, 140, law=np.ones(2))),
        ("no channel", lambda fit: fit.lifetime(1e4, 140, channel="G")),
        ("life=", lambda fit: fit.service_state(1e4, "long")),
        ("unit=", lambda fit: fit.shift_law("wlf", unit=273)),
        ("x must", lambda fit: fit.formula("cross").band("a")),
        ("t must", lambda fit: mc.spectrum(fit).relaxation("a")),
        ("count=", lambda fit: mc.spectrum(fit).in_time("a")),
        ("deformation=", lambda fit: mc.spectrum(fit, deformation=0)),
        ("no channel", lambda fit: fit.curves.scale_of("G")),
        ("points=", lambda fit: fit.curves.only([True, False])),
        ("specimen=", lambda fit: fit.curves.exclude(140, specimen=[1, 2])),
        ("state=", lambda fit: fit.curves.label(None)),
        ("x=", lambda fit: mc.Curves.from_frame(FRAME, "T", ["t"], "J")),
        ("units=", lambda fit: mc.Curves.from_frame(FRAME, "T", "t", "J", units="Pa")),
        ("states=", lambda fit: mc.Curves.from_arrays(1, [T], [T])),
        ("xs=", lambda fit: mc.Curves.from_arrays([1], None, [T])),
        ("'xscale'", lambda fit: mc.Curves.from_arrays([1], [T], [T], xscale="log")),
        ("x_kind=", lambda fit: mc.read(FRAME, x_kind=0)),
        ("'sheets'", lambda fit: mc.survey(FRAME, sheets=1)),
        ("method=", lambda fit: mc.superpose(fit.curves, method=np.ones(2))),
        ("'methd'", lambda fit: mc.find_transition(fit.curves, methd="joint")),
        ("most_subsets=", lambda fit: mc.subset_estimates(fit.curves, most_subsets="all")),
        ("'locked'", lambda fit: mc.subset_estimates(fit.curves, locked={})),
        ("'methd'", lambda fit: mc.compare({"a": fit}, methd="joint")),
        ("reference=", lambda fit: mc.compare({"a": fit}, reference=[140])),
        ("locked=", lambda fit: mc.compare({"a": fit}).table(locked="m")),
        ("path=", lambda fit: mc.export(fit, None)),
        ("'dpi'", lambda fit: mc.export(fit, "never.png", dpi=600)),
        ("content=", lambda fit: mc.plot(fit, ["shifts"])),
        ("smooth=", lambda fit: mc.plot(fit, smooth="no")),
        ("curves=", lambda fit: rheology_view(fit, "black")),
        ("values=", lambda fit: rheology_view(fit.curves, "black", fit)),
        ("3 states", lambda fit: fit_law("arrhenius", T, [0, 1], EXACT, 1, fit.curves.state_quantity)),
        ("state_quantity=", lambda fit: fit_law("arrhenius", T, [0, 1, 2], EXACT, 1, "°C")),
        ("shape=", lambda fit: mc.Background(shape=1)),
        ("seed=", lambda fit: mc.GaussianPrior(seed="a")),
        ("density=", lambda fit: mc.TemperatureDensity(1.05)),
        ("compliance=", lambda fit: mc.TemperatureDensity(compliance="no")),
    ],
)
def test_a_wrong_argument_is_named(fit, named, call):
    with pytest.raises(mc.DataError, match=named):
        call(fit)


@pytest.mark.parametrize("reference", [0, 0.0, 140])
def test_a_transition_refuses_any_reference(fit, reference):
    with pytest.raises(mc.DataError, match="takes no reference"):
        mc.find_transition(fit.curves, reference=reference)


def test_a_transition_takes_the_defaults_of_superpose(fit):
    assert mc.find_transition(fit.curves, reference=None, transforms=(), locked={}).between


def test_a_single_note_stays_whole():
    assert "Batch 7." in mc.Curves.from_frame(FRAME, "T", "t", "J", notes="Batch 7.").notes


def test_a_unit_for_no_column_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="units= names 'time'"):
        curves = mc.Curves.from_frame(FRAME, "T", "t", "J", units={"time": "s", "J": "1/Pa"})
    assert "units= names 'time'" in " ".join(curves.notes) and curves.y_quantities[0].unit == "1/Pa"


def test_bounds_may_be_an_array():
    assert mc.PowerLawAging(np.array([0.5, 1.5])).start == 1
    assert mc.Background(np.array([0.5, 1.5])).start == 0.5
