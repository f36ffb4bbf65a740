"""Whether curves have enough points to be fitted."""

import numpy as np

from .curves import Curves

FEWEST_POINTS = 3  # two points show neither a bend nor noise


def can_be_fitted(curves: Curves) -> bool:
    """Whether there are several curves, and each has enough points in a channel that its neighbour shares."""
    points = np.column_stack([curves.state_index, curves.channel_index, curves.x])[curves.used]
    state, channel, _ = np.unique(points, axis=0).T
    counts = np.zeros((len(curves.all_states), len(curves.all_channels)))
    np.add.at(counts, (state.astype(int), channel.astype(int)), 1)
    enough = counts[[curves.all_states.index(one) for one in curves.states]] >= FEWEST_POINTS
    return len(enough) > 1 and bool((enough[1:] & enough[:-1]).any(axis=1).all())
