"""What is believed about the shifts before the data are seen."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from mcwidgets.checks import check_whole, is_among
from mcwidgets.errors import DataError


@dataclass(frozen=True)
class GaussianPrior:
    """A belief that steps are small, which settles ambiguous ones. Pass it to `superpose` as `prior`.

    It adds strength²·(ln a)² to the loss for each pair of neighbours.

    Parameters
    ----------
    strength
        A number from 0 up. With "cv", each pair's is chosen by Monte Carlo cross-validation, which
        `Fit.cross_validation` shows.
    seed
        The seed of the cross-validation.

    Examples
    --------
    >>> mc.superpose(mc.datasets.melt().curves, prior=mc.GaussianPrior(0.1)).verdict
    'good'
    """

    strength: float | Literal["cv"] = "cv"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.seed is not None:
            check_whole("seed", self.seed, 0)
        if not is_among(self.strength, ["cv"]) and not (
            isinstance(self.strength, Real) and 0 <= float(self.strength) < math.inf
        ):
            raise DataError(
                f'A prior cannot have the strength {self.strength!r}. Give a number from 0 up, or "cv".'
            )
