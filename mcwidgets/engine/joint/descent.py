"""Gauss-Newton steps on all shifts. `penalty` is the prior's strength² for each pair."""

import numpy as np

from mcwidgets.engine.progress import Report, silent
from mcwidgets.engine.unknowns import Limits

from .linearization import Linearization
from .master import Master

_MOST_ITERATIONS = 40  # ends a descent that creeps along an open step
_MOST_REVIEWS = 3  # a borderline point could otherwise go in and out for ever
_SETTLED_GAIN = 0.01  # of the misfit, which is what a move of 0.14σ gains
_SETTLED_NOISE = 0.05  # change in ln variance; it moves an error bar by only 2.5%
_FAINT_PRECISION = 1e-4  # on a step b: σ = 100, which only keeps the Hessian solvable
_FAINT_PRECISION_A = 0.25  # over width²: σ is two widths, beyond any overlap
_LONGEST_STEP = 2  # in ln a or ln b; the linearization is not trusted further
_STEP_LENGTHS = 0.3 ** np.arange(4)  # shrinking fast, as each trial refits the master


def refine(
    master: Master,
    limits: Limits,
    penalty: np.ndarray,
    report: Report = silent,
    learn: bool = True,
    iterations: int = _MOST_ITERATIONS,
) -> Master:
    """Descend from the master's shifts, learning its noise and reviewing wild points on the way."""
    shifts_per_trace = limits.free.sum() / master.chosen.sum()
    reviews = _MOST_REVIEWS if learn else 0
    if learn:
        master = master.learned(shifts_per_trace)
    for iteration in range(iterations):
        before = master
        if learn:
            master = master.learned(shifts_per_trace)
        master, gain = _step(master, limits, penalty)
        report("refining shifts", 1 - 1 / (1 + iteration / 3), master.unknowns, master.loss)
        drift = np.abs(np.log(master.noise / before.noise)).max()
        if gain < _SETTLED_GAIN and drift < _SETTLED_NOISE:
            reviewed = master.reviewed().profiled() if reviews else master
            if reviewed is master:
                break
            master, reviews = reviewed, reviews - 1
    return master


def prior_hessian(master: Master, penalty: np.ndarray | float) -> np.ndarray:
    """The diagonal of the user's prior, plus a faint one that keeps open steps from running off."""
    problem, layout = master.problem, master.problem.layout
    diagonal = np.full(layout.size, _FAINT_PRECISION)
    width = problem.overlap_range(master.unknowns[layout.shared])[2]
    diagonal[layout.a] = 2 * penalty + _FAINT_PRECISION_A / width**2
    if layout.transforms:
        diagonal[layout.shared] = 1 / np.maximum(np.ptp(problem.shared_bounds, axis=1), 1e-150) ** 2
    return diagonal


def derivatives(master: Master, penalty: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    linear, prior = Linearization(master), prior_hessian(master, penalty)
    gradient, a = linear.gradient.copy(), master.problem.layout.a
    gradient[a] += (prior * master.unknowns)[a]
    return gradient, linear.hessian + np.diag(prior)


def _step(master: Master, limits: Limits, penalty: np.ndarray) -> tuple[Master, float]:
    """A step that lowers the misfit, and by how much it does."""
    problem, a = master.problem, master.problem.layout.a
    gradient, hessian = derivatives(master, penalty)
    prior = prior_hessian(master, penalty)[a] / 2
    step = limits.minimize(master.unknowns, gradient, hessian) - master.unknowns
    step /= max(np.abs(step[: problem.layout.shared.start]).max() / _LONGEST_STEP, 1)
    current = master.misfit + prior @ master.unknowns[a] ** 2
    for length in _STEP_LENGTHS:
        unknowns = master.unknowns + length * step
        if problem.layout.transforms and not problem.allows(unknowns[problem.layout.shared]):
            continue
        trial = master.moved(unknowns)
        gain = current - trial.misfit - prior @ trial.unknowns[a] ** 2
        if gain > 0:
            return trial, gain
        if -gradient @ step < _SETTLED_GAIN:
            break
    return master, 0.0
