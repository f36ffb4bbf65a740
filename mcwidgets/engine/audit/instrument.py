"""What instruments and specimens add to the shifts' errors: gains, a drift, a thermostat, and rates.

These barely show in the master curve, as the shifts absorb them. Each gets the size that the data suggest.
"""

import itertools

import numpy as np
from scipy.special import softmax

from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits, ramp_matrix

from .audit import Audit
from .levels import Levels, gain_steps, specimen_levels
from .smoothness import Smoothness

# Each error's σ where there is one, with its prior chance.
_GAINS = {0.0025: 0.2, 0.005: 0.25, 0.01: 0.3, 0.02: 0.2, 0.04: 0.05}  # loading and contact give 1–2%
_THERMOSTATS = {0.1: 0.4, 0.2: 0.5, 0.3: 0.1}  # K; ovens and Peltier plates hold 0.1–0.2
# The prior chance that there is such an error at all. Curves that visibly mismatch come from an
# imperfect instrument; for others, only evidence should widen the error bars.
_CHANCE_WITH_MISMATCH, _CHANCE_WITHOUT = 0.8, 0.1
_MOST_EVIDENCE = 6  # ln of a Bayes factor; b was not fitted, so more than this is a mismatch in disguise
_LEAST_THERMOSTAT_CHANCE = 0.6  # it leaves no mismatch, so the lack of one says little


def instrument_covariance(checked: Audit, limits: Limits, levelled: bool) -> tuple[np.ndarray, np.ndarray]:
    """The covariance that these errors add to the unknowns, and the part of it that is `unseen`.

    An unseen error is exactly like a shift, and so leaves every curve on the master curve. If `levelled`,
    the free b stands for the specimens' levels alone.
    """
    problem, layout = checked.master.problem, checked.master.problem.layout
    chance = _CHANCE_WITH_MISMATCH if checked.mismatch.size.any() else _CHANCE_WITHOUT
    # A fitted b takes up gain and drift, and the covariance has them already.
    levels = None if limits.free[layout.b].any() else Levels.of(checked.linear, limits, checked.mismatch)
    seen, per_gain = np.zeros((2, layout.size, layout.size))
    unseen = _specimen_covariance(problem, limits, with_levels=not levelled)
    seen += _specimen_correlation(checked, limits, levels, levelled)

    gains, gain_chances = _sizes(_GAINS if levels else {}, chance)
    log_chances = np.log(gain_chances)
    if levels:
        moves = levels.response @ gain_steps(layout.curves - 1)
        per_gain = moves @ moves.T
        # By gain, then without and with a drift.
        factors, squares = np.array([[levels.evidence(g, on) for g in gains] for on in (False, True)]).T
        factors /= max(factors.max() / _MOST_EVIDENCE, 1)
        joint = log_chances[:, None] + factors + np.log([1 - chance, chance])
        log_chances = np.logaddexp(*joint.T)
        seen += _drift_covariance(checked, levels, softmax(joint), squares)
        seen += levels.response @ specimen_levels(problem) @ levels.response.T

    table = {} if problem.kelvin is None else _THERMOSTATS
    thermostats, thermostat_chances = _sizes(table, max(chance, _LEAST_THERMOSTAT_CHANCE))
    log_chances = log_chances[:, None] + np.log(thermostat_chances)
    per_kelvin = np.zeros_like(per_gain)
    if problem.kelvin is not None:
        a, steps = layout.a, checked.master.unknowns[layout.a]
        known = limits.free[a] & ~checked.weak & ~checked.apart
        moves = np.zeros((layout.size, layout.curves))
        moves[a] = gain_steps(layout.curves - 1) * _slopes(problem.kelvin, steps, known)
        per_kelvin = limits.spread(moves)
        smoothness = Smoothness(problem.kelvin, steps, np.diag(checked.covariance)[a], known)
        parts = checked.covariance + unseen, per_gain, per_kelvin
        base, by_gain, by_kelvin = (smoothness.project(each[a, a]) for each in parts)
        for (row, gain), (column, error) in itertools.product(enumerate(gains), enumerate(thermostats)):
            total = base + gain**2 * by_gain + error**2 * by_kelvin
            log_chances[row, column] += smoothness.log_likelihood(total)

    chances = softmax(log_chances)
    seen += _likely_square(chances.sum(axis=1), gains, chances[0, 0]) * per_gain
    unseen += _likely_square(chances.sum(axis=0), thermostats, chances[0, 0]) * per_kelvin
    return seen + unseen, unseen


