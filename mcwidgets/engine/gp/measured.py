"""The curves' GPs in the data's own terms, for use with GPyTorch's calls."""

import copy
from dataclasses import dataclass

import gpytorch
import numpy as np
import pandas as pd
import torch
from gpytorch.distributions import MultivariateNormal
from torch import Tensor

from mcwidgets.engine.axes import Axes
from mcwidgets.engine.traces import Traces

from .model import CurveGP
from .tables import extent


@dataclass(frozen=True)
class Frame:
    """A kernel sees (u − `centre`) / `x_unit` and (v − `level`) / `y_unit`. Each is a column, by trace."""

    centre: np.ndarray
    x_unit: np.ndarray
    level: np.ndarray
    y_unit: np.ndarray

    @classmethod
    def of(cls, traces: Traces, axes: Axes) -> "Frame":
        centre, half_width = extent(traces.u)
        real = traces.count > 0
        level = (traces.v * real).sum(axis=1) / real.sum(axis=1)
        x_unit = np.ones_like(half_width) if axes.x.log else half_width
        return cls(centre[:, None], x_unit[:, None], level[:, None], traces.y_unit(axes.y)[:, None])


class MeasuredGP(gpytorch.models.ExactGP):
    """A batch with one GP for each row of `traces`, from ln x to ln y (x or y itself on a linear axis).

    Call it on a tensor of shape (n,), (n, 1) or (batch, n, 1). Its `train_inputs` have a second column: the
    root of the number of points that each one stands for, which is 0 on the padding of shorter curves.
    """

    traces: pd.DataFrame

    def __init__(self, trained: CurveGP, frame: Frame):
        centre, x_unit, level, y_unit = (torch.from_numpy(each) for each in vars(frame).values())
        x, weight = trained.train_inputs[0].unbind(dim=-1)
        inputs = torch.stack([centre + x_unit * x, weight], dim=-1)
        positive = gpytorch.constraints.Positive()
        likelihood = gpytorch.likelihoods.GaussianLikelihood(
            noise_constraint=positive, batch_shape=x.shape[:1]
        )
        super().__init__(inputs, level * weight + y_unit * trained.train_targets, likelihood.double())
        likelihood.noise = trained.likelihood.noise.detach() * y_unit**2
        self.covar_module = copy.deepcopy(trained.kernel)
        for name, value in zip(vars(frame), (centre, x_unit, level, y_unit), strict=True):
            self.register_buffer(name, value)

    def __call__(self, inputs: Tensor) -> MultivariateNormal:
        inputs = inputs.double()[:, None] if inputs.ndim == 1 else inputs.double()
        if inputs.shape[-1] == 1:
            inputs = torch.cat([inputs, torch.ones_like(inputs)], dim=-1)
        return super().__call__(inputs.expand(len(self.train_targets), -1, -1))

    def forward(self, inputs: Tensor) -> MultivariateNormal:
        u, weight = inputs.unbind(dim=-1)
        signal = self.covar_module(((u - self.centre) / self.x_unit)[..., None]).to_dense()
        scale = weight * self.y_unit
        covariance = gpytorch.linear_operator.to_linear_operator(
            signal * scale[..., None] * scale[..., None, :]
        )
        return MultivariateNormal(self.level * weight, covariance)
