"""Solid or liquid, and whether the data reach far enough to tell."""

from dataclasses import dataclass

import numpy as np

from .grid import REACH, fit_grid
from .noise import Noise
from .points import Points
from .responses import Terms

_LAST_STRETCH = 2.0  # the final slope is taken over this factor in time
_SOLID_SLOPE = 0.5  # of a critical gel, halfway between solid and liquid
_PLATEAU_SLOPE = 0.05  # 12% a decade
_SIGNIFICANT = 9.0  # a rise of χ², 3σ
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
        # Noise alone gives many liquids a small plateau, so first see whether plain flow explains the data.
        flowing = fit_grid(points, False, _WITHIN_DATA)
        rise = (points.misfit(flowing) - points.misfit(widest)) / Noise.about(points, widest).variance
        ends_within = rise < _SIGNIFICANT
        slope = _final_slope(points, flowing if ends_within else widest)
        looks_solid = slope < _SOLID_SLOPE
        solid = looks_solid if solid is None else solid
        reached = slope < _PLATEAU_SLOPE if solid else slope > points.response.flowing_slope
        reach = _WITHIN_DATA if reached and ends_within and not solid else REACH
        return cls(solid, reached, reach, looks_solid)


def _final_slope(points: Points, terms: Terms) -> float:
    """How steeply the elastic response falls at the longest times, on log axes."""
    last = points.span[1]
    before, end = points.response.elastic(points.series(terms), np.array([last / _LAST_STRETCH, last]))
    return float(np.log(before / end) / np.log(_LAST_STRETCH)) if end > 0 else np.inf
