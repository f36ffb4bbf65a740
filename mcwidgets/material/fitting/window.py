"""A shorter series that follows a longer one's G(t) over a range of times."""

from dataclasses import replace

import numpy as np

from mcwidgets.material.series import Maxwell

from .grid import REACH, fit_grid, tau_limits
from .points import Points
from .pruning import MOST_PER_DECADE, Limits, prune, refine
from .responses import Relaxation

_PER_DECADE = 12  # times at which the two are compared
_FEWEST_TIMES = 30
_RELAXED = 5.0  # of a liquid's longest tau; later, its modulus is too small for a relative error to matter
_RELAXING = 1e-9  # the least share of G(t) above the equilibrium, so that it has a logarithm
_FAR = 1e3  # times the longest tau: there only the equilibrium modulus is left
_EVENING_ROUNDS = 4
_LEAST_GROWTH = 0.5  # of a point's squared weight in one round, so that none is lost
_PINNED = 100.0  # the weight that holds the equilibrium modulus


def compared_times(series: Maxwell, time_range: Limits) -> np.ndarray:
    low, high = time_range
    if not series.equilibrium:
        high = min(high, _RELAXED * series.tau[-1])
        low = min(low, high / _RELAXED)
    return np.geomspace(low, high, max(round(_PER_DECADE * np.log10(high / low)), _FEWEST_TIMES))


def deviation(short: Maxwell, series: Maxwell, time_range: Limits) -> float:
    """The largest relative error of G(t)."""
    times = compared_times(series, time_range)
    return float(np.abs(short.relaxation(times) / series.relaxation(times) - 1).max())


def shortened(series: Maxwell, time_range: Limits, count: int | None, evenly: bool = False) -> Maxwell:
    """A liquid stays one, and a solid keeps its equilibrium modulus.

    `evenly` lessens the largest error, which least squares leaves at the ends of the range.
    """
    times, solid = compared_times(series, time_range), bool(series.equilibrium)
    most = max(int(MOST_PER_DECADE * np.log10(times[-1] / times[0])), 2)
    single = np.zeros(len(times), dtype=int)
    points = Points(Relaxation(), times, series.relaxation(times), single > 0, single, single + 1.0)
    reach = REACH**2  # one slow term stands for all that relaxes later, and should hardly decay
    relaxing = np.maximum(points.y - series.equilibrium, _RELAXING * points.y)
    start = fit_grid(replace(points, y=relaxing, weight=relaxing / points.y), False, reach, steps=1)
    limits = tau_limits(points, reach)
    if solid:
        start = replace(start, weights=np.append(start.weights, series.equilibrium), solid=True)
        points = _pinned(points, _FAR * limits[1], series.equilibrium)
    terms = prune(points, start, limits, count, most)
    for _ in range(_EVENING_ROUNDS * evenly):  # Lawson's method: a point that is missed counts more
        errors = np.abs(points.residuals(points.model(terms)))[: len(times)]
        growth = np.sqrt(np.maximum(errors / errors.mean(), _LEAST_GROWTH))
        points = replace(points, weight=points.weight * np.pad(growth, (0, int(solid)), constant_values=1))
        terms = refine(points, terms, limits)
    return replace(points.series(terms), equilibrium=series.equilibrium)


def _pinned(points: Points, time: float, y: float) -> Points:
    last = {"time": time, "y": y, "second": False, "curve": 0, "weight": _PINNED}
    return Points(points.response, *(np.append(getattr(points, name), one) for name, one in last.items()))
