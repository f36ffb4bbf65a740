"""Plots of storage and loss moduli in which frequency drops out, so that no horizontal shift is needed.

If the curves of all states do not fall on one line in the van Gurp–Palmen or Cole–Cole view, no horizontal
shift can superpose them.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity
from mcwidgets.errors import DataError

VIEWS = {"van_gurp_palmen": "van Gurp–Palmen", "cole_cole": "Cole–Cole", "tan_delta": "tan δ"}

_LOSS = re.compile(
    r"″|”|\"|''|′′|’’|loss|viscous|verlust|imag|double.?prime|^[gej]_?(pp|2)(\b|_)", re.IGNORECASE
)
_NO_MODULUS = re.compile(r"(?<![a-z])tan|δ|delta|phase|angle|factor|\*|complex|viscosity|η", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class View:
    """Points to plot, in `frame` (`state, x, y`), and the axes to plot them on."""

    frame: pd.DataFrame
    x_label: str
    y_label: str
    x_scale: str
    y_scale: str


def rheology_view(curves: Curves, name: str, values: Mapping[Any, float] | None = None) -> View:
    """One of `VIEWS`. With `values`, such as `fit.values`, the points are shifted first."""
    if name not in VIEWS:
        raise DataError(f"There is no view {name!r}. Use one of: {', '.join(VIEWS)}.")
    channels = _storage_and_loss(curves)
    storage, loss = (curves.y_quantities[curves.all_channels.index(channel)] for channel in channels)
    if storage.unit and loss.unit and storage.unit != loss.unit:
        raise DataError(f"{storage.label} and {loss.label} differ in unit. Convert one of them.")

    # Every row of the source gives one point to each channel, so the channels pair up in order.
    points = curves.to_frame()
    first, second = (points[points.channel == channel].reset_index(drop=True) for channel in channels)
    both = first.used & second.used & (first.y > 0) & (second.y > 0)
    states = first.state[both]

    def factors(kind: str) -> pd.Series:
        return 10 ** states.map(lambda state: (values or {}).get((kind, state), 0.0)).astype(float)

    a, b = factors("log10_a"), factors("log10_b")
    elastic, viscous = b * first.y[both], b * second.y[both]

    def view(x: Any, y: Any, *axes: str) -> View:
        return View(pd.DataFrame({"state": states, "x": x, "y": y}).reset_index(drop=True), *axes)

    if name == "cole_cole":
        return view(elastic, viscous, storage.label, loss.label, "log", "log")
    if name == "tan_delta":
        label = f"a · {curves.x_quantity.label}" if values else curves.x_quantity.label
        return view(a * first.x[both], viscous / elastic, label, "tan δ", curves.x_scale, "log")
    symbol = re.match(r"[GEJDM](?![a-z]{2})", storage.name)
    magnitude = Quantity(f"|{symbol[0]}*|" if symbol else "|complex modulus|", storage.unit)
    angle = np.degrees(np.arctan2(viscous, elastic))
    return view(np.hypot(elastic, viscous), angle, magnitude.label, "δ (°)", "log", "linear")


def _storage_and_loss(curves: Curves) -> tuple[str, str]:
    """Told apart by name; where the names do not tell, the storage modulus is the first."""
    moduli = [channel for channel in curves.channels if not _NO_MODULUS.search(channel)]
    losses = [channel for channel in moduli if _LOSS.search(channel)]
    if len(moduli) != 2 or len(losses) == 2:
        raise DataError(
            f"This view needs a storage and a loss modulus, not {', '.join(curves.channels)}. "
            "Give those two as y."
        )
    return (moduli[1], moduli[0]) if losses == moduli[:1] else (moduli[0], moduli[1])
