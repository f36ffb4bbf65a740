"""Where a further channel disagrees with the first."""

import numpy as np

from .audit import Audit

_SIGMAS = 3.5
_LEAST_MOVE = 0.03
_LEAST_MISMATCH = 0.02
_MISMATCH_RATIO = 3.0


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
        if abs(move @ rest) > max(_SIGMAS * np.sqrt(abs(rest @ covariance @ rest)), 2 * _LEAST_MOVE):
            pulled |= rest
    own = np.bincount(curve, lead.mismatch.size)[curve]
    unlike = combined.mismatch.size > np.maximum(_MISMATCH_RATIO * own, _LEAST_MISMATCH)
    return added & (unlike | (np.append(pulled, False) | np.append(False, pulled))[curve])
