"""What each gesture does to a Snapshot. Nothing here changes its arguments, so a failure loses nothing."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.checks import check_values
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.curves import known_state
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.fitting.locks import vertical_of_locks
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.parameters import Parameters
from mcwidgets.fitting.thermal import TemperatureDensity
from mcwidgets.running.study import GPCache, Study

from .snapshot import SHIFTS, Key, Snapshot, Values, same_values


def begin(curves: Curves, settings: Mapping[str, Any], cache: GPCache) -> Snapshot:
    """The first snapshot, from the arguments of `superpose`."""
    settings = dict(settings)
    initial, locked = settings.pop("initial", None) or {}, settings.pop("locked", None) or {}
    check_values("initial", initial)
    check_values("locked", locked)
    options = changed_options(Options(), settings)
    study = Study(curves, options, cache)
    if (vertical := vertical_for_locks(study, locked)) != options.vertical:
        study = Study(curves, options := replace(options, vertical=vertical), cache)
    # Pinned, or excluding the first curve would silently change what every value refers to.
    start = Snapshot(curves, replace(options, reference=study.reference), dict(study.start_values()))
    start = replace(start, reference_given=options.reference is not None or bool(initial or locked))
    start = with_values(start, study, initial, followers=True)
    for key, value in locked.items():
        start = with_lock(start, study, key, value)
    return start


def checked(snapshot: Snapshot, cache: GPCache) -> Snapshot:
    """A snapshot from elsewhere, once its values and locks are known to suit its curves and options."""
    start = begin(snapshot.curves, vars(snapshot.options), cache)
    study = Study(start.curves, start.options, cache)
    settable = {
        key: value for key, value in snapshot.values.items() if key in (*study.keys, *study.followers)
    }
    start = with_values(start, study, settable, followers=True)
    if isinstance(start.options.vertical, TemperatureDensity):
        # An earlier release may have fixed b otherwise. That stands until the next run.
        fixed = [("log10_b", state) for state in start.curves.states if state != study.reference]
        kept = [key for key in fixed if _in_bounds(study, key, snapshot.values.get(key, math.nan))]
        start = replace(start, values=start.values | {key: snapshot.values[key] for key in kept})
    for key, value in snapshot.locked.items():
        start = with_lock(start, study, key, value)
    law = snapshot.law if snapshot.law and snapshot.law.suits(snapshot.curves) else None
    return replace(snapshot, options=start.options, values=start.values, locked=start.locked, law=law)


def vertical_for_locks(study: Study, locks: Mapping[Any, float]) -> Any:
    """As in `superpose`, a lock on b settles what "auto" leaves open."""
    if not study.options.chooses_b:
        return study.options.vertical
    parameters = Parameters(study.curves, study.options, study.reference)
    on_b = {key: value for key, value in locks.items() if not isinstance(key, str) and key[0] == "log10_b"}
    return vertical_of_locks(parameters, parameters.checked(on_b, "locked"))


def changed_options(options: Options, changes: Mapping[str, Any]) -> Options:
    known = [option.name for option in fields(options)]
    for name in changes:
        if name not in known:
            raise DataError(f"There is no option {name!r}. Use one of: {', '.join(known)}.")
    return replace(options, **changes)


def find_key(now: Snapshot, key: Any) -> Key:
    """The key of `now.values` that `key` means."""
    if isinstance(key, str) and key in now.values:
        return key
    if isinstance(key, tuple | list) and len(key) == 2 and key[0] in SHIFTS:
        state = known_state(now.curves, key[1])
        if state not in now.curves.states:
            raise DataError(f"The curve at {now.curves.label(state)} is excluded. Include it first.")
        return (key[0], state)
    shared = "".join(f", {name!r}" for name in now.values if isinstance(name, str))
    raise DataError(f"There is no parameter {key!r}. Use ('log10_a', state), ('log10_b', state){shared}.")


def with_values(now: Snapshot, study: Study, changes: Mapping[Any, Any], followers: bool = False) -> Snapshot:
    """With `followers`, it also takes the vertical shifts that only a fit sets."""
    values, taken = dict(now.values), {}
    for given, value in changes.items():
        key = find_key(now, given)
        name = key if isinstance(key, str) else f"{key[0]} at {now.curves.label(key[1])}"
        value = _number(name, value)
        held = key in now.locked or key not in study.keys
        if followers and key in study.followers:
            taken[key] = value
        elif not (held and same_values({key: value}, {key: values[key]})):
            if key in now.locked:
                raise DataError(f"{name} is locked. Unlock it first.")
            _check_adjustable(now, study, key, name, value)
            values[key] = value
    return replace(now, values=_tied(study, now.values, values) | taken)


def with_lock(now: Snapshot, study: Study, key: Any, value: float | None) -> Snapshot:
    key = find_key(now, key)
    if value is not None:
        now = with_values(without_lock(now, key), study, {key: value})
    if key not in study.keys:  # the reference, or a shift that is switched off, is held already
        return now
    return replace(now, locked={**now.locked, key: now.values[key]})


def with_shifts(now: Snapshot, study: Study, shifts: Values, locked: bool) -> Snapshot:
    """Shifts from elsewhere, which override locks. Those that the options hold fixed are passed over."""
    settable = {key: value for key, value in shifts.items() if key in (*study.keys, *study.followers)}
    free = replace(now, locked={key: value for key, value in now.locked.items() if key not in settable})
    now = with_values(free, study, settable, followers=True)
    locks = {key: now.values[key] for key in settable if locked and key in study.keys}
    return replace(now, locked=now.locked | locks)


def without_lock(now: Snapshot, key: Any) -> Snapshot:
    key = find_key(now, key)
    return replace(now, locked={other: value for other, value in now.locked.items() if other != key})


def without_blamed_locks(now: Snapshot, keys: Sequence[Any], cache: GPCache) -> Snapshot:
    """A finding names locks as they were in its run. One whose curve is now the reference has passed on."""
    reference = now.options.reference
    passed_on = any(not isinstance(key, str) and key[1] == reference for key in keys)
    if passed_on and now.recipe:
        now = with_reference(now, Study(now.curves, now.options, cache), now.recipe.reference, cache)
    for key in keys:
        now = without_lock(now, key)
    # Locks that remain would tie their curves to the one that was just set free.
    if passed_on and all(isinstance(key, str) for key in now.locked):
        now = with_reference(now, Study(now.curves, now.options, cache), reference, cache)
    return now


def with_reference(now: Snapshot, study: Study, state: State | None, cache: GPCache) -> Snapshot:
    """The same picture seen from another state. No curve moves relative to the others."""
    target = Study(now.curves, replace(now.options, reference=state), cache)
    old, new = study.reference, target.reference
    if new == old:
        return now
    values, fit = dict(study.rebase(now.values, new)), now.fit
    if fit is not None:
        with suppress(DataError):  # a stale Fit may lack that state; it stays stale
            matched, fit = same_values(fit.values, now.values), fit.with_reference(new)
            values = dict(fit.values) if matched else values
    # A lock on the new reference tied it to the old one, which takes the lock over.
    locks = [(key[0], old) if isinstance(key, tuple) and key[1] == new else key for key in now.locked]
    if new in now.curves.states:  # by subtraction, so that a typed lock gains no rounding on the way
        held = (key for key in locks if isinstance(key, tuple) and key in values)
        values |= {key: now.values[key] - now.values[key[0], new] for key in held}
    anchor = now.curves.states[0]
    offsets = {shift: values[shift, anchor] - now.values[shift, anchor] for shift in SHIFTS}
    return replace(
        now,
        options=replace(now.options, reference=new),
        values=values,
        locked={key: values[key] for key in locks if key in target.keys},
        parked={key: value + offsets[key[0]] for key, value in now.parked.items()},
        fit=fit,
    ).carried_from(now)


def with_best_reference(now: Snapshot, study: Study, cache: GPCache) -> Snapshot:
    """After a run, as in `superpose`: a reference that nobody chose gives way if it is cut off."""
    if now.reference_given or now.fit is None:
        return now
    best = now.fit.from_best_reference()
    if len(best.undetermined) < len(now.fit.undetermined):
        now = with_reference(now, study, best.reference, cache)
    if not best.undetermined or best.reference != now.options.reference:
        return now
    # A Fit tells why its reference is not the first state only if its options name none.
    return replace(
        now, fit=Fit.from_record(now.curves, replace(now.options, reference=None), best.to_record())
    )


def with_options(now: Snapshot, study: Study, changes: Mapping[str, Any], cache: GPCache) -> Snapshot:
    options = replace(changed_options(now.options, changes), reference=now.options.reference)
    target = Study(now.curves, options, cache)
    now = carried_over(replace(now, options=options), study, target, now.values)
    if "reference" not in changes:
        return now
    now = with_reference(now, target, changes["reference"], cache)
    return replace(now, reference_given=changes["reference"] is not None)


def with_law(now: Snapshot, name: str | None, between: Any) -> Snapshot:
    if name is None:
        return replace(now, law=None)
    choice = LawChoice.checked(now.curves, name, between)
    form = FORMS[choice.name]
    if (count := choice.count(now.curves)) <= len(form.units):
        remedy = "Add curves" if between is None else "Widen the range"
        raise DataError(f"{form.title} needs at least {len(form.units) + 1} states, not {count}. {remedy}.")
    return replace(now, law=choice)


def with_points(now: Snapshot, study: Study, curves: Curves, cache: GPCache) -> Snapshot:
    """The same measurements with other exclusions. A reference that is lost passes to its nearest curve."""
    if len(curves.states) >= 2 and _is_lost(study.reference, now.curves, curves):
        now = with_reference(now, study, _nearest(study.reference, curves), cache)
    known = {**now.parked, **now.values}
    now = carried_over(replace(now, curves=curves), study, Study(curves, now.options, cache), known)
    return replace(now, parked={key: value for key, value in known.items() if key not in now.values})


def carried_over(now: Snapshot, before: Study, study: Study, known: Values) -> Snapshot:
    """Keeps the values and locks that `study` can still adjust; the rest start afresh."""
    kept = {key: known[key] for key in study.keys if key in known and _in_bounds(study, key, known[key])}
    locked = {key: value for key, value in now.locked.items() if key in kept}
    start = study.start_values()
    values = _tied(study, start, start | kept)
    # What vertical="auto" found stays in the picture until the next run.
    if (
        before.options.chooses_b
        and study.options.chooses_b
        and before.tie == study.tie
        and study.options.horizontal
    ):
        values |= {key: known[key] for key in study.followers if key in known}
    return replace(now, values=values, locked=locked)


def _tied(study: Study, before: Values, after: Values) -> Values:
    """A viscosity's b moves with its a."""
    if not study.tie:
        return after
    moves = {state: after["log10_a", state] - before["log10_a", state] for state in study.curves.states}
    return after | {
        ("log10_b", state): before["log10_b", state] + study.tie * move for state, move in moves.items()
    }


