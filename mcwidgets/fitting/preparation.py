"""Curves and options, checked and turned into the engine's problem."""

from dataclasses import replace

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.sufficiency import FEWEST_POINTS
from mcwidgets.engine.axes import Axes, Axis
from mcwidgets.engine.gp.curve_fits import GPCache
from mcwidgets.engine.gp.training import ROUGH_TOLERANCE, TOLERANCE
from mcwidgets.engine.instrument import Instrument
from mcwidgets.engine.joint.specimens import Measured, align_specimens
from mcwidgets.engine.points import Points, Spread
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.screening import screen
from mcwidgets.engine.traces import Traces
from mcwidgets.engine.warp import Warp
from mcwidgets.errors import DataError

from .options import DEFAULT_NOISE_FLOOR, Options
from .scaling import Scaling, kelvin, state_in_x_unit

_SCRAMBLE = 1e7 * np.pi  # keeps only digits beyond any that are measured
_LEAST_BATCH = 1.5  # points at each x, on average; fewer are chance repeats within a sweep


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
        if options.kernel is not None and not _is_kernel(options.kernel):
            raise DataError(
                f"kernel={options.kernel!r} cannot be used. Give an instance of a GPyTorch kernel."
            )
        self.scaling = Scaling.of(curves, options)
        # The paper's method moves whole curves.
        on_ramp = curves.state_offset is not None and options.method == "joint"
        self.offset = np.asarray(curves.state_offset) if on_ramp else np.zeros(len(curves.x))
        axes = Axes(Axis(curves.x_scale == "log"), self.scaling.y)
        self.warp = Warp(options.transforms, curves.states, axes, state_in_x_unit(curves, options) or 1.0)
        kept_states = [curves.all_states.index(state) for state in curves.states]
        kept_channels = [curves.all_channels.index(name) for name in curves.channels]
        self.curve = np.searchsorted(kept_states, curves.state_index)
        self.channel = np.searchsorted(kept_channels, curves.channel_index)

        rows = np.flatnonzero(curves.used)
        key = self.curve[rows] * len(curves.channels) + self.channel[rows]
        order = np.lexsort((curves.y[rows], _scrambled(curves.y[rows]), curves.x[rows], key))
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
        every, offset = self._traces(u, v, self._trace), self.offset[self.rows]
        unit = every.y_unit(axes.y)[self._trace]
        *aligned, spread = self._aligned(u, v, unit)
        # Specimens that are tested together share an error, so only their mean counts as a point.
        batches = self.distinct.sum() <= len(u) / _LEAST_BATCH and not (spread and spread.evident)
        if not batches:
            u, v = aligned
        order = np.lexsort((u, self._trace))
        u, v, offset = u[order], v[order], offset[order]
        suspect, scatter = screen(u, v / unit, self._trace, every.channel)
        screened = self._traces(u[~suspect], v[~suspect], self._trace[~suspect], batches)
        points = Points.build(screened, (u, v, self._trace), suspect, scatter, options.floor, axes.y, offset)
        points = replace(points, source=np.where(points.source < 0, -1, order[points.source]))
        # A curve's own GP shows its specimens as they were measured.
        traces = every if options.method == "pairwise" or spread else screened
        return Problem(
            traces=traces,
            points=points,
            warp=self.warp,
            shared_bounds=self.shared_bounds,
            floor=options.floor,
            kernel=options.kernel,
            tolerance=_tolerance(options),
            cache=cache,
            instrument=options.instrument or Instrument(),
            kelvin=kelvin(self.curves),
            spread=spread,
        )

    def _aligned(
        self, u: np.ndarray, v: np.ndarray, unit: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, Spread | None]:
        specimen, channel = self.curves.specimens.index[self.rows], self.channel[self.rows]
        keys, sweep = np.unique(self._trace * (specimen.max() + 1) + specimen, return_inverse=True)
        if len(keys) == len(self._keys):
            return u, v, None
        order, suspect = np.argsort(sweep, kind="stable"), np.zeros(len(u), dtype=bool)
        sweep_channel = self._keys[keys // (specimen.max() + 1)] % len(self.curves.channels)
        suspect[order] = screen(u[order], (v / unit)[order], sweep[order], sweep_channel)[0]
        measured = Measured(u, v, unit, self.curve[self.rows], channel, specimen, ~suspect)
        return align_specimens(measured, self.warp.axes)

    def _traces(self, u: np.ndarray, v: np.ndarray, trace: np.ndarray, batches: bool = False) -> Traces:
        ends = np.cumsum(np.bincount(trace))[:-1]
        points = list(zip(np.split(u, ends), np.split(v, ends), strict=True))
        return Traces.pad(points, *np.divmod(self._keys, len(self.curves.channels)), batches)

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


def _is_kernel(kernel: object) -> bool:
    import gpytorch  # late, so that a page can draw before it is loaded

    return isinstance(kernel, gpytorch.kernels.Kernel)


def _scrambled(y: np.ndarray) -> np.ndarray:
    """An order for repeats at one x that follows from their values, yet does not sort them by size.

    Sorted, each would be close to its neighbours, and their scatter would seem far too small.
    """
    return np.modf(np.abs(np.frexp(y)[0]) * _SCRAMBLE)[0]


def _tolerance(options: Options) -> float:
    """Rough for GPs that are only a start.

    A shared parameter is sought by comparing their losses. At the pairwise method's noise floor they are its
    own GPs, which the joint fit that judges its locks takes from the cache.
    """
    is_a_start = options.method == "joint" and not options.transforms
    return ROUGH_TOLERANCE if is_a_start and options.floor != DEFAULT_NOISE_FLOOR["pairwise"] else TOLERANCE
