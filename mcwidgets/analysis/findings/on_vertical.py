"""Findings on b: what was done with it, and what the curves ask for."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.curves.shifting import scales_with_aT
from mcwidgets.engine.audit.levels import LevelSizes, usual_drift
from mcwidgets.fitting.finding import DOUBT, FAULT, NOTE, Finding, Remedy
from mcwidgets.fitting.parameters import LN10
from mcwidgets.fitting.scaling import kelvin
from mcwidgets.fitting.thermal import TemperatureDensity

from .evidence import Evidence, Flagged
from .on_curves import mismatch_gravity

_WIDE = 0.5 * LN10  # across all steps; a master curve that looks seamless suggests far less


def _missing(evidence: Evidence) -> Iterator[Flagged]:
    """It stands for the mismatch and the channels' disagreement too, as it is their cause."""
    if not evidence.needs_vertical:
        return
    gravity = FAULT if mismatch_gravity(evidence) == FAULT else DOUBT
    cause = "The curves meet much better with vertical shifts too."
    gently = evidence.problem.kelvin is not None and evidence.prepared.options.method == "joint"
    remedy = Remedy("Fit those", {"vertical": "auto" if gently else True})
    yield Flagged(Finding("vertical", gravity, cause, remedy))


def _chosen(evidence: Evidence) -> Iterator[Flagged]:
    curves, vertical = evidence.prepared.curves, evidence.prepared.options.vertical
    if isinstance(vertical, TemperatureDensity):
        yield Flagged(Finding("vertical", NOTE, vertical.ln_b(curves)[1]))
    if not evidence.chose_b:
        return
    ln_b = evidence.problem.layout.shifts(evidence.outcome.unknowns)[1]
    what = f"b is free for each curve, and spans a factor of {np.exp(np.ptp(ln_b)):.3g}"
    if (temperatures := kelvin(curves)) is not None:
        line = np.polynomial.Polynomial.fit(temperatures, ln_b, 1).convert()
        gain = np.std(ln_b - line(temperatures))
        what = f"b drifts by {line.deriv()(0):+.2%} per K, give or take {gain:.1%} for each curve"
    cause = f"Vertical shifts were fitted, since the curves meet clearly better with them: {what}."
    yield Flagged(Finding("vertical", NOTE, cause))


def by_temperature_and_density(evidence: Evidence, text: str) -> Remedy | None:
    """The remedy b = T·ρ, where b is held at 1 for something that rubber elasticity applies to."""
    prepared = evidence.prepared
    is_elastic = any(y.physics.stiffness for y in prepared.curves.channel_quantities)
    holds_b = prepared.options.vertical in ("auto", False) and not evidence.chose_b
    if evidence.problem.kelvin is None or not (is_elastic and holds_b):
        return None
    return Remedy(text, {"vertical": TemperatureDensity()})


def _unseen_drift(evidence: Evidence) -> Iterator[Flagged]:
    """σ holds for b = 1. Where flat curves cannot rule a drift out, this says what one would do."""
    problem, curves, outcome = evidence.problem, evidence.prepared.curves, evidence.outcome
    a, b, along = problem.layout.a, problem.layout.b, evidence.determined * 1.0
    options = evidence.prepared.options
    holds_b = options.vertical in ("auto", False) and not outcome.limits.free[b].any()
    is_settled = problem.instrument.drift is not None or evidence.needs_vertical or evidence.law_test
    if options.method != "joint" or not holds_b or is_settled:
        return
    levels = evidence.audit.levels(outcome.limits)
    usual = LevelSizes(gain=0.0, drift=usual_drift(problem))
    effect = abs(along @ levels.response[a] @ levels.distances) * levels.likely_drift(usual)
    if effect < max(_WIDE, np.sqrt(abs(along @ outcome.covariance[a, a] @ along))):
        return
    cause = (
        "Where the curves are flat, a small drift of their level would pass for a shift. σ holds for b = 1"
    )
    span = f"the shift from {curves.label(curves.states[0])} to {curves.label(curves.states[-1])}"
    remedy = by_temperature_and_density(evidence, "If the material is rubbery or molten, take that")
    if (
        remedy
        and (after := evidence.trial(remedy)) is not None
        and not np.any(after.open_steps & (along > 0))
    ):
        change = (abs(along @ after.unknowns[a]) - abs(along @ outcome.unknowns[a])) / LN10
        way = "larger" if change > 0 else "smaller"
        cause += f"; with b = T·ρ, {span} would be {abs(change):.2g} decades {way}."
    else:
        cause += f"; a usual drift would change {span} by about {effect / LN10:.2g} decades."
    yield Flagged(Finding("drift", NOTE, cause, remedy))


def _ratios(evidence: Evidence) -> Iterator[Flagged]:
    prepared = evidence.prepared
    if prepared.options.vertical not in ("auto", False) and not np.any(prepared.scaling.y.b_power):
        names = " and ".join(prepared.curves.channels)
        yield Flagged(Finding("vertical", NOTE, f"b has no effect on {names}, in which a modulus cancels."))


def _viscosity(evidence: Evidence) -> Iterator[Flagged]:
    prepared = evidence.prepared
    curves, options = prepared.curves, prepared.options
    if not (options.horizontal and scales_with_aT(curves)):
        return
    channels = zip(curves.channels, curves.channel_quantities, strict=True)
    names = " and ".join(name for name, y in channels if y.physics.flows)
    if np.any(prepared.scaling.y.a_power):
        part_of_b = ", which is a part of b" * bool(prepared.scaling.tie)
        yield Flagged(Finding("viscosity", NOTE, f"As a viscosity, {names} is divided by aT too{part_of_b}."))
    elif not options.fits_b:
        cause = f"{names} scales with aT as a viscosity does, so horizontal shifts alone are not aT."
        changes = {"vertical": "auto"} | ({} if options.method == "joint" else {"method": "joint"})
        yield Flagged(Finding("viscosity", DOUBT, cause, Remedy("Let it be divided by aT", changes)))


CHECKS = (_viscosity, _missing, _chosen, _unseen_drift, _ratios)
