import io

import pytest

import mcwidgets as mc


@pytest.mark.parametrize(("encoding", "spelled"), [("cp1252", "omega"), ("ascii", "omega"), ("utf-8", "ω")])
def test_results_print_to_any_output(encoding, spelled, monkeypatch):
    example = mc.datasets.melt()
    fit = mc.superpose(example.curves)
    output = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr("sys.stdout", output)
    print(example, fit.curves, fit, fit.shift_law("wlf"), fit.shift_law("arrhenius"), sep="\n")
    output.seek(0)
    text = output.read()
    assert f"against {spelled} (rad/s)" in text and "C1 = " in text
