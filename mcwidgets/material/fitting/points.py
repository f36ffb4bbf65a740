"""The points that a spectrum is fitted to, and their residuals in ln y."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mcwidgets.material.series import Maxwell

from .responses import Response, Terms

_MOST_POINTS = 700  # more are averaged, to keep the refits fast
_BIN_WIDTHS = (0.025, 0.05, 0.1, 0.2)  # decades; wider bins would flatten the curve's bends


@dataclass(frozen=True, eq=False)
class Points:
    """`time` is t or 1/ω, in s. `curve` numbers the states, and `weight` multiplies a residual."""

    response: Response
    time: np.ndarray
    y: np.ndarray
    second: np.ndarray
    curve: np.ndarray
    weight: np.ndarray

    @property
    def span(self) -> tuple[float, float]:
        return float(self.time.min()), float(self.time.max())

    @property
    def decades(self) -> float:
        return float(np.ptp(np.log10(self.time)))

    def basis(self, tau: np.ndarray, solid: bool) -> np.ndarray:
        """The model at each point is this matrix times the weights."""
        modes = self.response.modes(self.time[:, None] / tau, self.second)
        return np.hstack([modes, self.response.extras(self.time, self.second, solid)])

    def model(self, terms: Terms) -> np.ndarray:
        return self.basis(terms.tau, terms.solid) @ terms.weights

    def series(self, terms: Terms) -> Maxwell:
        return self.response.series(terms, self.y)

    def residuals(self, model: np.ndarray) -> np.ndarray:
        """ln(y/model); for a phase angle, the difference in radians."""
        return self.measured_part(np.log(self.y / model))

    def misfit(self, terms: Terms) -> float:
        """The weighted sum of squares."""
        return float(np.sum((self.weight * self.residuals(self.model(terms))) ** 2))

    def sensitivity(self, change: np.ndarray, model: np.ndarray) -> np.ndarray:
        """How each column of `change`, added to the model, moves its weighted logarithm."""
        return self.measured_part(change * (self.weight / model)[:, None])

    def measured_part(self, values: np.ndarray) -> np.ndarray:
        if not np.iscomplexobj(values):
            return values
        return np.where(self.second, values.imag.T, values.real.T).T

    def disturbed(self, model: np.ndarray, residuals: np.ndarray) -> "Points":
        """Points that lie off `model` by `residuals`."""
        direction = np.where(self.second, 1j, 1) if np.iscomplexobj(model) else 1
        return replace(self, y=model * np.exp(direction * residuals))

    def thinned(self) -> "Points":
        """In order of channel, curve and time; where they are many, averaged in bins along each curve.

        Specimens at one time are always averaged, since their differences are no noise.
        """
        frame = pd.DataFrame({"second": self.second, "curve": self.curve, "bin": self.time})
        group = frame.groupby(list(frame)).ngroup().to_numpy()
        for width in _BIN_WIDTHS:
            if group.max() < _MOST_POINTS:
                break
            frame["bin"] = np.floor(np.log10(self.time) / width)
            group = frame.groupby(list(frame)).ngroup().to_numpy()
        _, first, count = np.unique(group, return_index=True, return_counts=True)

        def geometric_mean(values: np.ndarray) -> np.ndarray:
            total = np.zeros(len(count), dtype=values.dtype)
            np.add.at(total, group, np.log(values))
            return np.exp(total / count)

        time, y = geometric_mean(self.time), geometric_mean(self.y)
        return Points(self.response, time, y, self.second[first], self.curve[first], self.weight[first])
