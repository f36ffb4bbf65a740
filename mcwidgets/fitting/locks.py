"""What the options and locks leave free, as limits on the engine's steps."""

from collections.abc import Mapping

import numpy as np

from mcwidgets.engine.unknowns import Limits
from mcwidgets.errors import DataError

from .parameters import Key, Parameters
from .scaling import Scaling
from .thermal import TemperatureDensity

_ROUNDING = 1e-9  # a lock this near to a fixed value or a bound agrees with it
_CONTRADICTION = 1e-7  # above the error of least squares, and far below any error bar


def resting_unknowns(parameters: Parameters, shared_bounds: np.ndarray) -> np.ndarray:
    """The unknowns before any fit: no shift but a fixed one."""
    layout, options = parameters.layout, parameters.options
    unknowns = np.zeros(layout.size)
    if isinstance(options.vertical, TemperatureDensity):
        unknowns[layout.b] = np.diff(options.vertical.ln_b(parameters.curves)[0])
    unknowns[layout.shared] = np.clip([transform.start for transform in options.transforms], *shared_bounds.T)
    return unknowns


def vertical_of_locks(parameters: Parameters, locked: Mapping[Key, float]) -> bool | str:
    """What "auto" comes to beside these locks: a lock on b settles whether b is fitted."""
    values = [value for key, value in locked.items() if key in parameters.followers]
    return any(values) if values else "auto"


def binding_locks(
    parameters: Parameters, locked: Mapping[Key, float], resting: np.ndarray
) -> dict[Key, float]:
    """The locks, without those that only repeat what is fixed anyway."""
    adjustable, fixed = set(parameters.adjustable), parameters.values(resting)
    for key, value in locked.items():
        if key not in adjustable and abs(value - fixed[key]) > _ROUNDING:
            if key[1] == parameters.reference:
                raise DataError(
                    f"{key!r} is locked at {value:g}, but that curve is the reference, whose shifts are 0 by "
                    "definition. Remove the lock, or choose another reference."
                )
            option = "horizontal" if key[0] == "log10_a" else "vertical"
            raise DataError(
                f"{key!r} is locked at {value:g}, but is not fitted. Pass {option}=True, or remove the lock."
            )
    return {key: value for key, value in locked.items() if key in adjustable}


def build_limits(
    parameters: Parameters, locked: Mapping[Key, float], resting: np.ndarray, shared_bounds: np.ndarray
) -> Limits:
    layout, options = parameters.layout, parameters.options
    lower, upper = resting.copy(), resting.copy()
    if options.horizontal:
        lower[layout.a] = 0 if options.monotonic == "increasing" else -np.inf
        upper[layout.a] = 0 if options.monotonic == "decreasing" else np.inf
    if options.fits_b and np.any(Scaling.of(parameters.curves, options).y.b_power):
        lower[layout.b], upper[layout.b] = -np.inf, np.inf
    lower[layout.shared], upper[layout.shared] = shared_bounds.T

    shifts = {key: value for key, value in locked.items() if not isinstance(key, str)}
    rows, totals = parameters.rows(shifts), np.array(list(shifts.values()))
    if shifts and not np.allclose(
        rows @ np.linalg.lstsq(rows, totals, rcond=1e-10)[0], totals, atol=_CONTRADICTION
    ):
        raise DataError(
            f"The locks contradict the reference {parameters.reference}, where the interpolated shift "
            "must be 0. Unlock a curve next to it, or take a measured state as the reference."
        )
    for name in locked.keys() - shifts.keys():
        index = int(parameters.rows([name])[0].argmax())
        lower[index] = upper[index] = locked[name]
    limits = Limits.build(lower, upper, rows, totals)
    beyond = (limits.lower < lower - _ROUNDING) | (limits.upper > upper + _ROUNDING)
    if np.any(beyond) or not limits.feasible():
        raise DataError(
            f"The locks contradict monotonic={options.monotonic!r}. Change or remove one of them."
        )
    return limits


def initial_unknowns(
    parameters: Parameters, initial: Mapping[Key, float], locked: Mapping[Key, float]
) -> np.ndarray:
    """Steps that meet the given values, and NaN for those that the values say nothing about."""
    adjustable = set(parameters.adjustable)
    given = {key: value for key, value in {**initial, **locked}.items() if key in adjustable}
    if not given.keys() & initial.keys():
        return np.full(parameters.layout.size, np.nan)
    rows = parameters.rows(given)
    unknowns = np.linalg.lstsq(rows, list(given.values()), rcond=1e-10)[0]
    return np.where(parameters.rows([key for key in initial if key in given]).any(axis=0), unknowns, np.nan)
