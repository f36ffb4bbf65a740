"""Findings on the instrument: a range in which it misreads, and states that may have a thermostat."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from mcwidgets.curves.quantities import UNKNOWN
from mcwidgets.engine.budget.smoothness import chance_of_scatter
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.finding import DOUBT, FAULT, NOTE, Finding, Remedy

from .evidence import Evidence, Flagged
from .on_curves import mismatch_gravity

_FEWEST_CURVES = 5  # with fewer, a misfit at the ends of the sweeps may as well be the material's
_MOST_BINS = 40  # of the measured x
_MOST_CURVES = 0.75  # the share that must miss the master curve on the same side
_SYSTEMATIC = 0.05  # the median miss in ln y; twice what good instruments repeat to
_GRAVE = 0.1  # plain to the eye
_OUTER = 1 / 3  # of the range of x; a fault that reaches further is no limit of the instrument
_STANDS_OUT = 3  # times a curve's typical miss further in
_SCATTERS = 0.01  # the chance of so large a scatter, below which it is remarked on


def _range(evidence: Evidence) -> Iterator[Flagged]:
    """A misfit that stays at one measured x, wherever the shifts put it, is not the material's."""
    every, curves, points = evidence.alignment.every, evidence.prepared.curves, evidence.problem.points
    if len(curves.states) < _FEWEST_CURVES or evidence.needs_vertical:
        return
    # The fit takes such a misfit for a difference in shape, for wild points, or for noise that grows.
    if not (every.mismatch.size.any() or every.master.wild.any() or np.ptp(every.master.profile)):
        return
    master = every.master.moved(evidence.outcome.unknowns)
    residual = master.gather("residual") / master.placed[2]
    for channel, rows in master.rows.items():
        # The table is slow to make, and needs at least one such miss in most curves of a bin.
        if len(np.unique(points.curve[rows][np.abs(residual[rows]) > _SYSTEMATIC])) < _FEWEST_CURVES / 2:
            continue
        misses = _misses(points.u[rows], points.curve[rows], residual[rows])
        for side, outward in (("above", misses), ("below", misses[::-1])):
            if (first := _first_misread(outward)) is None:
                continue
            name, x = curves.channels[channel], curves.x_quantity
            sound, misread = evidence.problem.axes.x.value(outward["u"][[first - 1, first]])
            limit = _between(float(sound), float(misread))
            worst = np.abs(outward["median"][first:]).max()
            cause = (
                f"In most curves, {name} misses the master curve {side} {f'{limit:g} {x.unit}'.strip()} as "
                f"measured, by up to {worst:.0%}. A resonance or a limit of the instrument does that."
            )
            low, high = (limit, None) if side == "above" else (None, limit)
            remedy = Remedy("Leave that range out", exclude_range=((name, low, high),))
            # Curves that are grossly unlike miss each other most at their ends, whatever the instrument.
            if mismatch_gravity(evidence) == FAULT and not _cures(evidence.trial(remedy)):
                continue
            yield Flagged(Finding("instrument range", DOUBT if worst > _GRAVE else NOTE, cause, remedy))


def _cures(after: Estimate | None) -> bool:
    return after is not None and after.verdict != "poor"


def _misses(u: np.ndarray, curve: np.ndarray, residual: np.ndarray) -> np.ndarray:
    """By measured `u`: the curves' `median` miss, the share that `agree` in sign, its `typical` size."""
    count = min(np.bincount(curve).max(), _MOST_BINS)
    bins = np.round((u - u.min()) / np.ptp(u) * (count - 1)).astype(int)
    cells, shape = bins * (curve.max() + 1) + curve, (count, curve.max() + 1)
    points, sums = (np.bincount(cells, own, np.prod(shape)).reshape(shape) for own in (None, residual))
    rows = []
    for index in np.flatnonzero(np.count_nonzero(points, axis=1) >= _FEWEST_CURVES):
        own = sums[index, points[index] > 0] / points[index, points[index] > 0]
        middle = median(own.tolist())
        rows.append(
            (
                median(u[bins == index].tolist()),
                middle,
                np.mean(own * middle > 0),
                median(np.abs(own).tolist()),
            )
        )
    return np.array(rows, dtype=[(name, float) for name in ("u", "median", "agree", "typical")])


def _first_misread(outward: np.ndarray) -> int | None:
    """The row from which on the instrument misreads, toward the end of the table."""
    inner = len(outward) - int(_OUTER * len(outward))
    if not 0 < inner < len(outward):
        return None
    limit = max(_SYSTEMATIC, _STANDS_OUT * np.median(outward["typical"][:inner]))
    misread = (np.abs(outward["median"]) > limit) & (outward["agree"] >= _MOST_CURVES)
    return inner + int(misread[inner:].argmax()) if misread[inner:].any() else None


def _between(one: float, other: float) -> float:
    """The roundest number that parts two measured values."""
    low, high = sorted((one, other))
    rounded = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(1, 16))
    return next((value for value in rounded if low + (high - low) / 5 < value < high - (high - low) / 5), low)


def _unnamed_states(evidence: Evidence) -> Iterator[Flagged]:
    problem, curves, a = evidence.problem, evidence.prepared.curves, evidence.problem.layout.a
    state, outcome = curves.state_quantity, evidence.outcome
    if state.source != UNKNOWN or state.unit or isinstance(curves.states[0], str):
        return
    if outcome.sizes is None or problem.instrument.state is not None or evidence.law_test:
        return
    known = evidence.determined
    if chance_of_scatter(problem.positions, outcome.unknowns[a], outcome.covariance[a, a], known) < _SCATTERS:
        cause = (
            "The steps scatter about a smooth law by more than their error bars. If the states are "
            "temperatures, that is the thermostat's error, which the error bars leave out until you say so."
        )
        remedy = Remedy("Call them temperatures", kinds={"state": "temperature"})
        yield Flagged(Finding("state", NOTE, cause, remedy))


CHECKS = (_range, _unnamed_states)