def _likely_square(chances: np.ndarray, sizes: np.ndarray, no_error: float) -> float:
    """An error's mean square, weighted by its odds against there being no error at all.

    An unlikely error hardly moves a 95% interval, however large it would be.
    """
    some = chances[1:].sum()
    return float(chances @ sizes**2 * some / max(some + no_error, 1e-300))


def _specimen_covariance(problem: Problem, limits: Limits, with_levels: bool) -> np.ndarray:
    """Each curve is the mean of a few specimens, whose mean rate passes for a, and mean level for b."""
    layout, spread = problem.layout, problem.spread
    if spread is None:
        return np.zeros((layout.size, layout.size))
    sizes, axes = np.linalg.eigh(spread.covariance * (1 if with_levels else np.diag([1, 0])))
    moves = np.kron(axes * np.sqrt(np.abs(sizes)), spread.mean_steps)
    return limits.spread(np.pad(moves, ((0, layout.transforms), (0, 0))))


def _specimen_correlation(
    checked: Audit, limits: Limits, levels: Levels | None, levelled: bool
) -> np.ndarray:
    """A level that is missed passes for a rate. Where the two are correlated, their errors add or cancel."""
    problem, cross = checked.master.problem, np.zeros_like(checked.covariance)
    layout, spread = problem.layout, problem.spread
    if spread is not None and spread.level and not len(limits.sums):
        rate_per_level = spread.covariance[0, 1] / spread.covariance[1, 1]
        missed = (
            levels.response @ specimen_levels(problem)
            if levels
            else checked.covariance[:, layout.b] * levelled
        )
        cross[layout.a, layout.a] = -rate_per_level * missed[layout.a]
    return (cross + cross.T) * np.outer(limits.free, limits.free)


def _sizes(table: dict[float, float], chance: float) -> tuple[np.ndarray, np.ndarray]:
    """Zero and the sizes in the table, with their chances."""
    return np.array([0.0, *table]), np.array([1 - chance, *(chance * share for share in table.values())])


def _drift_covariance(checked: Audit, levels: Levels, chances: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """Errors of level that all go one way, and so add up along the chain.

    One is the drift that the curves cannot rule out. The other is as large as each pair's mismatch, since
    a fault that every sweep shares, such as a tilt with frequency, acts like a drift too.
    """
    master = checked.master
    drift = levels.response @ levels.drift
    mean_square = chances[:, 1].sum() * min((chances * squares).sum(), 1.0)
    offset = np.where(master.chosen, checked.mismatch.offset, np.inf)
    least = np.full(master.problem.layout.curves, np.inf)
    np.minimum.at(least, master.problem.traces.curve, offset)
    shared_fault = levels.response @ ((least[1:] + least[:-1]) / 2)
    return mean_square * np.outer(drift, drift) + np.outer(shared_fault, shared_fault)


def _slopes(kelvin: np.ndarray, steps: np.ndarray, known: np.ndarray) -> np.ndarray:
    """d ln a / dT at each curve. A step that is not known is taken to be like the nearest that are."""
    if not known.any():
        return np.zeros(len(kelvin))
    pairs = np.arange(len(steps))
    per_kelvin = np.interp(pairs, pairs[known], (steps / np.diff(kelvin))[known])
    return ramp_matrix(kelvin.tolist()) @ (per_kelvin * np.diff(kelvin))
