"""The joint method: Gauss-Newton steps on all shifts, under one master GP per channel."""

from dataclasses import dataclass, replace

import numpy as np

from .audit.audit import Audit, audit
from .audit.channels import dissenting_traces
from .joint.descent import derivatives, refine
from .joint.master import Master
from .pairwise.method import Pairwise, Solution
from .problem import Problem
from .progress import Report, part, silent
from .unknowns import Limits

PARTED_START = 0.3  # widths by which curves that barely touch start apart, so that the master need not kink
_FAINT_PENALTY = 0.25  # the most prior while the noise is learned, which would grow to excuse more
_SAME_VALLEY = 0.2  # in ln a; the two methods' losses can put one optimum about this far apart
_RIVAL_SIGMAS = 3  # a rival within so many σ is covered by the error bar already
_MOSTLY = 0.6  # a channel that disagrees on more of its curves is not trusted on the rest
_PARTED_ROOM = 3  # widths by which curves that barely touch may part, as their true gap is unknown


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
        # The noise is learned first, under a faint prior at most and without locks that span several steps.
        # Otherwise it would grow to excuse whatever they ask for.
        faint = np.minimum(self.penalty, _FAINT_PENALTY)
        unbiased = replace(self, limits=self.limits.without_sums(), penalty=faint)
        start = unbiased._start(self.problem.leading_links, part(report, 0, 0.4))
        checked, overruled = unbiased._learn(start, part(report, 0.4, 0.9))
        master, limits, a = checked.master, start.limits, self.problem.layout.a
        if len(self.limits.sums) or np.any(faint < self.penalty):
            limits = self._full_limits(master, limits)
            if len(limits.sums):
                master = master.moved(limits.minimize(master.unknowns, *derivatives(master, self.penalty)))
            master = refine(master, limits, self.penalty, part(report, 0.9, 1), learn=False)
            checked = audit(master, limits, self.penalty)
        unknowns = np.clip(master.unknowns, limits.lower, limits.upper)  # no curve is left off its neighbour
        loss = master.loss + float(self.penalty @ unknowns[a] ** 2)
        # A rival that the joint fit has moved to, or that its error bar spans, is none.
        distance = np.nan_to_num(start.rival - unknowns[a])
        distance *= distance**2 > _RIVAL_SIGMAS**2 * np.diag(checked.covariance)[a] + _SAME_VALLEY**2
        covariance = checked.covariance + limits.spread(np.eye(len(unknowns))[:, a] * distance)
        solution = Solution(unknowns, covariance, loss, limits, np.where(distance, start.rival, np.nan))
        return JointSolution(solution, checked, overruled)

    def _start(self, links: np.ndarray, report: Report) -> Solution:
        pairwise = Pairwise(self.problem, self.limits, self.penalty, self.initial, links, start=True)
        return pairwise.solve(report)

    def _learn(self, start: Solution, report: Report) -> tuple[Audit, np.ndarray]:
        """Fit the first channel, then the others."""
        leading = np.isin(np.arange(len(self.problem.traces)), self.problem.leading_links[:, 1:])
        first, limits = Master.begin(self.problem, start.unknowns, leading), start.limits
        first = refine(first, limits, self.penalty, part(report, 0, 1 if leading.all() else 0.5))
        far = self.problem.parted(first.unknowns, limits, _PARTED_ROOM)
        if np.any(far != first.unknowns):
            lower, upper = np.minimum(limits.lower, far), np.maximum(limits.upper, far)
            limits = self.limits.within(slice(None), lower, upper)
            parted = limits.nearest(self.problem.parted(first.unknowns, limits, PARTED_START))
            first = refine(Master.begin(self.problem, parted, leading), limits, self.penalty)
        return self._add_channels(first, limits, part(report, 0.5, 1))

    def _full_limits(self, master: Master, learned: Limits) -> Limits:
        """All locks, overlap as far as they allow, and the shared parameters' range that loses no point."""
        layout = self.problem.layout
        low, high, _ = self.problem.overlap_range(master.unknowns[layout.shared])
        limits = self.limits.within(layout.a, low, high)
        return limits.within(layout.shared, learned.lower[layout.shared], learned.upper[layout.shared])

    def _add_channels(self, first: Master, limits: Limits, report: Report) -> tuple[Audit, np.ndarray]:
        """Bring in the other channels, except where they disagree with the first."""
        problem, layout = self.problem, self.problem.layout
        lead, unknowns = audit(first, limits, self.penalty), first.unknowns
        if lead.blank.any() and not first.chosen.all():
            reopened = np.concatenate([lead.blank, lead.blank, np.zeros(layout.transforms, dtype=bool)])
            unknowns = np.where(reopened, self._start(problem.links, silent).unknowns, unknowns)
        chosen, overruled = np.ones_like(first.chosen), np.zeros_like(first.chosen)
        while np.any(chosen != first.chosen):
            fresh, old = Master.begin(problem, unknowns, chosen), first.moved(unknowns)
            noise = np.where(first.chosen, first.noise, fresh.noise)
            master = replace(
                fresh,
                noise=noise,
                wild=first.wild,
                stiffness=fresh.stiffness | old.stiffness,
                spacing=old.spacing,
                halvings=old.halvings,
            )
            combined = audit(refine(master, limits, self.penalty, report), limits, self.penalty)
            dissent = dissenting_traces(lead, combined)
            if not dissent.any():
                return combined, overruled
            chosen, overruled = chosen & ~dissent, overruled | dissent
            for channel in np.unique(problem.traces.channel[dissent]):
                added = ~first.chosen & (problem.traces.channel == channel)
                chosen &= ~added | (overruled[added].mean() <= _MOSTLY)
        return lead, overruled
