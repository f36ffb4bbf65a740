import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcwidgets as mc
from mcwidgets.workspace.snapshot import same_values

STATES = (10.0, 20.0, 30.0, 40.0, 50.0)
TRUE = dict(zip(STATES, (0.0, -0.7, -1.3, -1.8, -2.2), strict=True))


def make_curves(states=STATES, channels=1):
    random = np.random.default_rng(0)
    x = np.logspace(-1.5, 2, 18)
    ys = []
    for log_a in TRUE.values():
        shifted = x * 10**log_a
        exact = np.column_stack([1 + 300 * shifted / (1 + shifted), 20 * shifted**0.7 / (1 + shifted)])
        ys.append((exact * np.exp(0.01 * random.standard_normal(exact.shape)))[:, :channels])
    return mc.Curves.from_arrays(states, [x] * len(ys), ys, x="frequency", y=["G1", "G2"][:channels])


def a(state):
    return ("log10_a", state)


@pytest.fixture
def ws():
    return mc.Workspace(make_curves(), method="pairwise", progress=False)


def state_of(ws):
    return (
        ws.values,
        ws.locked,
        ws.hidden,
        ws.reference,
        ws.fit,
        ws.stale,
        ws.curves.excluded.tolist(),
        ws.options,
    )


GESTURES = {
    "move": lambda ws: ws.move(20, log10_a=-0.5),
    "lock": lambda ws: ws.lock(a(30), -1.25),
    "exclude": lambda ws: ws.exclude(40),
    "exclude the reference": lambda ws: ws.exclude(10),
    "exclude points": lambda ws: ws.exclude_points([20, 21]),
    "hide": lambda ws: ws.hide(20),
    "reference": lambda ws: ws.set_reference(30),
    "options": lambda ws: ws.set_options(vertical=True, reference=20),
    "optimize": lambda ws: ws.optimize(),
    "auto": lambda ws: ws.auto(),
    "reset": lambda ws: ws.reset(),
    "other data": lambda ws: ws.set_curves(make_curves("abcde")),
}


@pytest.mark.parametrize("gesture", GESTURES.values(), ids=GESTURES)
def test_a_gesture_is_one_undo_step_and_one_revision(ws, gesture):
    ws.auto()
    before, revision = state_of(ws), ws.revision
    gesture(ws)
    after = state_of(ws)
    assert after != before
    assert ws.revision == revision + 1
    ws.undo()
    assert state_of(ws) == before
    ws.redo()
    assert state_of(ws) == after


@pytest.mark.parametrize(
    ("gesture", "message"),
    [
        (lambda ws: ws.move(10, log10_a=1), "is the reference"),
        (lambda ws: ws.move(30, log10_a=1), "is locked"),
        (lambda ws: ws.move(20, log10_a=1, log10_b=1), "vertical=True"),
        (lambda ws: ws.move(25, log10_a=1), "no curve at 25"),
        (lambda ws: ws.move(50, log10_a=1), "excluded"),
        (lambda ws: ws.move(20, log10_a=float("nan")), "finite"),
        (lambda ws: ws.move(20, log10_a=1e6), "logarithm"),
        (lambda ws: ws.lock("background"), "no parameter"),
        (lambda ws: ws.lock(a(10), 0.3), "is the reference"),
        (lambda ws: ws.unlock(("log_a", 20)), "no parameter"),
        (lambda ws: ws.set_reference(99), "99"),
        (lambda ws: ws.set_options(metod="joint"), "no option 'metod'"),
        (lambda ws: ws.set_options(method="best"), "best"),
        (lambda ws: ws.exclude(None), "curve"),
        (lambda ws: ws.exclude(20, x_range=(0.06, None)), "20"),
        (lambda ws: ws.exclude_points([1000]), "row numbers"),
        (lambda ws: ws.set_curves("data.csv"), "mc.read"),
    ],
)
def test_a_refused_gesture_says_why_and_changes_nothing(ws, gesture, message):
    ws.lock(a(30), -1.3)
    ws.exclude(50)
    ws.move(20, log10_a=-0.1)
    ws.undo()
    before = state_of(ws)
    with pytest.raises(mc.DataError, match=message):
        gesture(ws)
    assert state_of(ws) == before
    assert ws.can_redo


def test_a_gesture_that_changes_nothing_is_no_step(ws):
    ws.move(20, log10_a=0)
    ws.lock(a(10))
    ws.unlock(a(20))
    ws.include()
    ws.set_reference(10)
    ws.reset()
    ws.undo()
    assert not ws.can_undo
    assert ws.locked == {}


