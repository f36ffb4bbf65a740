"""Whether the curves clearly ask for vertical shifts, and the fit with them if they do.

A free b is right for melts and harmful on glasses and nearly straight curves, where it trades against a.
So b stays 1 unless freeing it removes most of the mismatch, and costs few steps or none.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp, softmax

from .audit.audit import Audit, audit
from .audit.levels import Levels, drift_steps, level_belief
from .audit.mismatch import measure_mismatch
from .joint.descent import prior_hessian, refine
from .joint.master import Master
from .joint_method import Learned
from .pairwise.method import Pairwise
from .progress import Report, part, silent
from .unknowns import Limits

_GAINS = 0.0005 * 2.0 ** np.arange(9)  # σ of a curve's gain: from next to none to a sample loaded anew
_USUAL_GAIN = 0.015  # σ, until the curves have told their own
_SAME_GAIN = 1.5  # a gain within this factor of the one assumed moves the shifts by far less than σ
_CLEAR_EVIDENCE = 4.5  # ln of a Bayes factor, as for 3σ
_EVIDENCE_IF_FREE = 9  # as for over 4σ: a free b that is taken by chance costs a far more than a drift does
_REMAINING = 0.5  # of the rms mismatch; any extra freedom removes a little
_USUAL_DRIFTS = 3  # prior σ; a steeper drift is more often a change of shape in disguise
_REMAINING_IF_UNUSUAL = 0.15  # such a drift, or one that costs a step, must leave next to no mismatch
_SLIGHT = 0.03  # a mismatch that a linear model of the shifts can judge
_WORTH_A_TRIAL = 0.5  # of the mismatch's χ² left in that model; twice what is accepted, as the model is rough
_GROSS = 0.1  # a mismatch that no drift explains, so that the shifts at b = 1 are no guide
_KEPT_OVERLAP = 0.5  # of the overlap before: any two curves fit if they slide apart
_LEAST_LEVEL = 0.005  # σ of a curve's mean level; less is within any instrument's gain
_SLIGHT_BESIDE_LEVELS = 0.3  # of the specimens' spread; a smaller mismatch cannot pull their levels far
_MOST_LOST = 0.3  # of the steps; if a drift costs more, the curves are too straight to tell it
_MOST_PAIRS = 0.5  # a gap or two may be real; gaps between most pairs suggest stacked curves


def freeing_b(limits: Limits, b: slice) -> Limits:
    lower, upper = limits.lower.copy(), limits.upper.copy()
    lower[b], upper[b] = -np.inf, np.inf
    return replace(limits, lower=lower, upper=upper)


def with_specimen_levels(plain: Learned, penalty: np.ndarray) -> Learned:
    """The fit in which each curve may have the mean level of its few specimens, if that suits them better."""
    before, problem = plain.every, plain.every.master.problem
    if problem.spread is None or problem.spread.level < _LEAST_LEVEL * np.sqrt(problem.spread.counts.min()):
        return plain
    b, belief = problem.layout.b, level_belief(problem, gain=0, drifts=False)
    limits, master = (
        freeing_b(plain.limits, b),
        replace(before.master, belief=belief, centre=before.master.unknowns),
    )
    after = audit(refine(master, limits, penalty), limits, penalty)
    # Where curves differ in shape, they would abuse the freedom.
    remaining = np.linalg.norm(after.mismatch.size)
    if remaining > max(
        _REMAINING * np.linalg.norm(before.mismatch.size), _SLIGHT_BESIDE_LEVELS * problem.spread.level
    ):
        return plain
    start = replace(plain.start, limits=freeing_b(plain.start.limits, b))
    return Learned(start, limits, after, after, np.zeros_like(plain.overruled), plain.gaps, levelled=True)


def with_vertical_shifts(plain: Learned, search: Pairwise, report: Report = silent) -> Learned | None:
    """The fit with b, if it is clearly better than the `plain` one. `search` is that one's start."""
    before, problem = plain.every, search.problem
    b, worst = problem.layout.b, before.mismatch.size.max()
    if not np.any(problem.axes.y.b_power) or not _worth_a_trial(plain, search.penalty):
        return None

    master = replace(before.master, belief=0 * before.master.belief, centre=0.0)
    limits = freeing_b(plain.limits, b)
    start = replace(plain.start, limits=freeing_b(plain.start.limits, b))
    # A drift is slight, so the gaps that b = 1 left can stay. A free b may close them.
    unbridged = before.apart & ~(plain.gaps & (problem.kelvin is not None))
    if unbridged.any() or worst > (_SLIGHT if problem.kelvin is None else _GROSS):
        start = replace(search, limits=freeing_b(search.limits, b)).solve(part(report, 0, 0.4))
        master, limits = Master.begin(problem, start.unknowns, floor=master.floor), start.limits
    if problem.kelvin is None:
        after = audit(refine(master, limits, search.penalty, part(report, 0.4, 1)), limits, search.penalty)
    else:
        after = _with_drift(master, limits, search.penalty, part(report, 0.4, 1))
    if not _clearly_better(plain, after, limits):
        return None
    return Learned(start, limits, after, after, np.zeros_like(plain.overruled), plain.gaps)


