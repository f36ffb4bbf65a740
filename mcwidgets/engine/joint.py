"""The joint method: Gauss-Newton steps on all shifts, under one master GP per channel."""

from dataclasses import dataclass, replace

import numpy as np

from .audit import Audit, audit, prior_hessian
from .channels import dissenting_traces
from .linearization import Linearization
from .master import Master
from .pairwise import Pairwise, Solution
from .problem import Problem
from .progress import Report, part, silent
from .unknowns import Limits

_MOSTLY = 0.6  # a channel that disagrees on more of its curves is left out whole


@dataclass(frozen=True)
class JointSolution:
    """`overruled` marks the traces left out because their channel wants other shifts than the first."""

    solution: Solution
    audit: Audit
    overruled: np.ndarray


@dataclass(frozen=True)
class Joint:
    """`penalty` is the prior's strength² for each pair; `initial` is NaN where the search is global."""

    problem: Problem
    limits: Limits
    penalty: np.ndarray
    initial: np.ndarray

    def solve(self, report: Report = silent) -> JointSolution:
        problem, layout = self.problem, self.problem.layout
        # Noise is learned without the locks that span several steps. Otherwise one pair would take the
        # blame for a lock that is off, where all should share it.
        start = self._start(problem.leading_links, part(report, 0, 0.4))
        leading = np.isin(np.arange(len(problem.traces)), problem.leading_links[:, 1:])
        limits = start.limits
        master = self.refine(Master.begin(problem, start.unknowns, leading), limits, part(report, 0.4, 0.7))
        if leading.all():
            checked, overruled = audit(master, limits, self.penalty), ~leading
        else:
            checked, overruled = self._add_channels(master, limits, part(report, 0.7, 0.9))
        master = checked.master
        if len(self.limits.sums):
            bounds = self.limits.within(layout.a, *problem.overlap_range(master.unknowns[layout.shared])[:2])
            lower, upper = bounds.lower.copy(), bounds.upper.copy()
            lower[layout.shared], upper[layout.shared] = (
                limits.lower[layout.shared],
                limits.upper[layout.shared],
            )
            limits = replace(bounds, lower=lower, upper=upper)
            master = master.moved(limits.minimize(master.unknowns, *self._derivatives(master)))
            master = self.refine(master, limits, part(report, 0.9, 1), learn=False)
            checked = audit(master, limits, self.penalty)
        loss = master.loss + float(self.penalty @ master.unknowns[layout.a] ** 2)
        return JointSolution(
            Solution(master.unknowns, checked.covariance, loss, limits, start.rival), checked, overruled
        )

    def refine(
        self,
        master: Master,
        limits: Limits,
        report: Report = silent,
        learn: bool = True,
        iterations: int = 40,
    ) -> Master:
        """Descend from the master's shifts, learning its noise and reviewing wild points on the way."""
        shifts_per_trace = limits.free.sum() / master.chosen.sum()
        reviews = 3 if learn else 0
        if learn:
            master = master.learned(shifts_per_trace)
        for iteration in range(iterations):
            before = master
            if learn:
                master = master.learned(shifts_per_trace)
            master, gain = self._step(master, limits)
            report("refining shifts", 1 - 1 / (1 + iteration / 3), master.unknowns, master.loss)
            drift = np.abs(np.log(master.noise / before.noise)).max()
            if gain < 0.01 and drift < 0.05:
                reviewed = master.reviewed() if reviews else master
                if reviewed is master:
                    break
                master, reviews = reviewed, reviews - 1
        return master

    def _start(self, links: np.ndarray, report: Report) -> Solution:
        return Pairwise(
            self.problem, self.limits.without_sums(), self.penalty, self.initial, links, True
        ).solve(report)

    def _derivatives(self, master: Master) -> tuple[np.ndarray, np.ndarray]:
        linear, prior = Linearization(master), prior_hessian(master, self.penalty)
        gradient, a = linear.gradient.copy(), self.problem.layout.a
        gradient[a] += (prior * master.unknowns)[a]
        return gradient, linear.hessian + np.diag(prior)

    def _step(self, master: Master, limits: Limits) -> tuple[Master, float]:
        """A step that lowers the misfit, and by how much it does."""
        problem, a = self.problem, self.problem.layout.a
        gradient, hessian = self._derivatives(master)
        prior = prior_hessian(master, self.penalty)[a] / 2
        step = limits.minimize(master.unknowns, gradient, hessian) - master.unknowns
        step /= max(np.abs(step[: problem.layout.shared.start]).max() / 2, 1)
        current = master.misfit + prior @ master.unknowns[a] ** 2
        for length in 0.3 ** np.arange(4):
            unknowns = master.unknowns + length * step
            if problem.layout.transforms and not problem.allows(unknowns[problem.layout.shared]):
                continue
            trial = master.moved(unknowns)
            gain = current - trial.misfit - prior @ trial.unknowns[a] ** 2
            if gain > 0:
                return trial, gain
            if -gradient @ step < 0.01:
                break
        return master, 0.0

    def _add_channels(self, first: Master, limits: Limits, report: Report) -> tuple[Audit, np.ndarray]:
        """Bring in the other channels, except where they disagree with the first."""
        problem, layout = self.problem, self.problem.layout
        lead, unknowns = audit(first, limits, self.penalty), first.unknowns
        if lead.blank.any():
            reopened = np.concatenate([lead.blank, lead.blank, np.zeros(layout.transforms, dtype=bool)])
            unknowns = np.where(reopened, self._start(problem.links, silent).unknowns, unknowns)
        chosen, overruled = np.ones_like(first.chosen), np.zeros_like(first.chosen)
        while np.any(chosen != first.chosen):
            fresh, old = Master.begin(problem, unknowns, chosen), first.moved(unknowns)
            noise = np.where(first.chosen, first.noise, fresh.noise)
            master = replace(fresh, noise=noise, wild=first.wild, stiffness=fresh.stiffness | old.stiffness)
            combined = audit(self.refine(master, limits, report), limits, self.penalty)
            dissent = dissenting_traces(lead, combined)
            if not dissent.any():
                return combined, overruled
            chosen, overruled = chosen & ~dissent, overruled | dissent
            for channel in np.unique(problem.traces.channel[dissent]):
                added = ~first.chosen & (problem.traces.channel == channel)
                chosen &= ~added | (overruled[added].mean() <= _MOSTLY)
        return lead, overruled
