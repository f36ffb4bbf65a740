"""The search for shared parameters: a grid, then quadratic models of the profiled loss."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcwidgets.engine.progress import Report
from mcwidgets.engine.unknowns import Limits
from mcwidgets.errors import DataError

Profile = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From trials (trial, parameter) to each one's lowest loss and the unknowns that reach it."""

_GRID = 11


@dataclass(frozen=True)
class SharedOptimum:
    """`covariance` is what the shared parameters' uncertainty adds to that of all unknowns."""

    values: np.ndarray
    covariance: np.ndarray | float


def allowed_range(
    allows: Callable[[np.ndarray], bool], start: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An allowed start, and the bounds pulled in to where no point is lost."""
    axes = [np.unique(np.linspace(low, high, 9)) for low, high in zip(lower, upper, strict=True)]
    candidates = itertools.chain([np.clip(start, lower, upper)], map(np.array, itertools.product(*axes)))
    found = next(filter(allows, candidates), None)
    if found is None:
        raise DataError(
            "With every value that the bounds and locks allow, the transforms make some points negative or "
            "undefined. Choose smaller values, or exclude those points."
        )
    # One parameter's room depends on the others, so look from every allowed corner too.
    corners = map(np.array, itertools.product(*zip(lower, upper, strict=True))) if len(found) > 1 else ()
    origins = [found, *filter(allows, corners)]
    low, high = (
        [[_furthest(allows, origin, index, ends[index]) for index in range(len(found))] for origin in origins]
        for ends in (lower, upper)
    )
    return found, np.min(low, axis=0), np.max(high, axis=0)


def _furthest(allows: Callable[[np.ndarray], bool], origin: np.ndarray, index: int, end: float) -> float:
    """How far one parameter can go toward `end`, by bisection."""
    inside, outside = origin, np.where(np.arange(len(origin)) == index, end, origin)
    if allows(outside):
        return end
    for _ in range(30):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if allows(middle) else (inside, middle)
    return inside[index] + 0.002 * (origin[index] - inside[index])


def search_shared(
    profile: Profile,
    start: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    local: np.ndarray,
    report: Report,
) -> SharedOptimum:
    """Minimize the profile. Parameters marked `local` are refined from `start`, without the grid."""
    free = np.flatnonzero(lower < upper)
    if not len(free):
        return SharedOptimum(start, 0.0)
    best = start
    for index in [index for index in free if not local[index]] * min(len(free), 2):
        trials = np.tile(best, (_GRID, 1))
        trials[:, index] = np.linspace(lower[index], upper[index], _GRID)
        losses, unknowns = profile(trials)
        best = trials[losses.argmin()]
        report("searching shared parameters", 0.4, unknowns[losses.argmin()], losses.min())

    span = (upper - lower)[free]
    reach = span / (2 * (_GRID - 1))
    stencil = np.array(list(itertools.product((-1.0, 0.0, 1.0), repeat=len(free))))
    for iteration in range(25):
        centre = np.clip(best[free], lower[free] + reach, upper[free] - reach)
        trials = np.tile(best, (len(stencil), 1))
        trials[:, free] = centre + stencil * reach
        losses, unknowns = profile(trials)
        best = trials[losses.argmin()].copy()
        report(
            "refining shared parameters", 1 - 0.6 / (iteration + 2), unknowns[losses.argmin()], losses.min()
        )
        covariance, slopes = np.diag(span**2), np.zeros((len(free), unknowns.shape[1]))
        if not np.isfinite(losses).all():
            slopes[np.arange(len(free)), unknowns.shape[1] - len(best) + free] = 1
            reach = reach / 3
            continue
        gradient, hessian = _quadratic(stencil, losses, least_curvature=(reach / span).min() ** 2)
        low, high = (
            np.maximum((lower[free] - centre) / reach, -2),
            np.minimum((upper[free] - centre) / reach, 2),
        )
        move = Limits(low, high, np.zeros((0, len(free))), np.zeros(0)).minimize(0 * low, gradient, hessian)
        best[free] = np.clip(centre + move * reach, lower[free], upper[free])
        covariance = np.linalg.inv(hessian) * np.outer(reach, reach)
        slopes = stencil.T @ unknowns / (np.sum(stencil**2, axis=0) * reach)[:, None]
        # Differences over about one σ suit the error bar, and are wider than the GP fits' jitter.
        sigma = reach / np.sqrt(np.diag(hessian))
        if np.abs(move).max() <= 1.001:
            if np.all(reach <= 1.5 * sigma):
                break
            reach = np.clip(sigma, reach / 4, reach)
        elif iteration > 8:
            reach = reach * 0.7
    return SharedOptimum(best, slopes.T @ covariance @ slopes)


def _quadratic(
    stencil: np.ndarray, losses: np.ndarray, least_curvature: float
) -> tuple[np.ndarray, np.ndarray]:
    size = stencil.shape[1]
    squares = (stencil[:, :, None] * stencil[:, None, :]).reshape(len(stencil), -1) / 2
    design = np.column_stack([np.ones(len(stencil)), stencil, squares])
    coefficients = np.linalg.lstsq(design, losses - losses.min(), rcond=None)[0]
    curvatures, axes = np.linalg.eigh(coefficients[1 + size :].reshape(size, size))
    return coefficients[1 : 1 + size], (axes * np.maximum(curvatures, least_curvature)) @ axes.T
