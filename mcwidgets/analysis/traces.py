"""The master curve as arrays with their errors, for the formulas and the properties."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcwidgets.curves.factors import radians, same_unit
from mcwidgets.curves.kinds.deformation import TENSION
from mcwidgets.curves.kinds.table import ANGLE, LOSS, MAGNITUDE, STORAGE, TANGENT
from mcwidgets.curves.meaning import with_complex_parts
from mcwidgets.curves.quantities import Quantity
from mcwidgets.errors import DataError

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

PARTS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    STORAGE: np.real,
    LOSS: np.imag,
    MAGNITUDE: np.abs,
    ANGLE: np.angle,
}
_MODULI = {STORAGE: "storage modulus", LOSS: "loss modulus", MAGNITUDE: "complex modulus"}
_MOST_POINTS = 300  # in a trace; more are averaged
_BIN_WIDTHS = 0.02 * 2.0 ** np.arange(8)  # in ln x
_SHARED_JUMPS = 20  # the weight of all curves' noise in that of one, which has few points to judge by


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel of the master curve, in the order of its curves and then of x.

    `y` is in the quantity's unit, which `factor` takes to the first channel's, or to radians.
    `x_moves` and `y_moves` have a row for each curve: the ln of the factors by which each independent error
    of unit σ would move it. A `log` trace is compared in ln y. One that was derived holds a `power` of x.
    """

    name: str
    quantity: Quantity
    x: np.ndarray
    y: np.ndarray
    curve: np.ndarray
    log: bool
    x_moves: np.ndarray
    y_moves: np.ndarray
    factor: float = 1.0
    power: int = 0

    @property
    def part(self) -> str:
        return self.quantity.physics.part

    @property
    def v(self) -> np.ndarray:
        return self.position(self.y * self.factor)

    def position(self, y: np.ndarray) -> np.ndarray:
        """Of values in the equation's unit, on the axis along which they are compared."""
        return np.log(y) if self.log else y

    def value(self, v: np.ndarray) -> np.ndarray:
        return (np.exp(v) if self.log else v) / self.factor

    def moves(self, v: np.ndarray, slope: np.ndarray) -> np.ndarray:
        """How far each error takes each point off a curve with these values and slopes along ln x."""
        stretch = np.ones_like(v) if self.log else v
        return stretch[:, None] * self.y_moves[self.curve] - slope[:, None] * self.x_moves[self.curve]

    def times_x(self, power: int, name: str, quantity: Quantity, factor: float) -> "Trace":
        """y · (factor · x)^power, as from a stress to a viscosity."""
        y = self.y * (factor * self.x) ** power
        return replace(
            self, name=name, quantity=quantity, y=y, y_moves=self.y_moves + power * self.x_moves, power=power
        )

    def as_written(self) -> "Trace":
        return replace(self, factor=1.0)

    def on_log_axis(self) -> "Trace":
        rows = self.y > 0
        return replace(self, x=self.x[rows], y=self.y[rows], curve=self.curve[rows], log=True)

    def thinned(self) -> "Trace":
        """Specimens at one x are averaged, and so are neighbours where the points are many."""
        u = np.log(self.x)
        points = pd.DataFrame({"curve": self.curve, "bin": u, "u": u, "v": self.v})
        for width in _BIN_WIDTHS:
            means = points.groupby(["curve", "bin"]).mean().reset_index()
            if len(means) <= _MOST_POINTS:
                break
            points["bin"] = np.floor(u / width)
        x, y = np.exp(means["u"].to_numpy()), self.value(means["v"].to_numpy())
        return replace(self, x=x, y=y, curve=means["curve"].to_numpy())


def measured_traces(fit: "Fit") -> list[Trace]:
    """Without wild points, and without the curves whose shifts are undetermined."""
    if fit.stopped:
        raise DataError("This run was stopped early and has no error bars. Run it to the end first.")
    curves, points = fit.curves, fit.master_curve()
    undetermined = {key[1] for key in fit.undetermined if isinstance(key, tuple)}
    is_wild = np.isin(np.flatnonzero(curves.used), fit.outliers.index)
    points = points[~is_wild & ~points["state"].isin(undetermined) & (points["x"] > 0)]
    points = points.assign(curve=points["state"].map(curves.states.index)).sort_values(["curve", "x"])
    quantities = list(curves.channel_quantities)
    quantities = with_complex_parts(quantities) if curves.x_kind == "frequency" else quantities
    traces = []
    for channel, (name, quantity) in enumerate(zip(curves.channels, quantities, strict=True)):
        own, is_angle = points[points["channel"] == name], quantity.physics.part == ANGLE
        x_moves, y_moves = fit.placement_errors.moves(np.arange(len(curves.states)), channel)
        trace = Trace(
            name=name,
            quantity=quantity,
            x=own["x"].to_numpy(),
            y=own["y"].to_numpy(),
            curve=own["curve"].to_numpy(dtype=int),
            log=curves.scale_of(name) == "log" and not is_angle,
            x_moves=x_moves,
            y_moves=y_moves,
            factor=radians(quantity, own["y"].to_numpy()) if is_angle else 1.0,
        )
        traces += [trace] * bool(len(own))
    return traces