def _worth_a_trial(plain: Learned, penalty: np.ndarray) -> bool:
    before, limits = plain.every, plain.limits
    master, mismatch = before.master, before.mismatch
    if mismatch.size.max() > _SLIGHT or before.apart.any():
        return True
    if plain.levelled or not mismatch.size.any():
        return _evidence(Levels.of(before.linear, limits, mismatch))[0] > _CLEAR_EVIDENCE
    hessian = before.linear.hessian + np.diag(prior_hessian(master, penalty))
    covariance = freeing_b(limits, master.problem.layout.b).covariance(hessian)
    return measure_mismatch(before.linear, covariance).excess < _WORTH_A_TRIAL * mismatch.excess


def _with_drift(master: Master, limits: Limits, penalty: np.ndarray, report: Report) -> Audit:
    """b is a drift with the temperature, and a gain for each curve whose σ is learned."""

    def fitted(start: Master, gain: float) -> Audit:
        believing = replace(start, belief=level_belief(start.problem, gain))
        return audit(refine(believing, limits, penalty, report), limits, penalty)

    first = fitted(master, _USUAL_GAIN)
    gain = _evidence(Levels.of(first.linear, limits, first.mismatch))[1]
    return first if abs(np.log(gain / _USUAL_GAIN)) < np.log(_SAME_GAIN) else fitted(first.master, gain)


def _evidence(levels: Levels) -> tuple[float, float]:
    """ln of the Bayes factor for a drift and a gain of any size, and the gain's rms σ."""
    factors = np.array([levels.evidence(gain, drifts=True)[0] for gain in _GAINS])
    return float(logsumexp(factors) - np.log(len(_GAINS))), float(np.sqrt(softmax(factors) @ _GAINS**2))


def _clearly_better(plain: Learned, after: Audit, limits: Limits) -> bool:
    before, problem = plain.every, after.master.problem
    # On a plateau, b = 1 turns a drift into a step that seems determined. Such a step may be lost.
    lost = np.mean(after.weak | after.apart) - np.mean(plain.audit.weak | plain.audit.apart)
    if lost > (0 if problem.kelvin is None else _MOST_LOST):
        return False
    if np.maximum(after.overlap, 0).mean() < _KEPT_OVERLAP * np.maximum(before.overlap, 0).mean():
        return False
    # Flat curves at different levels slide apart instead of showing a mismatch.
    if np.mean(before.apart & before.weak) > _MOST_PAIRS and not after.apart.any():
        return True
    if after.master.loss > before.master.loss:  # another start may have led to a worse optimum
        return False
    remaining = _REMAINING
    if problem.kelvin is not None:
        drift = after.master.unknowns[problem.layout.b].sum() / drift_steps(problem).sum()
        remaining = _REMAINING if abs(drift) < _USUAL_DRIFTS and lost <= 0 else _REMAINING_IF_UNUSUAL
    halved = np.linalg.norm(after.mismatch.size) <= remaining * np.linalg.norm(before.mismatch.size)
    if not (halved or plain.levelled):  # the specimens' levels have then taken up the mismatch already
        return False
    needed = _EVIDENCE_IF_FREE if problem.kelvin is None else _CLEAR_EVIDENCE
    return _evidence(Levels.of(after.linear, limits, after.mismatch))[0] > needed
