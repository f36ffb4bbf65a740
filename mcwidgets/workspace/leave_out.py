"""One curve predicted from all the others."""

from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves.columns import State
from mcwidgets.curves.curves import known_state
from mcwidgets.errors import DataError
from mcwidgets.running.study import GPCache, Study

from . import edits
from .snapshot import Snapshot


def leave_out(now: Snapshot, state: State, cache: GPCache, progress: Any) -> pd.DataFrame:
    """A global search, so that nothing of the withheld curve gets in through the starting values."""
    state = known_state(now.curves, state)
    points = now.curves.include(state).to_frame() if state not in now.curves.states else now.curves.to_frame()
    points = points[(points.state == state) & points.used]
    if len(set(now.curves.states) - {state}) < 2:
        raise DataError("Leaving a curve out needs at least two others. Add or include more curves.")
    rest = edits.with_points(now, Study(now.curves, now.options, cache), now.curves.exclude(state), cache)
    fit = Study(rest.curves, rest.options, cache).solve(locked=rest.locked, progress=progress, advise=False)
    if fit.stopped:
        raise DataError("The fit was stopped, so there is no prediction. Let it finish.")
    table = points[["channel", "x", "y"]].rename(columns={"y": "measured"})
    table = table.merge(fit.predict(state, x=np.unique(points.x)), on=["channel", "x"])
    # On a linear axis y may pass through zero, so the error is a fraction of the curve's range.
    spread = table.groupby("channel").measured.transform(np.ptp)
    size = table.measured.where(table.channel.map(now.curves.scale_of) == "log", spread)
    return table.assign(error=(table.y - table.measured) / size)
