"""Hyperparameters of the paper's kernel, by damped average-information steps with closed-form derivatives.

The search runs over ln amplitude, ln length, ln(1 + 1/alpha) and ln(noise + floor). In these coordinates
the two usual endings, a Gaussian kernel and no noise above the floor, are bounds that one step can reach.
"""

import numpy as np
from scipy.linalg import blas, lapack

_LONGEST_STEP = 2.0  # in the logarithms; the information is not trusted further
TOLERANCE = 1e-3  # of the loss; a smaller gain leaves the GP as good as unchanged
ROUGH_TOLERANCE = 2e-2  # for GPs that only give another method its start
_MOST_ITERATIONS = 60  # ends a search that creeps along a ridge
_FAIR_GAIN = 0.2  # of the promised gain; an exact quadratic keeps about half
NAMES = ("amplitude", "length_scale", "alpha", "offset", "noise")
# The paper fits raw logarithms, which makes its constant term large and the fit depend on y's unit.
# We centre each curve and keep the constant large, so that a curve's level is free in any unit.
_OFFSET = 1e4
# For x within ±1 and y of unit variance. Amplitude over noise must stay solvable.
_LOWEST = np.array([np.log(1e-6), np.log(0.04), 1e-5, np.log(1e-7)])
_HIGHEST = np.array([np.log(1e5), np.log(300), 9.0, np.log(10)])
_STARTS = np.array([[1, 0.4, 1], [3, 1.2, 0.1], [20, 3.0, 0.05]])  # amplitude, length, 1/alpha


def train_paper_kernel(
    x: np.ndarray, y: np.ndarray, count: np.ndarray, floor: float, tolerance: float = TOLERANCE
) -> np.ndarray:
    """The most likely `NAMES` for each centred trace. Amplitude, offset and noise are variances."""
    width = np.abs(x).max(axis=1)
    variance = np.maximum((y**2 * count).sum(axis=1) / count.sum(axis=1), max(floor**2, 1e-12))
    x, y = x / width[:, None], y / np.sqrt(variance)[:, None]
    lowest = np.tile(_LOWEST, (len(x), 1))
    lowest[:, 3] = np.log(floor**2 / variance + np.exp(_LOWEST[3]))
    likelihood = _Likelihood(x, y, count)
    start = _start(likelihood, x, y, count, lowest)
    amplitude, length, shape, noise = _descend(likelihood, start, lowest, tolerance).T
    noise = np.exp(noise) * variance - floor**2
    return np.column_stack(
        [np.exp(amplitude) * variance, np.exp(length) * width, 1 / np.expm1(shape), _OFFSET * variance, noise]
    )


