"""A wrong type or value raises a DataError with its cause and remedy, and changes nothing."""

import pandas as pd
import pytest

import mcwidgets as mc

CURVES = mc.datasets.creep().curves
ON_A_WORKSPACE = {
    "no curve at 'a'": lambda work: work.move("a"),
    "cannot be 'far'": lambda work: work.move(101, "far"),
    "values=3": lambda work: work.set_values(3),
    "values='a'": lambda work: work.preview("a"),
    "no parameter 101": lambda work: work.lock(101),
    r"specimen=\[1, 2\]": lambda work: work.exclude(101, specimen=[1, 2]),
    r"specimen=\(\)": lambda work: work.include(101, specimen=()),
    "remedy=None": lambda work: work.apply(None),
    "locked=3": lambda work: work.set_curves(CURVES, locked=3),
    "initial='a'": lambda work: work.set_curves(CURVES, initial="a"),
    "'x'": lambda work: work.set_lifetime("x", None),
    "by its name": lambda work: work.set_formula(3),
    "wanted='no'": lambda work: work.set_properties("no"),
    "spectrum=3": lambda work: setattr(work, "spectrum", 3),
    "spectrum='a'": lambda work: work.show_spectrum("a"),
    "source=None": lambda work: work.load_shifts(None),
    "locked='no'": lambda work: work.load_shifts("shifts.csv", locked="no"),
    "snapshot=<Workspace>": lambda work: work.restore(work),
    "snapshot=None": lambda work: work.from_snapshot(None),
    "fit=None": lambda work: work.from_fit(work.fit),
    "path=None": lambda work: work.save(None),
    "path=2.5": lambda work: work.load(2.5),
    "data='no'": lambda work: work.to_code("no"),
}
ELSEWHERE = {
    "no exercise 99": lambda: mc.teaching.exercise(99),
    r"no exercise \['clean'\]": lambda: mc.teaching.exercise(["clean"]),
    "seed='a'": lambda: mc.teaching.exercise("clean", "a"),
    "title=3": lambda: mc.teaching.Exercise.from_curves(CURVES, title=3),
    "hints=None": lambda: mc.teaching.Exercise.from_curves(CURVES, hints=None),
    "hints=1": lambda: mc.teaching.Exercise.from_curves(CURVES, hints=[1]),
    "student=7": lambda: mc.teaching.Practice(student=7),
    "path=2.5": lambda: mc.teaching.Practice().to_csv(2.5),
    "frames=-1": lambda: next(mc.teaching.Practice().reveal_gradually(-1)),
    "files=None": lambda: mc.teaching.read_attempts(None),
    "files=1": lambda: mc.teaching.plot_class([1]),
    "no column 'student'": lambda: mc.teaching.plot_class(pd.DataFrame({"a": [1]})),
    "noise='low'": lambda: mc.datasets.melt(noise="low"),
    "no setting 'sead'": lambda: mc.datasets.load("melt", sead=1),
}


@pytest.mark.parametrize("cause", ON_A_WORKSPACE)
def test_a_workspace_refuses_and_stays_as_it_was(cause):
    workspace = mc.Workspace(CURVES)
    before, revision = workspace.snapshot(), workspace.revision
    with pytest.raises(mc.DataError, match=f"{cause}.*(Give|Use|Fit) "):
        ON_A_WORKSPACE[cause](workspace)
    assert workspace.snapshot() is before and workspace.revision == revision
    assert workspace.spectrum is None


@pytest.mark.parametrize("cause", ELSEWHERE)
def test_teaching_and_the_examples_refuse(cause):
    with pytest.raises(mc.DataError, match=f"{cause}.*(Give|Use) "):
        ELSEWHERE[cause]()
