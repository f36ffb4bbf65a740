import numpy as np
import pytest

import mcwidgets as mc
from benchmarks.materials import Experiment
from mcwidgets.widgets import SpectrumPanel


@pytest.fixture
def panel():
    workspace = mc.Workspace(mc.datasets.melt().curves, reference=140, progress=False)
    workspace.auto()
    return SpectrumPanel(workspace)


def test_the_controls_are_the_arguments_of_the_python_calls(panel):
    panel.terms.value, panel.first.value, panel.last.value, panel.solid.value = 4, "0.01", "1", "solid"
    box = panel.card
    box.program.value, box.unit.value, box.poisson.value = "ansys", "MPa", "0.4"
    panel.workspace.set_law("wlf", between=(130, 210))
    expected = mc.spectrum(panel.workspace.fit, solid=True, terms=4, time_range=(0.01, 1))
    assert box.card.text == expected.card(
        "ansys", poisson=0.4, bulk="constant", unit="MPa", law=panel.workspace.law
    )
    assert box.download.make() == ("material.mac", box.card.text.encode())
    assert panel.workspace.spectrum is panel.spectrum
    np.testing.assert_allclose(10 ** panel.bars.series[0].y[1], expected.terms["modulus"])


def test_a_spectrum_made_in_python_is_shown(panel):
    panel.workspace.spectrum = mc.spectrum(panel.workspace.fit, terms=3, time_range=(0.1, 10))
    panel.redraw()
    assert (panel.terms.value, panel.automatic.value, panel.last.value) == (3, False, "10")
    assert panel.spectrum.time_range == (0.1, 10)


def test_a_stale_fit_shows_no_model_and_no_card(panel):
    panel.workspace.exclude(210)
    assert panel.spectrum is None and not panel.model.series and panel.card.download.disabled
    panel.workspace.auto()
    assert panel.spectrum.fit is panel.workspace.fit and "*VISCOELASTIC" in panel.card.card.text


def test_bad_entries_are_explained_and_leave_no_old_card(panel):
    panel.card.poisson.value = "0,4"
    assert "not a number" in panel.card.problem.text and not panel.card.card.text
    panel.card.poisson.value, panel.first.value = "", "1e9"
    assert "outside the data" in panel.result.text and not panel.card.card.text
    assert panel.workspace.spectrum is None
    panel.first.value = ""
    assert panel.card.card.text and not panel.error.text


def test_other_data_get_the_reason_and_a_phase_angle_its_own_axis(panel):
    panel.workspace.set_curves(mc.datasets.diffusion().curves)
    panel.workspace.auto()
    assert "cannot be fitted" in panel.result.text and not panel.error.text
    panel.workspace.set_curves(Experiment("magnitude and phase", solid=True).draw(0)[1].curves)
    panel.workspace.auto()
    assert len(panel.model.series) == 2 and panel.master.right.widget.label == "δ (°)"
