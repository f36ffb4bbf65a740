"""What is believed about the shifts before the data are seen."""

import math
from dataclasses import dataclass
from numbers import Real

from mcwidgets.errors import DataError


@dataclass(frozen=True)
class GaussianPrior:
    """Adds strength²·(ln a)² for each neighbouring pair, so that ambiguous steps stay small.

    With `"cv"`, each pair's strength is chosen by Monte Carlo cross-validation, drawn from `seed`.
    """

    strength: float | str = "cv"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.strength != "cv" and not (
            isinstance(self.strength, Real) and 0 <= float(self.strength) < math.inf
        ):
            raise DataError(
                f'A prior cannot have the strength {self.strength!r}. Give a number from 0 up, or "cv".'
            )
