"""Findings on the reference. Unlike the others, they change with `Fit.with_reference`."""

import itertools

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fitting.finding import DOUBT, NOTE, Finding, Remedy

_FEWEST_CURVES = 5  # among fewer, no reference is far from the others
_WIDE = 0.15  # decades of σ; below it nobody needs another reference
_WORTH_MOVING = 2.5  # times the best σ; the middle of an even chain already gives up to twice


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
    covariance, states = covariance[np.ix_(linked, linked)], np.array(curves.states)[linked]
    if len(states) < _FEWEST_CURVES:
        return []
    variances = np.diag(covariance)
    typical = np.median(np.sqrt(np.abs(variances[:, None] + variances - 2 * covariance)), axis=1)
    now, best = np.median(np.sqrt(variances)), int(typical.argmin())
    if not now > max(_WIDE, _WORTH_MOVING * typical[best]):
        return []
    better = states[best].item()
    cause = (
        f"The reference {curves.label(reference)} lies among flat curves, whose loose steps enter every "
        f"shift: the typical σ is {now:.2g} decades."
    )
    remedy = Remedy(f"From {curves.label(better)} it is {typical[best]:.2g}", {"reference": better})
    return [Finding("reference", NOTE, cause, remedy)]
