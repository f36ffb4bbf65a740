"""Keeps apart what would run together: open symbols, which then look filled, and an axis's numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatterSciNotation
from scipy.spatial import KDTree

_PITCH = 1.15  # symbols' widths between centres, so that their rims do not merge
_CROWDED = 2  # points to each place for a symbol; where there are fewer, all can be told apart
_CELLS = 8  # to a pitch; of the points in one such cell, only the first is looked at


class FewMinorLabels(LogFormatterSciNotation):
    """Over more than a decade, only 3 × 10ⁿ is written between the powers of ten."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (x, x)
        return super().__call__(x, pos) if high <= 10 * low or f"{x:.0e}".startswith("3") else ""


class Spacer(Artist):
    """Chooses which points of these lines get a symbol, each time the figure is drawn.

    The lines keep all their points, so a larger figure or a closer view shows more of them.
    """

    zorder = -1  # before the lines

    def __init__(self, lines: Sequence[Line2D]) -> None:
        super().__init__()
        self._lines = lines
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        places = [line.get_transform().transform(np.asarray(line.get_xydata())) for line in self._lines]
        pitch = renderer.points_to_pixels(_PITCH * self._lines[0].get_markersize())
        shown = spaced(np.concatenate(places), pitch)
        ends = np.cumsum([len(own) for own in places])[:-1]
        for line, own in zip(self._lines, np.split(shown, ends), strict=True):
            line.set_markevery(None if own.all() else own.tolist())


def spaced(places: np.ndarray, pitch: float) -> np.ndarray:
    """Which places to mark. One that is left out lies within about a pitch of a mark, so outliers show."""
    finite = np.flatnonzero(np.isfinite(places).all(axis=1))
    cells = np.floor(places[finite] * _CELLS / pitch)
    candidates = finite[np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]]  # from left to right
    tree, free = KDTree(places[candidates]), np.ones(len(candidates), dtype=bool)
    shown = np.zeros(len(places), dtype=bool)
    for index, point in enumerate(candidates):
        if free[index]:
            shown[point] = True
            free[tree.query_ball_point(places[point], pitch)] = False
    return shown if len(finite) > _CROWDED * shown.sum() else np.ones(len(places), dtype=bool)
