"""The specimens at each state, moved onto their common curve, and the spread of those moves.

Each specimen has its own rate and level: a small ln a and ln b, drawn from one spread for all states. Only
their differences within a state can be seen. Their mean stays in the state's shifts, as an error.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, helmert
from scipy.special import logsumexp, softmax

from mcwidgets.engine.axes import Axes, shift_rates
from mcwidgets.engine.points import Spread

from .linearization import sum_by
from .spline import Spline, Stiffness

_FEWEST_POINTS = 3  # with fewer, as in a destructive test, a specimen's difference is part of the noise
_CELLS = (2, 20)  # of a state's curve: about one for two points of a sweep, and few enough to stay cheap
_FIRST_SPREAD = 0.3  # generous, so that no difference is held back before the spread is known
_ROUNDS = (5, 2)  # Gauss-Newton steps before the spread is learned, and before it is learned again
_LONGEST_STEP = 0.7  # in ln a or ln b; the linearization is not trusted further
_LEAST_NOISE = 1e-3  # keeps the weights of exact copies finite
_LEAST_FREEDOM = 0.2  # of the points; the curve and the moves can use up a short sweep
_SPREADS = np.geomspace(0.002, 2, 50)  # from a sweep run twice to another material
_RATIOS = np.geomspace(1 / 300, 300, 37)  # of the rate's spread to the level's
# Prior chances of their correlation. A specimen that ages fast often ends at another level.
_CORRELATIONS = {0.0: 0.7, **dict.fromkeys([-0.95, -0.85, -0.6, 0.6, 0.85, 0.95], 0.05)}
_USUAL_SPREAD = (
    0.4  # the prior rises as √σ up to half of this, since few specimens often look alike by chance
)
_MOST_CONTRASTS = 16  # per state; more would cost much, and tell the spread little better
_CLEAR_EVIDENCE = 3  # ln of a Bayes factor: the specimens then do differ


@dataclass(frozen=True)
class Measured:
    """A value for each point. `unit` is what a noise of 1 means there; `trusted` leaves out wild points."""

    u: np.ndarray
    v: np.ndarray
    unit: np.ndarray
    curve: np.ndarray
    channel: np.ndarray
    specimen: np.ndarray
    trusted: np.ndarray


def align_specimens(points: Measured, axes: Axes) -> tuple[np.ndarray, np.ndarray, Spread | None]:
    """Each point's new u and v, and the spread. It is None if no state has two specimens to compare."""
    curves = points.curve.max() + 1
    states = [_State(points, np.flatnonzero(points.curve == curve), axes) for curve in range(curves)]
    pooled = [state for state in states if state.count > 1]
    if not pooled:
        return points.u, points.v, None
    spread = _FIRST_SPREAD**2 * np.eye(2)
    for rounds in _ROUNDS:
        for state in pooled:
            for _ in range(rounds):
                state.improve(spread)
        spread, evident = _learned_spread(pooled)
    u, v = points.u.copy(), points.v.copy()
    for state in pooled:
        u[state.rows], v[state.rows], _ = state.placed(state.rows)
    counts = np.array([state.specimens for state in states])
    acts = np.array([True, np.any(axes.y.b_power)])
    return u, v, Spread(spread * np.outer(acts, acts), counts, evident)


