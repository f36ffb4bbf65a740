"""Plots of a complex modulus in which frequency drops out, so that no horizontal shift is needed.

If the curves of all states do not fall on one line in the van Gurp–Palmen, Black or Cole–Cole view, no
horizontal shift can superpose them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.checks import check_type, is_among
from mcwidgets.choices import ViewName
from mcwidgets.curves import Curves
from mcwidgets.curves.kinds.deformation import symbol_of
from mcwidgets.curves.kinds.table import ANGLE, LOSS, MAGNITUDE, STORAGE, TANGENT
from mcwidgets.curves.meaning import assumption_on_parts, with_complex_parts
from mcwidgets.curves.quantities import Quantity
from mcwidgets.errors import DataError, assumed

VIEWS = {
    "van_gurp_palmen": "van Gurp–Palmen",
    "black": "Black",
    "cole_cole": "Cole–Cole",
    "tan_delta": "tan δ",
}

_RIGHT_ANGLE = 1.6  # radians, and a little noise; an angle without a unit that exceeds it is in degrees


@dataclass(frozen=True, eq=False)
class View:
    """Points to plot, and the axes to plot them on. Made by `rheology_view`.

    Attributes
    ----------
    frame : pandas.DataFrame
        `state, x, y` of each point.
    x_label : str
        The label of the x axis.
    y_label : str
        The label of the y axis.
    x_scale : str
        "log" or "linear".
    y_scale : str
        "log" or "linear".

    Examples
    --------
    >>> from mcwidgets.analysis.views import rheology_view
    >>> view = rheology_view(mc.datasets.melt().curves, "cole_cole")
    >>> view.x_label, view.y_label, view.x_scale
    ('G′ (Pa)', 'G″ (Pa)', 'log')
    """

    frame: pd.DataFrame
    x_label: str
    y_label: str
    x_scale: str
    y_scale: str


def rheology_view(curves: Curves, name: ViewName, values: Mapping[Any, float] | None = None) -> View:
    """The points of a van Gurp–Palmen, Black, Cole–Cole or tan δ plot.

    Frequency drops out of the first three. If the curves of all states do not fall on one line there, no
    horizontal shift can superpose them.

    Parameters
    ----------
    curves
        They need a storage and a loss channel in one unit, or `|G*|` with a phase angle or tan δ.
    name
        "van_gurp_palmen" is δ in degrees against `|G*|`, and "black" the reverse. "cole_cole" is G″ against
        G′, and "tan_delta" is G″/G′ against frequency. `VIEWS` in this module has their titles.
    values
        Shifts to apply first, such as `fit.values`. Moduli are multiplied by b, and frequencies by a.

    Returns
    -------
    View
        The points and their axes.

    Examples
    --------
    >>> from mcwidgets.analysis.views import rheology_view
    >>> view = rheology_view(mc.datasets.melt().curves, "van_gurp_palmen")
    >>> view.x_label, view.y_label
    ('|G*| (Pa)', 'δ (°)')
    """
    check_type("curves", curves, Curves, "Curves, such as fit.curves")
    check_type("values", values, Mapping | None, "a dict of shifts, such as fit.values")
    if not is_among(name, VIEWS):
        raise DataError(f"There is no view {name!r}. Use one of: {', '.join(VIEWS)}.")
    points, storage, loss, magnitude = _complex_modulus(curves)

    def factors(kind: str) -> pd.Series:
        return 10 ** points.state.map(lambda state: (values or {}).get((kind, state), 0.0)).astype(float)

    def view(x: Any, y: Any, *axes: str) -> View:
        return View(pd.DataFrame({"state": points.state, "x": x, "y": y}).reset_index(drop=True), *axes)

    a, b = factors("log10_a"), factors("log10_b")
    elastic, viscous = b * points.storage, b * points.loss
    if name == "cole_cole":
        return view(elastic, viscous, storage.label, loss.label, "log", "log")
    if name == "tan_delta":
        label = f"a · {curves.x_quantity.label}" if values else curves.x_quantity.label
        return view(a * points.x, viscous / elastic, label, "tan δ", curves.x_scale, "log")
    size, angle = np.hypot(elastic, viscous), np.degrees(np.arctan2(viscous, elastic))
    if name == "black":
        return view(angle, size, "δ (°)", magnitude.label, "linear", "log")
    return view(size, angle, magnitude.label, "δ (°)", "log", "linear")


def channels_by_axis(curves: Curves) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The channels that share the first one's y scale, and those that need a second axis."""
    first = curves.scale_of(curves.channels[0])
    left = tuple(name for name in curves.channels if curves.scale_of(name) == first)
    return left, tuple(name for name in curves.channels if name not in left)


