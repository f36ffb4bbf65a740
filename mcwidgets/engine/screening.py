"""A first look for wild points: each point against a parabola through its neighbours."""

import numpy as np

_NEIGHBOURS = 6  # twice a parabola's coefficients, yet still local
_FEWEST_NEIGHBOURS = 4  # a parabola passes through three, and leaves no scatter to judge by
_SUSPICIOUS = 5.0  # σ; Gaussian noise all but never gets there
_MEDIAN_TO_SIGMA = 1.48  # σ over the median absolute value of Gaussian noise
_LONG_TRACE = 16  # points; one wild point spoils seven parabolas, which must stay under half
SMALLEST_WILD = 0.025
"""In ln y, or of the range. A smaller miss does little harm, and is never called wild."""


def screen(
    u: np.ndarray, v: np.ndarray, trace: np.ndarray, channel: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Which points look wild, and each trace's scatter. Points are sorted by trace, then u.

    `channel` is given for each trace, and v in the units that noise is measured in.
    """
    sizes = np.bincount(trace)
    miss, surprise, local = np.zeros((3, len(u)))
    neighbours = np.minimum(sizes - 1, _NEIGHBOURS)[trace]
    ends = np.cumsum(sizes)
    for count in np.unique(neighbours[neighbours >= _FEWEST_NEIGHBOURS]):
        rows = np.flatnonzero(neighbours == count)
        first = np.clip(rows - count // 2, (ends - sizes)[trace[rows]], ends[trace[rows]] - count - 1)
        others = first[:, None] + np.arange(count)
        others += others >= rows[:, None]
        du = u[others] - u[rows, None]
        dv = v[others] - v[rows, None]
        miss[rows], surprise[rows], local[rows] = _leave_out(du, dv)

    scatter = np.array([_MEDIAN_TO_SIGMA * np.median(part) for part in np.split(surprise, ends[:-1])])
    typical = np.zeros(len(sizes))
    for index in np.unique(channel):
        typical[channel == index] = np.median(scatter[channel == index])
    # One wild point spoils the median of a short trace, but not that of all traces.
    scatter = np.where(sizes >= _LONG_TRACE, scatter, typical)
    score = surprise / (np.maximum(np.maximum(scatter, typical)[trace], local) + 1e-12)
    suspect = (score > _SUSPICIOUS) & (miss > SMALLEST_WILD)
    for distance in (1, 2):
        near = trace[distance:] == trace[:-distance]
        suspect[distance:] &= ~near | (surprise[distance:] >= surprise[:-distance])
        suspect[:-distance] &= ~near | (surprise[:-distance] >= surprise[distance:])
    return suspect, scatter


def _leave_out(du: np.ndarray, dv: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How far the parabola misses the origin, the same in units of noise, and the others' scatter."""
    reach = np.abs(du).max(axis=1, keepdims=True)
    du = du / np.where(reach > 0, reach, 1)
    design = np.stack([np.ones_like(du), du, du * du], axis=1)
    inverse = np.linalg.inv(design @ design.mT + 1e-9 * np.eye(3))
    coefficients = inverse @ (design @ dv[..., None])
    residuals = dv - (coefficients.mT @ design)[:, 0]
    miss = np.abs(coefficients[:, 0, 0])
    return miss, miss / np.sqrt(1 + inverse[:, 0, 0]), np.sqrt((residuals**2).sum(axis=1) / (du.shape[1] - 3))
