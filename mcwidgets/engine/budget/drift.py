"""A level that changes steadily with the state. Its effect adds up along the chain of curves."""

import numpy as np

from .sensitivity import Sensitivity, Sizes


def covariance(fit: Sensitivity, sizes: Sizes) -> np.ndarray:
    move = fit.to_levels @ np.diff(fit.problem.positions)
    return sizes.drift**2 * np.outer(move, move)
