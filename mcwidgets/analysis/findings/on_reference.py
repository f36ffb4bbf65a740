"""Findings on the reference. Unlike the others, they change with `Fit.with_reference`."""

import itertools

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fitting.finding import DOUBT, NOTE, Finding, Remedy

_FLAT, _STEEP = 0.15, 0.5  # of the steepest curve's slope: on a plateau, and within the transition
_WIDE = 0.2  # decades of σ, a factor of 2.5 at 95%; below it nobody needs another reference


def largest_group(open_steps: np.ndarray) -> range:
    """The longest run of curves that determined steps link; of equal ones, the first."""
    edges = [0, *(np.flatnonzero(open_steps) + 1).tolist(), len(open_steps) + 1]
    return max((range(start, stop) for start, stop in itertools.pairwise(edges)), key=len)


def on_reference(curves: Curves, reference: State, given: bool, linked: int, best: range) -> list[Finding]:
    """`linked` counts the shifts that are determined from the reference; `best` is the largest group."""
    first = curves.states[best.start]
    if not given and reference == first != curves.states[0]:
        cause = (
            f"The reference is {curves.label(first)}, the first state of the largest linked group, since "
            f"{curves.label(curves.states[0])} is cut off from it."
        )
        return [Finding("reference", DOUBT, cause)]
    if len(best) <= linked or linked > len(curves.states) / 2:
        return []
    cause = f"From the reference {curves.label(reference)}, most shifts are undetermined."
    remedy = Remedy(f"From {curves.label(first)}, {len(best)} curves are linked", {"reference": first})
    return [Finding("reference", DOUBT, cause, remedy)]


def among_flat_curves(
    curves: Curves, reference: State, covariance: np.ndarray, linked: np.ndarray
) -> list[Finding]:
    """`covariance` is that of every log10 a from the reference, and `linked` marks the determined ones."""
    states, rises = np.array(curves.states), steepness(curves)
    steep = np.flatnonzero(linked & (rises > _STEEP * rises.max()))
    own = (
        rises[curves.states.index(reference)]
        if reference in curves.states
        else np.interp(float(reference), states, rises)
    )
    if not len(steep) or own > _FLAT * rises.max():
        return []
    middle = steep[len(steep) // 2]
    better, shared = curves.states[middle], np.sqrt(np.diag(covariance)[steep].min())
    if not shared > _WIDE:
        return []
    cause = (
        f"The reference {curves.label(reference)} lies among flat curves, whose steps are loose. From there, "
        f"all the steep ones share a σ of {shared:.2g} decades."
    )
    return [
        Finding(
            "reference", NOTE, cause, Remedy(f"Take {curves.label(better)} instead", {"reference": better})
        )
    ]


def steep_reference(curves: Curves) -> State:
    """A reference to propose before any fit: the middle one of the steep curves, whose steps are firm."""
    rises = steepness(curves)
    steep = np.flatnonzero(rises >= _STEEP * rises.max())
    return curves.states[steep[len(steep) // 2]]


def steepness(curves: Curves) -> np.ndarray:
    """For each state, the size of the slope of a straight line through its first channel."""
    channel, slopes = curves.channels[0], np.zeros(len(curves.states))
    rows = np.flatnonzero(curves.used & (curves.channel_index == curves.all_channels.index(channel)))
    u = np.log(curves.x[rows]) if curves.x_scale == "log" else curves.x[rows]
    v = np.log(curves.y[rows]) if curves.scale_of(channel) == "log" else curves.y[rows]
    state = curves.state_index[rows]
    for place, index in enumerate(map(curves.all_states.index, curves.states)):
        if len(own := u[state == index]) and np.ptp(own):
            centred = own - own.mean()
            slopes[place] = abs(centred @ v[state == index]) / (centred @ centred)
    return slopes
