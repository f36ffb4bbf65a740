"""A shift at an unmeasured state, from a GP over the measured ones."""

import itertools

import numpy as np

_NEAREST = 12  # states; further ones add cost, and tell little
_LENGTHS = (0.4, 0.8, 1.6, 3.2)  # of the states' range: shifts vary smoothly
_AMPLITUDES = np.logspace(-2, 1, 7)  # of the shifts' range: from all but straight to strongly bent
_NUGGETS = (0.0, 0.003, 0.01, 0.03, 0.1)  # of the shifts' range: samples may differ, or not at all
_LINE_VARIANCE = 100  # wide, so that the data alone set the line


def predict_shift(
    states: np.ndarray, shifts: np.ndarray, covariance: np.ndarray, state: float
) -> tuple[float, float]:
    """The shift at `state`, and its variance relative to the curves next to it.

    The GP is a straight line plus a Matérn 5/2 kernel plus scatter from sample to sample. With so few
    states its hyperparameters are averaged over, as is the choice between the state and its logarithm.
    """
    anchor = np.array([np.interp(state, states, unit) for unit in np.eye(len(states))])
    near = np.argsort(np.abs(states - state), kind="stable")[:_NEAREST]
    anchor = anchor[near] / anchor[near].sum()
    shifts, covariance, every = shifts[near], covariance[np.ix_(near, near)], np.append(states[near], state)
    scale = np.ptp(shifts) + np.sqrt(np.abs(covariance - anchor @ covariance).diagonal().max())
    if scale < 1e-12:
        return float(shifts[0]), 0.0
    coordinates = [every, np.log(every)] if every.min() > 0 else [every]
    evidence, mean, variance = np.hstack([_krige(t, shifts, covariance, anchor, scale) for t in coordinates])
    weight = np.exp(evidence - evidence.max())
    weight /= weight.sum()
    return float(weight @ mean), float(weight @ (variance + (mean - weight @ mean) ** 2))


def _krige(
    t: np.ndarray, shifts: np.ndarray, covariance: np.ndarray, anchor: np.ndarray, scale: float
) -> np.ndarray:
    """Log evidence, mean and variance at the last of `t`, for every set of hyperparameters."""
    t = (t - t[:-1].mean()) / np.ptp(t[:-1])
    combinations = np.array(list(itertools.product(_LENGTHS, _AMPLITUDES, _NUGGETS)))
    length, amplitude, nugget = combinations.T[..., None, None]
    distance = np.sqrt(5) * np.abs(t[:, None] - t) / length
    matern = (1 + distance + distance**2 / 3) * np.exp(-distance)
    scatter = (nugget**2 + 1e-9) * np.eye(len(t))
    line = _LINE_VARIANCE * (1 + np.outer(t, t))
    prior = scale**2 * (amplitude**2 * matern + scatter + line)
    known, centred = prior[:, :-1, :-1] + covariance, shifts - shifts.mean()
    inverse = np.linalg.inv(known)
    weights = (inverse @ prior[:, :-1, -1:])[..., 0]
    evidence = -(centred @ inverse @ centred + np.linalg.slogdet(known)[1]) / 2
    contrast, relative = np.column_stack([weights, -np.ones(len(weights))]), weights - anchor
    from_prior = np.einsum("hi,hij,hj->h", contrast, prior, contrast)
    from_shifts = ((relative @ covariance) * relative).sum(axis=1)
    variance = from_prior + from_shifts
    return np.stack([evidence, shifts.mean() + weights @ centred, np.abs(variance)])
