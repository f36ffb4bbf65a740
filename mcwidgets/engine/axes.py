"""Log and linear axes: where a value stands, and how a shift moves it."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Axis:
    """A position is ln(value) on a log axis, and the value itself on a linear one."""

    log: bool

    def position(self, value: np.ndarray) -> np.ndarray:
        """NaN or infinite where the value cannot stand on this axis."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(value) if self.log else np.asarray(value, dtype=float)

    def value(self, position: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            return np.exp(position) if self.log else position

    def shift(self, position: np.ndarray, ln_factor: np.ndarray | float) -> np.ndarray:
        return position + ln_factor if self.log else position * np.exp(ln_factor)

    def shift_rate(self, position: np.ndarray) -> np.ndarray:
        """How fast a shift moves a point that stands here."""
        return np.ones_like(position) if self.log else position


@dataclass(frozen=True)
class Axes:
    x: Axis
    y: Axis
