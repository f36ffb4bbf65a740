"""The paper's method: neighbouring curves are shifted onto each other, and the steps add up."""

from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.engine.problem import Problem
from mcwidgets.engine.progress import Report, part, silent
from mcwidgets.engine.unknowns import Limits

from .pairs import Pairs, pairs_of
from .search import PairSteps, search
from .shared_search import allowed_range, search_shared

_NUDGE = 0.01  # in ln a and ln b: small beside a curve's features, large beside rounding
_NOISE_PER_GAP = 1.3  # noise cannot much exceed the gap at the best step, whatever the scatter says
_ALIKE = 2  # gap over noise; two copies of a curve differ by up to √2 through noise alone
_MOST_ITERATIONS = 50  # ends a polish that creeps along a flat loss
_SETTLED_GAIN = 1e-7  # of the loss, which is a move of under a thousandth of σ
_STEP_LENGTHS = 0.25 ** np.arange(4)  # if 1/64 of Newton's step fails too, the differences are at their limit
_STENCIL = _NUDGE * np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])


@dataclass(frozen=True)
class Solution:
    """`limits` are those that held in the end; `rival` is each pair's other good step a, or NaN."""

    unknowns: np.ndarray
    covariance: np.ndarray
    loss: float
    limits: Limits
    rival: np.ndarray


