"""The state at which the lifetime has a given length, as for a thermal index."""

import math
from collections.abc import Callable
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import scipy  # its optimize is loaded on first use

from mcwidgets.curves import Curves
from mcwidgets.curves.typed import in_unit
from mcwidgets.errors import DataError

from .laws import ShiftLaw
from .lifetime import Lifetime
from .prediction import notes_on_state, states_beyond

_STRIDES = 0.25 * 1.5 ** np.arange(10)  # times the states' range: how far beyond them the search goes
_TOLERANCE = 1e-5  # of that range
_ENDLESS = 1e3  # stands for the logarithm of an open limit


def service_state(
    lifetime_at: Callable[[float], pd.Series], curves: Curves, life: Any, law: ShiftLaw | None, level: float
) -> pd.Series:
    """The Series of `Fit.service_state`. Its limits are where those of the lifetime reach `life`."""
    x = curves.x_quantity
    life = in_unit(life, x.unit, "life")
    if not isinstance(life, Real) or not 0 < float(life) < math.inf:
        raise DataError(f"life={life!r} is not a lifetime. Give a positive number, in the unit of {x.name}.")
    if isinstance(curves.states[0], str):
        raise DataError("A service state needs numbers as states, and these are text.")

    @cache
    def excess(state: float) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return np.clip(np.log(np.maximum(lifetime_at(state).to_numpy(), 0) / life), -_ENDLESS, _ENDLESS)

    low, high = float(curves.states[0]), float(curves.states[-1])
    trend = np.sign(excess(high)[0] - excess(low)[0])
    found = [_root(lambda state, i=i: trend * excess(state)[i], low, high) for i in range(3)]  # type: ignore[misc]
    if not trend or np.isinf(found[0]):
        raise DataError(
            f"No {curves.state_noun} within reach gives a lifetime of {life:g} {x.unit}".strip()
            + ". Check its unit, or choose another law."
        )
    value, (lower, upper) = found[0], sorted(found[1:])
    result = Lifetime([value, lower, upper], index=["value", "lower", "upper"])
    limits = " to ".join("no limit" if np.isinf(end) else f"{end:.4g}" for end in (lower, upper))
    means = "" if law is None else f", by the {law.title.removesuffix(' law')} law"
    length, where = f"{life:g} {x.unit}".strip(), curves.label(float(f"{value:.4g}"))
    result.attrs = {
        "extrapolation": states_beyond(curves, value, law),
        "notes": notes_on_state(curves, value, law),
        "sentence": f"The lifetime is {length} at {where} ({level:.0%}: {limits}){means}.",
    }
    return result


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Infinite on the side where it lies, if that is beyond the search or the law's own range."""
    span = high - low
    if rising(low) * rising(high) > 0:
        side = 1 if rising(high) < 0 else -1
        inner = edge = high if side > 0 else low
        outers = list(edge + side * span * _STRIDES)
        for _ in range(3 * len(outers)):
            try:
                if rising(outers[0]) * side >= 0:
                    break
                inner = outers.pop(0)
            except DataError:  # beyond a pole or absolute zero, so it is approached by halves
                outers = [(inner + outers[0]) / 2, outers[0]]
            if not outers:
                return side * np.inf
        else:
            return side * np.inf
        low, high = sorted([inner, outers[0]])
    return float(scipy.optimize.brentq(rising, low, high, xtol=_TOLERANCE * span))
