"""The first stages of the joint method: a pairwise search, then all curves under one master GP."""

from dataclasses import dataclass, replace

import numpy as np

from .audit.audit import Audit, audit
from .audit.channels import dissenting_traces
from .audit.levels import LevelSizes
from .bridges import find_gaps
from .joint.descent import refine
from .joint.gaps import Gap
from .joint.master import Master
from .pairwise.method import Pairwise, Solution
from .problem import Problem
from .progress import Report, part, silent
from .unknowns import Limits

PARTED_START = 0.3  # widths by which curves that barely touch start apart, so that the master need not kink
FAINT_PENALTY = 0.25  # the most prior while the noise is learned, which would grow to excuse more
_MOSTLY = 0.5  # a channel that disagrees on more of its curves is not trusted on the rest
_GAP_ROOM = 0.1  # widths by which a bridged step may still move, for other channels and for b
_PARTED_ROOM = 3  # widths by which curves that barely touch may part, as their true gap is unknown


@dataclass(frozen=True)
class Task:
    """`penalty` is the prior's strength² for each pair; `initial` is NaN where the search is global."""

    problem: Problem
    limits: Limits
    penalty: np.ndarray
    initial: np.ndarray

    @property
    def search(self) -> Pairwise:
        """The start. It has a faint prior at most, and no locks that span several steps."""
        return Pairwise(
            problem=self.problem,
            limits=self.limits.without_sums(),
            penalty=np.minimum(self.penalty, FAINT_PENALTY),
            initial=self.initial,
            links=self.problem.leading_links,
            start=True,
        )


@dataclass(frozen=True)
class Alignment:
    """The curves on one master curve, with its noise learned.

    audit: of the fit, without the `overruled` traces, whose channel wants other shifts than the first.
    every: the audit of all traces together.
    limits: those of the fit. Under `touching`, every curve would keep some overlap with its neighbours.
    rival: each pair's other good step a, or NaN.
    gaps: the pairs that look set to be bridged.
    level_sizes: the prior on b, where it has one.
    levelled: whether b is free only to take up the specimens' levels.
    """

    audit: Audit
    every: Audit
    overruled: np.ndarray
    limits: Limits
    touching: Limits
    rival: np.ndarray
    gaps: np.ndarray
    level_sizes: LevelSizes | None = None
    levelled: bool = False


def align(task: Task, start: Solution, report: Report = silent) -> Alignment:
    """Fit the first channel, then the others."""
    problem, search = task.problem, task.search
    leading = np.isin(np.arange(len(problem.traces)), problem.leading_links[:, 1:])
    first, limits = Master.begin(problem, start.unknowns, leading), start.limits
    first = refine(first, limits, search.penalty, part(report, 0, 1 if leading.all() else 0.5))
    far = problem.parted(first.unknowns, limits, _PARTED_ROOM)
    gaps = np.zeros(problem.layout.curves - 1, dtype=bool)
    if np.any(far != first.unknowns):
        barely_touch = (far != first.unknowns)[problem.layout.a]
        lower, upper = np.minimum(limits.lower, far), np.maximum(limits.upper, far)
        limits = search.limits.within(slice(None), lower, upper)
        parted = limits.nearest(problem.parted(first.unknowns, limits, PARTED_START))
        first = refine(Master.begin(problem, parted, leading), limits, search.penalty)
        if found := find_gaps(first, limits, barely_touch, ~barely_touch):
            gaps[list(found)] = True
            first, limits = _across(search, first, limits, found)
    lead = audit(first, limits, search.penalty)
    alone = Alignment(
        audit=lead,
        every=lead,
        overruled=np.zeros_like(leading),
        limits=limits,
        touching=start.limits,
        rival=start.rival,
        gaps=gaps,
    )
    return alone if leading.all() else _with_all_channels(search, alone, part(report, 0.5, 1))


def _across(search: Pairwise, master: Master, limits: Limits, gaps: dict[int, Gap]) -> tuple[Master, Limits]:
    """The fit with each gap held near its most likely width, from which the misfit would let it run."""
    problem = search.problem
    unknowns, lower, upper = master.unknowns.copy(), limits.lower.copy(), limits.upper.copy()
    width = problem.overlap_range(unknowns[problem.layout.shared])[2]
    for pair, gap in gaps.items():
        unknowns[pair], room = gap.step, _GAP_ROOM * width[pair]
        lower[pair], upper[pair] = gap.step - room, gap.step + room
    limits = search.limits.within(slice(None), lower, upper)
    master = Master.begin(problem, limits.nearest(unknowns), master.chosen)
    return refine(master, limits, search.penalty), limits


def _with_all_channels(search: Pairwise, alone: Alignment, report: Report) -> Alignment:
    """Bring in the other channels, except where they disagree with the first."""
    problem, lead, limits = search.problem, alone.audit, alone.limits
    first, unknowns = lead.master, lead.master.unknowns
    if (blank := lead.blank & ~alone.gaps).any():
        reopened = np.concatenate([blank, blank, np.zeros(problem.layout.transforms, dtype=bool)])
        unknowns = np.where(reopened, replace(search, links=problem.links).solve().unknowns, unknowns)
    fit = alone
    while np.any(~fit.overruled != first.chosen):
        master = _joined(first, unknowns, ~fit.overruled)
        combined = audit(refine(master, limits, search.penalty, report), limits, search.penalty)
        if not fit.overruled.any():
            fit = replace(fit, every=combined)
        dissent = dissenting_traces(lead, combined)
        if not dissent.any():
            return replace(fit, audit=combined)
        overruled = fit.overruled | dissent
        for channel in np.unique(problem.traces.channel[dissent]):
            added = ~first.chosen & (problem.traces.channel == channel)
            overruled |= added & (overruled[added].mean() > _MOSTLY)
        fit = replace(fit, overruled=overruled)
    return fit


def _joined(first: Master, unknowns: np.ndarray, chosen: np.ndarray) -> Master:
    """A master of the `chosen` traces, which keeps what the `first` has learned."""
    fresh, old = Master.begin(first.problem, unknowns, chosen), first.moved(unknowns)
    return replace(
        fresh,
        noise=np.where(first.chosen, first.noise, fresh.noise),
        wild=first.wild,
        profile=first.profile,
        stiffness=fresh.stiffness | old.stiffness,
        spacing=old.spacing,
        halvings=old.halvings,
    )
