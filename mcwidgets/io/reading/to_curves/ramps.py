"""Heating ramps: sweeps within which the temperature really changes."""

from collections.abc import Sequence

import numpy as np

from mcwidgets.curves.units import convert
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep

_SETTLING = 0.3  # degrees by which a thermostat may creep during a sweep
_SHARE_OF_STEP = 0.4  # on an unbroken ramp, a sweep spans half the step to the next, or more
_OVER_JITTER = 5.0  # a trend this many times the scatter about it is no accident
_FAR = 5.0  # degrees between a curve's state and its readings, beyond which these are of something else


def ramp_temperatures(kept: Sequence[tuple[Sweep, float]], unit: str) -> list[np.ndarray] | None:
    """Each point's own temperature, for each sweep; None unless most sweeps were measured on a ramp."""
    readings = [_readings(sweep, state, unit) for sweep, state in kept]
    steps = np.diff(np.unique([state for _, state in kept]))
    least = min(_SETTLING, _SHARE_OF_STEP * np.median(steps)) if len(steps) else _SETTLING
    return readings if np.mean([_is_ramp(own, least) for own in readings]) > 0.5 else None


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


def _is_ramp(readings: np.ndarray, least: float) -> bool:
    if len(readings) < 3 or np.ptp(readings) < least:
        return False
    order = np.linspace(0, 1, len(readings))
    trend, start = np.polyfit(order, readings, 1)
    return bool(abs(trend) > max(least, _OVER_JITTER * np.std(readings - start - trend * order)))
