"""The loss against one parameter, with a marker at its current value."""

import numpy as np
import pandas as pd

from .layers import Dots, Lines, Series
from .palette import INK
from .plot import Plot


class LossPlot(Plot):
    """The loss spans decades and what matters is near its minimum, so the axis is 1 + the excess, in logs."""

    def __init__(self, height: int) -> None:
        super().__init__(height)
        self.profile = self.add(Lines, 1.6)
        self._rule = self.add(Lines, 1, 0.7)
        self.marker = self.add(Dots, 11)
        self.y.describe("1 + loss − lowest", "log")

    def draw(self, landscape: pd.DataFrame | None) -> None:
        """`landscape` has the columns `value` and `loss`."""
        if landscape is None or not np.isfinite(landscape.loss).any():
            self.profile.draw()
            return
        landscape = landscape.sort_values("value")
        loss = landscape.loss.where(np.isfinite(landscape.loss))
        self.profile.draw([Series(landscape.value, np.log10(1 + loss - loss.min()), INK)])

    def mark(self, value: float, colour: str, passing: bool = False) -> None:
        if not self.profile.series:
            self._rule.draw()
            self.marker.draw()
            return
        x, y, *_ = self.profile.series[0]
        self.marker.draw([Series([value], [np.interp(value, x, y, left=np.nan, right=np.nan)], colour)])
        self.cover(self.profile, self.marker, margins=(0.03, 0.08), keep=True, passing=passing)
        self._rule.draw([Series([value, value], self.y.limits, colour)])
