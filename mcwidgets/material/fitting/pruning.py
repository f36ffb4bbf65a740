"""From the grid's many terms to few: merge two neighbours, refine all, and go on while it pays."""

from collections.abc import Iterator

import numpy as np

from .noise import LEAST_NOISE
from .points import Points
from .responses import Terms

Limits = tuple[float, float]

MOST_PER_DECADE = 1.4  # closer terms gain little, and cost a solver as much as any
_PATIENCE = 3  # merges past the best model, before the search ends
_ROUGH, _POLISHED = (8, 3e-3), (100, 1e-5)  # the most steps, and the share of the misfit that one must gain
_LONGEST_STEP = 1.0  # in the logarithm of a weight or of a time
_FAINTEST = 1e-9  # share of the model, at the point where it shows most, below which a weight is not taken
_DAMPINGS = 10.0 ** np.arange(-7, 4)
_ADJACENT = 0.3  # decades: just over the spacing of the sparsest grid
_SPLIT = 0.3  # in ln tau, either way


def prune(points: Points, start: Terms, limits: Limits, count: int | None, most: int) -> Terms:
    """`count` terms; by default the number up to `most` that the Bayesian information criterion prefers."""
    terms = refine(points, _clusters(start), limits)
    if count is None:
        terms = _preferred(points, terms, limits, most)
    else:
        while len(terms.tau) != count:
            changed = _split(points, terms) if len(terms.tau) < count else _shortened(points, terms)
            terms = refine(points, changed, limits)
    return refine(points, terms, limits, _POLISHED)


def _preferred(points: Points, terms: Terms, limits: Limits, most: int) -> Terms:
    size = len(points.y)
    allowed: list[tuple[float, Terms]] = []
    while True:
        if len(terms.tau) <= most:
            variance = points.misfit(terms) / size + LEAST_NOISE**2
            allowed.append((size * np.log(variance) + 2 * len(terms.tau) * np.log(size), terms))
            best = int(np.argmin([criterion for criterion, _ in allowed]))
            at_least = 1 - points.response.hidden_terms(terms.solid)
            if len(terms.tau) <= at_least or len(allowed) - best > _PATIENCE:
                return allowed[best][1]
        terms = refine(points, _shortened(points, terms), limits)


def refine(points: Points, terms: Terms, limits: Limits, effort: tuple[int, float] = _ROUGH) -> Terms:
    """Levenberg-Marquardt in ln weight and ln tau, within bounds.

    SciPy's bounded solver takes an SVD at every step, which is too slow for the dozens of runs of one fit.
    """
    count, (most_steps, least_gain) = len(terms.tau), effort
    basis = points.basis(terms.tau, terms.solid)
    least = _FAINTEST / np.abs(basis / points.y[:, None]).max(axis=0)
    least[count:] = np.maximum(least[count:], points.response.least_extras(points.y, terms.solid))
    least[:count] = np.minimum(least[:count], terms.weights[:count])
    low = np.log(np.append(np.full(count, limits[0]), least))
    high = np.append(np.full(count, np.log(limits[1])), np.full(len(least), np.inf))

    def unpack(logs: np.ndarray) -> Terms:
        return Terms(np.exp(logs[:count]), np.exp(logs[count:]), terms.solid)

    logs = np.clip(np.log(np.append(terms.tau, np.maximum(terms.weights, least))), low, high)
    misfit, level = points.misfit(unpack(logs)), 3
    for _ in range(most_steps):
        jacobian, residuals = _linearized(points, unpack(logs))
        downhill = jacobian.T @ residuals
        free = ~((logs <= low) & (downhill < 0) | (logs >= high) & (downhill > 0))
        curvature = (jacobian.T @ jacobian)[np.ix_(free, free)]
        for level in range(max(level - 1, 0), len(_DAMPINGS)):  # noqa: B020
            step = np.zeros(len(logs))
            step[free] = np.linalg.solve(curvature + _DAMPINGS[level] * np.eye(free.sum()), downhill[free])
            trial = np.clip(logs + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), low, high)
            if (gain := misfit - points.misfit(unpack(trial))) > 0:
                logs, misfit = trial, misfit - gain
                break
        if not gain > least_gain * misfit:
            break
    order = np.argsort(logs[:count])
    return unpack(logs[np.r_[order, count + order, 2 * count : len(logs)]])


def _linearized(points: Points, terms: Terms) -> tuple[np.ndarray, np.ndarray]:
    """The Jacobian by ln tau and then ln weight, and the residuals; both weighted."""
    parts = points.basis(terms.tau, terms.solid) * terms.weights
    model = parts.sum(axis=1)
    slopes = points.response.slopes(points.time[:, None] / terms.tau, points.second)
    change = np.hstack([slopes * terms.weights[: len(terms.tau)], parts])
    return points.sensitivity(change, model), points.weight * points.residuals(model)


def _clusters(terms: Terms) -> Terms:
    """The grid stands for a time between two of its own by both; those pairs become one term."""
    index = 0
    while index < len(terms.tau) - 1:
        if np.log10(terms.tau[index + 1] / terms.tau[index]) < _ADJACENT:
            terms = _merged(terms, index)
        index += 1
    return terms


def _merged(terms: Terms, index: int) -> Terms:
    pair = slice(index, index + 2)
    tau, weights = np.delete(terms.tau, index), np.delete(terms.weights, index)
    tau[index] = np.exp(np.average(np.log(terms.tau[pair]), weights=terms.weights[pair]))
    weights[index] = terms.weights[pair].sum()
    return Terms(tau, weights, terms.solid)


def _shortened(points: Points, terms: Terms) -> Terms:
    """With one term fewer, by the change that harms the fit least."""
    parts = points.basis(terms.tau, terms.solid) * terms.weights

    def misfit(option: tuple[Terms, np.ndarray]) -> float:
        with np.errstate(divide="ignore", invalid="ignore"):  # the only term at a point may have gone
            residuals = points.weight * points.residuals(option[1])
        return float(np.nan_to_num(residuals @ residuals, nan=np.inf))

    return min(_shorter(points, terms, parts), key=misfit)[0]


def _shorter(points: Points, terms: Terms, parts: np.ndarray) -> Iterator[tuple[Terms, np.ndarray]]:
    """Each pair merged, and either end dropped; with the model that results."""
    count, model = len(terms.tau), parts.sum(axis=1)
    for index in range(count - 1):
        merged = _merged(terms, index)
        new = points.response.modes(points.time[:, None] / merged.tau[index], points.second)[:, 0]
        yield merged, model - parts[:, index] - parts[:, index + 1] + new * merged.weights[index]
    for index in (0, count - 1):
        dropped = Terms(np.delete(terms.tau, index), np.delete(terms.weights, index), terms.solid)
        yield dropped, model - parts[:, index]


def _split(points: Points, terms: Terms) -> Terms:
    """With one term more: the one that shows most in the data becomes two."""
    count = len(terms.tau)
    index = int(np.argmax(np.linalg.norm(_linearized(points, terms)[0][:, :count], axis=0)))
    tau = np.insert(terms.tau, index, terms.tau[index])
    weights = np.insert(terms.weights, index, terms.weights[index])
    tau[index : index + 2] *= np.exp([-_SPLIT, _SPLIT])
    weights[index : index + 2] /= 2
    return Terms(tau, weights, terms.solid)
