"""The specimens at each state, moved onto their common curve, and the spread of those moves.

Each specimen has its own rate and level: a small ln a and ln b, drawn from one spread for all states. Only
their differences within a state can be seen. Their mean stays in the state's shifts, as an error.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, helmert
from scipy.special import logsumexp, softmax

from mcwidgets.engine.axes import Axes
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
_RATIOS = np.geomspace(1 / 300, 300, 45)  # of the rate's spread to the level's
_USUAL_SPREAD = 0.5  # the prior is even in the logarithm, and falls off beyond this
_MOST_CONTRASTS = 30  # per state; more would cost much, and tell the spread little better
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
    spread = np.full(2, _FIRST_SPREAD)
    for rounds in _ROUNDS:
        for state in pooled:
            for _ in range(rounds):
                state.improve(spread)
        spread, evident = _learned_spread(pooled)
    u, v = points.u.copy(), points.v.copy()
    for state in pooled:
        u[state.rows], v[state.rows], _ = state.placed(state.rows)
    counts = np.array([state.specimens for state in states])
    return u, v, Spread(spread[0], spread[1] * np.any(axes.y.b_power), counts, evident)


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
        self.contrasts = np.kron(helmert(self.count), np.eye(2))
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
        """One Gauss-Newton step, under a prior of this σ for the rates and the levels."""
        gradient, hessian = np.zeros(2 * self.count), np.zeros((2 * self.count, 2 * self.count))
        for channel in self._rows:
            own_gradient, own_hessian = self._derivatives(channel)
            gradient, hessian = gradient + own_gradient, hessian + own_hessian
        now = self.contrasts @ self.moves.ravel()
        self.information = self.contrasts @ hessian @ self.contrasts.T
        self.pull = self.information @ now - self.contrasts @ gradient
        prior = np.diag(np.tile(spread**-2.0, self.count - 1))
        step = self.contrasts.T @ (np.linalg.solve(self.information + prior, self.pull) - now)
        self.moves += step.reshape(-1, 2) / max(np.abs(step).max() / _LONGEST_STEP, 1)

    def _derivatives(self, channel: int) -> tuple[np.ndarray, np.ndarray]:
        """Of one channel's misfit, with its curve marginalized. Its noise and stiffness are learned too."""
        rows, x, y = self._rows[channel], self._axes.x, self._axes.y.of(channel)
        owner, (u, v, gain) = self._owner[rows], self.placed(rows)
        spacing = np.ptp(self._points.u[rows]) / np.clip(len(rows) / self.count / 2, *_CELLS)
        weight = 1 / (self._noise[channel] * gain**2)
        spline = Spline(u, v, weight, u.min(), spacing, self._stiffness[channel])
        lift = y.shift_rate(spline.mean)
        columns = np.column_stack([y.a_power * lift - spline.slope * x.shift_rate(u), y.b_power * lift])
        weighted = columns * weight[:, None]
        gradient = sum_by(owner, weighted * spline.residual[:, None], self.count).ravel()
        blocks = sum_by(owner, weighted[:, :, None] * columns[:, None], self.count)
        cells = np.zeros((len(spline.middles), 2))
        absorbed = spline.whitened_moments(
            np.vstack([columns, cells]), np.pad(owner, (0, len(cells))), self.count
        )

        freedom = len(rows) - weight @ spline.variance - 2 * (self.count - 1) / len(self._rows)
        variance = np.sum((spline.residual / gain) ** 2) / max(freedom, _LEAST_FREEDOM * len(rows))
        self._noise[channel] = max(variance, _LEAST_NOISE**2)
        self._stiffness[channel] = spline.better_stiffness()
        return gradient, block_diag(*blocks) - absorbed.T @ absorbed


def _learned_spread(states: list[_State]) -> tuple[np.ndarray, bool]:
    """The posterior rms of the rates' and the levels' σ, and whether the specimens clearly differ."""
    directions = np.column_stack([_RATIOS, np.ones(len(_RATIOS))])
    directions /= directions.max(axis=1, keepdims=True)
    spreads = directions[:, None, :] * _SPREADS[:, None]  # by ratio, size, and rate or level
    log_factor = np.zeros(spreads.shape[:2])
    for state in states:
        size = 2 * min(state.count - 1, _MOST_CONTRASTS)
        information, scales = state.information[:size, :size], np.tile(directions, size // 2)
        others = (state.contrasts @ state.moves.ravel())[size:]
        pull = state.pull[:size] - state.information[:size, size:] @ others
        strengths, axes = np.linalg.eigh(information * scales[:, :, None] * scales[:, None, :])
        pulls = ((pull * scales)[:, None, :] @ axes) ** 2 * _SPREADS[:, None] ** 2
        shrink = 1 + np.maximum(strengths, 0)[:, None, :] * _SPREADS[:, None] ** 2
        log_factor += (pulls / shrink - np.log(shrink)).sum(axis=2) / 2
    log_prior = -spreads.sum(axis=2) / _USUAL_SPREAD
    chances = softmax(log_factor + log_prior)
    evident = logsumexp(log_factor + log_prior) - logsumexp(log_prior) > _CLEAR_EVIDENCE
    return np.sqrt(np.einsum("rs,rsk->k", chances, spreads**2)), bool(evident)
