"""Where a further channel disagrees with the first."""

import numpy as np

from .audit import Audit

_SIGMAS = 3.5  # wide enough that noise seldom trips any of the many steps
_LEAST_MOVE = 0.03  # in ln a or ln b; a smaller pull does no harm, however precise the data
_LEAST_TOTAL_MOVE = 2 * _LEAST_MOVE  # the same for the whole chain, which gathers many pulls
_LEAST_MISMATCH = 0.02  # rms; less is within the repeatability of rheometry
_MISMATCH_RATIO = 3.0  # times the lead's mismatch, so that a fault of both is not blamed on one


def dissenting_traces(lead: Audit, combined: Audit) -> np.ndarray:
    """The added traces that pull a step away from the lead's, or fail to superpose where the lead does."""
    problem, added = lead.master.problem, combined.master.chosen & ~lead.master.chosen
    layout, curve = problem.layout, problem.traces.curve
    known, pulled = ~(lead.weak | lead.apart), np.zeros(layout.curves - 1, dtype=bool)
    for steps in (layout.a, layout.b):
        move = (combined.master.unknowns - lead.master.unknowns)[steps] * known
        covariance = lead.covariance[steps, steps]
        pulled |= np.abs(move) > np.maximum(_SIGMAS * np.sqrt(np.abs(np.diag(covariance))), _LEAST_MOVE)
        # Small pulls that all go one way add up along the chain.
        rest = known & ~pulled
        if abs(move @ rest) > max(_SIGMAS * np.sqrt(abs(rest @ covariance @ rest)), _LEAST_TOTAL_MOVE):
            pulled |= rest
    own = np.bincount(curve, lead.mismatch.size)[curve]
    unlike = combined.mismatch.size > np.maximum(_MISMATCH_RATIO * own, _LEAST_MISMATCH)
    return added & (unlike | (np.append(pulled, False) | np.append(False, pulled))[curve])
