"""Curves and options, checked and turned into the engine's problem."""

import numpy as np
from gpytorch.kernels import Kernel

from mcwidgets.curves import Curves
from mcwidgets.engine.axes import Axes, Axis
from mcwidgets.engine.gp.curve_fits import GPCache
from mcwidgets.engine.points import Points
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.screening import screen
from mcwidgets.engine.traces import Traces
from mcwidgets.engine.warp import Warp
from mcwidgets.errors import DataError

from .options import Options
from .scaling import Scaling, kelvin

FEWEST_POINTS = 3  # two points show neither a bend nor noise


class Prepared:
    """The points that take part, in a fixed order. `rows` are their positions in `curves.to_frame()`."""

    def __init__(self, curves: Curves, options: Options):
        self.curves, self.options = curves, options
        if len(curves.states) < 2:
            found = (
                f"only a single curve, at {curves.label(curves.states[0])}" if curves.states else "no curve"
            )
            raise DataError(
                f"There is {found}; a master curve needs at least two. Check which column holds the "
                "state, or bring excluded curves back."
            )
        if not isinstance(options.kernel, Kernel | None):
            raise DataError(
                f"kernel={options.kernel!r} cannot be used. Give an instance of a GPyTorch kernel."
            )
        self.scaling = Scaling.of(curves, options)
        # The paper's method moves whole curves.
        on_ramp = curves.state_offset is not None and options.method == "joint"
        self.offset = np.asarray(curves.state_offset) if on_ramp else np.zeros(len(curves.x))
        axes = Axes(Axis(curves.x_scale == "log"), self.scaling.y)
        self.warp = Warp(options.transforms, curves.states, axes)
        kept_states = [curves.all_states.index(state) for state in curves.states]
        kept_channels = [curves.all_channels.index(name) for name in curves.channels]
        self.curve = np.searchsorted(kept_states, curves.state_index)
        self.channel = np.searchsorted(kept_channels, curves.channel_index)

        rows = np.flatnonzero(curves.used)
        key = self.curve[rows] * len(curves.channels) + self.channel[rows]
        order = np.lexsort((curves.y[rows], curves.x[rows], key))
        rows, key = rows[order], key[order]
        new_x = np.append(True, (np.diff(key) > 0) | (np.diff(curves.x[rows]) > 0))[: len(rows)]
        distinct = np.bincount(key[new_x], minlength=len(curves.states) * len(curves.channels))
        self.distinct = distinct.reshape(len(curves.states), -1)
        self._check_points()
        enough = distinct[key] >= FEWEST_POINTS
        self.rows = rows[enough]
        self._keys, self._trace = np.unique(key[enough], return_inverse=True)
        bounds = [self._bounds(index) for index in range(len(options.transforms))]
        self.shared_bounds = np.array(bounds).reshape(-1, 2)

    def problem(self, cache: GPCache) -> Problem:
        axes, options = self.warp.axes, self.options
        u = axes.x.position(self.curves.x[self.rows])
        v = axes.y.of(self.channel[self.rows]).position(self.curves.y[self.rows])
        every = self._traces(u, v, np.ones(len(u), dtype=bool))
        suspect, scatter = screen(u, v / every.y_unit(axes.y)[self._trace], self._trace, every.channel)
        screened = self._traces(u, v, ~suspect) if suspect.any() else every
        raw, offset = (u, v, self._trace), self.offset[self.rows]
        points = Points.build(screened, raw, suspect, scatter, options.floor, axes.y, offset)
        traces = every if options.method == "pairwise" else screened
        return Problem(
            traces,
            points,
            self.warp,
            self.shared_bounds,
            options.floor,
            options.kernel,
            cache,
            kelvin(self.curves),
        )

    def _traces(self, u: np.ndarray, v: np.ndarray, kept: np.ndarray) -> Traces:
        ends = np.cumsum(np.bincount(self._trace[kept]))[:-1]
        points = list(zip(np.split(u[kept], ends), np.split(v[kept], ends), strict=True))
        return Traces.pad(points, *np.divmod(self._keys, len(self.curves.channels)))

    def _check_points(self) -> None:
        curves, enough = self.curves, self.distinct >= FEWEST_POINTS
        for index in np.flatnonzero(~enough.any(axis=1)):
            own = curves.state_index == curves.all_states.index(curves.states[index])
            lost = np.any(own & ~curves.usable & np.isfinite(curves.x + curves.y))
            hint = ' Values that are not positive need x_scale="linear" or y_scale="linear".' if lost else ""
            raise DataError(
                f"The curve at {curves.label(curves.states[index])} has {self.distinct[index].max()} usable "
                f"point(s) at distinct x, and needs at least {FEWEST_POINTS}. Add points, or leave it "
                f"out with curves.exclude({curves.states[index]!r}).{hint}"
            )
        for index in np.flatnonzero(~(enough[1:] & enough[:-1]).any(axis=1)):
            earlier, later = (curves.label(state) for state in curves.states[index : index + 2])
            raise DataError(
                f"The curves at {earlier} and {later} have no channel in common. Exclude one of them."
            )

    def _bounds(self, index: int) -> tuple[float, float]:
        transform = self.options.transforms[index]
        bounds = transform.search_range(self.curves.x[self.rows], self.curves.y[self.rows])
        try:
            low, high = np.asarray(bounds, dtype=float)
        except (TypeError, ValueError):
            low = high = np.nan
        if not -np.inf < low < high < np.inf:
            raise DataError(
                f"The bounds of {transform.name!r} are {bounds!r}. Give finite bounds=(low, high) with "
                f"low < high; to fix the value, use locked={{{transform.name!r}: value}}."
            )
        return float(low), float(high)
