"""Each curve is the mean of a few specimens, whose mean rate passes for a, and mean level for b."""

import numpy as np

from .sensitivity import Sensitivity, Sizes


def covariance(fit: Sensitivity, sizes: Sizes) -> np.ndarray:
    layout, spread = fit.problem.layout, fit.problem.spread
    if spread is None:
        return np.zeros((layout.size, layout.size))
    variances, axes = np.linalg.eigh(spread.covariance)
    rate, level = np.split(np.kron(axes * np.sqrt(np.abs(variances)), spread.mean_steps), 2)
    moves = fit.to_levels @ level
    moves[layout.a] += rate
    if not fit.levelled:  # levels that were fitted as the specimens' own are not reported as b
        moves[layout.b] += level
    return fit.limits.spread(moves)
