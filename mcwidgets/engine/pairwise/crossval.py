"""The prior's strength for each pair, by the paper's Monte Carlo cross-validation."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.engine.axes import Axes
from mcwidgets.engine.gp.curve_fits import fit_traces
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.traces import Traces
from mcwidgets.engine.unknowns import Limits

from .pairs import Pairs
from .search import parabolic_minimum

STRENGTHS = np.logspace(-2, 1, 31)  # as in the paper
FOLDS = 20  # as in the paper
_TRAINING_SHARE = 0.1  # as in the paper
_TRAINING_POINTS = (8, 24)  # enough to train a GP, and few enough to train one for every fold
_MOST_VALIDATED = 100  # points; more would be binned
_GRID = np.linspace(0, 1, 201)  # fine, since all strengths share it and no zoom follows
_TOLERANCE = 0.1  # of a GP's loss; the folds differ by hundreds of times as much
_SPACING = 1.3  # between the steps that get a GP: each is nearly four times as far from the first as the last
_SAME_STEP = 0.01  # of the curves' width; steps this close give much the same master curve


@dataclass(frozen=True)
class CrossValidation:
    """The validation loss and its standard error, of shape (pair, strength), and each pair's choice."""

    loss: np.ndarray
    error: np.ndarray
    chosen: np.ndarray


def cross_validate(
    problem: Problem, limits: Limits, shared: np.ndarray, seed: int, watch: Callable[[float], None]
) -> CrossValidation:
    """Choose the greatest strength whose loss is within one standard error of the lowest."""
    layout, points = problem.layout, problem.points
    u, v, owner = points.raw
    curve, channel = problem.traces.curve[owner], problem.traces.channel[owner]
    u, v = problem.warp.u(u, curve, shared), problem.warp.v(u, v, curve, channel, shared)
    losses = np.zeros((layout.curves - 1, FOLDS, len(STRENGTHS)))
    for (pair, *traces), fixed_b in zip(problem.leading_links, limits.fixed(layout.b), strict=True):
        watch(pair / len(losses))
        members = [np.flatnonzero(owner == trace) for trace in traces]
        data = tuple(np.append(u[rows], v[rows]).tobytes() for rows in members)
        y = problem.axes.y.of(problem.traces.channel[traces[0]])
        own = replace(problem, warp=replace(problem.warp, axes=Axes(problem.axes.x, y)))
        key = (data, seed, str(fixed_b), own.axes, problem.floor, problem.kernel)
        if (known := problem.cache.validations.get(key)) is None:
            random = np.random.default_rng(seed)
            folds = [_split(rows, u, random) for _ in range(FOLDS) for rows in members]
            training, validation = (_traces(u, v, [fold[side] for fold in folds]) for side in (0, 1))
            known = _validation_loss(own, training, validation, *_steps(own, training, fixed_b))
        losses[pair] = problem.cache.validations[key] = known
    loss, error = losses.mean(axis=1), losses.std(axis=1) / np.sqrt(FOLDS)
    best = loss.argmin(axis=1)[:, None]
    allowed = loss <= np.take_along_axis(loss + error, best, 1)
    return CrossValidation(loss, error, len(STRENGTHS) - 1 - allowed[:, ::-1].argmax(axis=1))


def _split(rows: np.ndarray, u: np.ndarray, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Training points at distinct x, and validation points."""
    rows = random.permutation(rows)
    count = max(min(int(np.clip(_TRAINING_SHARE * len(rows), *_TRAINING_POINTS)), 2 * len(rows) // 3), 2)
    training = np.sort(np.unique(u[rows], return_index=True)[1])[:count]
    return np.sort(rows[training]), np.sort(np.delete(rows, training)[:_MOST_VALIDATED])


def _traces(u: np.ndarray, v: np.ndarray, members: list[np.ndarray]) -> Traces:
    zeros = np.zeros(len(members), dtype=int)
    return Traces.pad([(u[rows], v[rows]) for rows in members], zeros, zeros)


def _steps(problem: Problem, training: Traces, fixed_b: float) -> tuple[np.ndarray, np.ndarray, float]:
    """The best steps a and b for each fold and strength, and the curves' width."""
    fits, fold = (
        fit_traces(training, problem.axes, problem.floor, problem.kernel, _TOLERANCE),
        np.arange(FOLDS),
    )
    links = np.column_stack([fold, 2 * fold, 2 * fold + 1])
    pairs = Pairs(training, fits.tables, fits.noise, links, problem.axes)
    grid = pairs.low[:, None] + (pairs.high - pairs.low)[:, None] * _GRID
    posterior = pairs.loss(grid, np.array(fixed_b))[0][:, None] + (STRENGTHS[:, None] * grid[:, None]) ** 2
    a = parabolic_minimum(np.broadcast_to(grid[:, None], posterior.shape), posterior)
    return a, pairs.loss(a, np.array(fixed_b))[1], float(pairs.width.mean())


def _validation_loss(
    problem: Problem, training: Traces, validation: Traces, a: np.ndarray, b: np.ndarray, width: float
) -> np.ndarray:
    """Fit a GP to each fold's master curve, and score the points that were held out."""
    # A few of a fold's steps get a GP, closely spaced near the weakest prior's. The rest are interpolated.
    away = np.arcsinh((a - a[:, :1]) / (_SAME_STEP * width))
    keys = np.round(away / _SPACING) * FOLDS + np.arange(FOLDS)[:, None]
    last = np.unique(keys.ravel()[::-1], return_index=True)[1]
    fold, strength = np.divmod(keys.size - 1 - last, len(STRENGTHS))
    a, b = a[fold, strength, None], b[fold, strength, None]

    y = problem.axes.y
    factor = y.ln_factor(a, b)

    def merged(traces: Traces) -> Traces:
        earlier, later = traces[2 * fold], traces[2 * fold + 1]
        u = np.hstack([earlier.u, problem.axes.x.shift(later.u, a)])
        v = np.hstack([earlier.v, y.shift(later.v, factor)])
        count = np.hstack([earlier.count, later.count])
        order = np.argsort(np.where(count > 0, u, np.inf), axis=1)
        u, v, count = (np.take_along_axis(each, order, 1) for each in (u, v, count))
        return Traces(u, v, count, earlier.curve, earlier.channel)

    tables = fit_traces(merged(training), problem.axes, problem.floor, problem.kernel, _TOLERANCE).tables
    held_out = merged(validation)
    mean, log_variance = tables.at(np.arange(len(fold)), held_out.u)
    each = (held_out.v - mean) ** 2 * np.exp(-log_variance) + log_variance + np.log(2 * np.pi)
    if not y.log:
        each -= factor * np.ones_like(each)  # half of the points were stretched by it
    losses, known = (held_out.count * each).sum(axis=1) / 2, away[fold, strength]
    return np.array([np.interp(away[row], known[fold == row], losses[fold == row]) for row in range(FOLDS)])
