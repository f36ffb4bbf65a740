"""The joint method: Gauss-Newton steps on all shifts, under one master GP per channel."""

from dataclasses import dataclass, replace

import numpy as np

from .audit.audit import Audit, audit
from .audit.bridges import bridge, find_gaps
from .audit.channels import dissenting_traces
from .audit.instrument import instrument_covariance
from .joint.descent import derivatives, refine
from .joint.gaps import Gap
from .joint.master import Master
from .pairwise.method import Pairwise, Solution
from .problem import Problem
from .progress import Report, part, silent
from .unknowns import Limits

PARTED_START = 0.3  # widths by which curves that barely touch start apart, so that the master need not kink
_FAINT_PENALTY = 0.25  # the most prior while the noise is learned, which would grow to excuse more
_SAME_VALLEY = 0.2  # in ln a; the two methods' losses can put one optimum about this far apart
_RIVAL_SIGMAS = 3  # a rival within so many σ is covered by the error bar already
_MOSTLY = 0.5  # a channel that disagrees on more of its curves is not trusted on the rest
_GAP_ROOM = 0.1  # widths by which a bridged step may still move, for other channels and for b
_PARTED_ROOM = 3  # widths by which curves that barely touch may part, as their true gap is unknown


@dataclass(frozen=True)
class Learned:
    """A fit that has learned its noise, under `limits` that leave out locks over several steps.

    `audit` leaves out the `overruled` traces, whose channel wants other shifts than the first. `every` is
    the fit of all traces. `gaps` marks the pairs that look set to be bridged. If `levelled`,
    b is free only to take up the specimens' levels.
    """

    start: Solution
    limits: Limits
    audit: Audit
    every: Audit
    overruled: np.ndarray
    gaps: np.ndarray
    levelled: bool = False


@dataclass(frozen=True)
class JointSolution:
    """`systematic` is the part of the covariance that is not due to noise, and `unseen` a part of that."""

    solution: Solution
    audit: Audit
    overruled: np.ndarray
    systematic: np.ndarray
    unseen: np.ndarray


