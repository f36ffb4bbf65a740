"""The search for shared parameters: a grid, then quadratic models of the profiled loss."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcwidgets.engine.progress import Report
from mcwidgets.engine.unknowns import Limits
from mcwidgets.errors import DataError

_GRID = 11  # coarse, as a trial may refit every GP
_START_GRID = 9  # values of each parameter among which an allowed start is sought; any one will do
_BISECTIONS = 30  # finds the edge to a billionth of the range
_EDGE_MARGIN = 0.002  # of the way back from the edge, where a point's logarithm diverges
_MOST_ITERATIONS = 25  # ends a search that the GP fits' jitter keeps from settling
_LONGEST_MOVE = 2  # reaches; the quadratic is not trusted far beyond its stencil
_INSIDE = 1.001  # reaches; a move within the stencil, allowing for rounding
_WIDEST_REACH = 1.5  # σ; a wider stencil would not measure the curvature at the optimum
_RETREAT = 3  # divides the reach when a trial loses points, to get clear of the edge
_FASTEST_ZOOM = 4  # the most that divides the reach, as σ from a wide stencil is rough
_PATIENCE = 8  # iterations; a search that still travels after them is likely overshooting
_DAMPING = 0.7  # shrinks the reach from then on, so that it settles
Profile = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From trials (trial, parameter) to each one's lowest loss and the unknowns that reach it."""


@dataclass(frozen=True)
class SharedOptimum:
    """`covariance` is what the shared parameters' uncertainty adds to that of all unknowns."""

    values: np.ndarray
    covariance: np.ndarray | float


def allowed_range(
    allows: Callable[[np.ndarray], bool], start: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An allowed start, and the bounds pulled in to where no point is lost."""
    axes = [np.unique(np.linspace(low, high, _START_GRID)) for low, high in zip(lower, upper, strict=True)]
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

    def limits_toward(ends: np.ndarray) -> list[list[float]]:
        return [[_furthest(allows, origin, *each) for each in enumerate(ends)] for origin in origins]

    return found, np.min(limits_toward(lower), axis=0), np.max(limits_toward(upper), axis=0)


def _furthest(allows: Callable[[np.ndarray], bool], origin: np.ndarray, index: int, end: float) -> float:
    """How far one parameter can go toward `end`, by bisection."""
    inside, outside = origin, np.where(np.arange(len(origin)) == index, end, origin)
    if allows(outside):
        return end
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if allows(middle) else (inside, middle)
    return inside[index] + _EDGE_MARGIN * (origin[index] - inside[index])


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
    for iteration in range(_MOST_ITERATIONS):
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
            reach = reach / _RETREAT
            continue
        gradient, hessian = _quadratic(stencil, losses, least_curvature=(reach / span).min() ** 2)
        low = np.maximum((lower[free] - centre) / reach, -_LONGEST_MOVE)
        high = np.minimum((upper[free] - centre) / reach, _LONGEST_MOVE)
        move = Limits(low, high, np.zeros((0, len(free))), np.zeros(0)).minimize(0 * low, gradient, hessian)
        best[free] = np.clip(centre + move * reach, lower[free], upper[free])
        covariance = np.linalg.inv(hessian) * np.outer(reach, reach)
        slopes = stencil.T @ unknowns / (np.sum(stencil**2, axis=0) * reach)[:, None]
        # Differences over about one σ suit the error bar, and are wider than the GP fits' jitter.
        sigma = reach / np.sqrt(np.diag(hessian))
        if np.abs(move).max() <= _INSIDE:
            if np.all(reach <= _WIDEST_REACH * sigma):
                break
            reach = np.clip(sigma, reach / _FASTEST_ZOOM, reach)
        elif iteration > _PATIENCE:
            reach = reach * _DAMPING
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
