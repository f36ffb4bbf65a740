"""Ragged curves as padded arrays. A trace is one channel of one curve."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from .axes import Axis

MOST_UNBINNED = 100  # points; an exact GP's cost grows with their cube
BINS = 64  # enough to follow a smooth curve


@dataclass(frozen=True)
class Traces:
    """Positions `u`, `v` of shape (trace, point), sorted by u. `count` is 0 on padding.

    Padding repeats the last point, so that any transform can be applied to it.
    """

    u: np.ndarray
    v: np.ndarray
    count: np.ndarray
    curve: np.ndarray
    channel: np.ndarray

    @classmethod
    def pad(
        cls,
        points: Sequence[tuple[np.ndarray, np.ndarray]],
        curve: np.ndarray,
        channel: np.ndarray,
        batches: bool = False,
    ) -> "Traces":
        """Bin the long traces of sorted `points`, and pad the short ones. `batches` bins all repeats too."""
        binned = [_binned(u, v, batches) for u, v in points]
        table = np.zeros((3, len(binned), max(len(u) for u, _, _ in binned)))
        for row, (u, v, count) in enumerate(binned):
            table[:2, row] = [[u[-1]], [v[-1]]]
            table[:, row, : len(u)] = u, v, count
        return cls(table[0], table[1], table[2], curve, channel)

    @classmethod
    def join(cls, parts: Sequence["Traces"]) -> "Traces":
        """Equally padded sets, one after the other."""
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, rows: np.ndarray) -> "Traces":
        return Traces(self.u[rows], self.v[rows], self.count[rows], self.curve[rows], self.channel[rows])

    def y_unit(self, y: Axis) -> np.ndarray:
        """What a noise of 1 means for each trace: 1 in ln y, or its range on a linear axis."""
        spread, level = np.ptp(self.v, axis=1), np.abs(self.v[:, 0])
        linear = np.where(spread > 0, spread, np.where(level > 0, level, 1.0))
        return np.where(y.of(self.channel).log, 1.0, linear)


def _binned(u: np.ndarray, v: np.ndarray, batches: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    bins = np.unique(u, return_inverse=True)[1] if batches else np.arange(len(u))
    if bins[-1] >= MOST_UNBINNED:
        # The odd offset keeps evenly spaced points off the edges, where rounding would pick their bin.
        bins = np.floor((u - u[0]) / (u[-1] - u[0]) * (BINS - 1) + 0.5000137).astype(int)
    count = np.bincount(bins)
    filled = count > 0
    mean_u, mean_v = (np.bincount(bins, values)[filled] / count[filled] for values in (u, v))
    return mean_u, mean_v, count[filled].astype(float)
