"""Times that count from the start of a run, where they should count from the start of each step."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mcwidgets.io.reading.notes import Caution, some

from .refusals import AmbiguousError

_FEWEST = 6  # times that show a pattern
_LATE = 10.0  # a sweep starts late if its first time is this many of its first steps
_GROWTH = 10.0  # from the first step to the last, in sampling that is meant for a log axis
_IRREGULAR = 0.25  # of a step in ln t: the scatter that log-spaced times may show
_SURELY = 0.9  # the share of the first time that must lie before the origin, to restart without being asked


def restarted(
    times: Sequence[np.ndarray], time_origin: str | None, name: str, notes: list[str]
) -> list[np.ndarray]:
    """Each sweep's times, from its own start if the user says so or if their spacing proves it."""
    if time_origin == "file":
        return list(times)
    distinct = [np.unique(own[np.isfinite(own)]) for own in times]
    late = [own for own in distinct if len(own) >= _FEWEST and own[0] > _LATE * (own[1] - own[0])]
    if time_origin is None:
        if len(late) < max(len(times) - 1, 1):  # the first sweep may start with the run
            return list(times)
        if not all((_log_origin(own) or 0) > _SURELY * own[0] for own in late):
            _question(distinct, name, notes)
            return list(times)
    origins = [_origin(own) for own in distinct]
    starts = some((f"{origin:.6g}" for origin in origins), 4)
    note = f"Restarted {name} for each sweep, at {starts}, as the spacing of its points suggests"
    notes.append(note + "." if time_origin else Caution(f'{note}; time_origin="file" keeps it as written.'))
    return [own - origin for own, origin in zip(times, origins, strict=True)]


def _question(times: list[np.ndarray], name: str, notes: list[str]) -> None:
    if not all(map(len, times)):
        return
    if len(times) > 1 and all(one[-1] <= other[0] for one, other in pairwise(sorted(times, key=min))):
        raise AmbiguousError(
            f"Each sweep begins after the last has ended, so {name} may count from the start of the run.",
            [{"time_origin": "sweep"}, {"time_origin": "file"}],
        )
    if all(own[-1] < _GROWTH * own[0] for own in times):
        notes.append(
            Caution(f'{name} starts late in each sweep. If the steps began then, pass time_origin="sweep".')
        )


def _origin(times: np.ndarray) -> float:
    """Where log-spaced times count from; for others, one step before the first."""
    if len(times) < 2:
        return 0.0
    fitted = _log_origin(times)
    return max(float(2 * times[0] - times[1]), min(times[0], 0.0)) if fitted is None else fitted


def _log_origin(times: np.ndarray) -> float | None:
    """The origin from which the times are evenly spaced on a log axis, if there is one."""
    steps = np.diff(times)
    if len(times) < _FEWEST or steps[-1] < _GROWTH * steps[0]:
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
