"""The sizes of the instrument's errors, where the user has not stated them.

These barely show in the master curve, as the shifts absorb them. Gains show a little in how the curves meet,
and both gains and a thermostat's error make the steps scatter about a smooth law.
"""

import itertools

import numpy as np
from scipy.special import softmax

from mcwidgets.engine.audit.levels import LevelSizes, usual_drift

from . import specimens
from .sensitivity import Sensitivity, Sizes
from .smoothness import Smoothness

# Each error's σ where there is one, with its prior chance.
_GAINS = {0.0025: 0.2, 0.005: 0.25, 0.01: 0.3, 0.02: 0.2, 0.04: 0.05}  # loading and contact give 1–2%
_THERMOSTATS = {0.1: 0.4, 0.2: 0.5, 0.3: 0.1}  # K; ovens and Peltier plates hold 0.1–0.2
# The prior chance that there is such an error at all. Curves that visibly mismatch come from an
# imperfect instrument; for others, only evidence should widen the error bars.
_CHANCE_WITH_MISMATCH, _CHANCE_WITHOUT = 0.8, 0.1
_MOST_EVIDENCE = 6  # ln of a Bayes factor; b was not fitted, so more than this is a mismatch in disguise
_LEAST_THERMOSTAT_CHANCE = 0.6  # it leaves no mismatch, so the lack of one says little


def instrument_sizes(fit: Sensitivity, prior: LevelSizes | None) -> Sizes:
    problem, a, checked = fit.problem, fit.problem.layout.a, fit.audit
    chance = _CHANCE_WITH_MISMATCH if checked.mismatch.size.any() else _CHANCE_WITHOUT
    gains, gain_chances = _sizes(_GAINS if fit.holds_b else {}, chance)
    log_chances, drift = np.log(gain_chances), 0.0
    if fit.holds_b:
        usual = usual_drift(problem)
        factors = np.array([[fit.levels.evidence(LevelSizes(g, d)) for d in (0, usual)] for g in gains])
        factors /= max(factors.max() / _MOST_EVIDENCE, 1)
        joint = log_chances[:, None] + factors + np.log([1 - chance, chance])
        log_chances = np.logaddexp(*joint.T)
    table = {} if problem.kelvin is None else _THERMOSTATS
    thermostats, thermostat_chances = _sizes(table, max(chance, _LEAST_THERMOSTAT_CHANCE))
    log_chances = log_chances[:, None] + np.log(thermostat_chances)
    if problem.kelvin is not None:
        smoothness = Smoothness(
            problem.kelvin, checked.master.unknowns[a], np.diag(checked.covariance)[a], fit.known
        )
        parts = checked.covariance + specimens.covariance(fit, Sizes(0, 0, 0)), fit.per_gain, fit.per_state
        base, by_gain, by_kelvin = (smoothness.project(each[a, a]) for each in parts)
        for (row, gain), (column, error) in itertools.product(enumerate(gains), enumerate(thermostats)):
            total = base + gain**2 * by_gain + error**2 * by_kelvin
            log_chances[row, column] += smoothness.log_likelihood(total)
    chances = softmax(log_chances)
    gain = _likely_square(chances.sum(axis=1), gains, chances[0, 0]) ** 0.5
    state = _likely_square(chances.sum(axis=0), thermostats, chances[0, 0]) ** 0.5
    stated = {name: value for name, value in vars(problem.instrument).items() if value is not None}
    return Sizes(
        **{"state": state, "gain": prior.gain if prior else gain, "drift": prior.drift if prior else drift}
        | stated
    )


def _likely_square(chances: np.ndarray, sizes: np.ndarray, no_error: float) -> float:
    some = chances[1:].sum()
    return float(chances @ sizes**2 * some / max(some + no_error, 1e-300))


def _sizes(table: dict[float, float], chance: float) -> tuple[np.ndarray, np.ndarray]:
    """Zero and the sizes in the table, with their chances."""
    return np.array([0.0, *table]), np.array([1 - chance, *(chance * share for share in table.values())])
