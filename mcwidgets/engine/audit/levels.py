"""What the curves say about their levels: a drift with the state, and a gain for each curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcwidgets.engine.joint.descent import prior_hessian
from mcwidgets.engine.joint.linearization import Linearization
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits

from .mismatch import Mismatch

_DRIFT_PER_KELVIN = 0.003  # σ; T·ρ and a gap that expands give 0.15–0.35% per K
_DRIFT_PER_STEP = 0.03  # σ for other states, which have no scale of their own; as for steps of 10 K


@dataclass(frozen=True)
class LevelSizes:
    """A prior on b: the σ of each curve's `gain`, and of the `drift` for each unit of the state."""

    gain: float
    drift: float


@dataclass(frozen=True)
class Levels:
    """The log likelihood of steps b is `score` · b − b · `information` · b / 2, with all else refitted.

    `response` is how the unknowns follow b. `distances` are those between the states.
    """

    information: np.ndarray
    score: np.ndarray
    response: np.ndarray
    distances: np.ndarray

    @classmethod
    def of(cls, linear: Linearization, limits: Limits, mismatch: Mismatch) -> "Levels":
        """A level counts only as far as the `mismatch`, which is of any shape, and the specimens' own
        levels cannot pass for it.
        """
        master, b = linear.master, linear.master.problem.layout.b
        faint = np.diag(prior_hessian(master, 0))
        hessian = linear.data_hessian + faint
        gradient = linear.data_gradient
        fitted_b = master.departure[b] * limits.free[b]
        held = limits.holding(b, master.unknowns)
        response = -held.covariance(hessian) @ hessian[:, b]

        follow = -response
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
        return cls(information, score, response, np.diff(master.problem.positions))

    def evidence(self, sizes: LevelSizes) -> float:
        """ln of the Bayes factor for levels of these sizes, against b = 1."""
        of_gains, precision, pull = self._for_a_drift(sizes)
        return float(of_gains + pull**2 / precision - np.log(precision)) / 2

    def likely_drift(self, sizes: LevelSizes) -> float:
        """The rms drift that the curves leave possible, if levels of these sizes are expected."""
        _, precision, pull = self._for_a_drift(sizes)
        return sizes.drift * float(np.sqrt(min((pull / precision) ** 2 + 1 / precision, 1)))

    def _for_a_drift(self, sizes: LevelSizes) -> tuple[float, float, float]:
        """Twice the gains' ln Bayes factor; and with the gains free, the drift's precision and pull."""
        strengths, scores, with_drift = self._gain_modes
        precisions = 1 + sizes.gain**2 * strengths
        variances = sizes.gain**2 / precisions
        information = self.distances @ self.information @ self.distances - variances @ with_drift**2
        pull = self.distances @ self.score - variances @ (with_drift * scores)
        of_gains = variances @ scores**2 - np.log(precisions).sum()
        return of_gains, 1 + sizes.drift**2 * max(information, 0), sizes.drift * pull

    @cached_property
    def _gain_modes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Patterns of gains that the curves judge independently, so that any size is quickly tried."""
        steps = gain_steps(len(self.distances))
        strengths, patterns = np.linalg.eigh(steps.T @ self.information @ steps)
        modes = (steps @ patterns).T
        return np.maximum(strengths, 0), modes @ self.score, modes @ (self.information @ self.distances)


def usual_drift(problem: Problem) -> float:
    """The σ of a drift for each unit of the state: as stated, or else as is usual."""
    if problem.instrument.drift is not None:
        return problem.instrument.drift
    if problem.kelvin_per_unit is None:
        return _DRIFT_PER_STEP / float(np.diff(problem.positions).mean())
    return _DRIFT_PER_KELVIN * problem.kelvin_per_unit


def gain_steps(pairs: int) -> np.ndarray:
    """From a value for each curve to the steps between them."""
    return np.diff(np.eye(pairs + 1), axis=0)


def specimen_levels(problem: Problem) -> np.ndarray:
    """The covariance of the steps b that comes from each curve being the mean of a few specimens."""
    if (spread := problem.spread) is None:
        return np.zeros((problem.layout.curves - 1,) * 2)
    return spread.level**2 * spread.mean_steps @ spread.mean_steps.T


def level_prior(problem: Problem, sizes: LevelSizes) -> np.ndarray:
    """The precision of the unknowns, where b is a drift, a gain for each curve, and the specimens' levels."""
    layout, moves = problem.layout, _moves(np.diff(problem.positions), sizes)
    precision = np.zeros((layout.size, layout.size))
    precision[layout.b, layout.b] = np.linalg.inv(moves @ moves.T + specimen_levels(problem))
    return precision


def _moves(distances: np.ndarray, sizes: LevelSizes) -> np.ndarray:
    """The steps b that each independent error gives, as columns."""
    return np.column_stack([sizes.drift * distances, sizes.gain * gain_steps(len(distances))])
