import numpy as np
import pytest

import mcwidgets as mc
from mcwidgets.running.study import Study
from mcwidgets.teaching import Exercise, Practice, exercise, exercise_names


def attempt(practice, error=0.0):
    """Reveals an attempt in which every horizontal shift is the true one plus `error`."""
    for row in practice.exercise.example.truth.iloc[1:].itertuples():
        practice.workspace.move(row.state, log10_a=row.log10_a + error, log10_b=row.log10_b)
    return practice.reveal()


def test_every_seed_and_exercise_has_its_own_answer():
    answers = [
        exercise(name, seed).example.truth.log10_a.iloc[-1]
        for name in exercise_names()[:5]
        for seed in (1, 2)
    ]
    assert len(set(answers)) == 10
    np.testing.assert_array_equal(
        exercise("noisy", 7).example.curves.y, exercise("noisy", 7).example.curves.y
    )


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_exercise_shows_what_it_is_meant_to(seed):
    found = {name: Practice(name, seed=seed).reveal() for name in exercise_names()}
    stds = {name: comparison.shifts.automatic_std for name, comparison in found.items()}
    for name in ("clean", "noisy", "little-overlap", "vertical"):
        assert found[name].shifts.automatic_error_sigmas.abs().max() < 4
    assert found["clean"].fit.verdict == "good"
    assert (stds["noisy"] > 2 * stds["clean"]).all()
    assert stds["little-overlap"].iloc[-1] > 1.3 * stds["little-overlap"].iloc[0]
    assert set(found["vertical"].shifts.parameter) == {"log10_a", "log10_b"}
    assert found["straight-lines"].shifts.undetermined.all()
    assert found["straight-lines"].shifts.automatic.isna().all()
    assert found["no-superposition"].fit.verdict != "good"
    assert found["no-superposition"].shifts.truth.isna().all()


def test_nothing_is_optimized_before_reveal(monkeypatch):
    monkeypatch.delattr(Study, "solve")
    practice = Practice()
    practice.workspace.move(118, log10_a=1)
    assert [practice.hint() for _ in range(4)] == [*practice.exercise.hints, practice.exercise.hints[-1]]
    assert practice.workspace.fit is None and practice.comparison is None and practice.attempts.empty


def test_a_right_move_lowers_that_joints_misfit_and_leaves_the_far_ones_alone():
    practice = Practice()
    before, truth = practice.misfits, practice.exercise.example.truth.set_index("state").log10_a
    for state in (118, 128):
        practice.workspace.move(state, log10_a=truth[state])
    after = practice.misfits
    assert max(after[110, 118], after[118, 128]) < 0.025 < 0.2 < min(before.values())
    assert after[140, 160] == pytest.approx(before[140, 160])


def test_reveal_scores_the_hand_and_moves_to_the_optimum():
    practice = Practice()
    comparison = attempt(practice, error=0.1)
    fit, shifts = mc.superpose(practice.exercise.example.curves, progress=False), comparison.shifts
    assert practice.workspace.values == pytest.approx(fit.values)
    assert practice.workspace.current_fit is comparison.fit
    np.testing.assert_allclose(shifts.hand_error, 0.1)
    np.testing.assert_allclose(shifts.hand_error_sigmas, 0.1 / fit.shifts.log10_a_std[1:])
    np.testing.assert_allclose(shifts.gap, shifts.by_hand - fit.shifts.log10_a[1:].to_numpy())
    assert comparison.misfit_by_hand > comparison.misfit_automatic
    assert "off the truth by 0.100" in comparison.summary[0]
    assert practice.reveal() is comparison and set(practice.attempts.attempt) == {1}

    far = comparison.prediction.loc["x"]
    assert (far.state, far.measured, far.hand_factor) == pytest.approx((160, 100, 10**0.1))
    model = practice.exercise.example.model
    assert model(110, np.array(far.truth)) == pytest.approx(model(160, np.array(100.0)))
    assert far.lower < far.automatic < far.upper


