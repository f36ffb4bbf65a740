import io

import pytest

import mcwidgets as mc


@pytest.fixture(scope="module")
def results():
    melt = mc.datasets.melt().curves
    frame = melt.to_frame().assign(state=lambda rows: "θ" + rows.state.astype(str))
    named = mc.Workspace(mc.Curves.from_frame(frame[frame.channel == melt.channels[0]], "state", "x", "y"))
    workspace = mc.Workspace(melt)
    fit = workspace.auto(progress=False)
    workspace.move(melt.states[1], 0.5)
    workspace.set_law("wlf")
    practice = mc.teaching.Practice(named.curves, title="τ → ∞")
    own = [named, named.snapshot(), mc.widgets.Toolbar(named), workspace.law, workspace.snapshot().law]
    return [
        *own,
        mc.spectrum(fit),
        practice.exercise,
        practice.reveal(),
        mc.teaching.expert_against_machine(),
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_results_print_to_any_output(results, encoding, monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr("sys.stdout", output)
    print(*results, sep="\n")
    output.seek(0)
    text = output.read()
    assert "reference theta" in text and "tau -> inf" in text and "= -C1" in text