class _Likelihood:
    """The negative log marginal likelihood of chosen rows, less its constant.

    It uses NumPy and LAPACK directly: on matrices this small they take half of torch's time.
    """

    def __init__(self, x: np.ndarray, y: np.ndarray, count: np.ndarray):
        weight = np.sqrt(count)
        self._half_distance = (x[:, :, None] - x[:, None, :]) ** 2 / 2
        self._outer = weight[:, :, None] * weight[:, None, :]
        self._y, self._real = (y * weight)[..., None], weight > 0

    def keep(self, rows: np.ndarray) -> None:
        """From now on, evaluate only the marked rows."""
        if not rows.all():
            self._half_distance, self._outer = self._half_distance[rows], self._outer[rows]
            self._y, self._real = self._y[rows], self._real[rows]

    def loss(self, at: np.ndarray) -> np.ndarray:
        return self._factor(at)[0]

    def expand(self, at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Loss, gradient and information."""
        loss, ratio, log_base, smooth, roots = self._factor(at)
        for root in roots:
            lapack.dtrtri(root.T, lower=True, overwrite_c=True)
        inverse = roots @ roots.mT
        by_length = ratio / (ratio + 1) * smooth
        changes, weights = (smooth, by_length, log_base * smooth - by_length), inverse @ self._y
        moves = np.concatenate(
            [*(change @ weights for change in changes), weights * self._real[..., None]], axis=2
        )
        traces = [np.einsum("tij,tij->t", change, inverse) for change in changes]
        traces.append(np.einsum("tii,ti->t", inverse, self._real))
        gradient = np.array(traces).T - (weights.mT @ moves)[:, 0]
        # The mean of the observed and the expected information, which needs no product of two matrices.
        fisher = moves.mT @ inverse @ moves
        alpha = 1 / np.expm1(at[:, 2])
        scale = np.array([np.ones(len(at)), 2 * alpha, alpha * (alpha + 1), np.exp(at[:, 3])]).T
        return loss, gradient * scale / 2, fisher * scale[:, :, None] * scale[:, None, :] / 2

    def _factor(self, at: np.ndarray) -> tuple[np.ndarray, ...]:
        """The loss, the kernel's parts, and the upper Cholesky factors."""
        log_amplitude, log_length, shape, log_noise = at.T[:, :, None, None]
        alpha = 1 / np.expm1(shape)
        ratio = self._half_distance * (np.exp(-2 * log_length) / alpha)
        log_base = np.log1p(ratio)
        # The clamp avoids subnormal numbers, which are slow.
        smooth = np.exp(np.maximum(log_amplitude - alpha * log_base, -60)) * self._outer
        roots = smooth + _OFFSET * self._outer
        diagonal = np.einsum("tii->ti", roots)
        diagonal += np.where(self._real, np.exp(log_noise[..., 0]), 1)
        loss = np.empty(len(at))
        for row, root in enumerate(roots):
            failed = lapack.dpotrf(root.T, lower=True, overwrite_a=True)[1]
            if failed:
                root[:] = np.eye(len(root))
            whitened = blas.dtrsv(root.T, self._y[row, :, 0], lower=True)
            loss[row] = np.inf if failed else whitened @ whitened / 2
        return loss + np.log(diagonal).sum(axis=1), ratio, log_base, smooth, roots


def _start(
    likelihood: _Likelihood, x: np.ndarray, y: np.ndarray, count: np.ndarray, lowest: np.ndarray
) -> np.ndarray:
    """The best of a wiggly, a middling and a stiff GP, with the noise that the points' zigzag shows."""
    gaps = np.diff(x) + 1e-9
    share = gaps[:, 1:] / (gaps[:, 1:] + gaps[:, :-1])
    miss = share * y[:, :-2] + (1 - share) * y[:, 2:] - y[:, 1:-1]
    zigzag = miss**2 / (1 + share**2 + (1 - share) ** 2)
    scatter = (zigzag * count[:, 2:]).sum(axis=1) / np.maximum((count[:, 2:] > 0).sum(axis=1), 1)
    candidates = np.empty((len(_STARTS), len(x), 4))
    candidates[..., :3] = np.log(_STARTS + np.array([0, 0, 1]))[:, None]
    candidates[..., 3] = np.log(scatter + 1e-7)
    candidates = np.clip(candidates, lowest, _HIGHEST)
    best = np.argmin([likelihood.loss(candidate) for candidate in candidates], axis=0)
    return candidates[best, np.arange(len(x))]


def _descend(likelihood: _Likelihood, at: np.ndarray, lowest: np.ndarray, tolerance: float) -> np.ndarray:
    rows = np.arange(len(at))
    loss, gradient, fisher = likelihood.expand(at)
    damping = np.full(len(at), 0.01)
    for _ in range(_MOST_ITERATIONS):
        step = _step(
            gradient[rows], fisher[rows], damping[rows], lowest[rows] - at[rows], _HIGHEST - at[rows]
        )
        promising = -(step * gradient[rows]).sum(axis=1) > tolerance
        rows, step = rows[promising], step[promising]
        if not len(rows):
            break
        likelihood.keep(promising)
        trial = at[rows] + step
        trial_loss, trial_gradient, trial_fisher = likelihood.expand(trial)
        # Levenberg's rule: damp more when the gain falls well short of the promise.
        kept = (trial_loss - loss[rows]) / (step * gradient[rows]).sum(axis=1)
        eased = np.maximum(damping[rows] / 4, 1e-4)
        raised = np.maximum(damping[rows] * 5, 0.3)
        damping[rows] = np.where(kept > _FAIR_GAIN, eased, raised)
        better = kept > 0
        moved = rows[better]
        at[moved], loss[moved] = trial[better], trial_loss[better]
        gradient[moved], fisher[moved] = trial_gradient[better], trial_fisher[better]
    return at


def _step(
    gradient: np.ndarray, fisher: np.ndarray, damping: np.ndarray, down: np.ndarray, up: np.ndarray
) -> np.ndarray:
    """The scoring step, within the room `down` and `up` to the bounds."""
    identity = np.eye(4)
    system = fisher + identity * damping[:, None, None]
    held = ((down > -1e-9) & (gradient > 0)) | ((up < 1e-9) & (gradient < 0))
    step = np.zeros_like(gradient)
    for _ in range(3):
        rows = np.where(held[..., None], identity, system)
        step = np.linalg.solve(rows, np.where(held, step, -gradient)[..., None])[..., 0]
        outside = (step < down - 1e-12) | (step > up + 1e-12)
        step, held = np.clip(step, down, up), held | outside
        if not outside.any():
            break
    uphill = (step * gradient).sum(axis=1, keepdims=True) > 0
    step = np.where(uphill, np.clip(-gradient / system.diagonal(axis1=1, axis2=2), down, up), step)
    return step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
