"""Whether storage and loss agree. One spectrum fixes both: the Kramers-Kronig relations."""

from dataclasses import dataclass, replace

import numpy as np

from .grid import fit_grid
from .points import Points
from .responses import Terms
from .terminal import Terminal

_MINOR = 0.1  # the weight left to the other channel, which still settles what one alone cannot see
_CHANCE = 3.0  # times the χ² that fitting the channels apart gains by chance, about 1 for each term
_NEGLIGIBLE = 0.01  # rms in ln y


@dataclass(frozen=True, eq=False)
class Disagreement:
    """`excess` is ln(measured/predicted) of the loss, from the storage."""

    excess: np.ndarray


def rivals(points: Points, terminal: Terminal) -> list[Terms]:
    """A fit that follows the first channel, and one that follows the second."""
    leanings = (points.weight * np.where(own, 1, _MINOR) for own in (~points.second, points.second))
    return [fit_grid(replace(points, weight=weight), terminal.solid, terminal.reach) for weight in leanings]


def disagreement(points: Points, fine: Terms, terminal: Terminal) -> Disagreement | None:
    """None unless each channel is fitted clearly better without the other."""
    channels = (~points.second, points.second)
    if not all(channel.any() for channel in channels):
        return None
    fits = rivals(points, terminal)
    alone = (replace(points, weight=points.weight * own) for own in channels)
    apart = sum(own.misfit(fit) for own, fit in zip(alone, fits, strict=True))
    gain, variance = points.misfit(fine) - apart, apart / len(points.y)
    if gain < max(_CHANCE * len(fine.weights) * variance, len(points.y) * _NEGLIGIBLE**2):
        return None
    excess = points.residuals(points.model(fits[0]))[points.second]
    return Disagreement(excess)
