"""Crossings and peaks of a complex modulus. Each is found on the best curve, and then on every draw."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import scipy  # its signal and interpolate are loaded on first use

from mcwidgets.analysis.traces import Trace, recombined
from mcwidgets.curves.factors import radians_per_second
from mcwidgets.curves.kinds.deformation import TENSION
from mcwidgets.curves.kinds.table import MAGNITUDE, TANGENT
from mcwidgets.curves.typed import as_number
from mcwidgets.errors import DataError
from mcwidgets.fitting.parameters import LN10

from .smoothed import smoothed

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

Drawn = tuple[str, np.ndarray, str]  # a name; the best value and then its draws; the unit

_DRAWS = 600
_STEP = 0.02  # in ln x
_CLEAR = 3.0  # σ by which a curve must leave a crossing, a peak or a dip on both sides
_LEAST_PROMINENCE = 0.1  # in ln y
_GLASSY = "30 MPa"  # a rubbery plateau lies below this, and a glass far above
_TRANSITION_AT = math.tau  # rad/s: 1 Hz
_GLOVER_ROWE_AT = "15 °C", 0.005  # and rad/s


class Landmarks:
    """`storage` and `loss` are logarithms at `u` = ln x, in rows as `smoothed` gives them.

    In each draw, what stands at `u` lies further along x by `slide`.
    """

    def __init__(self, fit: "Fit", pair: list[Trace]) -> None:
        self._fit, self._random = fit, np.random.default_rng(0)  # the same data get the same intervals
        # These two are smoothed, since an error of the level leaves tan δ alone.
        size, tangent = (
            one.on_log_axis() for one in recombined(pair, (MAGNITUDE, TANGENT), fit.curves.deformation)
        )
        low, high = max(size.x.min(), tangent.x.min()), min(size.x.max(), tangent.x.max())
        self.u = np.arange(np.log(low), np.log(high), _STEP)
        self._errors = self._random.standard_normal((size.x_moves.shape[1], _DRAWS))
        curves = np.unique(size.curve)
        middles = np.array([np.log(size.x[size.curve == curve]).mean() for curve in curves])
        moves = size.x_moves[curves][np.argsort(middles)]
        stretch = np.column_stack([np.interp(self.u, np.sort(middles), column) for column in moves.T])
        self.slide = np.vstack([np.zeros(len(self.u)), (stretch @ self._errors).T])
        ln_size, ln_tangent = (
            smoothed(one, self.u, self._errors, stretch, self._random) for one in (size, tangent)
        )
        self.storage = ln_size - np.logaddexp(0, 2 * ln_tangent) / 2
        self.loss = self.storage + ln_tangent
        self._unit, self._trace = size.quantity.unit, size
        glassy = as_number(_GLASSY, self._unit) if self._unit else None
        self._glassy = None if glassy is None else np.log(glassy)

    def __iter__(self) -> Iterator[Drawn]:
        plateau = list(self._plateau())
        yield from self._crossover()
        yield from plateau
        if self._fit.curves.state_quantity.kind != "temperature" or self._glassy is None:
            return
        try:
            to_radians = radians_per_second(self._fit.curves.x_quantity, [])
        except DataError:  # these are defined at a frequency, which needs its unit
            return
        yield from self._transitions(self._glassy, to_radians)
        flows = self.loss[0, 0] > self.storage[0, 0]
        if flows and not plateau and self._fit.curves.deformation != TENSION:  # as a binder does
            yield from self._glover_rowe(to_radians)

    def _crossover(self) -> Iterator[Drawn]:
        gap = self.storage - self.loss
        clear = np.flatnonzero(np.abs(gap[0]) > _CLEAR * gap.std(axis=0))
        turns = np.flatnonzero(np.diff(np.sign(gap[0, clear])))
        if len(turns):
            before, after = clear[turns[0]], clear[turns[0] + 1]
            near = slice(max(2 * before - after, 0), 2 * after - before + 1)
            rising = np.maximum.accumulate(gap[:, near] * np.sign(gap[0, after]), axis=1)
            u = np.array([np.interp(0, row, self.u[near]) for row in rising])
            yield "crossover_frequency", np.exp(u + self._at(self.slide, u)), self._fit.curves.x_quantity.unit
            yield "crossover_modulus", np.exp(self._at(self.storage, u)), self._unit

    def _plateau(self) -> Iterator[Drawn]:
        solidity = self.storage - self.loss
        is_rubbery = (solidity[0] > 0) & (
            self.storage[0] < (np.inf if self._glassy is None else self._glassy)
        )
        if (u := self._peak(solidity, is_rubbery)) is not None:
            yield "plateau_modulus", np.exp(self._at(self.storage, u)), self._unit

    def _transitions(self, glassy: float, to_radians: float) -> Iterator[Drawn]:
        """The highest peak on the way down from a glass, at the temperature that takes it to 1 Hz."""
        leads_to_a_glass = np.full(len(self.u), self.storage[0].max() > glassy)
        is_soft = self.storage[0] < self.storage[0].max() - np.log(2)
        peaks = {
            "glass_transition_tan_delta": self._peak(self.loss - self.storage, leads_to_a_glass & is_soft),
            "glass_transition_loss": self._peak(
                self.loss, leads_to_a_glass & is_soft.any() & (self.storage[0] > glassy)
            ),
        }
        states, ln_a = self._shifts("log10_a")
        for name, u in peaks.items():
            wanted = None if u is None else u + self._at(self.slide, u) - np.log(_TRANSITION_AT / to_radians)
            if wanted is not None and ln_a[0, -1] < wanted[0] < ln_a[0, 0]:
                falling = np.minimum.accumulate(ln_a, axis=1)
                found = np.array(
                    [np.interp(-one, -row, states) for one, row in zip(wanted, falling, strict=True)]
                )
                yield name, found + self._thermostat(), self._fit.curves.state_quantity.unit

    def _glover_rowe(self, to_radians: float) -> Iterator[Drawn]:
        (states, ln_a), (_, ln_y) = self._shifts("log10_a"), self._shifts("log10_b")
        unit = self._fit.curves.state_quantity.unit
        state = as_number(_GLOVER_ROWE_AT[0], unit) if unit else None
        if state is None or not states[0] <= state <= states[-1]:
            return
        there = state + self._thermostat()
        shift, level = (
            np.array([np.interp(s, states, row) for s, row in zip(there, own, strict=True)])
            for own in (ln_a, ln_y)
        )
        u = np.log(_GLOVER_ROWE_AT[1] / to_radians) + shift
        u -= self._at(self.slide, np.full_like(u, u[0]))
        if self.u[0] <= u[0] <= self.u[-1]:  # |G*| cos²δ / sin δ is G′²/G″
            yield "glover_rowe", np.exp(self._at(2 * self.storage - self.loss, u) - level), self._unit

    def _peak(self, rows: np.ndarray, allowed: np.ndarray) -> np.ndarray | None:
        """ln x of the highest clear peak."""
        tops, found = scipy.signal.find_peaks(rows[0], prominence=_LEAST_PROMINENCE)
        clear = [
            (rows[0, top], top, left, right)
            for top, left, right in zip(tops, found["left_bases"], found["right_bases"], strict=True)
            if allowed[top] and all(_is_above(rows[:, top] - rows[:, base]) for base in (left, right))
        ]
        if not clear:
            return None
        _, _, left, right = max(clear)
        tops = left + 1 + np.argmax(rows[:, left + 1 : right], axis=1)
        before, at, after = (rows[np.arange(len(rows)), tops + side] for side in (-1, 0, 1))
        bend = np.minimum(before - 2 * at + after, -np.finfo(float).tiny)
        return self.u[tops] + _STEP * np.clip((before - after) / (2 * bend), -1, 1)

    def _shifts(self, kind: str) -> tuple[np.ndarray, np.ndarray]:
        """Close states, and there the ln of the factor on x or on y, in rows as the curves are.

        Two ways to interpolate differ by about as much as either errs.
        """
        shifts = self._fit.shifts
        known = np.unique(self._trace.curve)
        measured, values = shifts["state"].to_numpy(dtype=float)[known], LN10 * shifts[kind].to_numpy()[known]
        states = np.linspace(measured[0], measured[-1], 40 * len(known))
        if len(known) < 2:
            return states, np.zeros((_DRAWS + 1, len(states)))
        moves = (self._trace.x_moves if kind == "log10_a" else self._trace.y_moves)[known] @ self._errors
        drawn = np.column_stack([values, values[:, None] + moves])
        cubic = scipy.interpolate.CubicSpline(measured, drawn)(states).T
        doubt = scipy.interpolate.PchipInterpolator(measured, values)(states) - cubic[0]
        return states, cubic + np.outer(self._normal(), doubt)

    def _thermostat(self) -> np.ndarray:
        return np.nan_to_num(self._fit.instrument.loc["state", "value"]) * self._normal()

    def _normal(self) -> np.ndarray:
        return np.append(0, self._random.standard_normal(_DRAWS))

    def _at(self, rows: np.ndarray, u: np.ndarray) -> np.ndarray:
        return np.array([np.interp(one, self.u, row) for one, row in zip(u, rows, strict=True)])


def _is_above(differences: np.ndarray) -> bool:
    return bool(differences[0] > _CLEAR * differences.std())
