"""Findings on what was measured: what had to be assumed of it, and a test that is not what it seems."""

from collections.abc import Iterator
from statistics import linear_regression

import numpy as np

from mcwidgets.fitting.assumptions import assumptions
from mcwidgets.fitting.finding import DOUBT, FAULT, Finding, Remedy

from .evidence import Evidence, Flagged

# How far a step may start from where the last one ended, as a share of its own rise. It creeps on until its
# first reading, and thermal expansion sets it off a little either way.
_FEWEST_JUMP, _MOST_JUMP = -0.15, 0.4
# Fresh tests that just touch have one slope where they meet. A step that goes on starts flat in log time.
_FLAT_START = 0.7
_MOST_JOINTS = 0.7  # of them; a sloppy step or two must not hide the pattern
_END_SHARE = 0.25  # of a curve's range of log time, over which the slope of an end is taken


def _assumed(evidence: Evidence) -> Iterator[Flagged]:
    for sentence in assumptions(evidence.prepared.curves, evidence.prepared.options):
        yield Flagged(Finding("assumed", DOUBT, sentence))


def _stepped(evidence: Evidence) -> Iterator[Flagged]:
    """One specimen that creeps through steps of the state, as in the stepped isothermal method."""
    curves, traces = evidence.prepared.curves, evidence.problem.traces
    if curves.x_kind != "time" or curves.x_scale != "log" or evidence.prepared.options.transforms:
        return
    own = np.flatnonzero(traces.channel == traces.channel[0])
    points = evidence.problem.points
    ends = [_ends(points.u[points.trace == trace], points.v[points.trace == trace]) for trace in own]
    if len(ends) > 1 and (_goes_on(np.array(ends)) or _goes_on(np.array(ends[::-1]))):
        cause = (
            "Each curve starts flat, where the one before ended, as if one specimen had gone through "
            "consecutive steps. Those are not fresh tests: each step's time lacks the creep before it, so "
            "the shifts are too small."
        )
        remedy = Remedy("Count each step's time from its virtual start, as ASTM D6992 describes")
        yield Flagged(Finding("stepped test", FAULT, cause, remedy))


def _ends(u: np.ndarray, v: np.ndarray) -> list[float]:
    """The first and the last level, and the slopes there, each from a line through that end."""
    order, reach = np.argsort(u), _END_SHARE * np.ptp(u)
    u, v, distinct = u[order], v[order], np.unique(u)
    first, last = u <= max(u[0] + reach, distinct[1]), u >= min(u[-1] - reach, distinct[-2])
    start_slope, start = linear_regression((u[first] - u[0]).tolist(), v[first].tolist())
    end_slope, end = linear_regression((u[last] - u[-1]).tolist(), v[last].tolist())
    return [start, end, start_slope, end_slope]


def _goes_on(ends: np.ndarray) -> bool:
    start, end, start_slope, end_slope = ends.T
    with np.errstate(divide="ignore", invalid="ignore"):
        jump = (start[1:] - end[:-1]) / (end - start)[1:]
        flatness = start_slope[1:] / end_slope[:-1]
        bend = start_slope[1:] / end_slope[1:]
    joined = (jump > _FEWEST_JUMP) & (jump < _MOST_JUMP) & (flatness < _FLAT_START) & (bend < _FLAT_START)
    return bool(joined.mean() > _MOST_JOINTS)


CHECKS = (_stepped, _assumed)
