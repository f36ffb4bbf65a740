"""Everything that the optimizers need to know about a set of curves."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .axes import Axes
from .gp.curve_fits import CurveFits, GPCache
from .instrument import Instrument
from .overlap import overlap_range
from .points import Points, Spread
from .traces import Traces
from .unknowns import Layout, Limits, ramp_terms
from .warp import Warp

if TYPE_CHECKING:
    from gpytorch.kernels import Kernel


@dataclass(frozen=True)
class Problem:
    """`traces` get a GP each; `points` are the same data as the master GP takes them.

    `kelvin` are the states, if they are temperatures. With a `spread` between specimens, `points` have each
    state's specimens moved onto each other. The GPs are trained to this `tolerance` of their loss.
    """

    traces: Traces
    points: Points
    warp: Warp
    shared_bounds: np.ndarray
    floor: float
    kernel: "Kernel | None"
    tolerance: float
    cache: GPCache
    instrument: Instrument
    kelvin: np.ndarray | None
    spread: Spread | None

    @property
    def axes(self) -> Axes:
        return self.warp.axes

    @cached_property
    def layout(self) -> Layout:
        return Layout(len(self.warp.states), len(self.warp.transforms))

    @cached_property
    def positions(self) -> np.ndarray:
        """The states as numbers; text ones count as evenly spaced."""
        states = self.warp.states
        return np.array(range(len(states)) if isinstance(states[0], str) else states, dtype=float)

    @property
    def kelvin_per_unit(self) -> float | None:
        """None unless the states are temperatures."""
        return None if self.kelvin is None else float(np.ptp(self.kelvin) / np.ptp(self.positions))

    @cached_property
    def ramp(self) -> np.ndarray | None:
        """The `ramp_terms`; None without a ramp."""
        return ramp_terms(self.warp.states) if self.points.offset.any() else None

    @cached_property
    def fits(self) -> CurveFits:
        """The GPs of the curves as measured."""
        return self.cache.fit(self.traces, self.axes, self.floor, self.kernel, self.tolerance)

    @cached_property
    def links(self) -> np.ndarray:
        """A row (pair, earlier trace, later trace) for each channel that two neighbours share."""
        index = np.full((self.layout.curves, self.traces.channel.max() + 1), -1)
        index[self.traces.curve, self.traces.channel] = np.arange(len(self.traces))
        pair, channel = np.nonzero((index[:-1] >= 0) & (index[1:] >= 0))
        return np.column_stack([pair, index[pair, channel], index[pair + 1, channel]])

    @cached_property
    def leading_links(self) -> np.ndarray:
        """Each pair's first shared channel."""
        return self.links[np.diff(self.links[:, 0], prepend=-1) > 0]

    def overlap_range(self, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The least and greatest step a that leaves each pair some overlap, and the curves' width."""
        return self._overlap_range(shared) if len(shared) else self._plain_overlap_range

    @cached_property
    def _plain_overlap_range(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self._overlap_range(np.zeros(0))

    def _overlap_range(self, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        u = self.warp.u(self.traces.u, self.traces.curve, shared)
        return overlap_range(u[self.leading_links[:, 1]], u[self.leading_links[:, 2]], self.axes.x.log)

    def parted(self, unknowns: np.ndarray, limits: Limits, widths: float) -> np.ndarray:
        """The unknowns, with each pair that barely touches pulled apart by so many of its widths.

        Curves with a true gap, if made to touch, would kink the master curve and mislead their neighbours.
        Where b is free, it takes up the gap instead.
        """
        low, high, width = self.overlap_range(unknowns[self.layout.shared])
        parted, a = unknowns.copy(), unknowns[self.layout.a]
        side = np.isclose(a, high) * 1.0 - np.isclose(a, low)
        parted[self.layout.a] += widths * width * side * ~limits.free[self.layout.b]
        return parted

    def allows(self, shared: np.ndarray) -> bool:
        """Whether every point can still stand on the axes after the transforms."""
        u, v, trace = self.points.raw
        if self.spread is not None:  # the curves' own GPs take the specimens as they were measured
            u, v = np.append(u, self.traces.u), np.append(v, self.traces.v)
            trace = np.append(trace, np.indices(self.traces.u.shape)[0])
        curve, channel = self.traces.curve[trace], self.traces.channel[trace]
        return bool(
            np.isfinite(self.warp.u(u, curve, shared) + self.warp.v(u, v, curve, channel, shared)).all()
        )
