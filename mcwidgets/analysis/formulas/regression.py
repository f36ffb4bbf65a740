"""Least squares of a formula on the master curve, and the covariance of its constants.

The fit weighs the points alike, as people do by hand. Its errors then come from three sources: the noise,
the misplacement of whole curves, and a smooth departure from the formula, if the points show one.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy  # its optimize is loaded on first use
from scipy.linalg import block_diag, cholesky, solve_triangular
from scipy.special import chdtrc

from mcwidgets.analysis.traces import Trace, part_of, white_variance
from mcwidgets.errors import DataError

from .model import Constant, Data, Model

_LEAST_NOISE = 1e-3  # of the values; no instrument is better, and exact data would have infinite weight
_WEIGHING_ROUNDS = 2
_MOST_STEPS = 100
_VAGUE = 10.0  # times a constant's loosest σ: the prior that keeps an undetermined one finite
_OWN_VAGUE = 1e3  # the same for a user's constant, times its size
_FAR_OFF = 30.0  # in ln y; stands for a value that has no logarithm
_EXACT = 1e-7  # the σ of a lock on a derived constant
_NUDGE = 1e-6
_BUMPS = 6  # lengths of a smooth departure that fit along the master curve
_CHANCE = 0.01  # a smooth misfit that chance gives less often is the formula's
_ABSORBED = 1.5  # such errors over what is seen of them: some four constants take up half their variance
_FAINT = 1e-3  # of the strongest direction; fainter ones only follow the noise


@dataclass(frozen=True, eq=False)
class Solution:
    """`covariance` is of the `free` constants' logarithms if they are `log`, and else of their values.

    `departure` is the rms of the smooth misfit in each trace, and 0 unless the points clearly show one.
    """

    values: dict[str, float]
    free: dict[str, Constant]
    covariance: np.ndarray
    undetermined: list[str]
    departure: np.ndarray
    converged: bool

    def std(self, function: Callable[[Mapping[str, float]], np.ndarray]) -> np.ndarray:
        """Of any function of the constants."""
        slopes = _slopes(function, self.values, self.free, np.sqrt(np.diag(self.covariance)))
        return np.sqrt(np.abs(np.sum(slopes @ self.covariance * slopes, axis=-1)))


def predicted(model: Model, data: Data, index: int, x: np.ndarray, values: Mapping[str, float]) -> np.ndarray:
    """The position v of one trace, at x in the data's unit."""
    trace = data.traces[index]
    with np.errstate(all="ignore"):
        y = model(x * data.x_factor, values)
        return trace.position(part_of(y[index] if y.ndim > 1 else y, trace.part))