def test_grouped_edits_are_one_step_or_none(ws):
    with ws.gesture():
        ws.move(20, log10_a=-1)
        ws.exclude(50)
        ws.lock(a(20))
    assert ws.locked == {a(20): -1}
    with pytest.raises(mc.DataError), ws.gesture():
        ws.move(30, log10_a=-2)
        ws.move(20, log10_a=-2)
    assert ws.values[a(30)] == 0
    ws.undo()
    assert not ws.can_undo
    assert ws.curves.states == STATES


def test_a_preview_is_shown_but_leaves_no_trace(ws):
    fit = ws.auto()
    ws.preview({a(20): 1.0})
    assert (ws.values[a(20)], ws.stale, ws.current_fit) == (1.0, True, None)
    assert ws.snapshot().values == fit.values
    ws.preview({})
    assert ws.current_fit is fit


def test_auto_is_superpose_and_optimize_starts_from_the_values(ws):
    assert ws.auto().values == pytest.approx(
        mc.superpose(ws.curves, method="pairwise", progress=False).values
    )
    ws.move(30, log10_a=-1.0)
    ws.lock(a(50), -2.25)
    fit = ws.optimize()
    assert ws.snapshot().recipe.initial[a(30)] == -1.0
    assert ws.values == fit.values
    assert ws.values[a(50)] == -2.25
    assert ws.values[a(30)] == pytest.approx(TRUE[30], abs=0.05)


@pytest.mark.parametrize("name", ["move", "lock", "exclude", "exclude points", "options"])
def test_a_fit_is_stale_for_as_long_as_it_does_not_match(ws, name):
    fit = ws.auto()
    GESTURES[name](ws)
    assert ws.stale and ws.fit is not None and ws.current_fit is None
    ws.undo()
    assert ws.current_fit is fit


def test_a_fit_is_current_again_when_the_change_is_made_good(ws):
    ws.auto()
    ws.hide(20)
    ws.lock(a(20))
    assert ws.stale  # its σ would now be zero
    ws.unlock(a(20))
    ws.exclude(40)
    assert a(40) not in ws.values
    ws.include(40)
    assert not ws.stale


def test_a_stopped_fit_is_never_current(ws):
    assert ws.auto(progress=lambda iterate: False).stopped
    assert ws.current_fit is None


def test_only_changed_curves_are_refitted(ws):
    ws.auto()
    cache = ws._cache
    fitted = cache.fitted
    ws.move(20, log10_a=-0.6)
    ws.study.landscape(a(20), ws.values)
    ws.lock(a(20))
    ws.set_reference(30)
    ws.optimize()
    assert cache.fitted == fitted
    ws.exclude(40, x_range=(30, None))
    ws.optimize()
    assert cache.fitted == fitted + 1
    ws.undo()
    ws.undo()
    ws.optimize()
    assert cache.fitted == fitted + 1


@settings(max_examples=25)
@given(
    shifts=st.lists(st.floats(-3, 3), min_size=4, max_size=4),
    locks=st.sets(st.sampled_from(STATES[1:])),
    via=st.sampled_from([*STATES, 25.0]),
)
def test_a_change_of_reference_moves_nothing_and_can_be_reversed(shifts, locks, via):
    initial = dict(zip(map(a, STATES[1:]), shifts, strict=True))
    ws = mc.Workspace(make_curves(), initial=initial, locked={a(state): initial[a(state)] for state in locks})
    values, locked = ws.values, ws.locked
    ws.set_reference(via)
    assert [ws.values[a(state)] - ws.values[a(10)] for state in STATES[1:]] == pytest.approx(shifts, abs=1e-9)
    assert len(ws.locked) == len(locks)
    assert all(ws.values[key] == value for key, value in ws.locked.items())
    ws.set_reference(10)
    assert same_values(ws.values, values)
    assert same_values(ws.locked, locked)


def test_a_fit_follows_the_reference_unless_that_changes_what_the_locks_mean(ws):
    ws.lock(a(30), -1.3)
    ws.auto()
    ws.set_reference(30)
    assert ws.locked == {a(10): 1.3}
    assert ws.current_fit.reference == 30
    ws.set_reference(10)
    ws.set_reference(40)
    assert ws.stale
    ws.set_reference(10)
    assert not ws.stale


def test_an_unmeasured_reference_keeps_the_fit_and_frees_every_curve(ws):
    ws.auto()
    ws.set_reference(25)
    assert ws.current_fit.reference == 25
    assert ws.values[a(20)] > 0 > ws.values[a(30)]
    ws.move(10, log10_a=2)
    ws.exclude(10)
    assert ws.reference == 25
    ws.exclude(20)
    assert ws.reference == 30


