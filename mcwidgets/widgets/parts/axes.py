"""Axes that are linear in what is drawn: a log axis holds log10 values, and labels them as powers of ten."""

import math
from collections.abc import Sequence

import bqplot
import numpy as np

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def to_axis(values: object, scale: str) -> np.ndarray:
    """Data in axis coordinates; NaN where an axis has no place for it."""
    data = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        placed = np.log10(data) if scale == "log" else data
    return np.where(np.isfinite(placed), placed, np.nan)


def ticks(low: float, high: float, scale: str, most: int) -> dict[float, str]:
    """At most about `most` round positions between the limits, with their labels."""
    if scale != "log":
        return _round_numbers(low, high, most)
    decades = range(math.ceil(low), math.floor(high) + 1)
    if len(decades) >= 3 or high - low > 2.4:
        step = math.ceil(len(decades) / most)
        return {float(power): _power(1, power) for power in decades if power % step == 0}
    near = [(digit, power) for power in range(math.floor(low), math.ceil(high)) for digit in (1, 2, 5)]
    found = {math.log10(digit) + power: _number(digit * 10.0**power, 1) for digit, power in near}
    found = {place: label for place, label in found.items() if low <= place <= high}
    if len(found) >= 3:
        return found
    return {math.log10(value): label for value, label in _round_numbers(10**low, 10**high, most).items()}


def _round_numbers(low: float, high: float, most: int) -> dict[float, str]:
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(unit * factor for factor in (1, 2, 5, 10) if (high - low) / (unit * factor) <= most)
    digits = math.floor(math.log10(max(abs(low), abs(high)))) - math.floor(math.log10(step)) + 1
    places = range(math.ceil(low / step), math.floor(high / step) + 1)
    return {place * step: _number(place * step, digits) for place in places}


def _number(value: float, digits: int) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{float(f'{value:.{digits}g}'):.10g}".replace("-", "−")
    mantissa, power = f"{value:.{digits}e}".split("e")
    return _power(float(mantissa), int(power))


def _power(mantissa: float, power: int) -> str:
    factor = "" if mantissa == 1 else f"{mantissa:.10g}×".replace("-", "−")
    return f"{factor}10{str(power).translate(_SUPERSCRIPTS)}"


def _javascript(number: float) -> str:
    """The number as JavaScript prints it, which is how bqplot looks a tick's label up."""
    if number == 0 or 1e-6 <= abs(number) < 1e21:
        return np.format_float_positional(number + 0.0, trim="-")
    return np.format_float_scientific(number, trim="-", exp_digits=1)


class Axis:
    """A bqplot axis with its scale. `names`, if given, label the whole numbers: an axis of text states."""

    def __init__(self, vertical: bool, most_ticks: int, label_offset: int, right: bool = False) -> None:
        self.kind = "linear"
        self.names: Sequence[str] = ()
        self.limits = (0.0, 1.0)
        self._mirrored = False
        self._most_ticks = most_ticks
        self.scale = bqplot.LinearScale(min=0.0, max=1.0, allow_padding=False)
        self.widget = bqplot.Axis(
            scale=self.scale,
            side="right" if right else "left" if vertical else "bottom",
            grid_lines="none" if right else "solid",
            label_offset=f"{label_offset}px",
            tick_values=np.array([0.0, 1.0]),
            tick_style={"translate": "4px 0" if right else "-2px 0" if vertical else "0 3px"},
        )

    def describe(self, label: str, kind: str = "linear", names: Sequence[str] = ()) -> None:
        self.widget.label = label
        if (kind, names) != (self.kind, self.names):
            self.kind, self.names = kind, names
            self.limits = (0.0, 1.0)
            self._apply()

    def show(self, low: float, high: float) -> None:
        if self.kind == "log":
            low, high = max(low, -300.0), min(high, 300.0)
        if (low, high) != self.limits and high - low > 1e-9 * max(abs(low), abs(high)):
            self.limits = (float(low), float(high))
            self._apply()

    def cover(self, values: np.ndarray, margin: float, keep: bool, passing: bool = False) -> None:
        """Show all the values. With `keep`, stay put for as long as they sit well in the present view.

        For values in `passing` the view only ever grows, and in strides, so that it seldom has to.
        """
        values = values[np.isfinite(values)]
        if not values.size:
            return
        low, high = float(values.min()), float(values.max())
        start, end = self.limits
        edge, stride = 0.01 * (end - start), 0.3 * (end - start)
        if passing:
            self.show(low - stride if low < start else start, high + stride if high > end else end)
            return
        if high - low <= 1e-8 * max(abs(low), abs(high)):
            half = 0.5 if self.kind == "log" or low == 0 else abs(low) / 2
            low, high = low - half, high + half
        if not (keep and start + edge <= low and high <= end - edge and high - low > 0.45 * (end - start)):
            self.show(low - margin * (high - low), high + margin * (high - low))

    def around_zero(self, reach: float) -> None:
        """For a low strip of residuals, which has room for one round number either side of 0."""
        self._mirrored = True
        self.show(-1.15 * reach, 1.15 * reach)

    def _apply(self) -> None:
        low, high = self.limits
        if self.names:
            step = math.ceil(len(self.names) / self._most_ticks)
            found = {
                float(i): name for i, name in enumerate(self.names) if low <= i <= high and i % step == 0
            }
        elif self._mirrored:
            unit = 10.0 ** math.floor(math.log10(high))
            tick = next(unit * digit for digit in (5, 2, 1) if unit * digit <= high)
            found = {place: _number(place, 1) for place in (-tick, 0.0, tick)}
        else:
            found = ticks(low, high, self.kind, self._most_ticks)
        # The labels go first: bqplot redraws on a timer, with those it had when the ticks or scale changed.
        self.widget.tick_labels = {_javascript(place): label for place, label in found.items()}
        if not np.array_equal(self.widget.tick_values, list(found)):
            self.widget.tick_values = np.array(list(found), dtype=float)
        with self.scale.hold_sync():
            self.scale.min, self.scale.max = low, high
