"""The master curves of several samples, in the units of the first."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.units import convert
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit


def master_points(fits: Mapping[Any, Fit]) -> tuple[pd.DataFrame, Curves]:
    """`sample, channel, x, y`, where the samples are numbered from 0; and the first sample's curves.

    Curves with undetermined shifts are left out, as are channels that the first sample lacks.
    """
    if not fits:
        raise DataError("No sample could be fitted. The table gives the cause for each.")
    model, tables = next(iter(fits.values())).curves, []
    for number, (label, fit) in enumerate(fits.items()):
        points, own = (
            fit.master_curve(),
            dict(zip(fit.curves.channels, fit.curves.channel_quantities, strict=True)),
        )
        points = points[~points["state"].isin({key[1] for key in fit.undetermined if isinstance(key, tuple)})]
        alike = {
            name: (match, quantity)
            for name, quantity in zip(model.channels, model.channel_quantities, strict=True)
            if (match := name if name in own else _of_the_same_kind(own, quantity))
        }
        if not alike:
            raise DataError(
                f"{label} has none of {', '.join(model.channels)}, so the samples cannot be drawn together."
            )
        for name, (match, quantity) in alike.items():
            rows = points[points["channel"] == match]
            x = _converted(rows["x"].to_numpy(), fit.curves.x_quantity, model.x_quantity, label)
            y = _converted(rows["y"].to_numpy(), own[match], quantity, label)
            tables.append(pd.DataFrame({"sample": number, "channel": name, "x": x, "y": y}))
    return pd.concat(tables, ignore_index=True), model


def _of_the_same_kind(channels: Mapping[str, Quantity], wanted: Quantity) -> str | None:
    return next((name for name, one in channels.items() if one.kind and one.kind == wanted.kind), None)


def _converted(values: np.ndarray, own: Quantity, wanted: Quantity, label: Any) -> np.ndarray:
    converted = convert(values, own.unit or wanted.unit, wanted.unit or own.unit)
    if converted is None:
        raise DataError(
            f"{label} has {own.label} where the first sample has {wanted.label}. State one unit for both."
        )
    return converted
