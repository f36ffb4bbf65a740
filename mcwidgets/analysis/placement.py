"""Measured points, moved to where given shifts put them."""

import numpy as np
import pandas as pd

from mcwidgets.curves.columns import State
from mcwidgets.engine.unknowns import on_ramp, ramp_terms
from mcwidgets.fitting.parameters import LN10
from mcwidgets.fitting.preparation import Prepared


def place_points(prepared: Prepared, reference: State, values: np.ndarray) -> pd.DataFrame:
    """The rows of `curves.to_frame()` on the master curve. `values` are in the order of the keys."""
    curves, warp, axes = prepared.curves, prepared.warp, prepared.warp.axes
    count = len(curves.states)
    present = np.isin(curves.state_index, [curves.all_states.index(state) for state in curves.states])
    present &= np.isin(curves.channel_index, [curves.all_channels.index(name) for name in curves.channels])
    rows = np.flatnonzero(curves.usable & present)
    curve, channel, shared = prepared.curve[rows], prepared.channel[rows], values[2 * count :]
    y = axes.y.of(channel)
    u, v = axes.x.position(curves.x[rows]), y.position(curves.y[rows])
    ln_a = values[curve] * LN10
    ln_b = values[count + curve] * LN10 - prepared.scaling.tie * ln_a
    if prepared.offset.any():
        ln_a += on_ramp(
            ramp_terms(curves.states), np.diff(values[:count]) * LN10, curve, prepared.offset[rows]
        )
    placed = np.full((2, len(curves.x)), np.nan)
    x_shift = ln_a + warp.x_unit(reference, shared)
    placed[0, rows] = axes.x.value(axes.x.shift(warp.u(u, curve, shared), x_shift))
    placed[1, rows] = y.value(y.shift(warp.v(u, v, curve, channel, shared), y.ln_factor(ln_a, ln_b)))
    return curves.to_frame().assign(x=placed[0], y=placed[1])
