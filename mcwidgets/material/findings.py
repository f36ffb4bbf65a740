"""What to doubt about a spectrum. None of it needs the bands, which are only drawn when asked for."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.fitting.finding import DOUBT, FAULT, NOTE, Finding, Remedy

from .fitting.analysis import Analysis
from .fitting.pruning import Limits
from .series import Maxwell

_LOOSE, _USELESS = 0.1, 0.3  # rms in ln y
_COARSE = 0.05  # error of G(t) against the full series
_UNSEEN = 1.05  # an instantaneous modulus this far above the data is worth a word


def spectrum_findings(
    analysis: Analysis, series: Maxwell, time_range: Limits, misfit: dict[str, float], added_error: float
) -> Iterator[Finding]:
    yield from _misfit(misfit, series is analysis.best)
    yield from _disagreement(analysis, list(misfit))
    yield from _shortening(series, added_error)
    yield from _terminal(analysis)
    yield from _extrapolation(series, time_range)


def _misfit(misfit: dict[str, float], at_best: bool) -> Iterator[Finding]:
    name = max(misfit, key=misfit.__getitem__)
    if misfit[name] > _LOOSE:
        cause = f"The model misses {name} by {misfit[name]:.0%} (rms)."
        remedy = Remedy(
            "Exclude points that do not superpose" if at_best else "Try the automatic terms and range"
        )
        yield Finding("spectrum misfit", FAULT if misfit[name] > _USELESS else DOUBT, cause, remedy)


def _disagreement(analysis: Analysis, channels: list[str]) -> Iterator[Finding]:
    if analysis.disagreement is None:
        return
    excess = analysis.disagreement.excess
    offset, typical = np.median(excess), np.median(np.abs(excess))
    if np.iscomplexobj(analysis.points.y):
        size = f"{np.degrees(typical):.2g}° off"
    elif abs(offset) > typical / 2:
        size = f"{abs(np.expm1(-offset)):.0%} too {'low' if offset > 0 else 'high'}"
    else:
        size = f"{np.sqrt(np.mean(excess**2)):.0%} off, now high and now low"
    cause = (
        f"Storage and loss disagree with each other (Kramers-Kronig): {channels[0]} predicts {channels[1]} "
        f"{size}. The model is a compromise, and its bands were widened to take in either."
    )
    yield Finding("kramers-kronig", DOUBT, cause, Remedy("Check the phase calibration, and the shifts"))


def _shortening(series: Maxwell, error: float) -> Iterator[Finding]:
    if error > _COARSE:
        cause = f"With {len(series.tau)} term(s), G(t) is up to {error:.0%} off that of the full series."
        yield Finding("few terms", DOUBT, cause, Remedy("Allow more terms, or narrow time_range"))


def _terminal(analysis: Analysis) -> Iterator[Finding]:
    terminal = analysis.terminal
    kind, other = ("solid", "liquid") if terminal.solid else ("liquid", "solid")
    if terminal.solid != terminal.looks_solid:
        yield Finding("terminal zone", DOUBT, f"A {kind} was asked for, but the data end like a {other}'s.")
    if terminal.reached:
        if terminal.solid:
            cause = (
                "The data end on a plateau, which was taken for the equilibrium modulus. If the material "
                "flows later, its viscosity has only a lower bound."
            )
            yield Finding("terminal zone", NOTE, cause)
        return
    unknown = "the equilibrium modulus is only an upper bound, and " * terminal.solid
    cause = (
        f"The data end before the terminal zone, so they cannot tell a solid from a liquid. The model "
        f"is a {kind}, but {unknown}the viscosity is only a lower bound."
    )
    remedy = Remedy(f"Measure warmer or for longer; if it is a {other}, pass solid={not terminal.solid}")
    yield Finding("terminal zone", DOUBT, cause, remedy)


def _extrapolation(series: Maxwell, time_range: Limits) -> Iterator[Finding]:
    low, high = time_range
    cause = f"The model holds from {low:.3g} to {high:.3g} s, and extrapolates outside that range."
    ratio = series.instantaneous / np.abs(series.dynamic(np.array([1 / low])))[0]
    if ratio > _UNSEEN:
        cause += (
            f" Its instantaneous modulus is an extrapolation, {ratio:.3g} times the stiffest in that range."
        )
    yield Finding("extrapolation", NOTE, cause)
