"""Findings on the reference. Unlike the others, they change with `Fit.with_reference`."""

import itertools

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fitting.finding import DOUBT, Finding, Remedy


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