@dataclass(frozen=True)
class Joint:
    """`penalty` is the prior's strength² for each pair; `initial` is NaN where the search is global."""

    problem: Problem
    limits: Limits
    penalty: np.ndarray
    initial: np.ndarray

    def solve(self, report: Report = silent) -> JointSolution:
        return self.finish(self.learn(part(report, 0, 0.9)), part(report, 0.9, 1))

    @property
    def search(self) -> Pairwise:
        """The start. It has a faint prior at most, and no locks that span several steps."""
        limits, faint = self.limits.without_sums(), np.minimum(self.penalty, _FAINT_PENALTY)
        return Pairwise(self.problem, limits, faint, self.initial, self.problem.leading_links, start=True)

    def learn(self, report: Report = silent) -> Learned:
        """The noise is learned first. Otherwise it would grow to excuse whatever locks and prior ask for."""
        search = self.search
        unbiased = replace(self, limits=search.limits, penalty=search.penalty)
        return unbiased._learn(search.solve(part(report, 0, 0.45)), part(report, 0.45, 1))

    def finish(self, learned: Learned, report: Report = silent) -> JointSolution:
        """Impose all locks and the prior, and add the errors that the master curve cannot show."""
        start, checked = learned.start, learned.audit
        master, limits, a = checked.master, learned.limits, self.problem.layout.a
        touching = start.limits
        if len(self.limits.sums) or np.any(self.penalty > _FAINT_PENALTY):
            touching = self._full_limits(master, start.limits)
            lifted = _lifted(touching, limits, checked.apart)
            limits = self.limits.within(slice(None), lifted.lower, lifted.upper)
            if len(limits.sums):
                master = master.moved(limits.minimize(master.unknowns, *derivatives(master, self.penalty)))
            master = refine(master, limits, self.penalty, report, learn=False)
            checked = audit(master, limits, self.penalty)
        added, unseen = instrument_covariance(checked, limits, learned.levelled)
        checked, unknowns, covariance = bridge(checked, limits, added)
        if not len(limits.sums):  # without a bridge, no curve is left off its neighbour
            limits = _lifted(touching, limits, checked.bridged)
            unknowns = np.clip(unknowns, limits.lower, limits.upper)
        loss = master.loss + float(self.penalty @ unknowns[a] ** 2)
        # A rival that the joint fit has moved to, or that its error bar spans, is none.
        distance = np.nan_to_num(start.rival - unknowns[a]) * ~checked.bridged
        distance *= distance**2 > _RIVAL_SIGMAS**2 * np.diag(covariance)[a] + _SAME_VALLEY**2
        covariance += limits.spread(np.eye(len(unknowns))[:, a] * distance)
        solution = Solution(unknowns, covariance, loss, limits, np.where(distance, start.rival, np.nan))
        return JointSolution(
            solution, checked, learned.overruled, added + checked.mismatch.covariance, unseen
        )

    def _learn(self, start: Solution, report: Report) -> Learned:
        """Fit the first channel, then the others."""
        leading = np.isin(np.arange(len(self.problem.traces)), self.problem.leading_links[:, 1:])
        first, limits = Master.begin(self.problem, start.unknowns, leading), start.limits
        first = refine(first, limits, self.penalty, part(report, 0, 1 if leading.all() else 0.5))
        far = self.problem.parted(first.unknowns, limits, _PARTED_ROOM)
        gaps = np.zeros(self.problem.layout.curves - 1, dtype=bool)
        if np.any(far != first.unknowns):
            touching = (far != first.unknowns)[self.problem.layout.a]
            lower, upper = np.minimum(limits.lower, far), np.maximum(limits.upper, far)
            limits = self.limits.within(slice(None), lower, upper)
            parted = limits.nearest(self.problem.parted(first.unknowns, limits, PARTED_START))
            first = refine(Master.begin(self.problem, parted, leading), limits, self.penalty)
            if found := find_gaps(first, limits, touching, ~touching):
                gaps[list(found)] = True
                first, limits = self._across(first, limits, found)
        return self._add_channels(start, first, limits, gaps, part(report, 0.5, 1))

    def _across(self, master: Master, limits: Limits, gaps: dict[int, Gap]) -> tuple[Master, Limits]:
        """The fit with each gap held near its most likely width, from which the misfit would let it run."""
        unknowns, lower, upper = master.unknowns.copy(), limits.lower.copy(), limits.upper.copy()
        width = self.problem.overlap_range(unknowns[self.problem.layout.shared])[2]
        for pair, gap in gaps.items():
            unknowns[pair], room = gap.step, _GAP_ROOM * width[pair]
            lower[pair], upper[pair] = gap.step - room, gap.step + room
        limits = self.limits.within(slice(None), lower, upper)
        master = Master.begin(self.problem, limits.nearest(unknowns), master.chosen)
        return refine(master, limits, self.penalty), limits

    def _full_limits(self, master: Master, learned: Limits) -> Limits:
        """All locks, overlap as far as they allow, and the shared parameters' range that loses no point."""
        layout = self.problem.layout
        low, high, _ = self.problem.overlap_range(master.unknowns[layout.shared])
        limits = self.limits.within(layout.a, low, high)
        return limits.within(layout.shared, learned.lower[layout.shared], learned.upper[layout.shared])

    def _add_channels(
        self, start: Solution, first: Master, limits: Limits, gaps: np.ndarray, report: Report
    ) -> Learned:
        """Bring in the other channels, except where they disagree with the first."""
        problem, layout = self.problem, self.problem.layout
        lead, unknowns = audit(first, limits, self.penalty), first.unknowns
        if (blank := lead.blank & ~gaps).any() and not first.chosen.all():
            reopened = np.concatenate([blank, blank, np.zeros(layout.transforms, dtype=bool)])
            unknowns = np.where(
                reopened, replace(self.search, links=problem.links).solve().unknowns, unknowns
            )
        chosen, overruled = np.ones_like(first.chosen), np.zeros_like(first.chosen)
        every = lead
        while np.any(chosen != first.chosen):
            fresh, old = Master.begin(problem, unknowns, chosen), first.moved(unknowns)
            noise = np.where(first.chosen, first.noise, fresh.noise)
            master = replace(
                fresh,
                noise=noise,
                wild=first.wild,
                profile=first.profile,
                stiffness=fresh.stiffness | old.stiffness,
                spacing=old.spacing,
                halvings=old.halvings,
            )
            combined = audit(refine(master, limits, self.penalty, report), limits, self.penalty)
            every = combined if chosen.all() else every
            dissent = dissenting_traces(lead, combined)
            if not dissent.any():
                return Learned(start, limits, combined, every, overruled, gaps)
            overruled = overruled | dissent
            for channel in np.unique(problem.traces.channel[dissent]):
                added = ~first.chosen & (problem.traces.channel == channel)
                overruled |= added & (overruled[added].mean() > _MOSTLY)
            chosen = chosen & ~overruled
        return Learned(start, limits, lead, every, overruled, gaps)


def _lifted(limits: Limits, wider: Limits, pairs: np.ndarray) -> Limits:
    """The limits, with the bounds of `wider` on the steps a of the marked pairs."""
    marked = np.pad(pairs, (0, len(limits.lower) - len(pairs))) & limits.free
    lower, upper = np.where(marked, wider.lower, limits.lower), np.where(marked, wider.upper, limits.upper)
    return replace(limits, lower=lower, upper=upper)