@dataclass(frozen=True)
class Pairwise:
    """`penalty` is the prior's strength² for each pair; `initial` is NaN where the search is global.

    As a `start` for the joint method it tolerates mismatch, keeps the Jacobian, and does not polish.
    """

    problem: Problem
    limits: Limits
    penalty: np.ndarray
    initial: np.ndarray
    links: np.ndarray | None = None
    start: bool = False

    def solve(self, report: Report = silent) -> Solution:
        problem, shared = self.problem, self.problem.layout.shared
        local = ~np.isnan(self.initial[shared])
        defaults = [transform.start for transform in problem.warp.transforms]
        guess = np.where(local, self.initial[shared], defaults)
        lower, upper = self.limits.lower.copy(), self.limits.upper.copy()
        if len(guess):
            guess, low, high = allowed_range(problem.allows, guess, lower[shared], upper[shared])
            lower[shared], upper[shared] = low, high
        optimum = search_shared(
            self.profile, guess, lower[shared], upper[shared], local, part(report, 0, 0.7)
        )
        values = optimum.values if not len(guess) or problem.allows(optimum.values) else guess
        solution = self._shifts(values, part(report, 0.7, 1), polish=not self.start)
        limits = solution.limits
        lower[: shared.start] = limits.lower[: shared.start]
        upper[: shared.start] = limits.upper[: shared.start]
        return replace(
            solution,
            covariance=solution.covariance + optimum.covariance,
            limits=replace(limits, lower=lower, upper=upper),
        )

    def profile(self, trials: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each trial of the shared parameters, the lowest loss and the unknowns that reach it."""
        problem, layout = self.problem, self.problem.layout
        allowed = np.array([problem.allows(shared) for shared in trials])
        losses, unknowns = np.full(len(trials), np.inf), np.zeros((len(trials), layout.size))
        unknowns[:, layout.shared] = trials
        if len(self.limits.sums):
            for row in np.flatnonzero(allowed):
                solution = self._shifts(trials[row], silent, polish=True)
                losses[row], unknowns[row] = solution.loss, solution.unknowns
        elif count := allowed.sum():
            pairs = pairs_of(problem, list(trials[allowed]), self.links, self.start)
            lower = np.tile(self.limits.lower[layout.a], count)
            upper = np.tile(self.limits.upper[layout.a], count)
            fixed_b = np.tile(self.limits.fixed(layout.b), count)
            penalty = np.tile(self.penalty, count)
            initial = np.tile(self.initial[layout.a], count)
            low, high = np.clip(pairs.low, lower, upper), np.clip(pairs.high, lower, upper)
            steps = search(pairs, low, high, fixed_b, penalty, initial)
            losses[allowed] = steps.loss.reshape(count, -1).sum(axis=1)
            unknowns[allowed, layout.a] = steps.a.reshape(count, -1)
            unknowns[allowed, layout.b] = steps.b.reshape(count, -1)
        if self.start:
            losses[allowed] -= [self._log_jacobian(shared) for shared in trials[allowed]]
        return losses, unknowns

    def _log_jacobian(self, shared: np.ndarray) -> float:
        links = self.problem.links if self.links is None else self.links
        traces = self.problem.traces[links[:, 1:].ravel()]
        gain = self.problem.warp.v_gain(traces.u, traces.v, traces.curve, traces.channel, shared)
        return float(np.sum(traces.count * np.log(gain)))

    def _shifts(self, shared: np.ndarray, report: Report, polish: bool) -> Solution:
        """The best shifts at fixed shared parameters."""
        layout = self.problem.layout
        pairs = pairs_of(self.problem, [shared], self.links, self.start)
        limits = self.limits.within(layout.a, pairs.low, pairs.high)

        def watch(a: np.ndarray, b: np.ndarray, loss: np.ndarray) -> None:
            report("searching shifts", 0.5, np.concatenate([a, b, shared]), loss.sum())

        low = np.clip(pairs.low, limits.lower[layout.a], limits.upper[layout.a])
        high = np.clip(pairs.high, limits.lower[layout.a], limits.upper[layout.a])
        fixed_b = self.limits.fixed(layout.b)
        steps = search(pairs, low, high, fixed_b, self.penalty, self.initial[layout.a], watch)
        if self.start:
            steps = self._unshifted_where_alike(pairs, steps, np.clip(0, low, high))
        unknowns, loss = np.concatenate([steps.a, steps.b, shared]), steps.loss.sum()
        limits, covariance = limits.holding(layout.shared, unknowns), np.zeros((layout.size, layout.size))
        if polish:
            unknowns, loss, hessian = self._polish(pairs, limits, unknowns, report)
            covariance = limits.covariance(hessian)
        return Solution(unknowns, covariance, float(loss), limits, steps.rival)

    def _unshifted_where_alike(self, pairs: Pairs, steps: PairSteps, least: np.ndarray) -> PairSteps:
        """Flat pairs start together: matched by their noise, they could lie across curves further along."""
        problem = self.problem
        b = pairs.loss(least[:, None], self.limits.fixed(problem.layout.b)[:, None])[1]
        agreement = pairs.agreement(np.column_stack([least, steps.a]), np.column_stack([b, steps.b]))
        unshifted, best = agreement.gap.T
        scatter = problem.points.scatter[problem.leading_links[:, 1:]].max(axis=1)
        noise = np.minimum(np.maximum(scatter, np.median(scatter)), _NOISE_PER_GAP * best)
        alike = (unshifted < _ALIKE * noise) & np.isnan(self.initial[problem.layout.a])
        return replace(steps, a=np.where(alike, least, steps.a), b=np.where(alike, b[:, 0], steps.b))

    def _polish(
        self, pairs: Pairs, limits: Limits, unknowns: np.ndarray, report: Report
    ) -> tuple[np.ndarray, float, np.ndarray]:
        """Newton's method on all pairs at once, which is how locks tie them together."""
        loss, gradient, hessian = self._expand(pairs, unknowns)
        if len(limits.sums):
            unknowns = limits.minimize(unknowns, gradient, hessian)
            loss, gradient, hessian = self._expand(pairs, unknowns)
        for iteration in range(_MOST_ITERATIONS):
            step = limits.minimize(unknowns, gradient, hessian) - unknowns
            if -step @ gradient < _SETTLED_GAIN:
                break
            for length in _STEP_LENGTHS:
                trial = self._expand(pairs, unknowns + length * step)
                if trial[0] < loss:
                    break
            else:
                break
            unknowns, (loss, gradient, hessian) = unknowns + length * step, trial
            report("refining shifts", 1 - 0.5 / (iteration + 2), unknowns, loss)
        return unknowns, loss, hessian

    def _expand(self, pairs: Pairs, unknowns: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The loss, its gradient and a positive definite Hessian, by differences."""
        layout, free = self.problem.layout, self.limits.free
        a, b = unknowns[layout.a, None] + _STENCIL[0], unknowns[layout.b, None] + _STENCIL[1]
        at, right, left, up, down, both_up, both_down = (pairs.loss(a, b)[0] + self.penalty[:, None] * a**2).T
        aa, bb = right + left - 2 * at, up + down - 2 * at
        ab = (both_up + both_down - 2 * at - aa - bb) / 2 * (free[layout.a] & free[layout.b])
        curvatures, axes = np.linalg.eigh(np.array([[aa, ab], [ab, bb]]).T / _NUDGE**2)
        curvatures = np.maximum(np.abs(curvatures), pairs.width[:, None] ** -2)
        index = np.arange(2 * len(pairs)).reshape(2, -1).T
        gradient, hessian = np.zeros(layout.size), np.eye(layout.size)
        gradient[index] = np.column_stack([right - left, up - down]) / (2 * _NUDGE)
        hessian[index[:, :, None], index[:, None, :]] = (axes * curvatures[:, None]) @ axes.mT
        return float(at.sum()), gradient, hessian
