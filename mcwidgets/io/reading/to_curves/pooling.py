"""The rule of pooling: sweeps at one state are repeats only if nothing but a replicate's mark differs.

Whole files that cover the same states are repeats too, if only their names differ. The data
overrule the labels both ways: see `is_one_series` and `widest_gap`.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from mcwidgets.curves.columns import State
from mcwidgets.curves.kinds.table import STATE_QUANTITIES
from mcwidgets.curves.units import convert
from mcwidgets.io.reading.to_sweeps.sweeps import LOADS, THERMOSTAT, Sweep

from .evidence import agree
from .label import WHOLE, WORDING, Label, Standing

FAR_APART = 3.0  # a factor between pooled sweeps that specimens of one material hardly reach
CLOSE = 1.3  # a factor within which sweeps look like repeats, whatever they are called
_HARDLY = 1 / 3  # of the states: a second material would have been measured at more of them
_READING = 0.1  # the share by which two readings of one setting may differ
_RESPONSE = 0.4  # the same for a measured stress or strain, which may be the specimen's answer to the other
_MOST_COMPARED = 50  # levels of a label, in pairs


def pools(sweeps: Sequence[Sweep], state: Label) -> list[list[int]]:
    """The positions of the sweeps that would make one curve, wherever there are several."""
    groups = defaultdict(list)
    for index, (channel, value) in enumerate(zip(_channels(sweeps), state.values, strict=True)):
        if value is not None:
            groups[value, channel].append(index)
    return [group for group in groups.values() if len(group) > 1]


def unlike(sweeps: Sequence[Sweep], state: Label, labels: Sequence[Label]) -> list[Label]:
    """The labels which show that, with this state, unlike sweeps would be taken for one material's."""
    groups = pools(sweeps, state)
    files = [id(sweep.axes.table.source) for sweep in sweeps]
    channels = _channels(sweeps)
    found = []
    for label in labels:
        if label.standing < Standing.FACTOR or label.part == WHOLE or len(set(label.values)) < 2:
            continue  # for a whole text, its parts speak
        if label.is_temperature and (label.drift or not label.part) and agree(label, state):
            continue  # readings of the state itself
        mixed = [group for group in groups if _differs(label, group)]
        if label.is_file_name and label.standing < Standing.MEASURE:
            is_unlike = _names_a_series(label, files, mixed or _interleaved(label, state, channels)) or (
                not label.may_count and not _cover_the_same(files, state, mixed)
            )
        elif label.may_count:
            is_unlike = _names_a_series(label, state.values, mixed)
        else:
            is_unlike = bool(mixed or _interleaved(label, state, channels))
        if is_unlike:
            found.append(label)
    return found


def _differs(label: Label, group: list[int]) -> bool:
    values = {label.values[index] for index in group}
    if not (label.part and label.unit):  # `PS 5%` is unlike `PS`; but a line that one file lacks says nothing
        values.discard(None)
    if len(values) < 2 or None in values or not label.is_numeric:
        return len(values) > 1
    numbers = np.array(list(values), dtype=float)
    if label.is_temperature and (label.drift or not label.part):
        return bool(np.ptp(numbers) > THERMOSTAT)
    share = 0 if not label.drift else _RESPONSE if label.quantity in LOADS else _READING
    return bool(np.ptp(numbers) > max(share * np.abs(numbers).max(), 2 * label.drift))


def _names_a_series(label: Label, members: Sequence[Hashable], groups: list[list[int]]) -> bool:
    """Whether one of its values in these groups goes with several members, as a material's name does."""
    having = defaultdict(set)
    for value, member in zip(label.values, members, strict=True):
        having[value].add(member)
    return any(len(having[label.values[index]] - {None}) > 1 for group in groups for index in group)


def _cover_the_same(files: list[int], state: Label, groups: list[list[int]]) -> bool:
    covered = defaultdict(set)
    for file, value in zip(files, state.values, strict=True):
        covered[file].add(value)
    return all(covered[files[index]] == covered[files[group[0]]] for group in groups for index in group)


