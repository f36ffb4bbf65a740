import gpytorch
import numpy as np
import pytest
import torch
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, RationalQuadratic

import mcwidgets as mc
from mcwidgets.engine.axes import Axes, Axis
from mcwidgets.engine.gp.autograd_training import train_by_autograd
from mcwidgets.engine.gp.curve_fits import fit_traces
from mcwidgets.engine.gp.model import CurveGP
from mcwidgets.engine.gp.training import train_paper_kernel
from mcwidgets.engine.traces import Traces
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import Study
from tests.generate import curves_of, shifted, two_channels

FLOOR = 0.04
PROBES = np.linspace(-5, 5, 31)


@pytest.fixture
def ragged():
    random = np.random.default_rng(0)
    positions = [np.sort(random.uniform(-3, 3, size)) for size in (7, 30, 16, 400)]
    points = [(u, np.tanh(u - k) + 0.06 * random.standard_normal(len(u))) for k, u in enumerate(positions)]
    return Traces.pad(points, np.arange(4), np.zeros(4, dtype=int))


def model_of(x, y, count, values):
    model = CurveGP(*map(torch.from_numpy, (x, y, count)), FLOOR)
    model.set_paper_hyperparameters(torch.from_numpy(values))
    return model


def posterior(model):
    probes = torch.from_numpy(PROBES).expand(len(model.train_targets), -1)
    return [*(each.numpy() for each in model.posterior(probes)), model.log_likelihood().detach().numpy()]


def test_padding_has_no_effect(ragged):
    values = train_paper_kernel(ragged.u, ragged.v, ragged.count, FLOOR)
    together = posterior(model_of(ragged.u, ragged.v, ragged.count, values))
    for row, size in enumerate((ragged.count > 0).sum(axis=1)):
        own = (each[row : row + 1, :size] for each in (ragged.u, ragged.v, ragged.count))
        for batched, alone in zip(together, posterior(model_of(*own, values[row : row + 1])), strict=True):
            np.testing.assert_allclose(batched[row], alone[0], atol=1e-6, rtol=0)


def test_agrees_with_scikit_learn(ragged):
    values = train_paper_kernel(ragged.u, ragged.v, ragged.count, FLOOR)
    means, variances, likelihoods = posterior(model_of(ragged.u, ragged.v, ragged.count, values))
    for row, (amplitude, length, alpha, offset, noise) in enumerate(values):
        real, total = ragged.count[row] > 0, noise + FLOOR**2
        kernel = amplitude * RationalQuadratic(length, alpha) + ConstantKernel(offset)
        other = GaussianProcessRegressor(kernel, alpha=total / ragged.count[row, real], optimizer=None)
        other.fit(ragged.u[row, real, None], ragged.v[row, real])
        mean, std = other.predict(PROBES[:, None], return_std=True)
        np.testing.assert_allclose(means[row], mean, atol=1e-6, rtol=0)
        np.testing.assert_allclose(variances[row], std**2 + total, atol=1e-6, rtol=0)
        scaling = np.log(ragged.count[row, real]).sum() / 2
        assert likelihoods[row] + scaling == pytest.approx(other.log_marginal_likelihood_value_, abs=1e-5)


def test_agrees_with_gpytorch_prediction(ragged):
    model = model_of(
        ragged.u, ragged.v, ragged.count, train_paper_kernel(ragged.u, ragged.v, ragged.count, FLOOR)
    )
    means, variances, _ = posterior(model)
    inputs = torch.from_numpy(np.stack([PROBES, np.ones_like(PROBES)], axis=-1)).expand(4, -1, -1)
    with torch.no_grad():
        stock = model.eval().likelihood(model(inputs))
    np.testing.assert_allclose(means, stock.mean, atol=1e-6)
    np.testing.assert_allclose(variances, stock.variance, atol=1e-6)


@pytest.mark.parametrize("name", ["polystyrene", "emulsion", "laponite"])
def test_fast_trainer_is_no_worse_than_lbfgs(paper_curves, name):
    traces = Study(paper_curves(name), Options(method="pairwise")).problem.traces
    for u, v, size in zip(traces.u, traces.v, (traces.count > 0).sum(axis=1), strict=True):
        data = (u[None, :size] - u[:size].mean(), v[None, :size] - v[:size].mean(), np.ones((1, size)))
        values = train_paper_kernel(*data, FLOOR)
        fast, slow = model_of(*data, values), model_of(*data, np.array([[1, 1, 1, values[0, 3], 0.01]]))
        stock = gpytorch.mlls.ExactMarginalLogLikelihood(slow.likelihood, slow)
        free = [parameter for parameter in slow.parameters() if parameter.requires_grad]
        optimizer = torch.optim.LBFGS(free, max_iter=80, line_search_fn="strong_wolfe")

        def closure(optimizer=optimizer, stock=stock, slow=slow):
            optimizer.zero_grad()
            loss = -stock(slow(*slow.train_inputs), slow.train_targets).sum()
            loss.backward()
            return loss

        optimizer.step(closure)
        assert fast.log_likelihood().item() > -closure().item() * size - 0.01


