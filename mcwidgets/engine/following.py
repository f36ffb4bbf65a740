"""Horizontal shifts that are made to follow a law, starting from the free ones."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy.linalg import null_space
from scipy.special import chdtrc

from mcwidgets.errors import DataError

from .aligning import Task
from .audit.audit import Audit, audit, ignorance
from .budget import noise
from .budget.sources import SHIFT_LIKE, SOURCES, Budget
from .joint.descent import derivatives, refine
from .joint.master import Master
from .outcome import Outcome
from .progress import Report, silent
from .unknowns import Limits

_MOST_ROUNDS = 8  # a law that bends is linearized anew in each; two or three are usual
_ON_THE_LAW = 1e-5  # in ln a; far below any error bar
_EXACT = 1e-8  # the variance of a locked step, so that it can be inverted
_SIZES = np.linspace(-1, 1, 41)  # of the curves' width: the longest step, where none is known
_ROOM = 0.2  # of the curves' width, by which a gap may grow
_MOSTLY = 0.5  # a law ties all steps together, so they are determined all or none
LAW_REJECTED = 0.01  # chance of so large a χ²; strict, as the error bars are themselves estimates


class Law(Protocol):
    def nearest(self, steps: np.ndarray, precision: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The nearest steps in ln a on the law, and as columns the ways in which they can change."""


@dataclass(frozen=True)
class LawTest:
    """χ² of the free steps about the law. `worst` is the largest gap between the two shifts, in ln a."""

    chi2: float
    dof: int
    worst: float

    @property
    def rejected(self) -> bool:
        return self.dof > 0 and bool(chdtrc(self.dof, self.chi2) < LAW_REJECTED)


def follow(free: Outcome, task: Task, law: Law, report: Report = silent) -> tuple[Outcome, LawTest]:
    """The law is fitted to the `free` steps if all are determined, and otherwise to the data."""
    a, known = task.problem.layout.a, ~free.audit.open
    errors = free.covariance + ignorance(free.audit, free.limits)
    precision = np.linalg.inv(errors[a, a] + _EXACT * np.eye(len(known)))
    steps = free.unknowns[a] if known.any() else _scanned(free.audit.master, law)
    on_law, tangents = law.nearest(steps, precision)
    miss = (steps - on_law) * known
    dof = int(np.sum(known & task.limits.free[a])) - len(task.limits.sums) - tangents.shape[1]
    test = LawTest(
        chi2=float(miss @ precision @ miss), dof=dof, worst=float(np.ptp(np.append(0, np.cumsum(miss))))
    )

    # A gap may stay as wide as the law first has it. The misfit would let it run further.
    low, high, width = task.problem.overlap_range(free.unknowns[task.problem.layout.shared])
    room = np.inf if known.all() else _ROOM * width
    bounds = task.limits.within(a, np.minimum(low, on_law) - room, np.maximum(high, on_law) + room)
    master, hessian = free.audit.master, _inverse(errors, free.limits)
    for _ in range(_MOST_ROUNDS):
        limits = _along(tangents, bounds, free.limits, a)
        if known.all():
            master = master.moved(limits.minimize(free.unknowns, np.zeros(len(hessian)), hessian))
        else:  # the noise is held, since it would grow to excuse a wrong law
            master = master.moved(limits.nearest(np.append(on_law, master.unknowns[a.stop :])))
            master = refine(master, limits, task.penalty, report, learn=False)
        on_law, tangents = law.nearest(master.unknowns[a], precision)
        if np.abs(on_law - master.unknowns[a]).max() < _ON_THE_LAW:
            break

    if known.all():
        checked, budget = free.audit, free.budget.through(limits.covariance(hessian) @ hessian)
    else:
        checked, budget = _judged(master, limits, free, task.penalty)
    if test.rejected:
        budget = budget.plus("law", budget.total * (test.chi2 / test.dof - 1))
    followed = replace(
        free,
        unknowns=master.unknowns,
        budget=budget,
        loss=master.loss,
        limits=limits,
        audit=checked,
        rival=np.full(len(known), np.nan),
        placement=None,  # it was that of the free shifts
    )
    return followed, test


def _inverse(covariance: np.ndarray, limits: Limits) -> np.ndarray:
    """The precision along the moves that the limits allow; any other move is given a precision of 1."""
    moves = limits.directions
    inside = moves @ np.linalg.solve(moves.T @ covariance @ moves, moves.T)
    return inside + np.eye(len(covariance)) - moves @ moves.T


def _scanned(master: Master, law: Law) -> np.ndarray:
    """The best of many sizes of the law, as no free step is a guide."""
    problem, a = master.problem, master.problem.layout.a
    distances = np.diff(np.array(problem.warp.states, dtype=float))
    shapes = (law.nearest(sign * distances, np.eye(len(distances)))[0] for sign in (1, -1))
    shape = max(shapes, key=lambda steps: np.abs(steps).max())  # some laws run only one way
    width = problem.overlap_range(master.unknowns[problem.layout.shared])[2]
    trials = _SIZES[:, None] * shape / np.abs(shape / width).max()
    losses = [master.moved(np.append(steps, master.unknowns[a.stop :])).loss for steps in trials]
    return trials[np.argmin(losses)]


def _along(tangents: np.ndarray, locks: Limits, learned: Limits, a: slice) -> Limits:
    """The user's locks, and steps a that only move along the tangents. They need not overlap."""
    rows = null_space((tangents / np.linalg.norm(tangents, axis=0)).T).T
    rows = np.pad(rows, ((0, 0), (0, len(locks.lower) - a.stop)))
    lower, upper = learned.lower.copy(), learned.upper.copy()
    lower[a], upper[a] = locks.lower[a], locks.upper[a]
    limits = Limits(lower, upper, np.vstack([locks.sums, rows]), np.pad(locks.totals, (0, len(rows))))
    if not limits.feasible():
        raise DataError("The locks contradict the law. Remove some of them, or pass law=None.")
    return limits


def _judged(master: Master, limits: Limits, free: Outcome, penalty: np.ndarray) -> tuple[Audit, Budget]:
    """The audit and the budget under the law.

    Errors that are not noise are judged by the free fit, where a wrong law cannot pass for a mismatch. What
    they would do to a step that was open there means nothing.
    """
    checked, was_open = audit(master, limits, penalty), free.audit.open
    hessian = derivatives(master, penalty)[1]
    trusted = ~np.concatenate([was_open, was_open, np.zeros(master.problem.layout.transforms, dtype=bool)])
    parts = {
        name: part if name in SHIFT_LIKE else part * np.outer(trusted, trusted)
        for name, part in free.budget.parts.items()
        if name in SOURCES
    }
    passed_on = Budget(parts).through(limits.covariance(hessian) @ hessian)
    budget = Budget(passed_on.parts | {"noise": noise.of_audit(checked)})

    undetermined = was_open.all() and (checked.weak.mean() > _MOSTLY or checked.apart.all())
    weak = limits.free[: len(was_open)] & undetermined
    apart, bridged = checked.apart & weak, checked.apart & ~weak
    checked = replace(checked, weak=weak, apart=apart, bridged=bridged, mismatch=free.audit.mismatch)
    return checked, budget