def takes_b(curves: Curves, channels: tuple[str, ...]) -> bool:
    """Whether b belongs in the label of these channels' axis."""
    return not all(curves.y_quantities[curves.all_channels.index(name)].physics.is_ratio for name in channels)


def _complex_modulus(curves: Curves) -> tuple[pd.DataFrame, Quantity, Quantity, Quantity]:
    """`state, x, storage, loss`, and the names of the storage modulus, the loss modulus and the magnitude."""
    quantities = dict(zip(curves.channels, with_complex_parts(curves.channel_quantities), strict=True))
    if parts := _with_parts(quantities, (STORAGE,), (LOSS,)):
        assumed(*assumption_on_parts({name: quantities[name] for name in parts}))
        storage, loss = (quantities[channel] for channel in parts)
        if storage.unit and loss.unit and storage.unit != loss.unit:
            raise DataError(f"{storage.label} and {loss.label} differ in unit. Convert one of them.")
        points = _paired(curves, *parts).rename(columns={"one": "storage", "other": "loss"})
        symbol = symbol_of(storage.name)
        magnitude = Quantity(f"|{symbol}*|" if symbol else "|complex modulus|", storage.unit)
    elif parts := _with_parts(quantities, (MAGNITUDE,), (ANGLE, TANGENT)):
        magnitude, points = quantities[parts[0]], _paired(curves, *parts)
        angle = _radians(points.other, quantities[parts[1]])
        points = points.assign(storage=points.one * np.cos(angle), loss=points.one * np.sin(angle))
        symbol = symbol_of(magnitude.name)
        names = (f"{symbol}′", f"{symbol}″") if symbol else ("storage modulus", "loss modulus")
        storage, loss = (Quantity(name, magnitude.unit) for name in names)
    else:
        raise DataError(
            "This view needs a storage and a loss modulus, or a complex modulus and its phase angle, not "
            f"{', '.join(curves.channels)}. Read the data with two such channels."
        )
    return points[(points.storage > 0) & (points.loss > 0)], storage, loss, magnitude


def _paired(curves: Curves, *channels: str) -> pd.DataFrame:
    """Every row of the source gives one point to each channel, so the channels pair up in order."""
    points = curves.to_frame()
    one, other = (points[points.channel == channel].reset_index(drop=True) for channel in channels)
    return one[["state", "x"]].assign(one=one.y, other=other.y)[one.used & other.used]


def _with_parts(
    quantities: Mapping[str, Quantity], first: tuple[str, ...], second: tuple[str, ...]
) -> tuple[str, str] | None:
    """The only channel that is such a `first` part, and one that is such a `second`."""
    ones, others = (
        [name for name, y in quantities.items() if y.physics.part in each] for each in (first, second)
    )
    return (ones[0], others[0]) if len(ones) == 1 and others else None


def _radians(phase: pd.Series, quantity: Quantity) -> pd.Series:
    if quantity.physics.part == TANGENT:
        return np.arctan(phase)
    unit = quantity.unit.lower().strip("-1")
    in_radians = unit.startswith("rad") if unit else phase.abs().max() <= _RIGHT_ANGLE
    return phase if in_radians else np.radians(phase)
