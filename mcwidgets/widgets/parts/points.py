"""Measured points on a Plot: coloured by state, with a symbol for each channel."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.symbols import axis_label

from .axes import to_axis
from .layers import Dots, Lines, Series
from .ordinates import Ordinates
from .palette import MUTED, channel_symbol, pale, state_colours
from .plot import Plot

CROWD = 700
MOST_POINTS = 160  # of one curve and channel; more would only hide one another
_MOST_REPEATS = 4  # times as many, where specimens share their x and so stand above each other


class Points:
    """Draws the rows of `curves.to_frame()`, wherever they have been moved to; `joined` by thin lines."""

    def __init__(self, plot: Plot, joined: bool = False) -> None:
        self._plot = plot
        self._threads = plot.add(Lines, 1, 0.4) if joined else None
        self._halo = plot.add(Dots, 13, 0.28)
        self._excluded = plot.add(Dots, 4, 0.55)
        self._symbols: list[tuple[Dots, Dots | None]] = []
        self._curves: Curves | None = None
        self._rows: dict[tuple[int, int, bool], np.ndarray] = {}
        self.x = self.y = np.empty(0)

    @property
    def layers(self) -> list[Dots]:
        """The layers of the points that are used."""
        return [dots for dots, _ in self._symbols]

    @property
    def excluded(self) -> Dots:
        return self._excluded

    def draw(self, curves: Curves, frame: pd.DataFrame, hidden: Collection[State] = ()) -> None:
        """`frame` holds x and y, in data units, for every point of `curves`."""
        if curves is not self._curves:
            self._prepare(curves)
        self.x, self.y = on_axes(curves, frame)
        colours = state_colours(curves)
        used: list[list[Series]] = [[] for _ in self._symbols]
        excluded = []
        for (curve, channel, is_used), rows in self._rows.items():
            state = curves.all_states[curve]
            if state in hidden or curves.all_channels[channel] not in curves.channels:
                continue
            if is_used:
                used[channel].append(Series(self.x[rows], self.y[rows], colours[state], f"points:{curve}"))
            else:
                excluded.append(Series(self.x[rows], self.y[rows], MUTED, f"excluded {channel}:{curve}"))
        self._excluded.draw(excluded)
        if self._threads:
            named = ((channel, one) for channel, series in enumerate(used) for one in series)
            self._threads.draw(
                [
                    through_means(one)._replace(name=one.name.replace("points", f"line {i}"))
                    for i, one in named
                ]
            )
        for channel, ((dots, holes), series) in enumerate(zip(self._symbols, used, strict=True)):
            dots.draw(series)
            if holes:
                holes.draw(
                    [
                        one._replace(
                            colour=pale(one.colour), name=one.name.replace("points", f"hole {channel}")
                        )
                        for one in series
                    ]
                )

    def highlight(self, curves: Curves, state: State) -> None:
        """Put a halo round the selected curve."""
        curve = self._plot.pointer.selected = curves.all_states.index(state)
        parts = [(channel, one) for channel, dots in enumerate(self.layers) for one in dots.series]
        self._halo.draw(
            [one._replace(name=f"halo {i}:{curve}") for i, one in parts if one.name == f"points:{curve}"]
        )

    def inside(self, curves: Curves, limits: list[float], hidden: Collection[State]) -> np.ndarray:
        """The rows of all points in sight within a box, whether or not they were thinned away."""
        states = [i for i, state in enumerate(curves.all_states) if state not in hidden]
        channels = [curves.all_channels.index(channel) for channel in curves.channels]
        in_sight = np.isin(curves.state_index, states) & np.isin(curves.channel_index, channels)
        left, right, bottom, top = limits
        return np.flatnonzero(
            in_sight & (self.x >= left) & (self.x <= right) & (self.y >= bottom) & (self.y <= top)
        )

    def _prepare(self, curves: Curves) -> None:
        self._curves = curves
        while len(self._symbols) < len(curves.all_channels):
            size, hole = channel_symbol(len(self._symbols))
            self._symbols.append((self._plot.add(Dots, size), self._plot.add(Dots, hole) if hole else None))
        x, y = on_axes(curves, curves.to_frame())
        groups = pd.DataFrame(
            {"curve": curves.state_index, "channel": curves.channel_index, "used": curves.used}
        )
        self._rows = {}
        for (curve, channel, used), rows in groups.groupby(list(groups.columns)).indices.items():
            rows = rows[curves.usable[rows]]
            self._rows[int(curve), int(channel), bool(used)] = rows[thin(x[rows], y[rows])]
        # In a crowd, smaller symbols hide less.
        scale = 0.65 if sum(map(len, self._rows.values())) > CROWD else 1
        self._halo.mark.stroke_width = 13 * scale
        for channel, layers in enumerate(self._symbols):
            for layer, size in zip(layers, channel_symbol(channel), strict=True):
                if layer:
                    layer.mark.stroke_width = size * scale


def on_axes(curves: Curves, frame: pd.DataFrame, y: str = "y") -> tuple[np.ndarray, np.ndarray]:
    """A table with `channel`, `x` and `y` in data units, in the coordinates of a plot of these curves."""
    return to_axis(frame.x, curves.x_scale), Ordinates.of(curves).place(frame[y], frame.channel)


def thin(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Which points to draw, from left to right. Each stretch keeps its extremes, so no wild point is lost."""
    order = np.argsort(x, kind="stable")
    if len(np.unique(x)) <= MOST_POINTS and len(x) <= _MOST_REPEATS * MOST_POINTS:
        return order
    stretches = np.digitize(x[order], np.linspace(np.nanmin(x), np.nanmax(x), MOST_POINTS // 2)[1:-1])
    heights = pd.Series(y[order]).dropna()
    groups = heights.groupby(stretches[heights.index])
    return order[np.union1d(groups.idxmin(), groups.idxmax())]


def through_means(series: Series) -> Series:
    """For a line: through the mean of the specimens at each x, rather than up and down between them."""
    if not (series.x[1:] == series.x[:-1]).any():
        return series
    means = pd.Series(series.y).groupby(series.x).mean()
    return series._replace(x=means.index.to_numpy(), y=means.to_numpy())


def state_series(curves: Curves, frame: pd.DataFrame, x: np.ndarray, y: np.ndarray) -> list[Series]:
    """A thinned series for each state of any table that has a `state` column."""
    colours = state_colours(curves)
    series = []
    for state, rows in frame.groupby("state", sort=False).indices.items():
        rows = rows[thin(x[rows], y[rows])]
        series.append(Series(x[rows], y[rows], colours[state], f"points:{curves.all_states.index(state)}"))
    return series


def band_series(curves: Curves, frame: pd.DataFrame, colour: str) -> tuple[Series, Series]:
    """The mean and the band of a table with `channel, x, y, lower, upper` in data units."""
    x, ordinates = to_axis(frame.x, curves.x_scale), Ordinates.of(curves)
    mean, *band = (ordinates.place(frame[name], frame.channel) for name in ("y", "lower", "upper"))
    return Series(x, mean, colour), Series(x, np.array(band), colour)


def label_axes(plot: Plot, curves: Curves, master: MasterLabels | None = None) -> None:
    """Name the axes of the curves as measured, or of their `master` curve."""
    axes = Ordinates.of(curves)

    def described(side: tuple[str, ...]) -> tuple[str, str]:
        quantities = [curves.y_quantities[curves.all_channels.index(name)] for name in side]
        return master.y(side) if master else axis_label(curves, quantities, shifted=False), axes.scale(side)

    plot.x.describe(
        master.x() if master else axis_label(curves, curves.x_quantity, shifted=False), curves.x_scale
    )
    plot.y.describe(*described(axes.left))
    if axes.right:
        plot.describe_right(*described(axes.right), axes.offset, axes.gain)
    else:
        plot.describe_right("")
