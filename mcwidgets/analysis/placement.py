"""Measured points, moved to where given shifts put them."""

import numpy as np
import pandas as pd

from mcwidgets.curves.columns import State
from mcwidgets.fitting.parameters import LN10
from mcwidgets.fitting.preparation import Prepared


def place_points(prepared: Prepared, reference: State, values: np.ndarray) -> pd.DataFrame:
    """The rows of `curves.to_frame()` on the master curve. `values` are in the order of the keys."""
    curves, warp, axes = prepared.curves, prepared.warp, prepared.warp.axes
    count = len(curves.states)
    present = np.isin(curves.state_index, [curves.all_states.index(state) for state in curves.states])
    rows = np.flatnonzero(curves.usable & present)
    curve, shared = prepared.curve[rows], values[2 * count :]
    u, v = axes.x.position(curves.x[rows]), axes.y.position(curves.y[rows])
    ln_a, ln_b = values[curve] * LN10 + warp.x_unit(reference, shared), values[count + curve] * LN10
    placed = np.full((2, len(curves.x)), np.nan)
    placed[0, rows] = axes.x.value(axes.x.shift(warp.u(u, curve, shared), ln_a))
    placed[1, rows] = axes.y.value(axes.y.shift(warp.v(u, v, curve, shared), ln_b))
    return curves.to_frame().assign(x=placed[0], y=placed[1])
