"""The loss against one parameter, for drawing."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .aligning import Task, align
from .joint.descent import refine
from .outcome import impose_locks
from .pairwise.method import Pairwise
from .pairwise.pairs import Pairs


def shift_landscape(
    pairs: Pairs, unknowns: np.ndarray, curve: int, neighbour: int, vertical: bool, penalty: float
) -> tuple[np.ndarray, np.ndarray]:
    """Moves of one curve, and its loss against a neighbour that stays where it is."""
    pair, sign = min(curve, neighbour), curve - neighbour
    a, b = unknowns[: 2 * len(pairs)].reshape(2, -1)[:, pair].reshape(2, 1, 1)
    pairs = pairs.only(np.array([pair]))

    def loss(moves: np.ndarray) -> np.ndarray:
        moved_a, moved_b = a + sign * moves * (not vertical), b + sign * moves * vertical
        return (pairs.loss(moved_a, moved_b)[0] + penalty * moved_a**2)[0]

    if vertical:
        ends = sign * (pairs.loss(a, np.array(np.nan))[1] - b) + np.array([-1, 1])
    else:
        ends = sign * (np.append(pairs.low, pairs.high) - a)
    return _sample(loss, min(ends.min(), 0), max(ends.max(), 0), 121, 60)


def shared_landscape(
    pairwise: Pairwise, unknowns: np.ndarray, transform: int
) -> tuple[np.ndarray, np.ndarray]:
    """Values of one shared parameter, and the loss when the shifts follow it."""

    def loss(values: np.ndarray) -> np.ndarray:
        trials = np.tile(unknowns[pairwise.problem.layout.shared], (len(values), 1))
        trials[:, transform] = values
        return pairwise.profile(trials)[0]

    low, high = pairwise.problem.shared_bounds[transform]
    return _sample(loss, low, high, 21, 12)


def joint_shared_landscape(task: Task, unknowns: np.ndarray, transform: int) -> tuple[np.ndarray, np.ndarray]:
    """The same for the joint method's misfit, with the noise held as it is at the optimum."""
    problem, shared = task.problem, task.problem.layout.shared
    index = shared.start + transform
    others = np.delete(np.arange(shared.start, shared.stop), transform)
    task = replace(task, limits=task.limits.holding(others, unknowns))
    best = impose_locks(task, align(task, task.search.solve()))

    def misfit(value: float) -> float:
        trial = best.audit.master.unknowns.copy()
        trial[index] = value
        if not problem.allows(trial[shared]):
            return np.inf
        limits = best.touching.holding(shared, trial)
        return refine(best.audit.master.moved(trial), limits, task.penalty, learn=False, iterations=8).misfit

    low, high = problem.shared_bounds[transform]
    return _sample(np.vectorize(misfit, otypes=[float]), low, high, 21, 12)


def _sample(
    loss: Callable[[np.ndarray], np.ndarray], low: float, high: float, coarse: int, fine: int
) -> tuple[np.ndarray, np.ndarray]:
    """An even grid, and a finer one round its lowest point. Values with no finite loss are dropped."""
    grid = np.linspace(low, high, coarse)
    losses = loss(grid)
    lowest = int(losses.argmin())
    well = np.linspace(grid[max(lowest - 2, 0)], grid[min(lowest + 2, coarse - 1)], fine + 2)[1:-1]
    grid, losses = np.append(grid, well), np.append(losses, loss(well))
    order = np.argsort(grid)
    order = order[np.isfinite(losses[order])]
    return grid[order], losses[order]
