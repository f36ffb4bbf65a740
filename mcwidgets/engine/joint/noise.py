"""Noise: the levels of many traces, each with few points to tell its own, and how it varies along them."""

import numpy as np
from scipy.special import digamma, zeta

_LEAST_SPREAD = 0.03  # variance of ln variance between traces: their noise is never taken as identical
_LEAST_FREEDOM = 0.5  # the fit can use up all of a short trace's points
_SURELY_SMOOTH = 2  # times the point-to-point variance, which white noise alone seldom reaches
_BLAME = 0.5  # of the neighbours' smooth variance; more than a half would feed on itself
_DECAYS = np.array([0.5, 1, 2, 4])  # a torque floor has 2 in ln y; phase noise on a melt's G′, 1
_HEIGHTS = 4.0 ** np.arange(1, 7)  # up to 64 times the noise, beyond which a point has no weight anyway
_CLEAR_PROFILE = 25  # in deviance: the best of some 100 laws gains about 10 by chance
_FEWEST_DIFFERENCES = 20  # with fewer, a single point could make a law


def pooled_variances(squares: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """Each trace's variance from its sum of squares, drawn toward the others' as far as they are alike."""
    logs, sampling, mean, spread = _population(squares, freedom)
    pull = (mean - logs) * sampling / (sampling + spread)
    return np.exp(logs + pull)


def pooled_freedom(squares: np.ndarray, freedom: np.ndarray) -> float:
    """The degrees of freedom behind a typical trace's variance, with those that it borrows."""
    borrowed = 2 / _population(squares, freedom)[3]
    return float(min(np.median(freedom) + borrowed, freedom.sum()))


def _population(squares: np.ndarray, freedom: np.ndarray) -> tuple[np.ndarray, np.ndarray, float, float]:
    """Each trace's ln variance, the variance of that estimate, and the traces' true mean and variance."""
    half = np.maximum(freedom, _LEAST_FREEDOM) / 2
    logs = np.log(np.maximum(squares, 1e-30) / 2) - digamma(half)
    sampling = zeta(2, half)
    weight = 1 / (sampling + _LEAST_SPREAD)
    mean = weight @ logs / weight.sum()
    excess = weight @ ((logs - mean) ** 2 * len(logs) / max(len(logs) - 1, 1) - sampling) / weight.sum()
    return logs, sampling, mean, max(excess, _LEAST_SPREAD)


def shared_blame(noise: np.ndarray, rough: np.ndarray) -> np.ndarray:
    """The variances of a channel's traces in order, where none is far cleaner than the misfit around it.

    Nobody can tell which of two curves that differ smoothly is wrong. Left alone, the master would follow
    one through every wiggle and blame its neighbours, and which one would be a matter of chance.
    """
    smooth = np.maximum(noise - _SURELY_SMOOTH * rough, 0)
    if len(noise) < 3:
        return np.maximum(noise, _BLAME * smooth[::-1])
    # The lesser of two neighbours, so that one bad curve is still blamed alone.
    before, after = np.append(smooth[2], smooth[:-1]), np.append(smooth[1:], smooth[-3])
    return np.maximum(noise, _BLAME * np.minimum(before, after))


def rough_share(noise: np.ndarray, rough: np.ndarray) -> np.ndarray:
    """Of each trace's variance, what may be true noise. The rest is mismatch, and follows no law of noise."""
    return np.minimum(_SURELY_SMOOTH * rough / noise, 1)


def noise_profile(edges: np.ndarray, residual: np.ndarray, trace: np.ndarray, floor: float) -> np.ndarray:
    """A factor on each point's variance, for noise that grows toward one edge of what can be measured.

    Each row of `edges` has the points' distances from an edge, such as the smallest modulus. The factor is
    1 + height · exp(−decay · distance), or 1 if no such law is clearly more likely. It is judged on the
    second differences of the residuals, which a smooth mismatch hardly touches; NaN marks a point to pass
    over.
    """
    kept = np.flatnonzero(~np.isnan(residual))
    inner = trace[kept[2:]] == trace[kept[:-2]]
    before, one, after = kept[:-2][inner], kept[1:-1][inner], kept[2:][inner]
    if len(one) < _FEWEST_DIFFERENCES:
        return np.ones(len(trace))
    falls = np.exp(-edges[:, None] * _DECAYS[:, None]).reshape(-1, len(trace))
    profiles = np.vstack([np.ones(len(trace)), *(1 + height * falls for height in _HEIGHTS)])
    variance = profiles[:, before] + 4 * profiles[:, one] + profiles[:, after]
    # Each trace has a level of its own, which is profiled out.
    starts = np.flatnonzero(np.diff(trace[one], prepend=-1))
    counts = np.diff(starts, append=len(one))
    differences = (residual[before] - 2 * residual[one] + residual[after]) ** 2 + 6 * floor**2
    squares = np.add.reduceat(differences / variance, starts, axis=1)
    deviance = np.log(squares) @ counts + np.log(variance).sum(axis=1)
    deviance[1:] += _CLEAR_PROFILE
    return profiles[deviance.argmin()]
