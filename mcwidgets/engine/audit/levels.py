"""What the curves say about their levels: a drift with the state, and a gain for each curve."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.engine.joint.descent import prior_hessian
from mcwidgets.engine.joint.linearization import Linearization
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits

from .mismatch import Mismatch

DRIFT_PER_KELVIN = 0.003  # σ; T·ρ and a gap that expands give 0.15–0.35% per K
_DRIFT_PER_STEP = 0.03  # σ for other states, which have no scale of their own; as for steps of 10 K


@dataclass(frozen=True)
class Levels:
    """The log likelihood of steps b is `score` · b − b · `information` · b / 2, with all else refitted.

    `response` is how the unknowns follow b. `drift` is the steps b of a drift of one prior σ.
    """

    information: np.ndarray
    score: np.ndarray
    response: np.ndarray
    drift: np.ndarray

    @classmethod
    def of(cls, linear: Linearization, limits: Limits, mismatch: Mismatch) -> "Levels":
        """A level counts only as far as the `mismatch`, which is of any shape, and the specimens' own
        levels cannot pass for it.
        """
        master, b = linear.master, linear.master.problem.layout.b
        faint = np.diag(prior_hessian(master, 0))
        hessian = linear.hessian - master.belief + faint
        gradient = linear.gradient - master.belief @ master.departure
        fitted_b = master.departure[b] * limits.free[b]
        held = limits.holding(b, master.unknowns)
        response = -held.covariance(hessian) @ hessian[:, b]

        if len(shapes := np.flatnonzero(mismatch.variance)):
            scores, own, cross = linear.shape_terms
            precision = own[np.ix_(shapes, shapes)] + np.diag(1 / mismatch.variance[shapes])
            taken = np.linalg.solve(precision, cross[shapes])
            hessian = hessian - cross[shapes].T @ taken
            gradient = gradient - taken.T @ scores[shapes]
        follow = held.covariance(hessian) @ hessian[:, b]
        information = hessian[b, b] - hessian[b] @ follow
        score = follow.T @ gradient - gradient[b] + information @ fitted_b
        sizes, axes = np.linalg.eigh(information)
        information = (axes * np.maximum(sizes, 0)) @ axes.T  # rounding leaves some just below zero
        own_levels = np.eye(len(score)) + information @ specimen_levels(master.problem)
        information, score = np.linalg.solve(own_levels, information), np.linalg.solve(own_levels, score)
        return cls(information, score, response, drift_steps(master.problem))

    def evidence(self, gain: float, drifts: bool) -> tuple[float, float]:
        """ln of the Bayes factor against b = 1, and the drift's mean square in prior σ², given these."""
        moves = np.column_stack([self.drift * drifts, gain * gain_steps(len(self.drift))])
        precision = np.eye(moves.shape[1]) + moves.T @ self.information @ moves
        pull = moves.T @ self.score
        mean, first_column = np.linalg.solve(precision, np.column_stack([pull, np.eye(len(pull))[0]])).T
        log_factor = (pull @ mean - np.linalg.slogdet(precision)[1]) / 2
        return float(log_factor), float(mean[0] ** 2 + first_column[0]) * drifts


def drift_steps(problem: Problem) -> np.ndarray:
    if problem.kelvin is None:
        return np.full(problem.layout.curves - 1, _DRIFT_PER_STEP)
    return DRIFT_PER_KELVIN * np.diff(problem.kelvin)


def gain_steps(pairs: int) -> np.ndarray:
    """From a value for each curve to the steps between them."""
    return np.diff(np.eye(pairs + 1), axis=0)


def specimen_levels(problem: Problem) -> np.ndarray:
    """The covariance of the steps b that comes from each curve being the mean of a few specimens."""
    if (spread := problem.spread) is None:
        return np.zeros((problem.layout.curves - 1,) * 2)
    return spread.level**2 * spread.mean_steps @ spread.mean_steps.T


def level_belief(problem: Problem, gain: float, drifts: bool = True) -> np.ndarray:
    """The precision of the unknowns, where b is a drift, a gain of this σ, and the specimens' levels."""
    layout, drift = problem.layout, drift_steps(problem) * drifts
    gains = gain * gain_steps(len(drift))
    covariance = np.outer(drift, drift) + gains @ gains.T + specimen_levels(problem)
    belief = np.zeros((layout.size, layout.size))
    belief[layout.b, layout.b] = np.linalg.inv(covariance)
    return belief
