"""Heating ramps: sweeps within which the temperature really changes."""

from collections.abc import Sequence

import numpy as np

from mcwidgets.curves.protocol.ramps import are_on_a_ramp
from mcwidgets.curves.units import convert
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep

_FAR = 5.0  # degrees between a curve's state and its readings, beyond which these are of something else


def ramp_temperatures(kept: Sequence[tuple[Sweep, float]], unit: str) -> list[np.ndarray] | None:
    """Each point's own temperature, for each sweep; None unless most sweeps were measured on a ramp."""
    readings = [_readings(sweep, state, unit) for sweep, state in kept]
    is_regrouped = any(sweep.is_regrouped for sweep, _ in kept)
    return readings if is_regrouped or are_on_a_ramp(readings, [state for _, state in kept]) else None


def _readings(sweep: Sweep, state: float, unit: str) -> np.ndarray:
    """From the programmed temperature if there is one: a sensor creeps towards a set point that is held."""
    live = [
        (setting.column, values)
        for setting in sweep.settings
        if setting.column.is_temperature and not isinstance(setting.value, str)
        if (values := convert(setting.column.values[sweep.rows], setting.column.unit or unit, unit))
        is not None
        if abs(np.nanmedian(values) - state) <= _FAR
    ]
    live.sort(key=lambda pair: (pair[0].quantity != "set temperature", not pair[0].quantity))
    return np.where(np.isfinite(live[0][1]), live[0][1], state) if live else np.full(len(sweep.rows), state)
