"""The best step of each pair on its own: a grid over all overlaps, then a zoom on its valleys."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .pairs import Pairs

_GRID = np.linspace(0, 1, 41)  # a cell is a twentieth of the curves' width; the zoom does the rest
_ZOOM = np.linspace(-0.75, 0.75, 7)  # in quarters of the last spacing, short of the points already tried
_ZOOMS = 3  # down to 1/64 of a cell, where a parabola can finish
_VALLEYS = 3  # the grid's deepest valley need not be the deepest once refined
_STRIDE = np.arange(-2, 3)  # a walk downhill looks two cells ahead, to step over ripples
_CLEAR_GAIN = 10.0  # of the loss; a smaller ridge or gain may be the GPs' wiggles
_FITS_AS_WELL = 1.5  # ratio of mean χ², which scatters widely over few points
_FAIR_OVERLAP = 0.3  # share of the points; a shorter stretch fits almost anywhere


@dataclass(frozen=True)
class PairSteps:
    """For each pair, the steps found and their loss. `rival` is another good step a, or NaN."""

    a: np.ndarray
    b: np.ndarray
    loss: np.ndarray
    rival: np.ndarray


def search(
    pairs: Pairs,
    low: np.ndarray,
    high: np.ndarray,
    fixed_b: np.ndarray,
    penalty: np.ndarray,
    start: np.ndarray | None = None,
    watch: Callable[[np.ndarray, np.ndarray, np.ndarray], None] | None = None,
) -> PairSteps:
    """Minimize loss + `penalty`·a² within [low, high]; `fixed_b` is NaN where b is free.

    A pair with a `start` (not NaN) walks downhill from there instead. `watch` sees each iterate's a, b, loss.
    """
    rows = np.arange(len(pairs))

    def posterior(a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        loss, b = pairs.loss(a, fixed_b[:, None])
        return loss + penalty[:, None] * a**2, b

    if np.all(low == high):
        loss, b = posterior(low[:, None])
        return PairSteps(low, b[:, 0], loss[:, 0], np.full(len(low), np.nan))

    grid = low[:, None] + (high - low)[:, None] * _GRID
    grid_loss, grid_b = posterior(grid)
    cells = _valleys(grid_loss)
    local = np.zeros(len(pairs), dtype=bool) if start is None else ~np.isnan(start)
    if start is not None and local.any():
        cell = np.where(local, np.abs(grid - np.nan_to_num(start)[:, None]).argmin(axis=1), cells[:, 0])
        for _ in _GRID:
            if watch:
                watch(grid[rows, cell], grid_b[rows, cell], grid_loss[rows, cell])
            near = np.clip(cell[:, None] + _STRIDE, 0, len(_GRID) - 1)
            lower = near[rows, grid_loss[rows[:, None], near].argmin(axis=1)]
            if np.array_equal(lower, cell):
                break
            cell = lower
        cells = np.column_stack([cells, cell])

    a, reach = grid[rows[:, None], cells], (high - low) * _GRID[1]
    for _ in range(_ZOOMS):
        trials = np.clip(a[..., None] + reach[:, None, None] * _ZOOM, low[:, None, None], high[:, None, None])
        losses = posterior(trials.reshape(len(rows), -1))[0].reshape(trials.shape)
        a, reach = np.take_along_axis(trials, losses.argmin(axis=2)[..., None], 2)[..., 0], reach / 4
    a = parabolic_minimum(trials, losses)
    loss, b = posterior(a)
    best = np.where(local, -1, loss.argmin(axis=1))
    if watch:
        watch(a[rows, best], b[rows, best], loss[rows, best])
    rival = _rivals(pairs, grid, grid_loss, a, b, loss, best)
    return PairSteps(a[rows, best], b[rows, best], loss[rows, best], rival)


def parabolic_minimum(steps: np.ndarray, losses: np.ndarray) -> np.ndarray:
    """Along the last axis, the vertex of the parabola through the lowest of evenly spaced losses."""
    lowest = losses.argmin(axis=-1)[..., None]
    around = np.clip(lowest + np.arange(-1, 2), 0, losses.shape[-1] - 1)
    left, middle, right = np.moveaxis(np.take_along_axis(losses, around, -1), -1, 0)
    before, step, after = np.moveaxis(np.take_along_axis(steps, around, -1), -1, 0)
    bend = left + right - 2 * middle
    spacing = np.minimum(step - before, after - step)
    return step + spacing * (left - right) / (2 * np.where(bend > 0, bend, np.inf))


def _valleys(loss: np.ndarray) -> np.ndarray:
    """The cells of each row's deepest local minima; the deepest again where there are too few."""
    padded = np.pad(loss, ((0, 0), (1, 1)), constant_values=np.inf)
    depth = np.where((loss <= padded[:, :-2]) & (loss <= padded[:, 2:]), loss, np.inf)
    cells = np.argsort(depth, axis=1, kind="stable")[:, :_VALLEYS]
    found = np.isfinite(np.take_along_axis(depth, cells, 1))
    return np.where(found, cells, cells[:, :1])[:, : max(found.sum(axis=1).max(), 1)]


def _rivals(
    pairs: Pairs,
    grid: np.ndarray,
    grid_loss: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    loss: np.ndarray,
    best: np.ndarray,
) -> np.ndarray:
    """A valley beyond a ridge that is clearly deeper, or where a fair overlap fits as well."""
    rows = np.arange(len(a))
    if a.shape[1] == 1:
        return np.full(len(a), np.nan)
    chosen = rows[:, None], best[:, None]
    between = (grid[:, None] - a[..., None]) * (grid - a[chosen])[:, None] < 0
    ridge = np.where(between, grid_loss[:, None], -np.inf).max(axis=2) - np.maximum(loss, loss[chosen])
    agreement = pairs.agreement(a, b)
    tolerated = _FITS_AS_WELL * np.maximum(agreement.chi_square[chosen], 1)
    fits = (agreement.chi_square < tolerated) & (agreement.overlap > _FAIR_OVERLAP)
    good = (fits & (ridge > _CLEAR_GAIN)) | ((loss < loss[chosen] - _CLEAR_GAIN) & between.any(axis=2))
    return np.where(good.any(axis=1), a[rows, np.where(good, loss, np.inf).argmin(axis=1)], np.nan)