def test_autograd_finds_the_fast_trainers_optimum(ragged):
    values = train_paper_kernel(ragged.u, ragged.v, ragged.count, FLOOR)
    start = values * [2, 0.6, 1.5, 1, 3]
    fast, slow = (model_of(ragged.u, ragged.v, ragged.count, each) for each in (values, start))
    assert (posterior(fast)[2] - posterior(slow)[2]).min() > 0.5
    train_by_autograd(slow)
    np.testing.assert_allclose(posterior(slow)[2], posterior(fast)[2], atol=0.1)


def test_tables_match_the_exact_posterior(ragged):
    fits = fit_traces(ragged, Axes(Axis(True), Axis(True)), FLOOR)
    real = ragged.count > 0
    level = (ragged.v * real).sum(axis=1, keepdims=True) / real.sum(axis=1, keepdims=True)
    values = np.array(
        [[*row.values(), noise**2] for row, noise in zip(fits.hyperparameters, fits.noise, strict=True)]
    )
    means, variances, _ = posterior(model_of(ragged.u, ragged.v - level, ragged.count, values))
    mean, log_variance = fits.tables.at(np.arange(4), np.tile(PROBES, (4, 1)))
    np.testing.assert_allclose(mean, means + level, atol=1e-4)
    np.testing.assert_allclose(log_variance, np.log(variances), atol=2e-3)


def test_bins_keep_every_point_and_the_noise_of_one(ragged):
    assert ragged.count[3].sum() == 400
    assert ragged.u.shape[1] <= 100
    assert fit_traces(ragged, Axes(Axis(True), Axis(True)), 0.0).noise[3] == pytest.approx(0.06, rel=0.25)


@pytest.mark.parametrize(
    "prior",
    [
        gpytorch.priors.NormalPrior(0.5, 0.001),
        gpytorch.priors.GammaPrior(250_000, 500_000),
        gpytorch.priors.UniformPrior(0.498, 0.502),
    ],
    ids=lambda prior: type(prior).__name__,
)
def test_a_tight_prior_holds_a_length_scale(prior):
    free, held = (
        Study(shifted(), Options(kernel=gpytorch.kernels.RBFKernel(lengthscale_prior=each))).hyperparameters()
        for each in (None, prior)
    )
    assert (free["lengthscale"] > 2).all()
    np.testing.assert_allclose(held["lengthscale"], 0.5, atol=0.003)


def test_priors_count_as_in_gpytorchs_marginal_likelihood(ragged):
    base = gpytorch.kernels.MaternKernel(lengthscale_prior=gpytorch.priors.GammaPrior(3, 2))
    kernel = gpytorch.kernels.ScaleKernel(base, outputscale_prior=gpytorch.priors.LogNormalPrior(0, 1))
    x, y = (torch.from_numpy(each[:3, :7]) for each in (ragged.u, ragged.v))
    model = CurveGP(x, y, torch.ones_like(x), FLOOR, kernel)
    stock = gpytorch.mlls.ExactMarginalLogLikelihood(model.likelihood, model)(model(*model.train_inputs), y)
    torch.testing.assert_close(model.log_likelihood() + model.log_prior(), stock * 7)


@pytest.mark.parametrize("kernel", [None, gpytorch.kernels.MaternKernel()])
@pytest.mark.parametrize("scale", ["log", "linear"])
def test_the_users_model_gives_our_posterior_through_gpytorchs_own_calls(kernel, scale):
    x = np.linspace(1, 30, 150)
    curves = curves_of(lambda x, k: two_channels(x * 2**k), 3, x=x, x_scale=scale, y_scale=scale)
    curves = curves.exclude(10, x_range=(20, None))  # one curve is then padded, and the others binned
    model = mc.superpose(curves, kernel=kernel).gp_model()
    ours = Study(curves, Options(kernel=kernel)).curve_fits().groupby(["state", "channel"])
    assert isinstance(model, gpytorch.models.ExactGP) and not model.training
    position = np.log if scale == "log" else np.asarray
    for row, name in enumerate(model.traces.itertuples(index=False, name=None)):
        u, mean, upper = position(ours.get_group(name)[["x", "y", "upper"]].to_numpy()).T
        with torch.no_grad():
            stock = model.likelihood(model(torch.tensor(u)))
        margin = 1.96 * stock.stddev[row].numpy()
        assert np.abs(stock.mean[row].numpy() - mean).max() < 0.02 * margin.min()
        np.testing.assert_allclose(margin, upper - mean, rtol=0.01)
    likelihood = gpytorch.mlls.ExactMarginalLogLikelihood(model.likelihood, model.train())
    likelihood(model(*model.train_inputs), model.train_targets).sum().backward()
    assert model.likelihood.raw_noise.grad.isfinite().all()
