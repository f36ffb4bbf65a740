"""Findings on b: what was done with it, and what the curves ask for."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.fitting.finding import DOUBT, FAULT, NOTE, Finding, Remedy
from mcwidgets.fitting.scaling import kelvin, scales_with_aT
from mcwidgets.fitting.thermal import TemperatureDensity

from .evidence import Evidence, Flagged
from .on_curves import mismatch_gravity

_WIDE = 0.5 * np.log(10)  # σ across all steps; a master curve that looks seamless suggests far less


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
    yield Flagged(
        Finding("vertical", NOTE, cause, Remedy("To keep b = 1, switch them off", {"vertical": False}))
    )


def _unfitted(evidence: Evidence) -> Iterator[Flagged]:
    """Error bars far wider than the plot suggests need their reason."""
    a, along = evidence.problem.layout.a, evidence.determined * 1.0
    if evidence.law_test or evidence.needs_vertical:
        return
    budget = evidence.outcome.budget
    total, from_levels = (
        along @ each[a, a] @ along for each in (budget.total, budget.sum_of("gain", "drift"))
    )
    if from_levels > max(_WIDE**2, total / 2):
        cause = (
            "Where the curves are flat, a small drift of their level would pass for a shift. The data cannot "
            "rule one out, and it makes up most of the error bars."
        )
        yield Flagged(Finding("drift", NOTE, cause, Remedy("Put the reference among the curves that matter")))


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


CHECKS = (_viscosity, _missing, _chosen, _unfitted, _ratios)