class _State:
    """The `count` specimens at one state that have a sweep, and their `moves`: ln a and ln b in each row.

    The log likelihood of the moves' contrasts z is `pull` · z − z · `information` · z / 2.
    """

    def __init__(self, points: Measured, rows: np.ndarray, axes: Axes):
        self._points, self._axes = points, axes
        labels, sizes = np.unique(points.specimen[rows], return_counts=True)
        channels = np.unique(points.channel[rows])
        swept = labels[sizes >= _FEWEST_POINTS * len(channels)]
        self.specimens, self.count = len(labels), len(swept)
        self.rows = rows[np.isin(points.specimen[rows], swept)]
        if self.count < 2:
            return
        self._owner = np.searchsorted(swept, points.specimen)
        self._contrasts = np.kron(helmert(self.count), np.eye(2))
        self.moves = np.zeros((self.count, 2))
        trusted = self.rows[points.trusted[self.rows]]
        by_channel = {int(channel): trusted[points.channel[trusted] == channel] for channel in channels}
        self._rows = {
            channel: own for channel, own in by_channel.items() if len(np.unique(points.u[own])) > 2
        }
        self._noise = dict.fromkeys(self._rows, _FIRST_SPREAD**2)
        self._stiffness = dict.fromkeys(self._rows, Stiffness(np.zeros(1), np.log([_FIRST_SPREAD**-2])))

    def placed(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where these points stand after the moves (u, v), and what a noise of 1 amounts to there."""
        points, (ln_a, ln_b) = self._points, self.moves[self._owner[rows]].T
        y = self._axes.y.of(points.channel[rows])
        factor = y.ln_factor(ln_a, ln_b)
        u, v = self._axes.x.shift(points.u[rows], ln_a), y.shift(points.v[rows], factor)
        return u, v, points.unit[rows] * y.stretch(factor)

    def improve(self, spread: np.ndarray) -> None:
        """One Gauss-Newton step, under a prior of this covariance for a rate and a level."""
        gradient, hessian = np.zeros(2 * self.count), np.zeros((2 * self.count, 2 * self.count))
        for channel in self._rows:
            own_gradient, own_hessian = self._derivatives(channel)
            gradient, hessian = gradient + own_gradient, hessian + own_hessian
        now = self._contrasts @ self.moves.ravel()
        self._information = self._contrasts @ hessian @ self._contrasts.T
        self._pull = self._information @ now - self._contrasts @ gradient
        prior = np.kron(np.eye(self.count - 1), np.linalg.inv(spread))
        step = self._contrasts.T @ (np.linalg.solve(self._information + prior, self._pull) - now)
        self.moves += step.reshape(-1, 2) / max(np.abs(step).max() / _LONGEST_STEP, 1)

    def log_factors(self, roots: np.ndarray) -> np.ndarray:
        """ln of the Bayes factor against specimens that are alike, by root and by size in `_SPREADS`."""
        count = min(self.count - 1, _MOST_CONTRASTS)
        kept, rest = slice(2 * count), slice(2 * count, None)
        pull = self._pull[kept] - self._information[kept, rest] @ (self._contrasts @ self.moves.ravel())[rest]
        scales = np.kron(np.eye(count), roots)
        strengths, axes = np.linalg.eigh(scales.mT @ self._information[kept, kept] @ scales)
        pulls = ((pull @ scales)[:, None, :] @ axes) ** 2 * _SPREADS[:, None] ** 2
        shrink = 1 + np.maximum(strengths, 0)[:, None, :] * _SPREADS[:, None] ** 2
        return (pulls / shrink - np.log(shrink)).sum(axis=2) / 2

    def _derivatives(self, channel: int) -> tuple[np.ndarray, np.ndarray]:
        """Of one channel's misfit, with its curve marginalized. Its noise and stiffness are learned too."""
        rows, x, y = self._rows[channel], self._axes.x, self._axes.y.of(channel)
        owner, (u, v, gain) = self._owner[rows], self.placed(rows)
        spacing = np.ptp(self._points.u[rows]) / np.clip(len(rows) / self.count / 2, *_CELLS)
        weight = 1 / (self._noise[channel] * gain**2)
        spline = Spline(u, v, weight, u.min(), spacing, self._stiffness[channel])
        columns = -shift_rates(x, y, u, spline.mean, spline.slope).T
        weighted = columns * weight[:, None]
        gradient = sum_by(owner, weighted * spline.residual[:, None], self.count).ravel()
        blocks = sum_by(owner, weighted[:, :, None] * columns[:, None], self.count)
        cells = np.zeros((len(spline.middles), 2))
        absorbed = spline.whitened_moments(
            np.vstack([columns, cells]), np.pad(owner, (0, len(cells))), self.count
        )

        freedom = len(rows) - weight @ spline.variance - 2 * (self.count - 1) / len(self._rows)
        variance = np.sum((spline.residual / gain) ** 2) / max(freedom, _LEAST_FREEDOM * len(rows))
        self._noise[channel] = max(variance * _persistence(spline.residual / gain, owner), _LEAST_NOISE**2)
        self._stiffness[channel] = spline.better_stiffness()
        return gradient, block_diag(*blocks) - absorbed.T @ absorbed


def _persistence(residual: np.ndarray, owner: np.ndarray) -> float:
    """How many points count as one, since a specimen that differs in shape misses by a smooth curve."""
    order = np.argsort(owner, kind="stable")
    residual, paired = residual[order], np.diff(owner[order]) == 0
    likeness = max((residual[1:] * residual[:-1]) @ paired / (residual @ residual + 1e-300), 0)
    return float(min((1 + likeness) / (1 - likeness), np.bincount(owner).mean()))


def _learned_spread(states: list[_State]) -> tuple[np.ndarray, bool]:
    """The posterior mean of the covariance of a rate and a level, and whether specimens clearly differ."""
    ratio, correlation = (each.ravel() for each in np.meshgrid(_RATIOS, list(_CORRELATIONS)))
    rate, level = np.minimum(ratio, 1), np.minimum(1 / ratio, 1)
    roots = np.array([[rate, 0 * rate], [level * correlation, level * np.sqrt(1 - correlation**2)]])
    roots = roots.transpose(2, 0, 1)  # each times a size from _SPREADS is the root of one covariance
    log_factor = sum(state.log_factors(roots) for state in states)
    log_prior = np.log(np.repeat(list(_CORRELATIONS.values()), len(_RATIOS)))[:, None]
    for spreads in (np.outer(rate, _SPREADS), np.outer(level, _SPREADS)):
        log_prior = log_prior + np.log(spreads) / 2 - spreads / _USUAL_SPREAD
    evident = logsumexp(log_factor + log_prior) - logsumexp(log_prior) > _CLEAR_EVIDENCE
    mean_squares = softmax(log_factor + log_prior) @ _SPREADS**2
    return np.einsum("k,kij->ij", mean_squares, roots @ roots.mT), bool(evident)
