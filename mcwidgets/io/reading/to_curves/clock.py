"""Times that count from the start of a run, where they should count from the start of each step."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mcwidgets.curves.protocol.clock import GROWTH, origin, proves_a_restart, starts_late
from mcwidgets.io.reading.notes import Caution, some

from .refusals import AmbiguousError


def restarted(
    times: Sequence[np.ndarray], time_origin: str | None, name: str, notes: list[str]
) -> list[np.ndarray]:
    """Each sweep's times, from its own start if the user says so or if their spacing proves it."""
    if time_origin == "file":
        return list(times)
    distinct = [np.unique(own[np.isfinite(own)]) for own in times]
    late = list(filter(starts_late, distinct))
    if time_origin is None:
        if len(late) < max(len(times) - 1, 1):  # the first sweep may start with the run
            return list(times)
        if not all(map(proves_a_restart, late)):
            _question(distinct, name, notes)
            return list(times)
    origins = [origin(own) for own in distinct]
    starts = some((f"{start:.6g}" for start in origins), 4)
    note = f"Restarted {name} for each sweep, at {starts}, as the spacing of its points suggests"
    notes.append(note + "." if time_origin else Caution(f'{note}; time_origin="file" keeps it as written.'))
    return [own - start for own, start in zip(times, origins, strict=True)]


def _question(times: list[np.ndarray], name: str, notes: list[str]) -> None:
    if not all(map(len, times)):
        return
    if len(times) > 1 and all(one[-1] <= other[0] for one, other in pairwise(sorted(times, key=min))):
        raise AmbiguousError(
            f"Each sweep begins after the last has ended, so {name} may count from the start of the run.",
            [{"time_origin": "sweep"}, {"time_origin": "file"}],
        )
    if all(own[-1] < GROWTH * own[0] for own in times):
        notes.append(
            Caution(f'{name} starts late in each sweep. If the steps began then, pass time_origin="sweep".')
        )