@pytest.mark.parametrize("states", [STATES, tuple("edcba")])
def test_an_excluded_reference_passes_to_its_neighbour_and_comes_back_in_place(states):
    ws = mc.Workspace(make_curves(states), initial={a(states[1]): -0.7, a(states[2]): -1.3})
    ws.exclude(states[0])
    assert ws.reference == states[1]
    assert ws.values[a(states[2])] == pytest.approx(-0.6)
    ws.include(states[0])
    assert ws.reference == states[1]
    assert ws.values[a(states[0])] == pytest.approx(0.7)


def test_channels_and_curves_are_switched_independently():
    ws = mc.Workspace(make_curves(channels=2))
    ws.exclude(20)
    ws.exclude(None, channel="G2")
    ws.include(20)
    assert (ws.curves.states, ws.curves.channels) == (STATES, ("G1",))
    ws.exclude(30)
    ws.include(channel="G2")
    assert 30 not in ws.curves.states and ws.curves.channels == ("G1", "G2")
    ws.include()
    assert ws.curves.used.all()


def test_switching_a_shift_off_drops_its_values_and_locks():
    ws = mc.Workspace(make_curves(), vertical=True, locked={("log10_b", 20): 0.2, a(20): -0.7})
    ws.set_options(vertical=False, transforms=[mc.Background(bounds=(0, 0.001))])
    assert ws.locked == {a(20): -0.7}
    assert (ws.values["log10_b", 20], ws.values["background"]) == (0, 0)
    with pytest.raises(mc.DataError, match="bounds"):
        ws.set_values({"background": 1})


def test_a_fit_s_values_are_a_valid_start_whatever_is_fixed():
    options = {"vertical": mc.TemperatureDensity(), "reference": 25, "method": "pairwise"}
    fit = mc.superpose(make_curves(), **options)
    rounded = {key: value + 1e-13 for key, value in fit.values.items()}
    assert mc.Workspace(fit.curves, initial=rounded, **options).values == pytest.approx(fit.values)


def test_reset_keeps_locks(ws):
    ws.auto()
    ws.lock(a(20))
    ws.reset()
    assert {key for key, value in ws.values.items() if value} == {a(20)}
    assert ws.fit is None


def test_an_edit_during_a_run_wins_and_the_run_is_dropped(ws):
    run = ws.begin_run(search=True)
    assert ws.advance_run(run, {a(20): -0.4, a(30): -0.9})
    ws.move(20, log10_a=-0.2)
    assert not ws.advance_run(run, {a(20): -0.5})
    ws.end_run(run, run.solve(False))
    assert (ws.values[a(20)], ws.values[a(30)], ws.fit, ws.running) == (-0.2, 0, None, False)
    with pytest.raises(mc.DataError, match="changed during the run"):
        ws.auto(progress=lambda _: ws.move(20, log10_a=-0.3))
    assert ws.fit is None


def test_stop_keeps_the_iterate_and_undo_drops_it(ws):
    ws.move(20, log10_a=-0.2)
    ws.advance_run(ws.begin_run(search=True), {a(30): -0.9})
    ws.undo()
    assert (ws.values[a(20)], ws.values[a(30)], ws.running) == (-0.2, 0, False)
    ws.advance_run(ws.begin_run(search=True), {a(30): -0.9})
    ws.stop()
    assert (ws.values[a(30)], ws.running) == (-0.9, False)
    ws.undo()
    assert (ws.values[a(20)], ws.values[a(30)]) == (-0.2, 0)


def test_observers_see_whole_changes_and_cannot_corrupt_the_history(ws):
    seen = []
    ws.observe(
        lambda _: seen.append((ws.stale, set(ws.curves.states) == {key[1] for key in ws.values})), "values"
    )
    ws.auto()
    ws.exclude(20)
    assert seen == [(False, True), (True, True)]
    assert ws.selected in ws.curves.states
    ws.values[a(30)] = 9
    assert ws.snapshot().values[a(30)] != 9


def test_a_snapshot_makes_an_equal_workspace(ws):
    ws.lock(a(30), -1.3)
    ws.exclude(50)
    ws.auto()
    copy = mc.Workspace.from_snapshot(ws.snapshot())
    assert state_of(copy) == state_of(ws)
    assert not copy.can_undo


def test_a_curve_left_out_is_predicted_without_being_used(ws):
    before = state_of(ws)
    table = ws.leave_out(30)
    assert len(table) == 18
    assert np.sqrt((table.error**2).mean()) < 0.1
    assert state_of(ws) == before
    without = mc.superpose(ws.curves.exclude(30), method="pairwise", progress=False)
    assert table.y.tolist() == pytest.approx(without.predict(30, x=table.x.to_numpy()).y.tolist())
