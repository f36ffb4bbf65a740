"""Steps that run against the others, or against the temperature."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.curves.quantities import aT_sign
from mcwidgets.fitting.finding import DOUBT, Finding, Remedy

from .evidence import Evidence, Flagged, members
from .on_vertical import by_temperature_and_density

_CLEAR_SIGMAS = 3  # a step within so many σ of zero has no sure direction
_LEAST_STEP = 0.03  # in ln a; a smaller reversal does no harm, however precise the data


def backward_steps(evidence: Evidence) -> np.ndarray:
    """Each run of steps that goes against the trend, if the curves clearly show it.

    A gain or a drift may well be the cause, so their share of σ is no excuse.
    """
    a, outcome = evidence.problem.layout.a, evidence.outcome
    steps = outcome.unknowns[a] * evidence.determined
    errors = (
        outcome.budget.without("gain", "drift", "mismatch")[a, a] + evidence.audit.mismatch.covariance[a, a]
    )
    backward = np.zeros(len(steps), dtype=bool)
    if isinstance(evidence.prepared.curves.states[0], str):
        return backward
    is_clear = np.abs(steps) > np.maximum(_CLEAR_SIGMAS * np.sqrt(np.abs(np.diag(errors))), _LEAST_STEP)
    trend = np.sign(np.sign(steps[is_clear]).sum()) or np.sign(steps.sum())
    curves = evidence.prepared.curves
    on_heating = -aT_sign(curves.x_kind)
    if (
        evidence.problem.kelvin is not None
        and curves.x_kind != "other"
        and np.any(steps * on_heating > _LEAST_STEP)
    ):
        trend = on_heating  # however many steps go the other way
    against = np.flatnonzero(steps * trend < 0)
    for run in np.split(against, np.flatnonzero(np.diff(against) > 1) + 1):
        std = np.sqrt(abs(errors[np.ix_(run, run)].sum()))
        backward[run] = is_clear[run].any() or abs(steps[run].sum()) > max(_CLEAR_SIGMAS * std, _LEAST_STEP)
    return backward


def out_of_order(evidence: Evidence) -> Iterator[Flagged]:
    backward = backward_steps(evidence)
    if not (named := members(backward)):
        return
    cause = (
        f"The shifts at {evidence.states(named)} are out of order: they run against the trend of the others."
    )
    remedy = Remedy(
        f"Check these curves' {evidence.noun}s; if the material changes there, look for a transition"
    )
    entropic = by_temperature_and_density(evidence, "Let b follow the temperature")
    if entropic and (after := evidence.trial(entropic)) is not None:
        remaining = sum("out of order" in flags for flags in after.step_flags or [])
        opened = int(np.sum(after.open_steps & ~evidence.audit.open))
        if remaining < backward.sum():
            cause += (
                " A plateau that stiffens on heating, as a rubber's does, passes for such a shift: with "
                f"b = T·ρ, {remaining or 'none'} of the {backward.sum()} steps would run backward"
                + (f", but {opened} would be undetermined." if opened else ".")
            )
            remedy = entropic
    yield Flagged(Finding("out of order", DOUBT, cause, remedy), named)
