"""What a Plot draws. Each layer is one bqplot Lines mark with a row per series.

Points too are Lines, of zero length with round ends. That is one SVG element for a whole curve, where a
Scatter takes three for each point and cannot keep up with an optimization.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import bqplot
import numpy as np


class Series(NamedTuple):
    """In axis coordinates. The pointer script knows a series that is named `role:curve`."""

    x: Any
    y: Any
    colour: str
    name: str = ""


class Lines:
    def __init__(self, scales: dict[str, bqplot.Scale], width: float, opacity: float = 1, **style: Any):
        self.mark = bqplot.Lines(
            scales=scales, stroke_width=width, preserve_domain={"x": True, "y": True}, **style
        )
        self.series: list[Series] = []
        self._opacity = opacity

    def draw(self, series: Sequence[Series] = ()) -> None:
        """Replace what the layer shows. Nothing is sent if that is what it shows already."""
        series = [
            Series(np.asarray(x, dtype=float), np.asarray(y, dtype=float), colour, name or f"series {i}")
            for i, (x, y, colour, name) in enumerate(series)
            if len(x)
        ]
        if len(series) == len(self.series) and all(map(_same, series, self.series)):
            return
        self.series = series
        paths = [(one, _trimmed(*self._path(one.x, one.y))) for one in series]
        paths = [(one, path) for one, path in paths if path.size]
        # Padded at the front: bqplot places a label at each row's last point, which must be a number.
        table = np.full((2, len(paths), max([2, *(path.shape[1] for _, path in paths)])), np.nan)
        for row, (_, path) in enumerate(paths):
            table[:, row, -path.shape[1] :] = path
        with self.mark.hold_sync():
            self.mark.x, self.mark.y = table if paths else ([], [])
            if paths:
                self.mark.labels = [one.name for one, _ in paths]
                self._paint([one.colour for one, _ in paths])

    def _path(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return x, y

    def _paint(self, colours: list[str]) -> None:
        self.mark.colors, self.mark.opacities = colours, [self._opacity] * len(colours)


class Dots(Lines):
    def _path(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _interleave(x, np.nan), _interleave(y, np.nan)


class Bars(Lines):
    """Vertical bars. A series' y is (lower, upper)."""

    def _path(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _interleave(x, x, np.nan), _interleave(y[0], y[1], np.nan)


class Bands(Lines):
    """Shaded areas. A series' y is (lower, upper)."""

    def __init__(self, scales: dict[str, bqplot.Scale], opacity: float) -> None:
        super().__init__(scales, 0, opacity, fill="inside")

    def _path(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        whole = np.isfinite(x) & np.isfinite(y).all(axis=0)
        return np.r_[x[whole], x[whole][::-1]], np.r_[y[0, whole], y[1, whole][::-1]]

    def _paint(self, colours: list[str]) -> None:
        super()._paint(colours)
        self.mark.fill_colors = colours


def _trimmed(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """x and y up to the last point that can be drawn, with NaN for any other that cannot."""
    whole = np.isfinite(x) & np.isfinite(y)
    return np.where(whole, [x, y], np.nan)[:, : np.flatnonzero(whole).max(initial=-1) + 1]


def _interleave(*columns: Any) -> np.ndarray:
    return np.column_stack(np.broadcast_arrays(*columns)).ravel()


def _same(one: Series, other: Series) -> bool:
    return one[2:] == other[2:] and all(
        np.array_equal(mine, theirs, equal_nan=True) for mine, theirs in zip(one[:2], other[:2], strict=True)
    )
