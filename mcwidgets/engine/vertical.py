"""Whether curves that fail to meet would do so if they could move vertically too."""

from dataclasses import replace

import numpy as np

from .audit.audit import Audit, audit
from .audit.mismatch import measure_mismatch
from .joint.descent import prior_hessian, refine
from .joint.master import Master
from .pairwise.method import Pairwise
from .unknowns import Limits

_CLEAR_GAIN = 0.35  # what may remain of the mismatch; any extra freedom removes a little
_TRIAL_ITERATIONS = 4  # the trial needs the mismatch's size, not exact shifts
_KEPT_OVERLAP = 0.5  # of the overlap before: any two curves fit if they slide apart
_MOST_PAIRS = 0.5  # a gap or two may be real; gaps between most pairs suggest stacked curves
_SLIGHT = 0.03  # a mismatch that a linear model of the shifts can judge


def vertical_shifts_help(checked: Audit, limits: Limits, penalty: np.ndarray) -> bool:
    """Free b, and compare what is left over beyond the curves' own scatter."""
    master, problem, layout = checked.master, checked.master.problem, checked.master.problem.layout
    lower, upper = limits.lower.copy(), limits.upper.copy()
    lower[layout.b], upper[layout.b] = -np.inf, np.inf
    limits = replace(limits, lower=lower, upper=upper)
    if checked.mismatch.size.max() < _SLIGHT and not checked.apart.any():
        covariance = limits.covariance(checked.linear.hessian + np.diag(prior_hessian(master, penalty)))
        return measure_mismatch(checked.linear, covariance).excess < _CLEAR_GAIN**2 * checked.mismatch.excess

    limits = limits.holding(layout.shared, master.unknowns).without_sums()
    anywhere = np.full(layout.size, np.nan)
    links = problem.links[master.chosen[problem.links[:, 1:]].all(axis=1)]
    start = Pairwise(problem, limits, penalty, anywhere, links, start=True).solve()
    freed = Master.begin(problem, start.unknowns, master.chosen, master.floor)
    freed = refine(freed, start.limits, penalty, iterations=_TRIAL_ITERATIONS)
    after = audit(freed, start.limits, penalty, optimum=False)
    if after.overlap.mean() < _KEPT_OVERLAP * checked.overlap.mean():
        return False
    # Flat curves at different levels slide apart instead of showing a mismatch.
    stacked = np.mean(checked.apart & checked.weak) > _MOST_PAIRS and not after.apart.any()
    before = np.linalg.norm(checked.mismatch.size)
    return bool(stacked or np.linalg.norm(after.mismatch.size) < _CLEAR_GAIN * before)
