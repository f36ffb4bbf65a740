"""One batched exact GP, with an independent member for each trace."""

import copy
import math
from typing import Any

import gpytorch
import torch
from gpytorch.kernels import Kernel, RQKernel, ScaleKernel
from torch import Tensor

SMALLEST_NOISE = 1e-12  # keeps the covariance positive definite without a floor


class PaperKernel(RQKernel):
    """`outputscale` times a rational quadratic, plus a fixed `constant`.

    It is one kernel, since GPyTorch's sums of kernels make torch import SymPy, which takes longer than a fit.
    """

    def __init__(self, batch: torch.Size):
        super().__init__(batch_shape=batch)
        self.register_parameter("raw_outputscale", torch.nn.Parameter(torch.zeros(batch)))
        self.register_constraint("raw_outputscale", gpytorch.constraints.Positive())
        self.register_buffer("constant", torch.ones(batch))

    @property
    def outputscale(self) -> Tensor:
        return self.raw_outputscale_constraint.transform(self.raw_outputscale)

    @outputscale.setter
    def outputscale(self, value: Tensor) -> None:
        self.initialize(raw_outputscale=self.raw_outputscale_constraint.inverse_transform(value))

    def forward(self, x1: Tensor, x2: Tensor, diag: bool = False, **options: Any) -> Tensor:
        """In one dimension a distance is a difference, which is several times as fast as the general case."""
        shape = (-1, 1) if diag else (-1, 1, 1)
        distance = (x1 - x2)[..., 0] if diag else x1 - x2.mT
        alpha, length = self.alpha.view(shape), self.lengthscale.view(shape)
        quadratic = torch.exp(-alpha * torch.log1p(distance.square() / (2 * alpha * length.square())))
        return self.outputscale.view(shape) * quadratic + self.constant.view(shape)


class CurveGP(gpytorch.models.ExactGP):
    """Exact GPs over centred `x`, `y` of shape (trace, point).

    Each point is scaled by the root of its `count`. A bin's noise thus shrinks with its count, and
    padding (count 0) has no covariance with anything. The likelihood's noise includes `floor`².
    """

    def __init__(self, x: Tensor, y: Tensor, count: Tensor, floor: float, kernel: Kernel | None = None):
        batch = torch.Size([len(x)])
        least = gpytorch.constraints.GreaterThan(0.0)
        likelihood = gpytorch.likelihoods.GaussianLikelihood(noise_constraint=least, batch_shape=batch)
        super().__init__(torch.stack([x, count.sqrt()], dim=-1), y * count.sqrt(), likelihood)
        self.kernel = PaperKernel(batch) if kernel is None else _batched(kernel, batch)
        self.double()
        least.lower_bound.fill_(floor**2 + SMALLEST_NOISE)

    def forward(self, inputs: Tensor) -> gpytorch.distributions.MultivariateNormal:
        covariance = gpytorch.linear_operator.to_linear_operator(self._signal(inputs))
        return gpytorch.distributions.MultivariateNormal(torch.zeros_like(inputs[..., 0]), covariance)

    def set_paper_hyperparameters(self, values: Tensor) -> None:
        """Take columns amplitude, length scale, alpha, offset and noise variance (above the floor)."""
        self.kernel.outputscale = values[:, 0]
        self.kernel.lengthscale = values[:, 1, None, None]
        self.kernel.alpha = values[:, 2, None]
        self.kernel.constant.copy_(values[:, 3])
        self.set_noise(values[:, 4])

    def set_noise(self, above_floor: Tensor) -> None:
        floor = self.likelihood.noise_covar.raw_noise_constraint.lower_bound
        self.likelihood.noise = (above_floor + floor)[:, None]

    def log_likelihood(self) -> Tensor:
        """Each trace's log marginal likelihood, without its padding; −inf where it cannot be computed."""
        root, failed = self._root(self._signal(self.train_inputs[0]))
        whitened = torch.linalg.solve_triangular(root, self.train_targets[..., None], upper=False)
        real = self.train_inputs[0][..., 1] > 0
        each = whitened[..., 0] ** 2 / 2 + root.diagonal(dim1=1, dim2=2).log() + math.log(2 * math.pi) / 2
        return torch.where(failed > 0, -math.inf, -(each * real).sum(dim=1))

    def log_prior(self) -> Tensor:
        """Of each trace's hyperparameters, under the priors registered on the kernel."""
        total = torch.zeros(len(self.train_targets), dtype=torch.float64)
        for _, module, prior, value_of, _ in self.named_priors():
            total = total + prior.log_prob(value_of(module)).reshape(len(total), -1).sum(dim=1)
        return total

    @torch.no_grad()
    def posterior(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """Mean, and variance of a new measurement, at `x` of shape (trace, position)."""
        known, weight = self.train_inputs[0][..., :1], self.train_inputs[0][..., 1:]
        # One call for both blocks: a kernel's overhead outweighs its arithmetic here.
        joint = self.kernel(known, torch.cat([known, x[..., None]], dim=1)).to_dense() * weight
        signal, cross = joint[..., : known.shape[1]] * weight.mT, joint[..., known.shape[1] :]
        root, _ = self._root(signal)
        solved = torch.linalg.solve_triangular(
            root, torch.cat([self.train_targets[..., None], cross], dim=-1), upper=False
        )
        mean = (solved[..., :1] * solved[..., 1:]).sum(dim=1)
        variance = self.kernel(x[..., None], diag=True) - (solved[..., 1:] ** 2).sum(dim=1)
        return mean, variance.clamp_min(0) + self.likelihood.noise

    def _signal(self, inputs: Tensor) -> Tensor:
        x, weight = inputs[..., :1], inputs[..., 1]
        return self.kernel(x).to_dense() * weight[..., None] * weight[..., None, :]

    def _root(self, signal: Tensor) -> tuple[Tensor, Tensor]:
        noise = torch.diag_embed(self.likelihood.noise.expand(signal.shape[:2]))
        return torch.linalg.cholesky_ex(signal + noise)


def _batched(kernel: Kernel, batch: torch.Size) -> Kernel:
    """A copy of the user's kernel with its own parameters for each trace, and an amplitude."""
    kernel = copy.deepcopy(kernel)
    if not any(isinstance(part, ScaleKernel) for part in kernel.modules()):
        kernel = ScaleKernel(kernel)
    for part in kernel.modules():
        if isinstance(part, Kernel):
            part.batch_shape = batch
            for parameter in part.parameters(recurse=False):
                parameter.data = parameter.data.expand(*batch, *parameter.shape).clone()
    for _, module, prior, value_of, set_value in kernel.named_priors():
        prior._validate_args = False  # a trial outside a prior's support is then merely impossible
        if set_value is not None and not prior.log_prob(value_of(module)).isfinite().all():
            set_value(module, prior.mean)
    return kernel
