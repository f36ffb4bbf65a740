"""Hyperparameters of any kernel, by BFGS on autograd's gradients, with every trace on its own path."""

import numpy as np
import torch

from .model import CurveGP

_MOST_ITERATIONS = 150  # generous, as BFGS must learn the curvature on its way
_TOLERANCE = 1e-5  # of the loss; tight, as BFGS can underrate what is left to gain


@torch.enable_grad()
def train_by_autograd(model: CurveGP) -> None:
    """Maximize each trace's marginal likelihood times its priors, from the model's parameters."""
    parameters = [parameter for parameter in model.parameters() if parameter.requires_grad]
    traces = len(model.train_targets)
    sizes = [parameter[0].numel() for parameter in parameters]

    def evaluate(raw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        for parameter, values in zip(parameters, torch.tensor(raw).split(sizes, dim=1), strict=True):
            parameter.data = values.reshape(parameter.shape)
        loss = -model.log_likelihood() - model.log_prior()
        gradients = torch.autograd.grad(loss.sum(), parameters, allow_unused=True, materialize_grads=True)
        return loss.detach().numpy(), torch.cat([g.reshape(traces, -1) for g in gradients], dim=1).numpy()

    raw = torch.cat([parameter.detach().reshape(traces, -1) for parameter in parameters], dim=1).numpy()
    loss, gradient = evaluate(raw)
    identity = np.eye(raw.shape[1])
    inverse, reach = np.tile(identity, (traces, 1, 1)), np.ones(traces)
    for _ in range(_MOST_ITERATIONS):
        step = -(inverse @ np.nan_to_num(gradient)[..., None])[..., 0]
        step *= np.minimum(1, reach / (np.abs(step).max(axis=1) + 1e-300))[:, None]
        active = -(step * gradient).sum(axis=1) > _TOLERANCE
        if not active.any():
            break
        trial_loss, trial_gradient = evaluate(raw + step)
        better = active & (trial_loss < loss)
        change = trial_gradient - gradient
        curved = better & ((step * change).sum(axis=1) > 1e-12)
        s, y = step[curved][..., None], change[curved][:, None]
        away = identity - s @ y / (y @ s)
        inverse[curved] = away @ inverse[curved] @ away.mT + s @ s.mT / (y @ s)
        inverse[better & ~curved] *= 2
        raw[better] += step[better]
        loss[better], gradient[better] = trial_loss[better], trial_gradient[better]
        shortened = np.where(active, np.abs(step).max(axis=1) / 4, reach)
        reach = np.where(better, np.minimum(reach * 2, 10), shortened)
    evaluate(raw)
