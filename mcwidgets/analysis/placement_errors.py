"""How far each curve may lie from its true place on the master curve."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.engine.axes import Axis
from mcwidgets.engine.problem import Problem
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.parameters import LN10, Parameters


@dataclass(frozen=True, eq=False)
class PlacementErrors:
    """Independent errors of unit σ. `ln_a` and `ln_b` have a row for each curve, and a column for each error.

    The curves err against the reference as their shifts do. All of them share the errors of the reference's
    own measurement: its state, its gain, and the mean of its specimens.
    """

    ln_a: np.ndarray
    ln_b: np.ndarray
    y_axis: Axis

    @classmethod
    def of(cls, problem: Problem, estimate: Estimate, parameters: Parameters) -> "PlacementErrors":
        count, layout = problem.layout.curves, problem.layout
        from_reference = layout.sums - parameters.weights @ layout.sums
        rows = np.zeros((2 * count, layout.size))
        rows[:count, layout.a] = rows[count:, layout.b] = from_reference
        own = estimate.visible_covariance if estimate.placement is None else estimate.placement
        shared = np.kron(_of_the_reference(problem, estimate, parameters), np.ones((count, count)))
        variances, axes = np.linalg.eigh(rows @ own @ rows.T + shared)
        moves = axes * np.sqrt(np.maximum(variances, 0))
        return cls(ln_a=moves[:count], ln_b=moves[count:], y_axis=problem.axes.y)

    def moves(self, curve: np.ndarray, channel: int) -> tuple[np.ndarray, np.ndarray]:
        """ln of the factors on x and on y, with a row for each of these points' curves."""
        ln_a, ln_b = self.ln_a[curve], self.ln_b[curve]
        return ln_a, self.y_axis.of(channel).ln_factor(ln_a, ln_b)


def _of_the_reference(problem: Problem, estimate: Estimate, parameters: Parameters) -> np.ndarray:
    """A covariance of ln a and ln b."""
    sizes = {name: np.nan_to_num(value) for name, (value, _) in (estimate.instrument or {}).items()}
    ln_a, _ = problem.layout.shifts(estimate.unknowns)
    slopes = np.diff(ln_a) / np.diff(problem.positions)
    beside = (parameters.weights[1:] + parameters.weights[:-1] > 0) & ~estimate.open_steps
    slope = slopes[beside].mean() if beside.any() else 0.0
    covariance = np.diag([(slope * sizes.get("state", 0.0)) ** 2, sizes.get("gain", 0.0) ** 2])
    firsts = [0, problem.layout.curves]
    covariance += LN10**2 * parameters.interpolation_covariance(estimate.unknowns)[np.ix_(firsts, firsts)]
    if (spread := problem.spread) is not None:
        covariance += spread.covariance / spread.counts[np.argmax(parameters.weights)]
    return covariance
