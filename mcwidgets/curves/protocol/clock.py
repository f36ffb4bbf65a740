"""Where a step began, from the spacing of its distinct times."""

import numpy as np

_FEWEST = 6  # times that show a pattern
_LATE = 10.0  # a sweep starts late if its first time is this many of its first steps
GROWTH = 10.0  # from the first step to the last, in sampling that is meant for a log axis
_IRREGULAR = 0.25  # of a step in ln t: the scatter that log-spaced times may show
_SURELY = 0.9  # the share of the first time that must lie before the origin, to restart without being asked


def starts_late(times: np.ndarray) -> bool:
    return len(times) >= _FEWEST and times[0] > _LATE * (times[1] - times[0])


def proves_a_restart(times: np.ndarray) -> bool:
    return bool((_log_origin(times) or 0) > _SURELY * times[0])


def origin(times: np.ndarray) -> float:
    """Where log-spaced times count from; for others, one step before the first."""
    if len(times) < 2:
        return 0.0
    fitted = _log_origin(times)
    return max(float(2 * times[0] - times[1]), min(times[0], 0.0)) if fitted is None else fitted


def _log_origin(times: np.ndarray) -> float | None:
    """The origin from which the times are evenly spaced on a log axis, if there is one."""
    steps = np.diff(times)
    if len(times) < _FEWEST or steps[-1] < GROWTH * steps[0]:
        return None
    order = np.unique(np.linspace(0, len(times) - 1, 200).astype(int))
    leads = steps[0] * np.geomspace(0.1, 300, 800)  # the first time, counted from each origin tried
    logarithms = np.log((times[order] - times[0])[:, None] + leads)
    slope, start = np.polyfit(order, logarithms, 1)
    scatter = np.std(logarithms - start - slope * order[:, None], axis=0) / slope
    best = int(np.argmin(scatter))
    if scatter[best] > _IRREGULAR * max(1, len(times) / 50):
        return None
    return float(times[0] - leads[best]) if leads[best] < _SURELY * times[0] else 0.0