class Regression:
    def __init__(self, model: Model, data: Data, locked: Mapping[str, float]) -> None:
        self._model, self._locked = model, locked
        self._data = Data([trace.thinned() for trace in data.traces], data.x_factor)
        self._traces = self._data.traces
        self._free = {name: one for name, one in model.constants.items() if name not in locked}
        self._v = np.concatenate([trace.v for trace in self._traces])
        self._ends = np.cumsum([len(trace.x) for trace in self._traces])[:-1]
        self._sizes = [1.0 if trace.log else np.ptp(trace.v) or 1.0 for trace in self._traces]
        if len(self._v) <= len(self._free):
            raise DataError(
                f"{model.title} has {len(self._free)} free constants, and the master curve only "
                f"{len(self._v)} points. Lock some, or add points."
            )

    def solve(self, guess: Mapping[str, float]) -> Solution:
        first, order = self._traces[0], np.argsort(self._traces[0].x)
        with np.errstate(all="ignore"):
            start = self._model.guess(first.x[order] * self._data.x_factor, first.y[order])
        values = start = {name: float(value) for name, value in {**start, **guess, **self._locked}.items()}
        sigma, converged = self._each(self._sizes) / 10, True
        for _ in range(_WEIGHING_ROUNDS if self._free else 0):
            values, converged = self._descended(values, start, sigma)
            misses = np.split(self._misses(values), self._ends)
            sigma = np.sqrt(self._noise(values) + self._each([np.mean(own**2) for own in misses]))
        if not np.isfinite(self._predicted(values)).all():
            raise DataError(
                f"{self._model.title} has no value at some points, or is not positive on a log axis. "
                "Give starting values nearer the data with guess=, or change the locks."
            )
        return self._with_errors(values, sigma, converged)

    def _descended(
        self, values: dict[str, float], start: dict[str, float], sigma: np.ndarray
    ) -> tuple[dict[str, float], bool]:
        """A user's constants are sought through asinh, which spans decades as a logarithm does, and signs."""
        names, constants = list(self._free), list(self._free.values())
        logs, own = (
            np.array(flags) for flags in zip(*((c.log, c.loosest == np.inf) for c in constants), strict=True)
        )
        unit = np.where(own, np.abs([start[name] or 1.0 for name in names]), 1.0)

        def packed(given: Mapping[str, float]) -> np.ndarray:
            plain = np.array([given[name] for name in names])
            return np.where(
                logs, np.log(np.where(logs, plain, 1)), np.where(own, np.arcsinh(plain / unit), plain)
            )

        def unpacked(point: np.ndarray) -> dict[str, float]:
            plain = np.where(logs, np.exp(point), np.where(own, unit * np.sinh(point), point))
            return values | dict(zip(names, plain.tolist(), strict=True))

        def residuals(point: np.ndarray) -> np.ndarray:
            trial = unpacked(point)
            return np.concatenate(
                [self._misses(trial) / sigma, self._off_locks(trial), (point - centre) / vague]
            )

        widths = np.where(own, 1.0, self._loosest)
        centre, vague = packed(start), _VAGUE * np.where(own, _VAGUE, widths)
        low, high = np.array([(c.low, c.high) for c in constants]).T
        with np.errstate(all="ignore"):
            # In units of the widths, so that a compliance of 1e-9 is nudged as finely as an exponent.
            found = scipy.optimize.least_squares(
                lambda scaled: residuals(scaled * widths),
                np.clip(packed(values), low, high) / widths,
                bounds=(low / widths, high / widths),
                x_scale="jac",
                max_nfev=_MOST_STEPS,
            )
            return unpacked(found.x * widths), bool(found.success)

    def _with_errors(self, values: dict[str, float], sigma: np.ndarray, converged: bool) -> Solution:
        sizes = np.array([abs(values[name]) or 1.0 for name in self._free])
        is_own = np.isinf(self._loosest)
        vague = np.where(is_own, _OWN_VAGUE * sizes, _VAGUE * self._loosest)
        steps = np.where(is_own, sizes, self._loosest)
        jacobian = _slopes(self._predicted, values, self._free, steps) * vague  # by units of the prior
        locks = _slopes(self._off_locks, values, self._free, steps) * vague

        weighted = jacobian / sigma[:, None]
        root = np.linalg.pinv(np.vstack([weighted, locks, np.eye(len(vague))]), rcond=0)
        response, from_prior = root[:, : len(sigma)] / sigma, root[:, len(root.T) - len(vague) :]
        noise, moves = self._noise(values), self._moves(values)
        bumps, departure = self._departure(values, jacobian, noise, moves)
        errors = np.hstack([response * np.sqrt(noise), response @ moves, response @ bumps, from_prior])
        covariance = errors @ errors.T * np.outer(vague, vague)

        limits = np.where(is_own, vague / 2, self._loosest)
        return Solution(
            values=values,
            free=self._free,
            covariance=covariance,
            undetermined=[
                name for name, loose in zip(self._free, np.diag(covariance) > limits**2, strict=True) if loose
            ],
            departure=departure,
            converged=converged,
        )

    def _departure(
        self, values: dict[str, float], jacobian: np.ndarray, noise: np.ndarray, moves: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The rms of each trace's smooth misfit, and as columns the independent errors of that size.

        Both are zero if noise and misplaced curves explain the misfit. The constants have absorbed a part of
        such errors, which cannot be seen, so the columns are larger than what is left.
        """
        misses, shapes = self._misses(values), [_bumps(trace) for trace in self._traces]
        bumps = block_diag(*shapes)
        factor = cholesky(np.diag(noise) + moves @ moves.T, lower=True)
        columns = solve_triangular(factor, np.column_stack([misses, jacobian, bumps]), lower=True)
        target, by_constants, by_bumps = np.hsplit(columns, [1, 1 + jacobian.shape[1]])
        left, used = _left_over(target, by_constants)
        left_with_bumps, used_with_bumps = _left_over(target, np.hstack([by_constants, by_bumps]))
        if chdtrc(max(used_with_bumps - used, 1), max(left - left_with_bumps, 0)) > _CHANCE:
            return bumps[:, :0], np.zeros(len(shapes))
        pairs = zip(shapes, np.split(misses, self._ends), strict=True)
        rms = np.sqrt(
            [np.mean((shape @ np.linalg.lstsq(shape, own, _FAINT)[0]) ** 2) for shape, own in pairs]
        )
        return _ABSORBED * self._each(list(rms))[:, None] * bumps, rms

    @property
    def _loosest(self) -> np.ndarray:
        size = np.abs(self._traces[0].y).max()
        return np.array([size if c.loosest is None else c.loosest for c in self._free.values()])

    def _predicted(self, values: Mapping[str, float], stretch: float = 1.0) -> np.ndarray:
        model, data = self._model, self._data
        return np.concatenate(
            [predicted(model, data, i, t.x * stretch, values) for i, t in enumerate(self._traces)]
        )

    def _misses(self, values: Mapping[str, float]) -> np.ndarray:
        far = _FAR_OFF * max(self._sizes)
        return np.nan_to_num(self._v - self._predicted(values), nan=far, posinf=far, neginf=-far)

    def _off_locks(self, values: Mapping[str, float]) -> np.ndarray:
        held = [
            (value, self._locked[name])
            for name, value in self._model.derived(values).items()
            if name in self._locked
        ]
        return np.array([(value - lock) / (_EXACT * (abs(lock) or 1)) for value, lock in held])

    def _noise(self, values: Mapping[str, float]) -> np.ndarray:
        misses = zip(self._traces, np.split(self._misses(values), self._ends), strict=True)
        variance = np.concatenate([white_variance(trace, own) for trace, own in misses])
        return np.maximum(variance, (_LEAST_NOISE * self._each(self._sizes)) ** 2)

    def _moves(self, values: Mapping[str, float]) -> np.ndarray:
        v = self._predicted(values)
        slope = (self._predicted(values, np.exp(_NUDGE)) - v) / _NUDGE
        parts = zip(self._traces, np.split(v, self._ends), np.split(slope, self._ends), strict=True)
        return np.vstack([trace.moves(own_v, own_slope) for trace, own_v, own_slope in parts])

    def _each(self, by_trace: list[float]) -> np.ndarray:
        return np.repeat(by_trace, [len(trace.x) for trace in self._traces])


def _slopes(
    function: Callable[[Mapping[str, float]], np.ndarray],
    values: Mapping[str, float],
    free: Mapping[str, Constant],
    steps: np.ndarray,
) -> np.ndarray:
    """A last axis for the free constants, each nudged by a small share of its step."""
    here = np.asarray(function(values), dtype=float)
    slopes = np.zeros((*here.shape, len(free)))
    for column, ((name, constant), step) in enumerate(zip(free.items(), steps, strict=True)):
        nudge = _NUDGE * max(step, 1.0 if constant.log else abs(values[name])) or _NUDGE
        moved = values[name] * np.exp(nudge) if constant.log else values[name] + nudge
        slopes[..., column] = (function({**values, name: moved}) - here) / nudge
    return slopes


def _left_over(target: np.ndarray, columns: np.ndarray) -> tuple[float, int]:
    """The sum of squares that these columns leave, and how many of them are independent."""
    columns = columns / np.maximum(np.linalg.norm(columns, axis=0), np.finfo(float).tiny)
    weights, _, rank, _ = np.linalg.lstsq(columns, target, _FAINT**2)
    return float(np.sum((target - columns @ weights) ** 2)), int(rank)


def _bumps(trace: Trace) -> np.ndarray:
    """Overlapping bells along ln x, whose random sum has a σ of 1 at every point."""
    u = np.log(trace.x)
    along = _BUMPS * (u - u.min()) / (np.ptp(u) or 1)
    bells = np.exp(-((along[:, None] - np.arange(-1, _BUMPS + 1.5, 0.5)) ** 2))
    return bells / np.linalg.norm(bells, axis=1, keepdims=True)
