"""The data as one flat list, in the form that the master GP takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .axes import Axes, Axis
from .traces import Traces

_LINEAR_SPAN = 7.0  # a linear axis counts as wide as three decades, a typical sweep


@dataclass(frozen=True)
class Spread:
    """The `covariance` of a specimen's ln a (its rate) and ln b (its level). `counts` are by curve."""

    covariance: np.ndarray
    counts: np.ndarray
    evident: bool

    @property
    def rate(self) -> float:
        return float(np.sqrt(self.covariance[0, 0]))

    @property
    def level(self) -> float:
        return float(np.sqrt(self.covariance[1, 1]))

    @property
    def mean_steps(self) -> np.ndarray:
        """How the steps err if specimens spread by 1: a column for each curve's mean over its specimens."""
        return np.diff(np.diag(self.counts**-0.5), axis=0)


@dataclass(frozen=True)
class Points:
    """The traces' points and bins, then the suspects, which are kept out of any bin.

    `unit` is what a noise of 1 means at a point, and `share` the part of its trace's noise variance that
    it carries. `source` is a single point's index in `raw` (u, v, trace of every measurement), else −1.
    `offset` is a point's own state less its curve's.
    """

    u: np.ndarray
    v: np.ndarray
    trace: np.ndarray
    unit: np.ndarray
    share: np.ndarray
    offset: np.ndarray
    source: np.ndarray
    suspect: np.ndarray
    traces: Traces
    scatter: np.ndarray
    raw: tuple[np.ndarray, np.ndarray, np.ndarray]

    @classmethod
    def build(
        cls,
        traces: Traces,
        raw: tuple[np.ndarray, np.ndarray, np.ndarray],
        suspect: np.ndarray,
        scatter: np.ndarray,
        floor: float,
        y: Axis,
        offset: np.ndarray,
    ) -> "Points":
        """From `raw` (u, v, trace), and the `traces` made of those that are not suspect."""
        u, v, raw_trace = raw
        trace, _ = np.nonzero(traces.count)
        count = traces.count[traces.count > 0]
        kept, ends = np.flatnonzero(~suspect), np.cumsum(count).astype(int)
        source = np.where(count == 1, kept[ends - 1], -1)
        mean_offset = np.add.reduceat(offset[kept], ends - count.astype(int)) / count
        # Averaging shrinks a bin's random scatter, but not the floor.
        random = scatter[trace] ** 2 / (scatter[trace] ** 2 + floor**2 + 1e-24)
        trace = np.append(trace, raw_trace[suspect])
        return cls(
            u=np.append(traces.u[traces.count > 0], u[suspect]),
            v=np.append(traces.v[traces.count > 0], v[suspect]),
            trace=trace,
            unit=traces.y_unit(y)[trace],
            share=np.append(1 - random + random / count, np.ones(suspect.sum())),
            offset=np.append(mean_offset, offset[suspect]),
            source=np.append(source, np.flatnonzero(suspect)),
            suspect=np.arange(len(trace)) >= len(count),
            traces=traces,
            scatter=scatter,
            raw=raw,
        )

    @property
    def curve(self) -> np.ndarray:
        return self.traces.curve[self.trace]

    @property
    def channel(self) -> np.ndarray:
        return self.traces.channel[self.trace]

    @cached_property
    def order(self) -> np.ndarray:
        """The points by trace, then by u."""
        return np.lexsort((self.u, self.trace))

    def edges(self, rows: np.ndarray, axes: Axes) -> np.ndarray:
        """For some points of one channel, the distances from their least and greatest u and v, as rows."""
        distances = []
        for positions, axis in ((self.u[rows], axes.x), (self.v[rows], axes.y.of(self.channel[rows[0]]))):
            scale = 1.0 if axis.log else _LINEAR_SPAN / (np.ptp(positions) or 1.0)
            distances += [(positions - positions.min()) * scale, (positions.max() - positions) * scale]
        return np.array(distances)
