"""All that the points say before the terms are chosen, so that choosing again is quick."""

from functools import cached_property

from mcwidgets.errors import DataError
from mcwidgets.material.series import Maxwell

from .bands import Bands, Placement, anchored, refits
from .consistency import disagreement, rivals
from .grid import fit_grid, tau_limits
from .noise import Noise, weighted
from .points import Points
from .pruning import MOST_PER_DECADE, Limits, prune
from .terminal import Terminal, with_slow_tail
from .window import shortened

MOST_TERMS = 100


class Analysis:
    """`measured` are the points as given."""

    def __init__(self, measured: Points, placement: Placement, solid: bool | None):
        self.measured, self._placement = measured, placement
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
        terminal, sigma = self.terminal, Noise.about(self.points, self._fine).sigma
        points = anchored(self.points, self._fine, self._placement)
        fine = fit_grid(points, terminal.solid, terminal.reach)
        centre = points.series(fine)
        others = [points.series(one) for one in rivals(points, terminal)] if self.disagreement else []
        if terminal.solid:
            others.append(with_slow_tail(centre, points.span[1]))
        return Bands(
            centre=centre, draws=refits(points, fine, sigma, terminal, self._placement), rivals=others
        )

    def _pruned(self, count: int | None) -> Maxwell:
        points = self.points
        hidden = points.response.hidden_terms(self.terminal.solid)
        most = max(min(int(MOST_PER_DECADE * points.decades), self.most_terms), 2) - hidden
        limits = tau_limits(points, self.terminal.reach)
        return points.series(prune(points, self._fine, limits, count and count - hidden, most))
