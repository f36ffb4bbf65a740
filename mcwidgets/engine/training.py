"""Hyperparameters of the paper's kernel, by damped scoring steps with closed-form derivatives."""

import numpy as np
import torch

NAMES = ("amplitude", "length_scale", "alpha", "offset", "noise")
# Logarithms, for x within ±1 and y of unit variance. Amplitude over noise must stay solvable.
_LOWEST = np.log([1e-6, 0.04, 1e-3, 1e-7, 1e-8])
_HIGHEST = np.log([1e4, 300.0, 1e5, 1e4, 10.0])
_LONGEST_STEP = 2.0
_TOLERANCE = 2e-4


@torch.inference_mode()
def train_paper_kernel(x: np.ndarray, y: np.ndarray, count: np.ndarray, floor: float) -> np.ndarray:
    """The most likely `NAMES` for each centred trace. Amplitude, offset and noise are variances."""
    width = np.abs(x).max(axis=1)
    variance = np.maximum((y**2 * count).sum(axis=1) / count.sum(axis=1), max(floor**2, 1e-12))
    x, y = x / width[:, None], y / np.sqrt(variance)[:, None]
    likelihood = _Likelihood(x, y, count, floor**2 / variance)
    logs = _descend(likelihood, _start(likelihood, x, y, count))
    return np.exp(logs) * np.stack([variance, width, np.ones_like(width), variance, variance], axis=1)


class _Likelihood:
    """The negative log marginal likelihood of chosen rows, less its constant."""

    def __init__(self, x: np.ndarray, y: np.ndarray, count: np.ndarray, floor_variance: np.ndarray):
        self.half_distance = torch.from_numpy((x[:, :, None] - x[:, None, :]) ** 2 / 2)
        self.weight = torch.from_numpy(np.sqrt(count))
        self.outer = self.weight[:, :, None] * self.weight[:, None, :]
        self.y = torch.from_numpy(y) * self.weight
        self.real = (self.weight > 0).double()
        self.floor_variance = floor_variance

    def __call__(self, logs: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Loss, gradient and Fisher information, with respect to the logarithms."""
        values = np.exp(logs)
        ratio, log_base, smooth, root, loss, _ = self._factor(values, rows)
        real, weight = self.real[rows], self.weight[rows]
        inverse = torch.cholesky_inverse(root)
        solved = inverse @ self.y[rows][..., None]
        by_length = ratio.div_(ratio + 1).mul_(smooth)
        by_alpha = torch.addcmul(by_length, smooth, log_base, value=-1)
        changes = torch.stack([smooth, by_length, by_alpha, self.outer[rows], torch.diag_embed(real)], dim=1)
        products = inverse[:, None] @ changes
        traces = products.diagonal(dim1=2, dim2=3).sum(dim=2)
        explained = ((changes @ solved[:, None]) * solved[:, None]).sum(dim=(2, 3))
        fisher = products.flatten(2) @ products.transpose(2, 3).flatten(2).transpose(1, 2)
        alpha = values[:, 2]
        scale = np.stack([np.ones_like(alpha), 2 * alpha, alpha, values[:, 3], values[:, 4]], axis=1)
        gradient = (traces - explained).numpy() * scale / 2
        return loss, gradient, fisher.numpy() * scale[:, :, None] * scale[:, None, :] / 2

    def loss(self, logs: np.ndarray) -> np.ndarray:
        return self._factor(np.exp(logs), np.arange(len(logs)))[4]

    def _factor(self, values: np.ndarray, rows: np.ndarray):  # type: ignore[no-untyped-def]
        amplitude, length, alpha, offset, _ = torch.from_numpy(values.T.copy())[:, :, None, None]
        noise = torch.from_numpy(values[:, 4] + self.floor_variance[rows])[:, None]
        outer, real = self.outer[rows], self.real[rows]
        ratio = self.half_distance[rows].div_(alpha * length**2)
        log_base = torch.log1p(ratio)
        smooth = torch.addcmul(amplitude.log(), log_base, -alpha).exp_().mul_(outer)
        covariance = torch.addcmul(smooth, outer, offset)
        covariance.diagonal(dim1=1, dim2=2).add_(noise * real + (1 - real))
        root, failed = torch.linalg.cholesky_ex(covariance)
        if failed.any():
            root[failed > 0] = torch.eye(root.shape[1], dtype=root.dtype)
        whitened = torch.linalg.solve_triangular(root, self.y[rows][..., None], upper=False)[..., 0]
        loss = (whitened**2 / 2 + root.diagonal(dim1=1, dim2=2).log()).sum(dim=1).numpy()
        return ratio, log_base, smooth, root, np.where(failed.numpy() > 0, np.inf, loss), whitened


def _start(likelihood: _Likelihood, x: np.ndarray, y: np.ndarray, count: np.ndarray) -> np.ndarray:
    """The best of a wiggly, a middling and a stiff GP, with the noise that second differences show."""
    inner = count[:, 2:] > 0
    scatter = (np.diff(y, 2) ** 2 * count[:, 2:]).sum(axis=1) / np.maximum(inner.sum(axis=1), 1) / 6
    noise = np.maximum(
        scatter - likelihood.floor_variance, 0.1 * np.minimum(scatter, likelihood.floor_variance)
    )
    noise = np.maximum(noise, 0.02 * likelihood.floor_variance)
    candidates = np.empty((3, len(x), len(NAMES)))
    candidates[..., :4] = np.array([[1, 0.4, 1, 0.01], [3, 1.2, 1, 0.01], [15, 3.5, 1, 0.01]])[:, None]
    candidates[..., 4] = np.maximum(noise, 1e-7)
    candidates = np.clip(np.log(candidates), _LOWEST, _HIGHEST)
    best = np.argmin([likelihood.loss(logs) for logs in candidates], axis=0)
    return candidates[best, np.arange(len(x))]


def _descend(likelihood: _Likelihood, logs: np.ndarray) -> np.ndarray:
    rows = np.arange(len(logs))
    loss, gradient, fisher = likelihood(logs, rows)
    damping = np.full(len(logs), 1e-3)
    for _ in range(60):
        step = _step(logs[rows], gradient[rows], fisher[rows], damping[rows])
        promising = -(step * gradient[rows]).sum(axis=1) > _TOLERANCE
        rows, step = rows[promising], step[promising]
        if not len(rows):
            break
        trial = np.clip(logs[rows] + step, _LOWEST, _HIGHEST)
        trial_loss, trial_gradient, trial_fisher = likelihood(trial, rows)
        better = trial_loss < loss[rows]
        damping[rows] = np.where(better, damping[rows] / 5, np.maximum(damping[rows] * 10, 0.2))
        moved = rows[better]
        logs[moved], loss[moved] = trial[better], trial_loss[better]
        gradient[moved], fisher[moved] = trial_gradient[better], trial_fisher[better]
    return logs


def _step(logs: np.ndarray, gradient: np.ndarray, fisher: np.ndarray, damping: np.ndarray) -> np.ndarray:
    free = ~(((logs <= _LOWEST) & (gradient > 0)) | ((logs >= _HIGHEST) & (gradient < 0)))
    # Damping by the gradient shortens the step of a parameter that runs off, and of no other.
    diagonal = damping[:, None] + np.abs(gradient) / _LONGEST_STEP + 1e-9
    system = fisher * free[:, :, None] * free[:, None, :] + diagonal[:, :, None] * np.eye(len(NAMES))
    step = -np.linalg.solve(system, (gradient * free)[..., None])[..., 0]
    return step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
