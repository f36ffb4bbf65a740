"""Whether storage and loss agree. One spectrum fixes both: the Kramers-Kronig relations."""

from dataclasses import dataclass, replace

import numpy as np

from .grid import fit_grid
from .points import Points
from .responses import Terms
from .series import Maxwell
from .terminal import Terminal

_MINOR = 0.1  # the weight left to the other channel, which still settles what one alone cannot see
_CHANCE = 3.0  # times the χ² that fitting the channels apart gains by chance, about 1 for each term
_NEGLIGIBLE = 0.01  # rms in ln y


@dataclass(frozen=True, eq=False)
class Disagreement:
    """`rivals` follow one channel each. `excess` is ln(measured/predicted) of the loss, from the storage."""

    rivals: tuple[Maxwell, ...]
    excess: np.ndarray


def disagreement(points: Points, fine: Terms, terminal: Terminal) -> Disagreement | None:
    """None unless each channel is fitted clearly better without the other."""
    channels = (~points.second, points.second)
    if not all(channel.any() for channel in channels):
        return None
    rivals, apart = [], 0.0
    for own in channels:
        leaning = replace(points, weight=points.weight * np.where(own, 1, _MINOR))
        rivals.append(fit_grid(leaning, terminal.solid, terminal.reach))
        apart += replace(points, weight=points.weight * own).misfit(rivals[-1])
    gain, variance = points.misfit(fine) - apart, apart / len(points.y)
    if gain < max(_CHANCE * len(fine.weights) * variance, len(points.y) * _NEGLIGIBLE**2):
        return None
    excess = points.residuals(points.model(rivals[0]))[points.second]
    return Disagreement(tuple(points.series(rival) for rival in rivals), excess)
