"""All curves against one master GP per channel, at given shifts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcwidgets.engine.problem import Problem
from mcwidgets.engine.screening import SMALLEST_WILD
from mcwidgets.engine.unknowns import on_ramp

from .noise import noise_profile, pooled_freedom, pooled_variances, rough_share, shared_blame
from .spline import MOST_KNOTS, Spline, Stiffness

_LEAST_NOISE = 1e-4  # keeps the weights of noiseless data finite
_LEAST_FIRST_NOISE = 0.003  # the first shifts are rough, and a tighter master would wiggle to follow them
_FIRST_STIFFNESS = 0.3  # of a typical point's weight: supple, so that no feature starts out smoothed away
_CELLS_PER_POINT = 0.6  # fewer knots than points, which leaves some to tell the noise by
_CELLS_PER_TRACE = (10, 24)  # enough for a transition, and few enough to stay cheap
_WIDEST_SPACING = 0.6  # in ln x; about four knots a decade, to follow a single relaxation
_CROWDED = 0.6  # degrees of freedom in a cell; beyond it the knots limit the fit, not the prior
_MOST_HALVINGS = 2  # a real jump would ask for finer knots without end
_WILD = 5.5  # σ; high, as there are many points and σ itself is estimated
_STILL_WILD = 4  # σ; lower, so that a borderline point does not go in and out
_WILD_FLOORS = 3  # a miss within so many noise floors is one that the floor allows
_LEAST_POINT_FREEDOM = 0.02  # the master passes through a lone point, whose residual then says nothing
_FEWEST_TO_JUDGE = 3  # degrees of freedom that a trace must exceed to tell a wild point from noise
_SAME_PROFILE = 0.3  # in ln variance; such a change of weights moves no shift
_SETTLING_ROUNDS = 4  # a few suffice, as no shift moves in between


@dataclass(frozen=True)
class Master:
    """`noise` is each trace's variance, `stiffness` each channel's. Only `chosen` traces take part.

    `profile` is a factor on each point's variance. `level_prior` is the precision of what is known
    beforehand about b's distance from `centre`, and counts as data.
    """

    problem: Problem
    unknowns: np.ndarray
    noise: np.ndarray
    stiffness: dict[int, Stiffness]
    spacing: float
    chosen: np.ndarray
    wild: np.ndarray
    floor: float
    profile: np.ndarray
    level_prior: np.ndarray
    halvings: int = _MOST_HALVINGS
    centre: np.ndarray | float = 0.0

    @classmethod
    def begin(
        cls,
        problem: Problem,
        unknowns: np.ndarray,
        chosen: np.ndarray | None = None,
        floor: float | None = None,
    ) -> "Master":
        """A master with first guesses of its noise and stiffness."""
        points = problem.points
        traces, layout = points.traces, problem.layout
        u = problem.warp.u(traces.u, traces.curve, unknowns[layout.shared])
        width = np.ptp(problem.axes.x.shift(u, layout.shifts(unknowns)[0][traces.curve, None]), axis=1)
        wanted = width / np.clip((traces.count > 0).sum(axis=1) * _CELLS_PER_POINT, *_CELLS_PER_TRACE)
        spacing = min(np.median(wanted), _WIDEST_SPACING) if problem.axes.x.log else wanted.min()
        floor = max(problem.floor if floor is None else floor, _LEAST_NOISE)
        noise = np.maximum(points.scatter, max(floor, _LEAST_FIRST_NOISE)) ** 2
        chosen = np.ones(len(traces), dtype=bool) if chosen is None else chosen
        master = cls(
            problem=problem,
            unknowns=unknowns,
            noise=noise,
            stiffness={},
            spacing=float(spacing),
            chosen=chosen,
            wild=points.suspect,
            floor=floor,
            profile=np.ones(len(points.u)),
            level_prior=np.zeros((layout.size, layout.size)),
        )
        typical = {index: np.median(master.weight[rows]) for index, rows in master.rows.items()}
        logs = {index: np.log([_FIRST_STIFFNESS * weight]) for index, weight in typical.items()}
        stiffness = {index: Stiffness(np.zeros(1), log) for index, log in logs.items()}
        return replace(master, stiffness=stiffness)

    @cached_property
    def rows(self) -> dict[int, np.ndarray]:
        """The points of each channel."""
        points = self.problem.points
        channels = sorted(set(points.traces.channel[self.chosen].tolist()))
        return {c: np.flatnonzero((points.channel == c) & self.chosen[points.trace]) for c in channels}

    @cached_property
    def placed(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where each point lands (u, v), and what a noise of 1 amounts to there."""
        return self.place(self.unknowns)

    def place(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        points, warp, axes = self.problem.points, self.problem.warp, self.problem.axes
        shared, curve = unknowns[self.problem.layout.shared], points.curve
        a, b = (shifts[curve] for shifts in self.problem.layout.shifts(unknowns))
        if (ramp := self.problem.ramp) is not None:
            a += on_ramp(ramp, unknowns[self.problem.layout.a], curve, points.offset)
        y = axes.y.of(points.channel)
        factor = y.ln_factor(a, b)
        gain = (
            points.unit * warp.v_gain(points.u, points.v, curve, points.channel, shared) * y.stretch(factor)
        )
        u, v = warp.u(points.u, curve, shared), warp.v(points.u, points.v, curve, points.channel, shared)
        return axes.x.shift(u, a), y.shift(v, factor), gain

    @cached_property
    def weight(self) -> np.ndarray:
        return ~self.wild / (self.noise[self.problem.points.trace] * self.share * self.placed[2] ** 2)

    @cached_property
    def share(self) -> np.ndarray:
        """Each point's variance over its trace's."""
        return self.problem.points.share * self.profile

    @cached_property
    def splines(self) -> dict[int, Spline]:
        u, v, _ = self.placed
        return {
            channel: Spline(u[rows], v[rows], self.weight[rows], u[0], self.spacing, self.stiffness[channel])
            for channel, rows in self.rows.items()
        }

    @cached_property
    def cell_owners(self) -> dict[int, np.ndarray]:
        """For each cell of each channel's spline, the most central of the traces that cover it."""
        trace, u, owners = self.problem.points.trace, self.placed[0], {}
        low, high = np.full(len(self.noise), np.inf), np.full(len(self.noise), -np.inf)
        np.minimum.at(low, trace, u)
        np.maximum.at(high, trace, u)
        for channel, spline in self.splines.items():
            traces = np.flatnonzero(self.chosen & (self.problem.points.traces.channel == channel))
            middles = spline.middles[:, None]
            outside = np.maximum(low[traces] - middles, middles - high[traces])
            owners[channel] = traces[outside.argmin(axis=1)]
        return owners

    def row_owners(self, channel: int) -> np.ndarray:
        """The trace of each of a channel's points, then of each of its cells."""
        return np.append(self.problem.points.trace[self.rows[channel]], self.cell_owners[channel])

    def moved(self, unknowns: np.ndarray) -> "Master":
        """The master at other shifts. Its stiffness travels with the curves."""
        problem, stiffness = self.problem, dict(self.stiffness)
        travel = problem.layout.shifts(unknowns - self.unknowns)[0][problem.points.traces.curve]
        for channel, spline in self.splines.items():
            at = problem.axes.x.shift(spline.middles, travel[self.cell_owners[channel]])
            log = np.interp(spline.middles, stiffness[channel].at, stiffness[channel].log)
            stiffness[channel] = Stiffness(np.sort(at), log[np.argsort(at)])
        return replace(self, unknowns=unknowns, stiffness=stiffness)

    def gather(self, name: str) -> np.ndarray:
        """A per-point attribute of the splines, over all points; 0 for those that take no part."""
        values = np.zeros(len(self.wild))
        for channel, rows in self.rows.items():
            values[rows] = getattr(self.splines[channel], name)
        return values

    @property
    def departure(self) -> np.ndarray:
        return self.unknowns - self.centre

    @property
    def misfit(self) -> float:
        """What the shifts minimize. The determinants are left out: they pull flat curves together."""
        from_prior = float(self.departure @ self.level_prior @ self.departure) / 2
        return from_prior + sum(spline.misfit for spline in self.splines.values())

    @property
    def loss(self) -> float:
        """The negative log marginal likelihood of the measurements."""
        points = self.problem.points
        used = self.chosen[points.trace] & ~self.wild
        noise = np.log(2 * np.pi * self.noise[points.trace] * self.share * points.unit**2)[used].sum() / 2
        return self.misfit + float(noise) + sum(spline.determinants for spline in self.splines.values())

    def per_trace(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.problem.points.trace, values, len(self.noise))

    @cached_property
    def _scatter(self) -> tuple[np.ndarray, np.ndarray]:
        """Each point's squared residual in units of noise, and the degree of freedom that it keeps."""
        trace = self.problem.points.trace
        squares = self.gather("residual") ** 2 * self.weight * self.noise[trace]
        return squares, ~self.wild * (1 - self.weight * self.gather("variance"))

    @cached_property
    def _standard_residual(self) -> np.ndarray:
        """The residuals as the noise would leave them if the master did not follow it; NaN where unused."""
        points, freedom = self.problem.points, self._scatter[1]
        unit = self.placed[2] * np.sqrt(points.share * np.maximum(freedom, _LEAST_POINT_FREEDOM))
        used = self.chosen[points.trace] & ~self.wild
        return np.where(used, self.gather("residual") / unit, np.nan)

    def _rough_variance(self) -> np.ndarray:
        """Each trace's variance from point to point."""
        points = self.problem.points
        residual = (self._standard_residual / np.sqrt(self.profile))[points.order]
        trace = points.trace[points.order]
        squares = np.diff(residual) ** 2 / 2
        paired = (trace[1:] == trace[:-1]) & ~np.isnan(squares)
        counts = np.bincount(trace[1:][paired], minlength=len(self.noise))
        return np.bincount(trace[1:][paired], squares[paired], len(self.noise)) / np.maximum(counts, 1)

    def smooth_misfit(self) -> np.ndarray:
        """Each trace's mean square residual, less what its scatter from point to point explains."""
        kept = np.maximum(self.per_trace(~self.wild), 1)
        squares = self.per_trace((self.gather("residual") / self.placed[2]) ** 2 * ~self.wild) / kept
        scatter = self._rough_variance() * self.per_trace(self.share * ~self.wild) / kept
        return np.maximum(squares - scatter, 0)

    def profiled(self) -> "Master":
        """The master with the most likely law for noise that varies along a curve."""
        points, profile = self.problem.points, np.ones_like(self.profile)
        for channel in self.rows:
            rows = points.order[(points.channel == channel)[points.order]]
            edges = points.edges(rows, self.problem.axes)
            profile[rows] = noise_profile(
                edges, self._standard_residual[rows], points.trace[rows], self.floor
            )
        profile = 1 + (profile - 1) * rough_share(self.noise, self._rough_variance())[points.trace]
        # Each trace keeps its typical variance, until that is learned again.
        rise = self.per_trace(np.log(profile / self.profile)) / self.per_trace(np.ones(len(profile)))
        least = self.noise / np.exp(rise)
        noise = np.maximum(least, self.floor**2)
        profile = np.maximum(profile * (least / noise)[points.trace], 1)
        if np.abs(np.log(profile / self.profile)).max() < _SAME_PROFILE:
            return self
        return replace(self, profile=profile, noise=noise)

    def pooled_noise(self, squares: np.ndarray, freedom: np.ndarray) -> np.ndarray:
        """Each trace's variance from its sum of squares, pooled within its channel, at least the floor."""
        noise = self.noise.copy()
        for channel in self.rows:
            traces = self.chosen & (self.problem.points.traces.channel == channel)
            noise[traces] = pooled_variances(squares[traces], freedom[traces])
        return np.maximum(noise, self.floor**2)

    @property
    def noise_freedom(self) -> float:
        """The degrees of freedom behind a typical trace's noise."""
        squares, freedom = (self.per_trace(each) for each in self._scatter)
        by_channel = (self.chosen & (self.problem.points.traces.channel == channel) for channel in self.rows)
        return min(pooled_freedom(squares[traces], freedom[traces]) for traces in by_channel)

    def learned(self, shifts_per_trace: float) -> "Master":
        """One step toward the most likely noise and stiffness, with finer knots for a sharp feature."""
        squares, freedom = (self.per_trace(each) for each in self._scatter)
        noise = self.pooled_noise(squares, freedom - shifts_per_trace)
        rough = self._rough_variance()
        for channel in self.rows:
            traces = self.chosen & (self.problem.points.traces.channel == channel)
            noise[traces] = shared_blame(noise[traces], rough[traces])
        stiffness = {index: spline.better_stiffness() for index, spline in self.splines.items()}
        master = replace(self, noise=noise, stiffness=self.stiffness | stiffness)
        crowded = any(spline.freedom.max() > _CROWDED for spline in self.splines.values())
        has_room = max(spline.size for spline in self.splines.values()) < MOST_KNOTS / 2
        if crowded and self.halvings and has_room:
            finer = {index: each.halved() for index, each in master.stiffness.items()}
            return replace(master, spacing=self.spacing / 2, stiffness=finer, halvings=self.halvings - 1)
        return master

    def reviewed(self) -> "Master":
        """Bring back suspects that fit after all, and set aside each trace's worst point if it is wild."""
        points, gain = self.problem.points, self.placed[2]
        trace, residual = points.trace, np.abs(self.gather("residual"))
        squares, freedom = self._scatter
        own = squares / np.maximum(freedom, _LEAST_POINT_FREEDOM)
        others = (self.per_trace(squares)[trace] - own) / np.maximum(self.per_trace(freedom)[trace] - 2, 1)
        typical = np.minimum(np.median(self.noise[self.chosen]), self.noise[trace])
        stands_out = own > _WILD**2 * np.maximum(others, typical)
        worst = np.zeros(len(self.noise))
        np.maximum.at(worst, trace, own)
        smallest = max(SMALLEST_WILD, _WILD_FLOORS * self.problem.floor)
        far = residual > smallest * gain * np.where(self.wild, 1, freedom)
        can_judge = self.per_trace(freedom) > _FEWEST_TO_JUDGE
        new = stands_out & (own == worst[trace]) & (points.source >= 0) & can_judge[trace]
        stays = residual**2 > _STILL_WILD**2 * (
            self.noise[trace] * self.profile * gain**2 + self.gather("variance")
        )
        wild = np.where(self.chosen[trace], far & np.where(self.wild, stays, new), self.wild)
        return self if np.array_equal(wild, self.wild) else replace(self, wild=wild)

    def settled(self) -> "Master":
        """Noise, stiffness and wild points learned, with the shifts held."""
        master = self
        for _ in range(_SETTLING_ROUNDS):
            master = master.learned(0)
        reviewed = master.reviewed().profiled()
        return master if reviewed is master else reviewed.learned(0).learned(0)