def _interleaved(label: Label, state: Label, channels: list[str]) -> list[list[int]]:
    """Two series whose states alternate. Nothing is pooled, but they are hardly one material."""
    is_factor = label.part == WORDING or (label.quantity in STATE_QUANTITIES and not label.drift)
    if not is_factor or not state.is_numeric or label.quantity in ("pressure", state.quantity or None):
        return []
    series = defaultdict(list)
    for index, (value, own) in enumerate(zip(label.values, state.values, strict=True)):
        if value is not None and own is not None and channels[index] == channels[0]:
            series[value].append((float(own), index))
    spans = {value: (min(own), max(own)) for value, own in list(series.items())[:_MOST_COMPARED]}
    return [
        [low[1], other_low[1]]
        for (one, (low, high)), (other, (other_low, other_high)) in combinations(spans.items(), 2)
        if min(high[0], other_high[0]) - max(low[0], other_low[0]) > THERMOSTAT * state.is_temperature
        and not _is_shorthand(one, other)
    ]


def _is_shorthand(one: State, other: State) -> bool:
    """Whether one wording merely leaves out words of the other, as happens when names are typed by hand."""
    words, others = set(str(one).split()), set(str(other).split())
    return words < others or others < words


def _channels(sweeps: Sequence[Sweep]) -> list[str]:
    firsts = (sweep.axes.ys[0] for sweep in sweeps)
    return [y.heading if y.is_channel else y.key for y in firsts]


class Gap(NamedTuple):
    """The factor between two sweeps at one state, over their shared range, and their positions."""

    factor: float = 1.0
    state: State | None = None
    pair: tuple[int, ...] = ()


def is_one_series(sweeps: Sequence[Sweep], state: Label, differing: Sequence[Label]) -> bool:
    """Whether the data overrule these labels: the states hardly repeat, and where they do, curves agree."""
    repeated = {state.values[group[0]] for group in pools(sweeps, state)}
    if len(repeated) > _HARDLY * len(state.levels) or any(o.standing == Standing.QUANTITY for o in differing):
        return False
    gap = widest_gap(sweeps, state)
    return bool(gap.pair) and gap.factor <= CLOSE


def widest_gap(sweeps: Sequence[Sweep], state: Label) -> Gap:
    """Between neighbours in level, so that many specimens may spread widely if none stands apart."""
    gaps = []
    for group in pools(sweeps, state):
        above_first = {i: _log_ratio(sweeps[i], sweeps[group[0]]) for i in group[:_MOST_COMPARED]}
        for low, high in pairwise(sorted(above_first, key=lambda i: np.median(above_first[i] or [0]))):
            if ratios := _log_ratio(sweeps[low], sweeps[high]):
                factor = float(np.exp(np.median(np.abs(ratios))))
                gaps.append(Gap(factor=factor, state=state.values[low], pair=(low, high)))
    return max(gaps, key=lambda gap: gap.factor, default=Gap())


def _log_ratio(one: Sweep, other: Sweep) -> list[float]:
    (x, y), (other_x, other_y) = _logarithms(one, one), _logarithms(other, one)
    shared = (x >= other_x.min(initial=np.inf)) & (x <= other_x.max(initial=-np.inf))
    return list(y[shared] - np.interp(x[shared], other_x, other_y)) if shared.any() else []


def _logarithms(sweep: Sweep, model: Sweep) -> np.ndarray:
    """ln x and ln |y| in the model's units, sorted by x."""
    rows = []
    for column, like in ((sweep.axes.x, model.axes.x), (sweep.axes.ys[0], model.axes.ys[0])):
        values = column.values[sweep.rows]
        converted = convert(values, column.unit, like.unit)
        logarithms = np.log(np.abs(values if converted is None else converted))
        rows.append(values * np.log(10) ** (column.logarithm != "ln") if column.logarithm else logarithms)
    points = np.array(rows)[:, np.isfinite(rows).all(axis=0)]
    return points[:, np.argsort(points[0])]


def plainest(label: Label, labels: Sequence[Label]) -> Label:
    """The whole text in place of a part of it, where the two say the same."""
    if label.unit or not label.part:
        return label
    wholes = (
        one for one in labels if one.part == WHOLE and label.origin in (one.origin, f"column {one.name}")
    )
    return next((whole for whole in wholes if whole.goes_with(label)), label)
