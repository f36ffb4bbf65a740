"""Solid or liquid, and whether the data reach far enough to tell."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.material.series import Maxwell

from .grid import REACH, fit_grid
from .noise import Noise
from .points import Points
from .responses import Terms

_LAST_STRETCH = 2.0  # the final slope is taken over this factor in time
_SOLID_SLOPE = 0.5  # of a critical gel, halfway between solid and liquid
_PLATEAU_SLOPE = 0.05  # 12% a decade
_SIGNIFICANT = 9.0  # a rise of χ², 3σ
_TAIL_EXPONENT = 0.3  # a rubber nears its plateau as t^−n, with n about this or more
_WITHIN_DATA = 1.0  # the reach of a spectrum that ends inside the data


@dataclass(frozen=True)
class Terminal:
    """`reached` is whether the data show steady flow, or a plateau. `reach` bounds tau as in `tau_limits`.

    `looks_solid` is what the data suggest, and `solid` what is fitted.
    """

    solid: bool
    reached: bool
    reach: float
    looks_solid: bool

    @classmethod
    def of(cls, points: Points, solid: bool | None) -> "Terminal":
        widest = fit_grid(points, points.response.widest_is_solid)
        tolerated = points.misfit(widest) + _SIGNIFICANT * Noise.about(points, widest).variance
        closed = {kind: fit_grid(points, kind, _WITHIN_DATA) for kind in (False, True)}
        suffices = {kind: points.misfit(terms) < tolerated for kind, terms in closed.items()}
        # Noise alone gives many liquids a small plateau, so first see whether plain flow explains the data.
        slope = _final_slope(points, closed[False] if suffices[False] else widest)
        looks_solid = slope < _SOLID_SLOPE
        solid = looks_solid if solid is None else solid
        reached = slope < _PLATEAU_SLOPE if solid else slope > points.response.flowing_slope
        reach = _WITHIN_DATA if reached and suffices[solid] else REACH
        return cls(solid, reached, reach, looks_solid)


def with_slow_tail(series: Maxwell, last: float) -> Maxwell:
    """The solid, were its last relaxation to go on as a power of time, and so end on a lower plateau."""
    ratio = last / series.tau
    decay_rate = (series.modulus * ratio) @ np.exp(-ratio)  # −dG/d ln t
    tail = min(decay_rate / _TAIL_EXPONENT, series.equilibrium)
    if not tail:
        return series
    slowest = max(last * REACH, 2 * series.tau[-1])
    return Maxwell(np.append(series.tau, slowest), np.append(series.modulus, tail), series.equilibrium - tail)


def _final_slope(points: Points, terms: Terms) -> float:
    """How steeply the elastic response falls at the longest times, on log axes."""
    last = points.span[1]
    before, end = points.response.elastic(points.series(terms), np.array([last / _LAST_STRETCH, last]))
    return float(np.log(before / end) / np.log(_LAST_STRETCH)) if end > 0 else np.inf
