"""The last stages of the joint method: locks and the prior are imposed, and the errors are added up."""

from dataclasses import dataclass, replace

import numpy as np

from .aligning import FAINT_PENALTY, Alignment, Task
from .audit.audit import Audit, audit
from .bridges import bridge
from .budget import placement
from .budget.learning import instrument_sizes
from .budget.sensitivity import Sensitivity, Sizes
from .budget.sources import Budget
from .joint.descent import derivatives, refine
from .progress import Report, silent
from .unknowns import Limits

_SAME_VALLEY = 0.2  # in ln a; the two methods' losses can put one optimum about this far apart
_RIVAL_SIGMAS = 3  # a rival within so many σ is covered by the error bar already


@dataclass(frozen=True)
class Outcome:
    """The unknowns with their errors. `limits` are those that held in the end.

    `rival` is each pair's other good step a, or NaN. `sizes` are the instrument's errors in the `budget`.
    """

    unknowns: np.ndarray
    budget: Budget
    loss: float
    limits: Limits
    audit: Audit
    rival: np.ndarray
    sizes: Sizes | None
    placement: np.ndarray | None = None

    @property
    def covariance(self) -> np.ndarray:
        return self.budget.total


def impose_locks(task: Task, fit: Alignment, report: Report = silent) -> Alignment:
    """Locks over several steps, and a strong prior. The noise is held, as it would grow to excuse them."""
    if not len(task.limits.sums) and np.all(task.penalty <= FAINT_PENALTY):
        return fit
    master, layout = fit.audit.master, task.problem.layout
    low, high, _ = task.problem.overlap_range(master.unknowns[layout.shared])
    shared_range = fit.touching.lower[layout.shared], fit.touching.upper[layout.shared]
    touching = task.limits.within(layout.a, low, high).within(layout.shared, *shared_range)
    lifted = _lifted(touching, fit.limits, fit.audit.apart)
    limits = task.limits.within(slice(None), lifted.lower, lifted.upper)
    if len(limits.sums):
        master = master.moved(limits.minimize(master.unknowns, *derivatives(master, task.penalty)))
    master = refine(master, limits, task.penalty, report, learn=False)
    return replace(fit, audit=audit(master, limits, task.penalty), limits=limits, touching=touching)


def add_up_errors(task: Task, fit: Alignment) -> Outcome:
    """The budget of every source, then that of bridged gaps and of a second optimum."""
    master, a = fit.audit.master, task.problem.layout.a
    sensitivity = Sensitivity(fit.audit, fit.limits, fit.levelled)
    sizes = instrument_sizes(sensitivity, fit.level_sizes)
    checked, unknowns, budget = bridge(fit.audit, fit.limits, Budget.of(sensitivity, sizes))

    limits = fit.limits
    if not len(limits.sums):  # without a bridge, no curve is left off its neighbour
        limits = _lifted(fit.touching, limits, checked.bridged)
        unknowns = np.clip(unknowns, limits.lower, limits.upper)

    # A rival that the joint fit has moved to, or that its error bar spans, is none.
    distance = np.nan_to_num(fit.rival - unknowns[a]) * ~checked.bridged
    distance *= distance**2 > _RIVAL_SIGMAS**2 * np.diag(budget.total)[a] + _SAME_VALLEY**2
    if distance.any():
        budget = budget.plus("second optimum", limits.spread(np.eye(len(unknowns))[:, a] * distance))
    return Outcome(
        unknowns=unknowns,
        budget=budget,
        loss=master.loss + float(task.penalty @ unknowns[a] ** 2),
        limits=limits,
        audit=checked,
        rival=np.where(distance, fit.rival, np.nan),
        sizes=sizes,
        placement=placement.covariance(sensitivity, sizes, budget),
    )


def _lifted(limits: Limits, wider: Limits, pairs: np.ndarray) -> Limits:
    """The limits, with the bounds of `wider` on the steps a of the marked pairs."""
    marked = np.pad(pairs, (0, len(limits.lower) - len(pairs))) & limits.free
    lower, upper = np.where(marked, wider.lower, limits.lower), np.where(marked, wider.upper, limits.upper)
    return replace(limits, lower=lower, upper=upper)
