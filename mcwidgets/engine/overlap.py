"""How far two curves can be shifted before they part."""

import numpy as np

_LEAST_OVERLAP = 0.01  # of the range of steps: at its very ends no point would lie under the other curve
_MOST_STRETCH = np.log(30)  # on a linear axis; beyond it a curve shrinks to its neighbour's first point


def overlap_range(
    earlier: np.ndarray, later: np.ndarray, log: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The least and greatest step a that leaves each pair some overlap, and the curves' width."""
    if log:
        low, high = earlier.min(axis=1) - later.max(axis=1), earlier.max(axis=1) - later.min(axis=1)
    else:
        aligned = np.log(np.abs(earlier).max(axis=1) / np.abs(later).max(axis=1))
        low, high = aligned - _log_span(earlier), aligned + _log_span(later)
    margin = _LEAST_OVERLAP * (high - low)
    return low + margin, high - margin, (high - low) / 2


def _log_span(x: np.ndarray) -> np.ndarray:
    """Stretching never parts curves that reach x = 0, so their span is capped."""
    nearest = np.maximum(np.maximum(x.min(axis=1), -x.max(axis=1)), 1e-300)
    return np.minimum(np.log(np.abs(x).max(axis=1)) - np.log(nearest), _MOST_STRETCH)
