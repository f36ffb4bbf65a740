"""Whether curves that fail to meet would do so if they could move vertically too."""

from dataclasses import replace

import numpy as np

from .audit.audit import Audit, audit
from .audit.mismatch import measure_mismatch
from .joint.descent import prior_hessian, refine
from .joint.master import Master
from .pairwise.method import Pairwise
from .unknowns import Limits

_SLIGHT = 0.03  # a mismatch that a linear model of the shifts can judge
_CLEAR_GAIN = 0.35  # what may remain of the mismatch


def vertical_shifts_help(checked: Audit, limits: Limits, penalty: np.ndarray) -> bool:
    """Free b, and compare what is left over beyond the curves' own scatter."""
    master, problem, layout = checked.master, checked.master.problem, checked.master.problem.layout
    lower, upper = limits.lower.copy(), limits.upper.copy()
    lower[layout.b], upper[layout.b] = -np.inf, np.inf
    limits = replace(limits, lower=lower, upper=upper)
    if checked.mismatch.size.max() < _SLIGHT and not checked.apart.any():
        covariance = limits.covariance(checked.linear.hessian + np.diag(prior_hessian(master, penalty)))
        return measure_mismatch(checked.linear, covariance).excess < _CLEAR_GAIN**2 * checked.mismatch.excess

    limits, anywhere = (
        limits.holding(layout.shared, master.unknowns).without_sums(),
        np.full(layout.size, np.nan),
    )
    links = problem.links[master.chosen[problem.links[:, 1:]].all(axis=1)]
    start = Pairwise(problem, limits, penalty, anywhere, links, start=True).solve()
    freed = Master.begin(problem, start.unknowns, master.chosen, master.floor)
    freed = refine(freed, start.limits, penalty, iterations=4)
    after = audit(freed, start.limits, penalty, optimum=False)
    if after.overlap.mean() < checked.overlap.mean() / 2:
        return False  # any two curves fit if they slide apart
    # Flat curves at different levels slide apart instead of showing a mismatch.
    stacked = np.mean(checked.apart & checked.weak) > 0.5 and not after.apart.any()
    before = np.linalg.norm(checked.mismatch.size)
    return bool(stacked or np.linalg.norm(after.mismatch.size) < _CLEAR_GAIN * before)
