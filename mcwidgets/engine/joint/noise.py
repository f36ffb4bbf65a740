"""Noise levels of many traces, each of which has few points to tell its own."""

import numpy as np
from scipy.special import digamma, zeta

_LEAST_SPREAD = 0.03  # variance of ln variance between traces: their noise is never taken as identical
_LEAST_FREEDOM = 0.5  # the fit can use up all of a short trace's points
_LONGEST_PULL = 1.5  # σ of a trace's own estimate, so that one that really stands out keeps its level


def pooled_variances(squares: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """Each trace's variance from its sum of squares, drawn toward the others' as far as they are alike."""
    half = np.maximum(freedom, _LEAST_FREEDOM) / 2
    logs = np.log(np.maximum(squares, 1e-30) / 2) - digamma(half)
    sampling = zeta(2, half)
    weight = 1 / (sampling + _LEAST_SPREAD)
    mean = weight @ logs / weight.sum()
    excess = weight @ ((logs - mean) ** 2 * len(logs) / max(len(logs) - 1, 1) - sampling) / weight.sum()
    pull = (mean - logs) * sampling / (sampling + max(excess, _LEAST_SPREAD))
    limit = _LONGEST_PULL * np.sqrt(sampling)
    return np.exp(logs + np.clip(pull, -limit, limit))
