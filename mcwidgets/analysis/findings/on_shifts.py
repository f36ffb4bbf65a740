"""Findings on whether the data settle the shifts and the shared parameters."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.analysis.laws.constraint import Constraint
from mcwidgets.engine.bridges import LITTLE_OVERLAP
from mcwidgets.engine.joint.descent import prior_hessian
from mcwidgets.fitting.finding import DOUBT, FAULT, NOTE, Finding, Remedy
from mcwidgets.fitting.parameters import LN10

from .evidence import Evidence, Flagged, members
from .on_curves import JOINT
from .on_order import backward_steps, out_of_order

_LEAN = 3.0  # error bars; chance seldom parts the two methods this far
_GRAVE_LEAN = 5.0  # error bars; the quoted interval then misses by a wide margin
MOST_STEPS = 0.5  # with more of them open, little is left of a master curve
_UNLIKE = 0.03  # rms mismatch beyond the repeatability of rheometry, so a likely cause
_AT_ZERO = 1e-9  # a step that its bound holds is zero but for rounding
_AT_BOUND = 1e-3  # of a shared parameter's range, as the search may stop just short
_SIGMAS_PER_RANGE = 3  # with fewer in its range, a parameter is known no better than its bounds say
_BEYOND = "so the shifts between them, and of all curves beyond, are undetermined"


def _open_steps(evidence: Evidence) -> Iterator[Flagged]:
    weak, apart = evidence.audit.weak, evidence.audit.apart
    gravity = FAULT if np.mean(weak | apart) > MOST_STEPS else DOUBT
    if apart.any():
        cause = (
            f"The curves at {evidence.states(members(apart))} have no overlap with a neighbour, {_BEYOND}."
        )
        remedy = Remedy(f"Measure a {evidence.noun} in between, or lock values that you know")
        yield Flagged(Finding("no overlap", gravity, cause, remedy), members(apart))
    if named := members(weak & ~apart):
        if evidence.prepared.options.fits_b or evidence.chose_b:
            why = "too nearly straight to tell a horizontal shift from a vertical one"
            remedy = Remedy("If b is known to be 1, fit no vertical shifts", {"vertical": False})
        else:
            why = "too flat for their noise"
            remedy = Remedy("Lock values that you know, or measure over a wider range")
        if evidence.audit.mismatch.size[np.isin(evidence.problem.traces.curve, named)].max() > _UNLIKE:
            why += ", or too unlike each other"
        cause = f"Where they overlap, the curves at {evidence.states(named)} are {why}, {_BEYOND}."
        yield Flagged(Finding("open step", gravity, cause, remedy))


def step_flags(evidence: Evidence) -> list[list[str]]:
    """For each pair of neighbours."""
    audit = evidence.audit
    marks = {
        "no overlap": audit.apart,
        "bridged": audit.bridged,
        "little overlap": _barely_touch(evidence),
        "out of order": backward_steps(evidence),
    }
    return [[name for name, pairs in marks.items() if pairs[pair]] for pair in range(len(audit.apart))]


def _barely_touch(evidence: Evidence) -> np.ndarray:
    little = evidence.determined & ~evidence.audit.bridged & (evidence.audit.overlap < LITTLE_OVERLAP)
    return little & (evidence.law_test is None)


def _bridges(evidence: Evidence) -> Iterator[Flagged]:
    if named := members(evidence.audit.bridged):
        shifts = "the law" if evidence.law_test else "the trend of the shifts"
        cause = (
            f"The curves at {evidence.states(named)} have no overlap with a neighbour. The gap is bridged by "
            f"the smoothness of the master curve and {shifts}, so a feature inside it would be missed."
        )
        remedy = Remedy(f"To be sure, measure a {evidence.noun} in between")
        yield Flagged(
            Finding("bridged", DOUBT, cause, remedy), (np.flatnonzero(evidence.audit.bridged) + 1).tolist()
        )


def _law(evidence: Evidence) -> Iterator[Flagged]:
    prepared, test = evidence.prepared, evidence.law_test
    if test is None or prepared.options.law is None:
        return
    law = Constraint.of(prepared.options.law, prepared.curves)
    name = f"the {law.form.title} law"
    if test.rejected:
        cause = (
            f"The data reject {name}: free shifts depart from it by up to {test.worst / LN10:.2g} decades "
            f"(χ²/dof = {test.chi2 / test.dof:.3g})."
        )
        yield Flagged(Finding("law", DOUBT, cause, Remedy("Try another, or free the shifts", {"law": None})))
    else:
        check = (
            "and free shifts agree with it"
            if test.dof > 0
            else "which these data are too few or weak to test"
        )
        yield Flagged(Finding("law", NOTE, f"The shifts and their error bars assume {name}, {check}."))


def _overlap(evidence: Evidence) -> Iterator[Flagged]:
    if named := members(_barely_touch(evidence)):
        cause = (
            f"The curves at {evidence.states(named)} have little overlap with a neighbour, so their shifts "
            "rest on a few end points."
        )
        remedy = Remedy(f"Measure a {evidence.noun} in between, or over a wider range")
        yield Flagged(Finding("little overlap", DOUBT, cause, remedy), named)


def _rivals(evidence: Evidence) -> Iterator[Flagged]:
    outcome = evidence.outcome
    rivalled = evidence.determined & ~np.isnan(outcome.rival)
    if not rivalled.any():
        return
    distance = np.abs(outcome.rival - outcome.unknowns[evidence.problem.layout.a])[rivalled].max() / LN10
    where = evidence.states(members(rivalled))
    cause = f"The shifts between {where} have a second optimum, up to {distance:.2f} decades away."
    remedy = Remedy("Search globally or from other initial values, and lock what makes physical sense")
    yield Flagged(Finding("second optimum", DOUBT, cause, remedy), (np.flatnonzero(rivalled) + 1).tolist())


def _monotonic(evidence: Evidence) -> Iterator[Flagged]:
    monotonic = evidence.prepared.options.monotonic
    held = evidence.determined & (np.abs(evidence.outcome.unknowns[evidence.problem.layout.a]) < _AT_ZERO)
    if monotonic and held.any():
        cause = f"Keeping a monotonic holds a step at zero among {evidence.states(members(held))}."
        remedy = Remedy("See what the data ask for", {"monotonic": None})
        yield Flagged(Finding("at bound", DOUBT, cause, remedy), (np.flatnonzero(held) + 1).tolist())


def _shared(evidence: Evidence) -> Iterator[Flagged]:
    outcome, given = evidence.outcome, evidence.limits
    first = evidence.problem.layout.shared.start
    for index, transform in enumerate(evidence.prepared.options.transforms, start=first):
        value = outcome.unknowns[index]
        low, high = outcome.limits.lower[index], outcome.limits.upper[index]
        if low == high:
            continue
        near = _AT_BOUND * (high - low)
        if min(value - low, high - value) < near:
            chosen = min(value - given.lower[index], given.upper[index] - value) < near
            advice = (
                "Widen its bounds, or lock it" if chosen else "Exclude the points that would be lost beyond"
            )
            cause = f"{transform.name} stopped at its bound, {value:.4g}, so its error bar is not reliable."
            yield Flagged(Finding("at bound", DOUBT, cause, Remedy(advice)))
        elif outcome.covariance[index, index] > ((high - low) / _SIGMAS_PER_RANGE) ** 2:
            cause = f"{transform.name} is undetermined within its bounds."
            yield Flagged(Finding("open parameter", DOUBT, cause, Remedy("Lock it, or drop it")))


def _lean(evidence: Evidence) -> Iterator[Flagged]:
    """The paper's loss rewards overlap, which biases it. One joint step from its optimum shows how much."""
    audit, outcome, layout = evidence.audit, evidence.outcome, evidence.problem.layout
    options = evidence.prepared.options
    if options.method != "pairwise" or options.prior or options.monotonic or (audit.weak | audit.apart).any():
        return
    hessian = audit.linear.hessian + np.diag(prior_hessian(audit.master, 0))
    move = -outcome.limits.covariance(hessian) @ audit.linear.gradient
    sigmas = np.abs(move) / np.sqrt(np.abs(np.diag(outcome.covariance + audit.covariance)) + 1e-200)
    sigmas *= (outcome.unknowns > outcome.limits.lower) & (outcome.unknowns < outcome.limits.upper)
    if sigmas.max() > _LEAN:
        leans = zip(options.transforms, sigmas[layout.shared], strict=True)
        names = [transform.name for transform, lean in leans if lean > _LEAN]
        if named := members(np.maximum(sigmas[layout.a], sigmas[layout.b]) > _LEAN):
            names.append(f"the shifts at {evidence.states(named)}")
        cause = (
            f"The pairwise loss leans toward more overlap, and here that moves {' and '.join(names)} by "
            f"up to {sigmas.max():.0f} error bars."
        )
        yield Flagged(Finding("lean", DOUBT if sigmas.max() > _GRAVE_LEAN else NOTE, cause, JOINT))


CHECKS = (_lean, _law, _open_steps, _bridges, _rivals, out_of_order, _overlap, _monotonic, _shared)
