"""Log and linear axes: where a value stands, and how a shift moves it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Axis:
    """A position is ln(value) on a log axis, and the value itself on a linear one.

    On the y axis, a curve's values are multiplied by b^`b_power` · a^`a_power`. Where channels differ, each
    field is an array by channel, and `of` picks from it.
    """

    log: Any
    b_power: Any = 1.0
    a_power: Any = 0.0

    @classmethod
    def join(cls, channels: Sequence["Axis"]) -> "Axis":
        table = [(each.log, each.b_power, each.a_power) for each in channels]
        return channels[0] if len(set(table)) == 1 else cls(*map(np.array, zip(*table, strict=True)))

    def of(self, channel: np.ndarray | int) -> "Axis":
        """The axis of one channel, or of each in an array."""
        if np.ndim(self.log) == 0:
            return self
        return Axis(self.log[channel], self.b_power[channel], self.a_power[channel])

    def position(self, value: np.ndarray) -> np.ndarray:
        """NaN or infinite where the value cannot stand on this axis."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.log, np.log(value), value)

    def value(self, position: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            return np.where(self.log, np.exp(position), position)

    def ln_factor(self, ln_a: Any, ln_b: Any) -> Any:
        """The logarithm of what a curve's shifts multiply y by."""
        return self.b_power * ln_b + self.a_power * ln_a

    def shift(self, position: np.ndarray, ln_factor: np.ndarray | float) -> np.ndarray:
        if np.all(self.log):
            return position + ln_factor
        return position * self.stretch(ln_factor) + self.log * ln_factor

    def stretch(self, ln_factor: np.ndarray | float) -> np.ndarray:
        """By how much a shift magnifies distances."""
        return np.exp(np.where(self.log, 0.0, ln_factor))

    def shift_rate(self, position: np.ndarray) -> np.ndarray:
        """How fast a shift moves a point that stands here."""
        return np.where(self.log, 1.0, position)


@dataclass(frozen=True)
class Axes:
    x: Axis
    y: Axis


def shift_rates(x: Axis, y: Axis, u: np.ndarray, v: np.ndarray, slope: np.ndarray) -> np.ndarray:
    """How the v that is measured at a fixed u changes with a curve's ln a and with its ln b, as rows."""
    lift = y.shift_rate(v)
    return np.array([slope * x.shift_rate(u) - y.a_power * lift, -y.b_power * lift])
