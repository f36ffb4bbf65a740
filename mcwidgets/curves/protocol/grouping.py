"""The rows of a long table, grouped into sweeps."""

import numpy as np
import pandas as pd

from mcwidgets.curves.sufficiency import FEWEST_POINTS

_CLOSE = 1.0  # degrees: temperatures this near may be two readings of one set point
_MAX_LEVELS = 600
_UNEVEN = 10  # a step with this many times the usual rows is a hold, and the others its loading ramp
_HELD = 5  # a value that is held has this many times the rows of those passed on the way to it


def sweep_starts(x: np.ndarray, state: np.ndarray | None = None) -> np.ndarray | None:
    """The rows at which x starts over or turns back; None if the rows are in no order."""
    moves = np.flatnonzero(np.diff(x))
    if len(moves) < 2:
        return np.array([], dtype=int)
    ranks = np.searchsorted(np.unique(x), x)
    steps = np.diff(ranks)[moves]
    edges = np.flatnonzero(np.diff(np.sign(steps))) + 1
    firsts, lengths = np.r_[0, edges], np.diff(np.r_[0, edges, len(steps)])
    backward = np.sign(steps[firsts]) != (np.sign(np.sign(steps).sum()) or np.sign(steps[0]))
    # A small step back is noise in a measured x; a sweep starts over with a leap.
    leaps = backward & (lengths == 1) & (np.abs(steps[firsts]) > 1.5 * np.median(np.abs(steps)))
    leaps &= (
        np.abs(steps[firsts])
        >= 0.2 * np.abs(np.add.reduceat(steps, firsts))[np.maximum(np.arange(len(firsts)) - 1, 0)]
    )
    starts = list(moves[firsts[leaps]] + 1)
    for turn in np.flatnonzero((lengths[:-1] > 2) & (lengths[1:] > 2)):
        last, following = moves[firsts[turn + 1] - 1], moves[firsts[turn + 1]]
        rows = np.arange(last + 1, following + 2)
        jumps = np.zeros(len(rows)) if state is None else np.abs(state[rows] - state[rows - 1])
        starts.append(rows[np.argmax(jumps)] if jumps.any() else last + 2)
    found = np.unique(np.array(starts, dtype=int))
    sizes = np.diff(np.r_[0, found, len(x)])
    regular = np.mean(sizes == np.median(sizes)) > 0.8 and len(moves) > len(x) / 2
    if (np.median(lengths[~backward]) < 3 and not (regular and len(found))) or np.median(sizes) < 2:
        return None if len(edges) > 2 else found
    return found


def is_interleaved(x: np.ndarray, cells: np.ndarray) -> bool:
    """Whether the rows are sorted by x, with these cells cycling at every value of it."""
    stays = np.diff(x) == 0
    changes = np.diff(pd.factorize(cells)[0]) != 0
    return bool(stays.any() and stays.mean() >= 0.5 and np.sum(changes & stays) >= np.sum(~stays))


def is_level(values: np.ndarray, starts: np.ndarray | None) -> bool:
    """Whether the values barely move within the sweeps that start at these rows, but do between them."""
    if starts is None or not len(starts):
        return False
    sweeps = pd.Series(values).groupby(np.searchsorted(starts, np.arange(len(values)), side="right"))
    return bool(sweeps.median().diff().abs().median() > 5 * (sweeps.max() - sweeps.min()).max())


def is_exact(x: np.ndarray, state: np.ndarray, is_temperature: bool) -> bool:
    """Whether each value of the state is a state of its own, and not a reading that drifts."""
    values, codes, counts = np.unique(state, return_inverse=True, return_counts=True)
    is_approach = np.median(counts) < FEWEST_POINTS and counts.max() >= _HELD * np.median(counts)
    if len(values) > max(1, len(state) / 2) or (is_approach and sweep_starts(x) is not None):
        return False
    close = np.flatnonzero(np.diff(values) <= _CLOSE) if is_temperature else np.array([], dtype=int)
    if not len(close):
        return True
    if min(counts[close].min(), counts[close + 1].min()) < 3:
        return False
    direction = np.sign(np.diff(x))
    jumps = np.abs(np.diff(state))[1:-1]
    mid_sweep = (direction[1:-1] == direction[:-2]) & (direction[1:-1] == direction[2:])
    if not np.any(mid_sweep & (jumps > 0) & (jumps <= _CLOSE)):
        return True
    return len(close) < _MAX_LEVELS and all(
        np.isin(x[codes == index], x[codes == index + 1]).mean() > 0.7 for index in close
    )


def group_readings(x: np.ndarray, state: np.ndarray) -> np.ndarray | None:
    """A sweep number for each row of a drifting state; None if the sweeps cannot be told apart."""
    if (levels := _levels(x, state)) is not None:
        return levels
    starts = sweep_starts(x, state)
    if starts is None:
        return np.zeros(len(x), dtype=int) if np.ptp(state) <= _CLOSE else None
    return np.searchsorted(starts, np.arange(len(x)), side="right")


def _levels(x: np.ndarray, state: np.ndarray) -> np.ndarray | None:
    """Readings that bunch at levels far apart are grouped by level, whatever the order of the rows."""
    values = np.unique(state)
    gaps = np.diff(values)
    widest = np.argsort(-gaps)[:_MAX_LEVELS]
    for count in reversed(np.flatnonzero(gaps[widest[:-1]] > 2 * gaps[widest[1:]]) + 1):
        cuts = np.sort(widest[:count])
        smallest_gap = gaps[cuts].min()
        if smallest_gap < 2 * np.max(values[np.r_[cuts, -1]] - values[np.r_[0, cuts + 1]]):
            continue
        levels = np.searchsorted(values[cuts], state)
        spans = pd.Series(x).groupby(levels).agg(["min", "max", "size"]).to_numpy()
        overlap = np.minimum(spans[1:, 1], spans[:-1, 1]) > np.maximum(spans[1:, 0], spans[:-1, 0])
        if spans[:, 2].min() >= 3 and (overlap.all() or smallest_gap > 2 * _CLOSE):
            return levels
    return None


def marks_sweeps(cells: np.ndarray, x: np.ndarray, starts: np.ndarray | None, alone: bool) -> bool:
    """Whether a column of unknown meaning changes from sweep to sweep only, unlike a status or a reading."""
    codes, values = pd.factorize(cells)
    if not 0 < len(values) <= len(cells) / 2:
        return alone and cells.dtype != object and is_level(cells, starts)
    changes = np.flatnonzero(np.diff(codes)) + 1
    counts = np.bincount(codes + 1)[1:]
    are_steps = len(changes) == len(values) - 1 and np.median(counts) > counts.max() / _UNEVEN
    if starts is None or is_interleaved(x, cells) or (alone and are_steps and cells.dtype != object):
        return True
    near_start = np.isin(changes, np.r_[starts, starts - 1, starts + 1])
    return not len(changes) or bool(near_start.mean() >= 0.6)


def split_rows(x: np.ndarray, codes: np.ndarray, most_repeats: int) -> list[np.ndarray]:
    """The rows of each code, cut where x starts over."""
    sweeps = []
    for group in np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]):
        starts = sweep_starts(x[group])
        sweeps += [group] if starts is None or len(starts) > most_repeats else np.split(group, starts)
    return sorted(sweeps, key=lambda group: group[0])
