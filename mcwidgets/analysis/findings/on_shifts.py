"""Findings on whether the data settle the shifts and the shared parameters."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.engine.joint.descent import prior_hessian
from mcwidgets.fitting.parameters import LN10
from mcwidgets.fitting.thermal import TemperatureDensity

from .evidence import DOUBT, FAULT, NOTE, Evidence, Finding, members

_LITTLE_OVERLAP = 0.1  # of the curves' width, which is only a few end points
_LEAN = 3.0  # error bars; chance seldom parts the two methods this far
_GRAVE_LEAN = 5.0  # error bars; the quoted interval then misses by a wide margin
_MOST_STEPS = 0.5  # with more of them open, little is left of a master curve
_UNLIKE = 0.03  # rms mismatch beyond the repeatability of rheometry, so a likely cause
_CLEAR_SIGMAS = 3  # a step within so many σ of zero has no sure direction
_LEAST_STEP = 0.03  # in ln a; a smaller reversal does no harm, however precise the data
_AT_ZERO = 1e-9  # a step that its bound holds is zero but for rounding
_AT_BOUND = 1e-3  # of a shared parameter's range, as the search may stop just short
_SIGMAS_PER_RANGE = 3  # with fewer in its range, a parameter is known no better than its bounds say
_BEYOND = "so the shifts between them, and of all curves beyond, are undetermined"


def _vertical(evidence: Evidence) -> Iterator[Finding]:
    curves, vertical = evidence.prepared.curves, evidence.prepared.options.vertical
    if evidence.needs_vertical:
        every = evidence.states(range(len(curves.states)))
        yield Finding(
            DOUBT, f"The curves at {every} meet much better with vertical shifts too. Try vertical=True."
        )
    if isinstance(vertical, TemperatureDensity):
        yield Finding(NOTE, vertical.ln_b(curves)[1])


def _open_steps(evidence: Evidence) -> Iterator[Finding]:
    weak, apart = evidence.audit.weak, evidence.audit.apart
    weight = FAULT if np.mean(weak | apart) > _MOST_STEPS else DOUBT
    if apart.any():
        yield Finding(
            weight,
            f"The curves at {evidence.states(members(apart))} have no overlap with a neighbour, {_BEYOND}. "
            "Measure a state in between, or lock values that you know.",
            "no overlap",
            members(apart),
        )
    if named := members(weak & ~apart):
        if evidence.prepared.options.fits_b:
            cause = "too nearly straight to tell a horizontal shift from a vertical one"
            remedy = "fit only one of the two"
        else:
            cause, remedy = "too flat for their noise", "shift vertically only"
        if evidence.audit.mismatch.size[np.isin(evidence.problem.traces.curve, named)].max() > _UNLIKE:
            cause += ", or too unlike each other"
        yield Finding(
            weight,
            f"Where they overlap, the curves at {evidence.states(named)} are {cause}, {_BEYOND}. "
            f"Lock values that you know, measure over a wider range, or {remedy}.",
        )


def _overlap(evidence: Evidence) -> Iterator[Finding]:
    if named := members(evidence.determined & (evidence.audit.overlap < _LITTLE_OVERLAP)):
        text = (
            f"The curves at {evidence.states(named)} have little overlap with a neighbour, so their shifts "
            "rest on a few end points. Measure a state in between, or over a wider range."
        )
        yield Finding(DOUBT, text, "little overlap", named)


def _rivals(evidence: Evidence) -> Iterator[Finding]:
    solution = evidence.solution
    for pair in np.flatnonzero(evidence.determined & ~np.isnan(solution.rival)).tolist():
        distance = abs(solution.rival[pair] - solution.unknowns[pair]) / LN10
        text = (
            f"The step between {evidence.states([pair, pair + 1])} has a second optimum, {distance:.2f} "
            "decades away. Try a global search (Auto) or other initial values, and lock the step that makes "
            "physical sense."
        )
        yield Finding(DOUBT, text, "second optimum", [pair + 1])


def _order(evidence: Evidence) -> Iterator[Finding]:
    a, solution = evidence.problem.layout.a, evidence.solution
    steps, std = solution.unknowns[a], np.sqrt(np.abs(np.diag(solution.covariance)[a]))
    clear = np.abs(steps) > np.maximum(_CLEAR_SIGMAS * std, _LEAST_STEP)
    direction = np.sign(steps) * (evidence.determined & clear)
    if isinstance(evidence.prepared.curves.states[0], str) or not direction.min() < 0 < direction.max():
        return
    named = members(direction == -(np.sign(direction.sum()) or np.sign(steps.sum()) or 1))
    text = (
        f"The shifts at {evidence.states(named)} are out of order: they run against the trend of the others. "
        "Check these curves' states. If the material changes there, try find_transition."
    )
    yield Finding(DOUBT, text, "out of order", named)


def _monotonic(evidence: Evidence) -> Iterator[Finding]:
    monotonic = evidence.prepared.options.monotonic
    held = evidence.determined & (np.abs(evidence.solution.unknowns[evidence.problem.layout.a]) < _AT_ZERO)
    if monotonic and held.any():
        text = (
            f"monotonic={monotonic!r} holds a step at zero among {evidence.states(members(held))}. "
            "Fit without it to see what the data ask for."
        )
        yield Finding(DOUBT, text, "at bound", np.flatnonzero(held) + 1)


def _shared(evidence: Evidence) -> Iterator[Finding]:
    solution, given = evidence.solution, evidence.limits
    first = evidence.problem.layout.shared.start
    for index, transform in enumerate(evidence.prepared.options.transforms, start=first):
        value = solution.unknowns[index]
        low, high = solution.limits.lower[index], solution.limits.upper[index]
        if low == high:
            continue
        near = _AT_BOUND * (high - low)
        if min(value - low, high - value) < near:
            chosen = min(value - given.lower[index], given.upper[index] - value) < near
            remedy = (
                "Widen its bounds, or lock it."
                if chosen
                else "Beyond it points would be lost: exclude those."
            )
            text = f"{transform.name} stopped at its bound, {value:.4g}, so its error bar is not reliable."
            yield Finding(DOUBT, f"{text} {remedy}")
        elif solution.covariance[index, index] > ((high - low) / _SIGMAS_PER_RANGE) ** 2:
            yield Finding(DOUBT, f"{transform.name} is undetermined within its bounds. Lock it, or drop it.")


def _lean(evidence: Evidence) -> Iterator[Finding]:
    """The paper's loss rewards overlap, which biases it. One joint step from its optimum shows how much."""
    audit, solution, layout = evidence.audit, evidence.solution, evidence.problem.layout
    options = evidence.prepared.options
    if options.method != "pairwise" or options.prior or options.monotonic or (audit.weak | audit.apart).any():
        return
    hessian = audit.linear.hessian + np.diag(prior_hessian(audit.master, 0))
    move = -solution.limits.covariance(hessian) @ audit.linear.gradient
    sigmas = np.abs(move) / np.sqrt(np.abs(np.diag(solution.covariance + audit.covariance)) + 1e-200)
    sigmas *= (solution.unknowns > solution.limits.lower) & (solution.unknowns < solution.limits.upper)
    if sigmas.max() > _LEAN:
        leans = zip(options.transforms, sigmas[layout.shared], strict=True)
        names = [transform.name for transform, lean in leans if lean > _LEAN]
        if named := members(np.maximum(sigmas[layout.a], sigmas[layout.b]) > _LEAN):
            names.append(f"the shifts at {evidence.states(named)}")
        yield Finding(
            DOUBT if sigmas.max() > _GRAVE_LEAN else NOTE,
            f"The pairwise loss leans toward more overlap, and here that moves {' and '.join(names)} by "
            f'up to {sigmas.max():.0f} error bars. Try method="joint".',
        )


CHECKS = (_lean, _vertical, _open_steps, _rivals, _order, _overlap, _monotonic, _shared)
