"""The sizes of the instrument's errors, where the user has not stated them.

These barely show in the master curve, as the shifts absorb them. Gains and a drift show a little in how the
curves meet. Gains and a thermostat's error make the steps scatter about a smooth law.
"""

import numpy as np
from scipy.special import expit, ndtr, softmax

from mcwidgets.engine.audit.levels import LevelSizes, usual_drift

from . import mismatch, noise, specimens
from .sensitivity import Sensitivity, Sizes
from .smoothness import Smoothness

# Each σ where there is such an error, with its prior chance. The long tails need evidence to count.
_THERMOSTATS = {0.1: 0.4, 0.2: 0.45, 0.4: 0.09, 0.8: 0.043, 1.6: 0.017}  # K; most hold 0.1–0.2
_GAINS = {0.005: 0.34, 0.01: 0.34, 0.02: 0.22, 0.04: 0.08, 0.08: 0.02}  # loading gives 1–2%
# The chance that there is one at all. Curves that visibly mismatch come from an imperfect instrument.
_CHANCE_WITH_MISMATCH = 0.8
_CHANCE_OF_GAIN, _CHANCE_OF_THERMOSTAT = 0.1, 0.6  # otherwise; a gain would leave a mismatch
_SIGMAS_95 = 1.96
_TRIALS = 100  # sizes to interpolate between, which finds σ to a per cent
_ODDS_AGAINST_DRIFT = 9  # beforehand, since one that the curves show clearly is fitted as b


def instrument_sizes(fit: Sensitivity, prior: LevelSizes | None) -> Sizes:
    """As stated; or else as in the `prior` on b, if there is one; or else as is likely."""
    gain, state = _gain_and_state(fit, prior)
    if (drift := fit.problem.instrument.drift) is None:
        drift = prior.drift if prior else _shown_drift(fit, gain)
    return Sizes(state=state, gain=gain, drift=drift)


def _gain_and_state(fit: Sensitivity, prior: LevelSizes | None) -> tuple[float, float]:
    """From the posterior over a grid of both."""
    problem, stated = fit.problem, fit.problem.instrument
    known_gain = stated.gain if fit.holds_b else prior.gain if prior else 0.0
    is_imperfect = fit.audit.mismatch.size.any()
    gains, of_gains = _grid(known_gain, _GAINS, _CHANCE_WITH_MISMATCH if is_imperfect else _CHANCE_OF_GAIN)
    if len(gains) > 1:
        of_gains += [fit.levels.evidence(LevelSizes(gain=gain, drift=0)) for gain in gains]

    per_unit = problem.kelvin_per_unit
    known_state = (stated.state or 0.0) if per_unit is None else stated.state
    thermostats = {kelvin / (per_unit or 1): chance for kelvin, chance in _THERMOSTATS.items()}
    some = _CHANCE_WITH_MISMATCH if is_imperfect else _CHANCE_OF_THERMOSTAT
    states, of_states = _grid(known_state, thermostats, some)

    log_chances = of_gains[:, None] + of_states
    if per_unit is not None and log_chances.size > 1:  # only temperatures are known to give smooth shifts
        log_chances += _from_scatter(fit, gains, states)
    chances = softmax(log_chances)
    return _likely(gains, chances.sum(axis=1), chances[0, 0]), _likely(
        states, chances.sum(axis=0), chances[0, 0]
    )


def _likely(sizes: np.ndarray, chances: np.ndarray, of_neither: float) -> float:
    """The σ of a Gaussian with the same 95% interval, weighted by the odds against neither error."""
    if len(sizes) == 1:
        return float(sizes[0])
    trials = np.append(0, np.geomspace(sizes[1] / 100, sizes[-1], _TRIALS))
    outside = 2 * ndtr(-_SIGMAS_95 * trials[:, None] / sizes[1:]) @ chances[1:]
    size = np.interp(0.05, outside[::-1], trials[::-1])
    some = chances[1:].sum()
    return float(size * np.sqrt(some / max(some + of_neither, 1e-300)))


def _grid(known: float | None, table: dict[float, float], some: float) -> tuple[np.ndarray, np.ndarray]:
    """The sizes and the logarithms of their chances: the `known` one, or else 0 and those of the table."""
    if known is not None:
        return np.array([known]), np.zeros(1)
    return np.array([0.0, *table]), np.log([1 - some, *(some * share for share in table.values())])


def _from_scatter(fit: Sensitivity, gains: np.ndarray, states: np.ndarray) -> np.ndarray:
    """The log likelihood of the steps, by gain and by the state's error."""
    a, none = fit.problem.layout.a, Sizes(state=0, gain=0, drift=0)
    others = np.sum([source.covariance(fit, none) for source in (noise, mismatch, specimens)], axis=0)
    steps, variance = fit.audit.master.unknowns[a], np.diag(fit.audit.covariance)[a]
    smoothness = Smoothness.of(fit.problem.positions, steps, variance, fit.known)
    if smoothness is None:
        return np.zeros((len(gains), len(states)))
    base, per_gain, per_state = (
        smoothness.project(each[a, a]) for each in (others, fit.per_gain, fit.per_state)
    )
    of_states = states[:, None, None] ** 2 * per_state
    return np.array([smoothness.log_likelihood(base + gain**2 * per_gain + of_states) for gain in gains])


def _shown_drift(fit: Sensitivity, gain: float) -> float:
    """A drift counts as far as it is more likely than not. Where shapes differ, they would pass for one."""
    if not fit.holds_b or fit.audit.mismatch.size.any():
        return 0.0
    drifting = LevelSizes(gain=gain, drift=usual_drift(fit.problem))
    log_factor = fit.levels.evidence(drifting) - fit.levels.evidence(LevelSizes(gain=gain, drift=0))
    chance = expit(log_factor - np.log(_ODDS_AGAINST_DRIFT))
    return fit.levels.likely_drift(drifting) * float(np.sqrt(max(2 * chance - 1, 0)))
