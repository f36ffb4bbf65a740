"""All that the points say before the terms are chosen, so that choosing again is quick."""

from functools import cached_property

import numpy as np

from mcwidgets.errors import DataError

from .bands import Bands, refits
from .consistency import disagreement
from .grid import fit_grid, tau_limits
from .noise import weighted
from .points import Points
from .pruning import MOST_PER_DECADE, Limits, prune
from .series import Maxwell
from .terminal import Terminal, with_slow_tail
from .window import shortened

MOST_TERMS = 100


class Analysis:
    """`measured` are the points as given. `shift_covariance` is as in `refits`."""

    def __init__(self, measured: Points, shift_covariance: np.ndarray, solid: bool | None):
        self.measured, self._shift_covariance = measured, shift_covariance
        self.points = weighted(measured.thinned())
        self.terminal = Terminal.of(self.points, solid)
        self._fine = fit_grid(self.points, self.terminal.solid, self.terminal.reach)
        self.disagreement = disagreement(self.points, self._fine, self.terminal)

    @cached_property
    def best(self) -> Maxwell:
        """The series for the whole range, with as many terms as the data support."""
        return self._pruned(None)

    @property
    def most_terms(self) -> int:
        """A term has two parameters."""
        return min(len(self.points.y) // 2, MOST_TERMS)

    def series(self, count: int | None, time_range: Limits | None) -> Maxwell:
        if count is not None and count > self.most_terms:
            raise DataError(f"terms={count} is more than these data can fix. Give {self.most_terms} at most.")
        if time_range is not None:
            return shortened(self.best, time_range, count)
        return self.best if count is None else self._pruned(count)

    @cached_property
    def bands(self) -> Bands:
        draws = refits(self.points, self._fine, self.terminal, self._shift_covariance)
        centre = self.points.series(self._fine)
        rivals = [*self.disagreement.rivals] if self.disagreement else []
        if self.terminal.solid:
            rivals.append(with_slow_tail(centre, self.points.span[1]))
        return Bands(centre, draws, rivals)

    def _pruned(self, count: int | None) -> Maxwell:
        points = self.points
        hidden = points.response.hidden_terms(self.terminal.solid)
        most = max(min(int(MOST_PER_DECADE * points.decades), self.most_terms), 2) - hidden
        limits = tau_limits(points, self.terminal.reach)
        return points.series(prune(points, self._fine, limits, count and count - hidden, most))
