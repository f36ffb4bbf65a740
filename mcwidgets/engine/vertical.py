"""Whether the curves clearly ask for vertical shifts, and the fit with them if they do.

A free b is right for melts and harmful on glasses and nearly straight curves, where it trades against a.
So b stays 1 unless freeing it removes most of the mismatch, and costs few steps or none.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp, softmax

from .aligning import Alignment
from .audit.audit import Audit, audit
from .audit.levels import LevelSizes, level_prior, usual_drift
from .audit.mismatch import measure_mismatch
from .joint.descent import prior_hessian, refine
from .joint.master import Master
from .pairwise.method import Pairwise
from .progress import Report, part, silent
from .unknowns import Limits

_GAINS = 0.0005 * 2.0 ** np.arange(9)  # σ of a curve's gain: from next to none to a sample loaded anew
_NO_GAIN = 1e-5  # stands for a stated 0, which has no precision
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
_MOST_LOST = 0.3  # of the steps; if a drift costs more, the curves are too straight to tell it
_MOST_PAIRS = 0.5  # a gap or two may be real; gaps between most pairs suggest stacked curves


def freeing_b(limits: Limits, b: slice) -> Limits:
    lower, upper = limits.lower.copy(), limits.upper.copy()
    lower[b], upper[b] = -np.inf, np.inf
    return replace(limits, lower=lower, upper=upper)


def with_specimen_levels(plain: Alignment, penalty: np.ndarray) -> Alignment:
    """The fit in which each curve may have the mean level of its few specimens, if that suits them better."""
    before, problem = plain.every, plain.every.master.problem
    if problem.spread is None or problem.spread.level < _LEAST_LEVEL * np.sqrt(problem.spread.counts.min()):
        return plain
    stated, b = problem.instrument, problem.layout.b
    sizes = LevelSizes(gain=stated.gain or 0.0, drift=stated.drift or 0.0)
    limits = freeing_b(plain.limits, b)
    master = replace(before.master, level_prior=level_prior(problem, sizes), centre=before.master.unknowns)
    after = audit(refine(master, limits, penalty), limits, penalty)
    # Where curves differ in shape, they would abuse the freedom.
    if np.linalg.norm(after.mismatch.size) > _REMAINING * np.linalg.norm(before.mismatch.size):
        return plain
    freed = replace(plain, limits=limits, touching=freeing_b(plain.touching, b))
    return replace(_with_audit(freed, after), level_sizes=sizes, levelled=True)


def with_vertical_shifts(plain: Alignment, search: Pairwise, report: Report = silent) -> Alignment | None:
    """The fit with b, if it is clearly better than the `plain` one. `search` is that one's start."""
    before, problem = plain.every, search.problem
    b, worst = problem.layout.b, before.mismatch.size.max()
    has_no_levels = problem.instrument.gain == problem.instrument.drift == 0
    if has_no_levels or not np.any(problem.axes.y.b_power) or not _worth_a_trial(plain, search.penalty):
        return None

    master = replace(before.master, level_prior=0 * before.master.level_prior, centre=0.0)
    limits, touching, rival = freeing_b(plain.limits, b), freeing_b(plain.touching, b), plain.rival
    # A drift is slight, so the gaps that b = 1 left can stay. A free b may close them.
    unbridged = before.apart & ~(plain.gaps & (problem.kelvin is not None))
    if unbridged.any() or worst > (_SLIGHT if problem.kelvin is None else _GROSS):
        start = replace(search, limits=freeing_b(search.limits, b)).solve(part(report, 0, 0.4))
        master = Master.begin(problem, start.unknowns, floor=master.floor)
        limits, touching, rival = start.limits, start.limits, start.rival
    report, sizes = part(report, 0.4, 1), None
    if problem.kelvin is None:
        after = audit(refine(master, limits, search.penalty, report), limits, search.penalty)
    else:
        after, sizes = _with_drift(master, limits, search.penalty, report)
    if not _clearly_better(plain, after, limits):
        return None
    freed = replace(plain, limits=limits, touching=touching, rival=rival, level_sizes=sizes, levelled=False)
    return _with_audit(freed, after)


def _with_audit(fit: Alignment, after: Audit) -> Alignment:
    """With b, all channels take part again."""
    return replace(fit, audit=after, every=after, overruled=np.zeros_like(fit.overruled))


def _worth_a_trial(plain: Alignment, penalty: np.ndarray) -> bool:
    before, limits = plain.every, plain.limits
    master, mismatch = before.master, before.mismatch
    if mismatch.size.max() > _SLIGHT or before.apart.any():
        return True
    if plain.levelled or not mismatch.size.any():
        return _evidence(before, limits)[0] > _CLEAR_EVIDENCE
    hessian = before.linear.hessian + np.diag(prior_hessian(master, penalty))
    covariance = freeing_b(limits, master.problem.layout.b).covariance(hessian)
    return measure_mismatch(before.linear, covariance).excess < _WORTH_A_TRIAL * mismatch.excess


def _with_drift(
    master: Master, limits: Limits, penalty: np.ndarray, report: Report
) -> tuple[Audit, LevelSizes]:
    """b is a drift with the temperature, and a gain for each curve whose σ is stated or learned."""

    def fitted(start: Master, gain: float) -> tuple[Audit, LevelSizes]:
        sizes = LevelSizes(gain=gain, drift=usual_drift(start.problem))
        start = replace(start, level_prior=level_prior(start.problem, sizes))
        return audit(refine(start, limits, penalty, report), limits, penalty), sizes

    if (stated := master.problem.instrument.gain) is not None:
        return fitted(master, max(stated, _NO_GAIN))
    first, sizes = fitted(master, _USUAL_GAIN)
    gain = _evidence(first, limits)[1]
    is_usual = abs(np.log(gain / _USUAL_GAIN)) < np.log(_SAME_GAIN)
    return (first, sizes) if is_usual else fitted(first.master, gain)


def _evidence(fit: Audit, limits: Limits) -> tuple[float, float]:
    """ln of the Bayes factor for a drift and a gain, and the gain's rms σ."""
    levels, problem = fit.levels(limits), fit.master.problem
    gains = _GAINS if problem.instrument.gain is None else np.array([problem.instrument.gain])
    factors = np.array([levels.evidence(LevelSizes(gain=gain, drift=usual_drift(problem))) for gain in gains])
    return float(logsumexp(factors) - np.log(len(gains))), float(np.sqrt(softmax(factors) @ gains**2))


def _clearly_better(plain: Alignment, after: Audit, limits: Limits) -> bool:
    before, problem = plain.every, after.master.problem
    # On a plateau, b = 1 turns a drift into a step that seems determined. Such a step may be lost.
    lost = np.mean(after.open) - np.mean(plain.audit.open)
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
        drift = after.master.unknowns[problem.layout.b].sum() / np.ptp(problem.positions)
        is_usual = not usual_drift(problem) or abs(drift) < _USUAL_DRIFTS * usual_drift(problem)
        remaining = _REMAINING if is_usual and lost <= 0 else _REMAINING_IF_UNUSUAL
    halved = np.linalg.norm(after.mismatch.size) <= remaining * np.linalg.norm(before.mismatch.size)
    if not (halved or plain.levelled):  # the specimens' levels have then taken up the mismatch already
        return False
    needed = _EVIDENCE_IF_FREE if problem.kelvin is None else _CLEAR_EVIDENCE
    return _evidence(after, limits)[0] > needed
