"""The state of each sweep: of all clues, the one that really varies."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError
from mcwidgets.io.reading.to_sweeps.axes import Name
from mcwidgets.io.reading.to_sweeps.sweeps import THERMOSTAT, Sweep, label_cells
from mcwidgets.io.reading.words.units import convert
from mcwidgets.io.reading.words.vocabulary import split_unit

from .clues import Clue, Weight, find_clues

_AGREEMENT = 5.0  # degrees by which a measured temperature may miss its set point


def choose_states(
    sweeps: Sequence[Sweep],
    state: Name | None,
    states: list[State | None] | None,
    specimen: Name | None,
    notes: list[str],
) -> Clue:
    """The clue that `state` names or that varies best, with `states` in place of its values if given."""
    clues = [_settled(clue) for clue in find_clues(sweeps, state)]
    if specimen is not None:
        own = _matching([replace(clue, chosen=False) for clue in clues], specimen)
        clues = [clue for clue in clues if clue.chosen or clue not in own]
    if states is not None:
        return _given(sweeps, clues, state, states, notes)
    clue = _guess(sweeps, clues, notes) if state is None else _named(sweeps, clues, state, notes)
    if state is None and clue.origin:
        source = f"column {clue.name}" if clue.is_column else f"the {clue.key}"
        notes.append(f"Took the states from {source}; state= or states= overrides it.")
    if clue.remark:
        notes.append(clue.remark.strip())
    return clue


def name_specimens(sweeps: Sequence[Sweep], specimen: Name) -> list[Any]:
    """For each sweep, the specimen of each of its points, or of them all."""
    columns = [sweep.axes.table.lookup(specimen) for sweep in sweeps]
    if all(columns):
        return [label_cells(c, s.rows, s.axes.x) for c, s in zip(columns, sweeps, strict=True) if c]
    if not (matching := _matching(find_clues(sweeps, None), specimen)):
        raise DataError(
            f"{_files(sweeps)} has no column {specimen!r}. Pass as specimen= one of: "
            f"{sweeps[0].axes.table.headings()}, 'file name'."
        )
    return list(max(matching, key=lambda clue: (clue.name == "text", len(set(clue.known)))).values)


def _settled(clue: Clue) -> Clue:
    """Measured values without meaningless digits, and one value for repeats of one set point."""
    if not clue.drift:
        return clue
    values = np.sort(np.array(clue.known, dtype=float))
    gaps, spread = np.diff(values), float(np.ptp(values))
    is_temperature = clue.quantity == "temperature"
    step = np.median(gaps) if len(gaps) else 0.0
    if is_temperature and (spread >= THERMOSTAT or step > max(1.5 * clue.drift, 0.3)):
        tolerance = min(max(clue.drift, 0.1), 0.5, np.quantile(gaps, 0.9) / 4)
    elif not is_temperature and spread > 2 * clue.drift:
        tolerance = min(clue.drift, spread / 50)
    else:  # the sweeps differ no more than the reading wanders
        tolerance = np.inf
    levels = np.split(values, np.flatnonzero(gaps > tolerance) + 1)
    if is_temperature:
        digits = 1 if np.all(gaps[gaps > tolerance] > 1) else 2
    else:
        digits = max(0, 1 - math.floor(math.log10(max(min(tolerance, clue.drift), 1e-99))))
    rounded = {value: round(float(np.median(level)), digits) + 0.0 for level in levels for value in level}
    return replace(clue, values=tuple(rounded.get(value) for value in clue.values))


def _varies(clue: Clue) -> bool:
    return len(set(clue.known)) > 1 and len(clue.known) > len(clue.values) / 2


def _is_decoy(clue: Clue) -> bool:
    """A measured temperature that differs between sweeps no more than a thermostat lets it."""
    if clue.quantity != "temperature" or not clue.is_column:
        return False
    return float(np.ptp(np.array(clue.known, dtype=float))) < THERMOSTAT


def _rank(clue: Clue) -> tuple[Any, ...]:
    return (
        clue.weight,
        len(clue.known),
        clue.is_column,
        not clue.drift,
        len(set(clue.known)) * (not clue.is_column),
        clue.quantity == "temperature",  # a load or a strain is often adjusted to suit each temperature
    )


def _guess(sweeps: Sequence[Sweep], clues: list[Clue], notes: list[str]) -> Clue:
    varying = [clue for clue in clues if _varies(clue) and clue.weight > Weight.COUNTER]
    if any(clue.weight == Weight.QUANTITY and not _is_decoy(clue) for clue in varying):
        varying = [clue for clue in varying if not _is_decoy(clue)]
    if not varying:
        return _single_state(sweeps, clues, notes)
    best = max(varying, key=_rank)
    rivals = [clue for clue in varying if _rivals(best, clue)]
    if len({id(sweep.axes.table.source) for sweep in sweeps}) == 1:  # files given together are repeats
        worded = [clue for clue in clues if clue.name == "wording" or clue.weight == Weight.TEXT]
        rivals += [clue for clue in worded if _crosses(best, clue)]
    if rivals:
        sheets = list(dict.fromkeys(sweep.axes.table.sheet for sweep in sweeps))
        raise DataError(
            f"More than one thing varies between the sweeps of {_files(sweeps)}. Pass "
            f"{' or '.join(clue.describe() for clue in (best, *rivals[:4]))}, or list them all in states="
            + (f"; or read one sheet= of: {', '.join(sheets)}." if len(sheets) > 1 else ".")
        )
    for clue in varying:
        if clue.weight == Weight.QUANTITY and clue.quantity != best.quantity and not clue.drift:
            notes.append(f"The sweeps also differ in {clue.key}.")
    return _nominal(best, varying, notes)


def _splits(coarse: Clue, fine: Clue) -> bool:
    """Whether `fine` differs between sweeps that `coarse` puts at one state."""
    seen = defaultdict(set)
    for one, other in zip(coarse.values, fine.values, strict=True):
        if one is not None and other is not None:
            seen[one].add(other)
    tolerance = THERMOSTAT if fine.quantity == "temperature" and fine.drift else 0
    return any(len(v) > 1 and (not tolerance or np.ptp(np.array(list(v))) > tolerance) for v in seen.values())


def _rivals(best: Clue, other: Clue) -> bool:
    """Whether taking `best` would pool sweeps that differ in `other`, or pick one of two equal claims."""
    if other is best or (other.quantity and other.quantity == best.quantity and _agree(best, other)):
        return False
    if other.weight == Weight.QUANTITY and not other.drift:
        return _splits(best, other)
    if other.weight == best.weight and not other.is_column and other.weight == Weight.BARE_NUMBER:
        return (
            other.origin == best.origin
            and other.values != best.values
            and len(other.known) == len(best.known)
        )
    is_factor = other.weight > Weight.BARE_NUMBER or (other.is_column and other.weight > Weight.INDEX_COLUMN)
    return is_factor and _crosses(best, other)


def _crosses(one: Clue, other: Clue) -> bool:
    return _splits(one, other) and _splits(other, one)


def _agree(measured: Clue, nominal: Clue) -> bool:
    for one, other in zip(measured.values, nominal.values, strict=True):
        if isinstance(one, str) or isinstance(other, str):
            return False
        if one is not None and other is not None:
            converted = convert(np.array(other), nominal.unit or measured.unit, measured.unit or nominal.unit)
            if converted is None or abs(converted - one) > (
                _AGREEMENT if measured.quantity == "temperature" else 0
            ):
                return False
    return True


def _nominal(best: Clue, varying: list[Clue], notes: list[str]) -> Clue:
    """The set points in a title or a name, in place of measured temperatures that agree with them."""
    if best.quantity != "temperature" or not best.is_column:
        return best
    for clue in sorted(varying, key=_rank, reverse=True):
        if clue.is_column or clue.quantity not in ("temperature", "") or clue.weight < Weight.BARE_NUMBER:
            continue
        if not _agree(best, clue):
            if clue.quantity:
                notes.append(f"The {clue.key} disagrees with column {best.name}, which was preferred.")
        elif len(clue.known) >= len(best.known) and not _splits(clue, best) and not _is_set(best):
            return replace(clue, unit=clue.unit or best.unit, quantity="temperature", name="temperature")
    return best


def _is_set(clue: Clue) -> bool:
    return not clue.drift and all(float(value) * 2 % 1 == 0 for value in clue.known)


def _single_state(sweeps: Sequence[Sweep], clues: list[Clue], notes: list[str]) -> Clue:
    constant = [c for c in clues if c.weight == Weight.QUANTITY and len(set(c.values)) == 1 and c.known]
    constant = [clue for clue in constant if clue.origin != "folder name"]
    counted = any(_varies(clue) for clue in clues) or len({sweep.axes.table.where for sweep in sweeps}) > 1
    one_sweep = len({sweep.where for sweep in sweeps}) == 1
    if constant and (one_sweep or (not counted and any(clue.is_column for clue in constant))):
        return _nominal(max(constant, key=_rank), constant, notes)
    if one_sweep:
        name = sweeps[0].axes.table.source.stem
        notes.append(f"Found one sweep and no state for it, so it is called {name!r}; states= overrides it.")
        return Clue("state", "", "", (name,) * len(sweeps), Weight.TEXT)
    hints = [clue.describe() for clue in clues if _varies(clue)][:2]
    raise DataError(
        f"Found {len(sweeps)} sweeps in {_files(sweeps)} but no state that varies between them. Pass states= "
        f"with one value for each, in this order: {_listing(sweep.where for sweep in sweeps)}."
        + (f" Or pass {' or '.join(hints)}." if hints else "")
    )


def _matching(clues: list[Clue], state: Name) -> list[Clue]:
    wanted = str(state).strip().casefold()
    return [clue for clue in clues if clue.chosen] or [
        clue
        for clue in clues
        if wanted in (clue.key.casefold(), clue.name.casefold(), clue.origin.casefold(), clue.quantity)
        or f"{wanted} line" == clue.origin.casefold()
    ]


def _named(sweeps: Sequence[Sweep], clues: list[Clue], state: Name, notes: list[str]) -> Clue:
    matching = [clue for clue in _matching(clues, state) if clue.known]
    if not matching:
        others = "".join(f", {clue.key!r}" for clue in clues if _varies(clue) and not clue.is_column)
        raise DataError(
            f"{_files(sweeps)} has no column {state!r}. Pass as state= one of: "
            f"{sweeps[0].axes.table.headings()}{others}."
        )
    best = max(matching, key=lambda clue: (_varies(clue), *_rank(clue)))
    for clue in clues:
        if clue.weight == Weight.QUANTITY and _varies(clue) and _rivals(best, clue):
            notes.append(f"Sweeps that differ in {clue.key} were pooled.")
    return best


def _given(
    sweeps: Sequence[Sweep],
    clues: list[Clue],
    state: Name | None,
    values: list[State | None],
    notes: list[str],
) -> Clue:
    tables = [sweep.axes.table for sweep in sweeps]
    columns = [clue.values for clue in clues if clue.is_column and None not in clue.values]
    # One state for each sweep; failing that, for each table, file or value of a state column.
    ways: list[Sequence[Any]] = [[sweep.where for sweep in sweeps], [table.where for table in tables]]
    for units in (*ways, [id(table.source) for table in tables], *columns):
        order = {unit: index for index, unit in enumerate(dict.fromkeys(units))}
        if len(order) == len(values):
            break
    else:
        raise DataError(
            f"states= has {len(values)} values, but there are {len(sweeps)} sweeps. Give one for each, "
            f"in this order: {_listing(sweep.where for sweep in sweeps)}."
        )
    given = Clue("state", "", "", tuple(values[order[unit]] for unit in units), Weight.QUANTITY)
    pairs = (f"{s.where} → {value}" for s, value in zip(sweeps, given.values, strict=True))
    notes.append(f"Gave out states= in the order read: {_listing(pairs)}.")
    alike = [c for c in clues if c.weight == Weight.QUANTITY and _varies(c) and _agree(c, given)]
    if model := next(iter(alike if state is None else _matching(clues, state)), None):
        return replace(given, name=model.name, unit=model.unit)
    name, unit = split_unit("state" if state is None else str(state))
    return replace(given, name=name, unit=unit)


def checked_states(states: Any) -> list[State | None]:
    if isinstance(states, str | dict | set) or not isinstance(states, Iterable):
        raise DataError(
            f"states={states!r} is not a list. Give one value for each sweep: states=[20, 30, 40]."
        )
    values: list[State | None] = []
    for value in states:
        if value is not None and not isinstance(value, str):
            try:
                value = float(str(value))
            except ValueError:
                raise DataError(f"{value!r} in states= is neither a number nor text.") from None
            if not math.isfinite(value):
                raise DataError("states= must be finite. To leave a sweep out, give None as its state.")
        values.append(value)
    return values


def _files(sweeps: Sequence[Sweep]) -> str:
    names = list(dict.fromkeys(sweep.axes.table.source.name for sweep in sweeps))
    return names[0] + (f" and {len(names) - 1} more file(s)" if names[1:] else "")


def _listing(items: Iterable[str], most: int = 12) -> str:
    listed = list(dict.fromkeys(items))
    file = listed[0].partition(", ")[0] + ", "
    if all(item.startswith(file) for item in listed):
        listed = [item.removeprefix(file) for item in listed]
    return "; ".join(listed[:most]) + (f"; and {len(listed) - most} more" if listed[most:] else "")
