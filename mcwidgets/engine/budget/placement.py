"""How far a curve may lie from its true place on the master curve, which differs from its shift's error."""

import numpy as np

from mcwidgets.engine.audit.levels import gain_steps

from .sensitivity import Sensitivity, Sizes
from .sources import SHIFT_LIKE, Budget


def covariance(fit: Sensitivity, sizes: Sizes, budget: Budget) -> np.ndarray | None:
    """A level that b was not free to follow stays in the curve, beside the error of a that it causes.

    None where there is no such level, and the budget says it all.
    """
    if not fit.holds_b or not (sizes.drift or sizes.gain):
        return None
    distances = np.diff(fit.problem.positions)
    levels = np.column_stack([sizes.drift * distances, sizes.gain * gain_steps(len(distances))])
    moves = fit.to_levels @ levels
    moves[fit.problem.layout.b] = -levels
    return budget.without(*SHIFT_LIKE, "drift", "gain") + moves @ moves.T
