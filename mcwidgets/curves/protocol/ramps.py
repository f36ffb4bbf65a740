"""Temperature ramps: sweeps that were taken on one, and ramps at several frequencies that make isotherms.

Nothing is interpolated: each measured point joins one isotherm, and keeps its own temperature.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mcwidgets.curves.sufficiency import FEWEST_POINTS

from .grouping import group_readings, is_exact

RAMP = 10.0  # degrees within one sweep, beyond which it is a temperature ramp
_SAME = 0.02  # the share by which two readings of one frequency may differ
_REACH = 1.5  # steps: a ramp whose next point is further on has a gap here, or has not begun
_MOST = 60  # isotherms; densely logged ramps would give hundreds that say nothing new
_WIDEST = 3.0  # degrees, over which a shift is still nearly linear in temperature
_SETTLING = 0.3  # degrees by which a thermostat may creep during a sweep
_SHARE_OF_STEP = 0.4  # on an unbroken ramp, a sweep spans half the step to the next, or more
_OVER_JITTER = 5.0  # a trend this many times the scatter about it is no accident
_RARELY = 0.2  # the share of rows at which a label changes; a reading changes at most of them


def are_on_a_ramp(readings: Sequence[np.ndarray], states: Sequence[float]) -> bool:
    """Whether the temperature rises or falls steadily within most of these sweeps."""
    steps = np.diff(np.unique(states))
    least = min(_SETTLING, _SHARE_OF_STEP * np.median(steps)) if len(steps) else _SETTLING
    return bool(np.mean([_is_ramp(own, least) for own in readings]) > 0.5)


def _is_ramp(readings: np.ndarray, least: float) -> bool:
    if len(readings) < 3 or np.ptp(readings) < least:
        return False
    order = np.linspace(0, 1, len(readings))
    trend, start = np.polyfit(order, readings, 1)
    return bool(abs(trend) > max(least, _OVER_JITTER * np.std(readings - start - trend * order)))


def are_separate_ramps(temperatures: np.ndarray) -> bool:
    """Whether these rows, one for each frequency, were not measured together, column by column."""
    spreads = np.nanmax(temperatures, axis=0) - np.nanmin(temperatures, axis=0)
    if np.any(spreads > RAMP):
        return True
    whole = temperatures[:, np.isfinite(temperatures).all(axis=0)].T
    if not whole.size or np.ptp(whole) <= RAMP or np.nanmedian(spreads) <= _SETTLING:
        return False
    return not are_on_a_ramp(list(whole), np.median(whole, axis=1).tolist())


def need_regrouping(frequency: np.ndarray, temperature: np.ndarray, most_curves: int) -> bool:
    """Whether the frequencies were run one after the other, and no set points make isotherms of them."""
    if temperature.dtype == object or not _are_ramps(frequency, temperature):
        return False
    is_set = is_exact(frequency, temperature, is_temperature=True)
    groups = temperature if is_set else group_readings(frequency, temperature)
    if groups is None:
        return True
    one_after_the_other = np.mean(np.diff(frequency_numbers(frequency)) == 0) > 0.5
    would_do = len(np.unique(groups)) <= most_curves and _are_isotherms(frequency, temperature, groups)
    return bool(one_after_the_other and not would_do)


def tells_series_apart(cells: np.ndarray, frequency: np.ndarray) -> bool:
    """Whether a column stays the same along a ramp, and does not merely number the ramps."""
    codes = pd.factorize(cells)[0]
    frequencies = pd.Series(frequency_numbers(frequency)).groupby(codes).nunique()
    return bool(np.mean(np.diff(codes) != 0) < _RARELY and frequencies.min() > 1)


def isotherms(
    frequency: np.ndarray, temperature: np.ndarray, labels: Sequence[np.ndarray]
) -> list[np.ndarray]:
    """The rows of each isotherm. Ramps with other labels, and ramps that were repeated, stay apart."""
    ramp = frequency_numbers(frequency)
    table = pd.DataFrame(dict(enumerate([np.zeros(len(ramp)), *labels])))
    series = table.groupby(list(table), dropna=False, sort=False).ngroup().to_numpy()
    begins = pd.Series(np.r_[True, (np.diff(ramp) != 0) | (np.diff(series) != 0)])
    if begins.mean() < 0.5:  # the rows are in the order measured
        series = series * len(ramp) + begins.groupby([series, ramp]).cumsum().to_numpy()
    numbers = _isotherm_numbers(frequency, temperature)
    order = np.lexsort((frequency, numbers, series))
    groups = np.split(order, np.flatnonzero(np.diff(numbers[order]) | np.diff(series[order])) + 1)
    return [group for group in groups if numbers[group[0]] >= 0]


def frequency_numbers(frequency: np.ndarray) -> np.ndarray:
    """For each point, which of the frequencies it was measured at, counted from the lowest."""
    values = np.unique(frequency)
    highest_readings = values[:-1][np.diff(values) > _SAME * np.abs(values[1:])]
    return np.searchsorted(highest_readings, frequency)


def _are_ramps(frequency: np.ndarray, temperature: np.ndarray) -> bool:
    """Whether a few frequencies were each followed over a wide range of temperatures."""
    ramps = pd.Series(temperature).groupby(frequency_numbers(frequency))
    is_wide = (ramps.max() - ramps.min()).median() > RAMP
    return bool(ramps.ngroups > 1 and is_wide and ramps.nunique().median() > 2 * FEWEST_POINTS)


def _are_isotherms(frequency: np.ndarray, temperature: np.ndarray, groups: np.ndarray) -> bool:
    """Whether most points are in a group that has enough frequencies at nearly one temperature."""
    spans = pd.Series(temperature).groupby(groups).transform(np.ptp)
    return bool(np.mean(_has_enough(frequency_numbers(frequency), groups) & (spans <= _WIDEST)) > 0.5)


def _isotherm_numbers(frequency: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    """For each point, its isotherm from the coldest up; −1 where too few frequencies were measured.

    An isotherm closes once every ramp that passes there has given it a point.
    """
    numbers = frequency_numbers(frequency)
    ramps = [np.unique(temperature[numbers == number]) for number in np.unique(numbers)]
    step = max(np.median(np.diff(ramp)) for ramp in ramps if len(ramp) > 1)
    narrowest = min(np.ptp(temperature) / _MOST, _WIDEST)
    ends = [-np.inf]
    while following := [ramp[ramp > ends[-1]][0] for ramp in ramps if ramp[-1] > ends[-1]]:
        start = min(following)
        passing = [one for one in following if one - start <= _REACH * step]
        ends.append(max(start + narrowest, *passing))
    isotherms = np.searchsorted(ends, temperature)
    return np.where(_has_enough(numbers, isotherms), isotherms, -1)


def _has_enough(numbers: np.ndarray, groups: np.ndarray) -> np.ndarray:
    found = pd.Series(numbers).groupby(groups).transform("nunique").to_numpy()
    return found >= min(FEWEST_POINTS, numbers.max() + 1)