def of_kind(traces: list[Trace], *kinds: str) -> Trace | None:
    return next((trace for kind in kinds for trace in traces if trace.quantity.kind == kind), None)


def complex_pair(traces: list[Trace], kinds: tuple[str, str] | None = None) -> list[Trace]:
    """The two channels that make a complex modulus, or the real and imaginary part of these kinds."""
    first = of_kind(traces, *kinds[:1] if kinds else (_MODULI[STORAGE], _MODULI[MAGNITUDE]))
    if first is None:
        return []
    if first.part != MAGNITUDE and (loss := of_kind(traces, kinds[1] if kinds else _MODULI[LOSS])):
        return [first, replace(loss, factor=same_unit(first.quantity, loss.quantity))]
    phase = of_kind(traces, "phase angle", "tan delta")
    return [first, phase] if phase else []


def recombined(pair: list[Trace], parts: tuple[str, ...], deformation: str | None) -> list[Trace]:
    """These parts of the complex modulus, wherever both channels were measured. Those at hand stay."""
    first, second = (pd.DataFrame({"curve": t.curve, "x": t.x, "y": t.y * t.factor}) for t in pair)
    tables = [table.assign(repeat=table.groupby(["curve", "x"]).cumcount()) for table in (first, second)]
    both = tables[0].merge(tables[1], on=["curve", "x", "repeat"], suffixes=("", "_second"))
    modulus = complex_modulus(both["y"].to_numpy(), both["y_second"].to_numpy(), pair[0].part, pair[1].part)
    letter, unit = "E" if deformation == TENSION else "G", pair[0].quantity.unit
    names = {
        STORAGE: f"{letter}′",
        LOSS: f"{letter}″",
        MAGNITUDE: f"|{letter}*|",
        ANGLE: "δ",
        TANGENT: "tan δ",
    }

    kinds, units = _MODULI | {ANGLE: "phase angle", TANGENT: "tan delta"}, {ANGLE: "°", TANGENT: ""}

    def derived(part: str) -> Trace:
        is_angle, y = part == ANGLE, part_of(modulus, part)
        rows, factor = is_angle | (y > 0), np.pi / 180 if is_angle else 1.0
        return replace(
            pair[0],
            name=names[part],
            quantity=Quantity(names[part], units.get(part, unit), kind=kinds[part]),
            x=both["x"].to_numpy()[rows],
            y=y[rows] / factor,
            curve=both["curve"].to_numpy()[rows],
            log=not is_angle,
            y_moves=pair[0].y_moves * (part in _MODULI),
            factor=factor,
        )

    at_hand = {trace.part: trace for trace in pair}
    return [at_hand.get(part) or derived(part) for part in parts]


def complex_modulus(first: np.ndarray, second: np.ndarray, first_part: str, second_part: str) -> np.ndarray:
    """From a storage modulus or a magnitude, and a loss modulus, an angle in radians or its tangent."""
    if second_part == LOSS:
        return first + 1j * second
    angle = np.arctan(second) if second_part == TANGENT else second
    return (first / np.cos(angle) if first_part == STORAGE else first) * np.exp(1j * angle)


def part_of(values: np.ndarray, part: str) -> np.ndarray:
    """Real values are what they are, whatever the channel."""
    if not np.iscomplexobj(values):
        return values
    return values.imag / values.real if part == TANGENT else PARTS[part or MAGNITUDE](values)


def white_variance(trace: Trace, residuals: np.ndarray) -> np.ndarray:
    """Each point's noise, from the jumps between neighbours in its curve, which no smooth misfit feeds."""
    inner = (trace.curve[2:] == trace.curve[:-2]).nonzero()[0]
    squares = np.diff(residuals, 2)[inner] ** 2 / 6
    if not len(squares):
        return np.full(len(residuals), np.mean(residuals**2))
    count = len(trace.x_moves)
    sums, counts = (np.bincount(trace.curve[inner], own, count) for own in (squares, np.ones(len(inner))))
    return ((sums + _SHARED_JUMPS * squares.mean()) / (counts + _SHARED_JUMPS))[trace.curve]
