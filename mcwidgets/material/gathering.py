"""A Fit, or one curve, as the arrays that the spectrum's numerics take."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcwidgets.analysis.traces import complex_modulus
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.kinds.table import ANGLE, TANGENT
from mcwidgets.errors import DataError
from mcwidgets.material.fitting.bands import Placement
from mcwidgets.material.fitting.points import Points
from mcwidgets.material.fitting.responses import Creep, MagnitudeAndPhase

from .recognition import CREEP_MODULUS, Reading

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

_FEWEST_POINTS = 5  # in each channel: one term and a plateau, and two to spare
_FEWEST_DECADES = 0.5
_FAINTEST = 1e-30  # of a channel's largest value; below lies only the tail of a computed exponential
_MOST_DECADES = 60  # beyond any material; the powers of such ratios overflow
_LARGEST_ANGLE = np.radians(95)  # a Newtonian liquid, and noise
_WRONG_WAY = 0.1  # in ln y, from the first tenth of the points to the last, beyond what scatter explains


def checked_curves(source: "Fit | Curves") -> Curves:
    """The curves of a source that is a master curve."""
    if isinstance(source, Curves):
        if len(source.states) != 1:
            raise DataError(
                f"These Curves hold {len(source.states)} curves, and a spectrum needs one master curve. "
                "Pass mc.superpose(curves)."
            )
        return source
    if not hasattr(type(source), "placement_errors"):
        raise DataError(
            f"Expected a Fit, or Curves that hold one curve, not {type(source).__name__}. "
            "Use mc.superpose first."
        )
    if source.stopped:
        raise DataError("This run was stopped early, so its master curve is unfinished. Run it to the end.")
    if source.options.transforms:
        raise DataError(
            "After a transform, the master curve is no longer a modulus or a compliance in real time, so it "
            "has no spectrum. Superpose without transforms."
        )
    if len(source.curves.states) - len(left_out(source)) < 2:
        labels = ", ".join(map(source.curves.label, left_out(source)))
        raise DataError(
            f"The shifts at {labels} are undetermined, so there is no master curve. Take a reference among "
            "curves that overlap, or lock the shifts."
        )
    return source.curves


def left_out(source: "Fit | Curves") -> list[State]:
    """The curves that have no known place on the master curve."""
    if isinstance(source, Curves):
        return []
    undetermined = {key[1] for key in source.undetermined if isinstance(key, tuple)}
    return [state for state in source.curves.states if state in undetermined]


def master_points(source: "Fit | Curves") -> pd.DataFrame:
    """`state, channel, x, y`."""
    points = source.to_frame()[source.used] if isinstance(source, Curves) else source.master_curve()
    return points[~points["state"].isin(left_out(source))]


def gather(source: "Fit | Curves", curves: Curves, reading: Reading) -> Points:
    frame = master_points(source)
    frame = frame.assign(curve=frame["state"].map({state: n for n, state in enumerate(curves.states)}))
    tables = [
        frame.loc[(frame["channel"] == name) & (frame["x"] > 0), ["curve", "x"]].assign(y=frame["y"] * factor)
        for name, factor in zip(reading.channels, reading.factors, strict=True)
    ]
    if isinstance(reading.response, MagnitudeAndPhase):
        tables = [_complex_moduli(tables[0], tables[1], reading.parts)] * 2
    else:
        if reading.parts[-1] in (ANGLE, TANGENT):
            moduli = _complex_moduli(tables[0], tables[1], reading.parts)
            tables = [moduli.assign(y=part(moduli["y"])) for part in (np.real, np.imag)]
        tables = [table[table["y"] > max(_FAINTEST * table["y"].max(), 0)] for table in tables]
    if reading.parts == (CREEP_MODULUS,):
        tables = [table.assign(y=1 / table["y"]) for table in tables]
    for name, table in zip(reading.channels, tables, strict=True):
        _check_extent(name, table["x"].to_numpy())
    every = pd.concat(tables)
    x = every["x"].to_numpy() * reading.x_factor
    points = Points(
        reading.response,
        time=1 / x if reading.oscillatory else x,
        y=every["y"].to_numpy(),
        second=np.arange(len(x)) >= len(tables[0]),
        curve=every["curve"].to_numpy(dtype=int),
        weight=np.ones(len(x)),
    )
    _check_trend(points, reading)
    return points


def placement(source: "Fit | Curves", reading: Reading) -> Placement:
    if isinstance(source, Curves):
        return Placement(ln_time=np.zeros((1, 1)), ln_y=np.zeros((1, 1)))
    states, channel = source.curves.states, source.curves.channels.index(reading.channels[0])
    ln_x, ln_y = source.placement_errors.moves(np.arange(len(states)), channel)
    return Placement(
        ln_time=-ln_x if reading.oscillatory else ln_x,
        ln_y=-ln_y if reading.parts == (CREEP_MODULUS,) else ln_y,
    )


def _complex_moduli(modulus: pd.DataFrame, phase: pd.DataFrame, parts: tuple[str, ...]) -> pd.DataFrame:
    """Where both were measured. Repeats of one frequency pair up in order."""
    first, second = (part.assign(repeat=part.groupby(["curve", "x"]).cumcount()) for part in (modulus, phase))
    both = first[first["y"] > 0].merge(second, on=["curve", "x", "repeat"], suffixes=("", "_phase"))
    moduli = complex_modulus(both["y"].to_numpy(), both["y_phase"].to_numpy(), *parts)
    angle = np.arctan(both["y_phase"]) if parts[1] == TANGENT else both["y_phase"]
    if len(both) and not 0 < angle.median() < _LARGEST_ANGLE:
        raise DataError(
            f"The phase angles lie around {np.degrees(angle.median()):.3g}°, and a material's lie "
            "between 0 and 90°. Check their sign and their unit."
        )
    return both[["curve", "x"]].assign(y=moduli)


def _check_extent(name: str, x: np.ndarray) -> None:
    if (count := len(np.unique(x))) < _FEWEST_POINTS:
        raise DataError(
            f"{name} has {count} usable point(s) at distinct x, and a spectrum needs {_FEWEST_POINTS}. "
            "Add points; only positive values count."
        )
    if not _FEWEST_DECADES <= (decades := np.ptp(np.log10(x))) <= _MOST_DECADES:
        raise DataError(
            f"{name} spans {decades:.2g} decades of x, and a spectrum needs {_FEWEST_DECADES} to "
            f"{_MOST_DECADES}. Check which column is x, and the shifts."
        )


def _check_trend(points: Points, reading: Reading) -> None:
    """No spectrum stiffens with time."""
    first = ~points.second
    stiffness = np.log(np.abs(points.y[first]))[np.argsort(points.time[first])]
    creep, tenth = isinstance(points.response, Creep), max(len(stiffness) // 10, 2)
    rise = np.median(stiffness[-tenth:]) - np.median(stiffness[:tenth])
    if (-rise if creep else rise) > _WRONG_WAY + 3 * np.median(np.abs(np.diff(stiffness, 2))):
        trend = (
            "falls with frequency"
            if reading.oscillatory
            else "falls with time"
            if creep and reading.parts != (CREEP_MODULUS,)
            else "rises with time"
        )
        raise DataError(
            f"{reading.channels[0]} {trend}, which no viscoelastic material does. Check that the columns are "
            "what their names say, and that the sample did not cure or dry."
        )