@pytest.mark.parametrize("source", ["clean", mc.datasets.melt()])
def test_true_shifts_by_hand_give_the_true_wlf_constants(source):
    wlf = attempt(Practice(source)).wlf
    np.testing.assert_allclose(wlf.by_hand, wlf.truth, rtol=1e-5)
    assert (abs(wlf.automatic - wlf.truth) < 4 * wlf.automatic_std).all()


def test_the_truth_follows_a_teachers_reference():
    comparison = Practice("clean", reference=128).reveal()
    assert 128 not in set(comparison.shifts.state)
    assert comparison.shifts.automatic_error.abs().max() < 0.05
    np.testing.assert_allclose(comparison.wlf.automatic, comparison.wlf.truth, rtol=0.05)


def test_try_again_hides_the_answer_and_keeps_the_attempt():
    practice = Practice()
    attempt(practice, 0.1)
    practice.try_again()
    practice.workspace.move(118, log10_a=1)
    for _ in range(3):
        practice.undo()
    assert not practice.revealed and practice.workspace.fit is None
    assert set(practice.workspace.values.values()) == {0}

    practice.open("noisy")
    assert attempt(practice).number == 1
    practice.open("clean")
    second = attempt(practice, -0.1)
    assert second.number == 2
    np.testing.assert_allclose(second.shifts.scatter, 0.2 / np.sqrt(2))
    assert len(practice.attempts) == 12


def test_an_attempt_in_which_nothing_moved_is_not_counted():
    practice = Practice()
    practice.workspace.move(118, log10_a=1)
    assert practice.moved
    practice.undo()
    assert not practice.moved and not practice.reveal().counted and practice.attempts.empty
    practice.try_again()
    first = attempt(practice)
    assert (first.number, first.joints_closed) == (1, 4) and first.shifts.scatter.isna().all()


def test_a_students_locks_do_not_bend_the_answer():
    practice = Practice()
    practice.workspace.lock(("log10_a", 118), 2.0)
    assert practice.reveal().shifts.automatic_error.abs().max() < 0.05


def test_an_interrupted_reveal_does_not_show_its_answer_in_the_next_attempt():
    practice = Practice()
    frames = practice.reveal_gradually(3)
    next(frames)
    assert practice.workspace.values["log10_a", 160] > 0
    practice.try_again()
    assert list(frames) == [] and not practice.revealed and practice.workspace.values["log10_a", 160] == 0


def test_a_teachers_curves_are_scored_against_the_optimizer_alone():
    frame = mc.datasets.creep().curves.to_frame().query("state < 105").replace({98: "A", 101: "B", 104: "C"})
    practice = Practice(mc.Curves.from_frame(frame, "state", "x", "y"), title="Our resin", hints="Look left.")
    assert practice.hint() == "Look left."
    practice.workspace.move("B", log10_a=0.5)
    comparison = practice.reveal()
    assert comparison.yardstick == "automatic" and comparison.wlf is None
    assert "You and the optimizer differ" in comparison.summary[0]
    assert set(practice.attempts.exercise) == {"Our resin"}


def test_bad_exercises_are_named():
    with pytest.raises(mc.DataError, match="Use one of: clean"):
        Practice("hard")
    with pytest.raises(mc.DataError, match="whole number"):
        Practice(seed=-1)
    with pytest.raises(mc.DataError, match="needs Curves"):
        Exercise.from_curves([1, 2])


def test_only_a_good_attempt_is_told_that_the_eye_does_well():
    practice = mc.teaching.Practice("clean")
    far = practice.reveal()
    assert "does well" not in far.moral
    practice.try_again()
    practice.workspace.set_values(
        {("log10_a", row.state): row.truth + 0.05 for row in far.shifts.itertuples()}
    )
    assert "the eye does well" in practice.reveal().moral
