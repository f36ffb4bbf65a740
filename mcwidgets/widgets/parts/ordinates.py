"""Channels on one plot whose y scales differ, such as a modulus and a phase angle."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.views import channels_by_axis
from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import shared_label

from .axes import to_axis


@dataclass(frozen=True)
class Ordinates:
    """The `left` axis has the first channel's scale. The other channels are read off the `right` one.

    Those are drawn at `offset + gain · position` in the left axis's coordinates, which makes them fill the
    same height. So a plot has one frame, in which all is picked, brushed and zoomed.
    """

    curves: Curves
    left: tuple[str, ...]
    right: tuple[str, ...] = ()
    offset: float = 0.0
    gain: float = 1.0

    @classmethod
    def of(cls, curves: Curves) -> "Ordinates":
        left, right = channels_by_axis(curves)
        if not right:
            return cls(curves, left)
        (low, span), (right_low, right_span) = _extent(curves, left), _extent(curves, right)
        return cls(curves, left, right, low - right_low * span / right_span, span / right_span)

    def place(self, values: Any, channels: Any) -> np.ndarray:
        """Data in the plot's coordinates. `channels` names the channel of each value."""
        placed = to_axis(values, self.scale(self.left))
        if not self.right:
            return placed
        mapped = self.offset + self.gain * to_axis(values, self.scale(self.right))
        return np.where(pd.Series(channels).isin(self.right), mapped, placed)

    def scale(self, side: tuple[str, ...]) -> str:
        return self.curves.scale_of(side[0])

    def label(self, side: tuple[str, ...]) -> str:
        return shared_label([self.curves.y_quantities[self.curves.all_channels.index(name)] for name in side])


def _extent(curves: Curves, side: tuple[str, ...]) -> tuple[float, float]:
    """The lowest position of these channels, and their span."""
    rows = curves.used & np.isin(curves.channel_index, [curves.all_channels.index(name) for name in side])
    positions = to_axis(curves.y[rows], curves.scale_of(side[0]))
    return (float(positions.min()), float(np.ptp(positions)) or 1.0) if rows.any() else (0.0, 1.0)
