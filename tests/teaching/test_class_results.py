import numpy as np
import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.teaching import Practice, plot_class, read_attempts
from tests.conftest import ROOT
from tests.teaching.test_practice import attempt


@pytest.fixture(scope="module")
def handed_in(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    for seed, (student, error) in enumerate([("Zoë", 0.1), ("", -0.2), ("=1+1", 0.3)]):
        practice = Practice(seed=seed, student=student)
        attempt(practice, error)
        practice.to_csv(folder / f"early {seed}.csv" if student else folder / "nameless.csv")
        if student:
            practice.open("straight-lines")
            attempt(practice)
            practice.to_csv(folder / f"late {seed}.csv")
    return folder


def test_files_come_back_once_each_and_names_stay_text(handed_in):
    attempts = read_attempts(handed_in)
    clean = attempts[attempts.exercise == "clean"]
    errors = (clean.by_hand - clean.truth).groupby(clean.student).agg(["mean", "count"]).round(4)
    assert errors.T.to_dict("list") == {"Zoë": [0.1, 4], "nameless": [-0.2, 4], "'=1+1": [0.3, 4]}
    assert attempts.undetermined.tolist() == (attempts.exercise == "straight-lines").tolist()


def test_the_class_plot_draws_every_students_errors(handed_in, tmp_path):
    figure = plot_class(sorted(handed_in.iterdir()))
    assert [panel.get_title() for panel in figure.axes] == [
        "clean: 3 students",
        *["straight-lines: 2 students"] * 2,
    ]
    (dots,) = [line for line in figure.axes[0].lines if line.get_label() == "by hand, first attempt"]
    np.testing.assert_allclose(sorted(dots.get_ydata()), np.repeat([-0.2, 0.1, 0.3], 4), atol=1e-4)
    assert figure.axes[0].get_xlabel() == "T (°C)"
    assert [panel.get_ylabel() for panel in figure.axes[1:]] == [
        "decades right of the truth",
        "decades above the truth",
    ]
    figure.savefig(tmp_path / "class.png")


def test_a_file_of_the_last_release_is_read_and_strays_are_passed_over(tmp_path):
    released = (ROOT / "tests" / "fixtures" / "attempts_0.2.csv").read_bytes()
    strays = {
        "empty.csv": b"",
        "marks.csv": b"mark\n1\n",
        "photo.csv": b"\x89PNG\xff\x00",
        "typed.csv": released.replace(b"0.9,", b"about 1,"),
    }
    for name, content in {"ada.csv": released + b"," * 12, **strays}.items():
        (tmp_path / name).write_bytes(content)
    with pytest.warns(UserWarning, match="passed over") as notes:
        attempts = read_attempts(tmp_path)
    assert all(name in str(note.message) for name, note in zip(strays, notes, strict=True))
    assert set(attempts.student) == {"Ada"} and attempts.by_hand.tolist() == [0.9, 0, 0, 0]


def test_other_files_are_refused_by_name(tmp_path):
    with pytest.raises(mc.DataError, match="no CSV files"):
        plot_class(tmp_path)
    pd.DataFrame({"mark": [1]}).to_csv(tmp_path / "marks.csv")
    with pytest.raises(mc.DataError, match=r"marks\.csv.*no column 'student'"):
        plot_class(tmp_path)
    Practice().to_csv(tmp_path / "marks.csv")
    with pytest.raises(mc.DataError, match="no attempts"):
        plot_class(tmp_path)