def _is_lost(reference: State, before: Curves, after: Curves) -> bool:
    if reference in before.states:
        return reference not in after.states
    return not float(after.states[0]) <= float(reference) <= float(after.states[-1])


def _nearest(state: State, curves: Curves) -> State:
    place: Any = curves.all_states.index if isinstance(state, str) else float
    return min(curves.states, key=lambda other: abs(place(other) - place(state)))


def _in_bounds(study: Study, key: Key, value: float) -> bool:
    # Beyond a hundred decades, products of shifts and data overflow.
    low, high = study.bounds(key) if isinstance(key, str) else (-100, 100)
    return low <= value <= high


def _number(name: str, value: Any) -> float:
    with suppress(TypeError, ValueError):
        if math.isfinite(float(value)):
            return float(value)
    raise DataError(f"{name} cannot be {value!r}. Give a finite number.")


def _check_adjustable(now: Snapshot, study: Study, key: Key, name: str, value: float) -> None:
    if key not in study.keys:
        if key[1] == study.reference:
            raise DataError(
                f"{now.curves.label(key[1])} is the reference, where a = b = 1. "
                "Move the other curves, or choose another reference."
            )
        option = "horizontal" if key[0] == "log10_a" else "vertical"
        raise DataError(f"{name} is not free to move. Switch {option} shifts on: {option}=True.")
    if not _in_bounds(study, key, value):
        if isinstance(key, str):
            raise DataError(
                f"{name} = {value:g} is outside its bounds {study.bounds(key)}. Widen them first."
            )
        raise DataError(f"{name} = {value:g} is beyond 100 decades. Give the logarithm of the shift factor.")
