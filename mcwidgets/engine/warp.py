"""All of a fit's transforms together, acting on positions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.curves.columns import State

from .axes import Axes, Axis
from .gp.tables import NODES, Tables, extent
from .traces import Traces
from .transforms import Transform


@dataclass(frozen=True)
class Warp:
    """`curve` and `channel` are those of each row, and `shared` the transforms' parameters.

    `state_to_x` takes a state to the unit of x, for the transforms that ask for that.
    """

    transforms: Sequence[Transform]
    states: Sequence[State]
    axes: Axes
    state_to_x: float = 1.0

    @property
    def changes_x(self) -> bool:
        return any(type(transform).x is not Transform.x for transform in self.transforms)

    @property
    def changes_y(self) -> bool:
        return any(type(transform).y is not Transform.y for transform in self.transforms)

    def u(self, u: np.ndarray, curve: np.ndarray, shared: np.ndarray) -> np.ndarray:
        if not self.changes_x:
            return u
        x = np.array(self.axes.x.value(u))
        with np.errstate(all="ignore"):
            for index in np.unique(curve):
                rows = curve == index
                for transform, value in zip(self.transforms, shared, strict=True):
                    x[rows] = transform.x(x[rows], self._state(transform, self.states[index]), float(value))
        return self.axes.x.position(x)

    def v(
        self, u: np.ndarray, v: np.ndarray, curve: np.ndarray, channel: np.ndarray, shared: np.ndarray
    ) -> np.ndarray:
        if not self.changes_y:
            return v
        axis = self._y_axis(channel, v)
        return axis.position(self._y(self.axes.x.value(u), axis.value(v), curve, shared))

    def v_gain(
        self, u: np.ndarray, v: np.ndarray, curve: np.ndarray, channel: np.ndarray, shared: np.ndarray
    ) -> np.ndarray:
        """By how much the transforms magnify an error in v."""
        if not self.changes_y:
            return np.ones_like(v)
        axis = self._y_axis(channel, v)
        x, y = self.axes.x.value(u), axis.value(v)
        new, slope = self._y_and_slope(x, y, curve, axis, shared)
        with np.errstate(all="ignore"):
            return np.abs(np.where(axis.log, slope * y / new, slope))

    def undo_v(
        self, u: np.ndarray, warped: np.ndarray, curve: np.ndarray, channel: np.ndarray, shared: np.ndarray
    ) -> np.ndarray:
        """The v that `v` would turn into `warped`, by Newton's method."""
        if not self.changes_y:
            return warped
        axis = self._y_axis(channel, warped)
        x, target = self.axes.x.value(u), axis.value(warped)
        y = target
        for _ in range(40):
            new, slope = self._y_and_slope(x, y, curve, axis, shared)
            with np.errstate(all="ignore"):
                step = (target - new) / slope
            y = y + step
            if not np.any(np.abs(step) > 1e-11 * np.abs(y)):
                break
        return axis.position(y)

    def _state(self, transform: Transform, state: State) -> State:
        return state * self.state_to_x if transform.state_in_x_unit and not isinstance(state, str) else state

    def _y_axis(self, channel: np.ndarray, v: np.ndarray) -> Axis:
        return self.axes.y.of(channel if v.ndim == 1 else channel[:, None])

    def remap(self, traces: Traces, tables: Tables, trials: Sequence[np.ndarray]) -> tuple[Traces, Tables]:
        """Traces and their GPs against the transformed x, an equal part for each trial, without a refit."""
        if not self.changes_x:
            return traces, tables
        nodes, points = tables.nodes, traces.u.shape[1]
        parts = zip(
            np.split(np.hstack([traces.u, nodes]), len(trials)),
            np.split(traces.curve, len(trials)),
            trials,
            strict=True,
        )
        moved = np.vstack([self.u(u, curve, shared) for u, curve, shared in parts])
        centre, half_width = extent(moved[:, :points])
        origins = centre[:, None] + half_width[:, None] * NODES
        for row, old, new in zip(origins, nodes, moved[:, points:], strict=True):
            order = np.argsort(new, kind="stable")
            order = order[np.isfinite(new[order])]
            row[:] = np.interp(row, new[order], old[order])
        tables = Tables(centre, half_width, *tables.at(np.arange(len(traces)), origins))
        return replace(traces, u=moved[:, :points]), tables

    def x_unit(self, reference: State, shared: np.ndarray) -> float:
        """The logarithm of the factor that the transforms put on the master curve's x."""
        units = (
            part.x_unit(self._state(part, reference), float(value))
            for part, value in zip(self.transforms, shared, strict=True)
        )
        return float(sum(np.log(unit) for unit in units))

    def _y(self, x: np.ndarray, y: np.ndarray, curve: np.ndarray, shared: np.ndarray) -> np.ndarray:
        y = np.array(y)
        with np.errstate(all="ignore"):
            for index in np.unique(curve):
                rows = curve == index
                for transform, value in zip(self.transforms, shared, strict=True):
                    y[rows] = transform.y(
                        x[rows], y[rows], self._state(transform, self.states[index]), float(value)
                    )
        return y

    def _y_and_slope(
        self, x: np.ndarray, y: np.ndarray, curve: np.ndarray, axis: Axis, shared: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        new = self._y(x, y, curve, shared)
        size = np.fmax(np.abs(y), np.abs(new))  # beside a large background, a nudge of y's size is lost
        nudge = 1e-5 * np.where(axis.log, size, np.nanmax(np.abs(y)) or 1.0)
        return new, (self._y(x, y + nudge, curve, shared) - new) / nudge
