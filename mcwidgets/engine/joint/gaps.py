"""How wide the gap between two neighbours is, judged by the smoothness of the master curve across it.

The misfit alone would let the gap run off, as a longer one is cheaper to bend in. So the whole marginal
likelihood is scanned, with the stiffness averaged over.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from .master import Master

_GAPS = np.linspace(-0.15, 1.5, 34)  # of the curves' width: from a slight overlap to far beyond any bridge
_FINE = np.linspace(-4, 4, 25)  # σ, for a second scan around the first one's peak
_FINEST = 1e-4  # of the curves' width; ends the scans on noiseless data
_MOST_POINTS = 20  # on each side; more are averaged, as the cost grows with their cube
_ROUGHNESS = np.logspace(
    -7, 3, 31
)  # variance of the curve's departure from a parabola over one width, by its range
_LEAST_RISE = 5  # σ of a side's slope; a plateau says nothing of where it ends
_WIDEST_GAP = 0.6  # of the curves' width; a wider one could hide a whole transition
_WIDEST_STD = 0.2  # of the curves' width, as for any other step


@dataclass(frozen=True)
class Gap:
    """The step a across a gap, and its variance."""

    step: float
    variance: float


@dataclass(frozen=True)
class _Side:
    """One channel's points beside the gap. `distance` from its edge is in widths."""

    distance: np.ndarray
    v: np.ndarray
    weight: np.ndarray

    @property
    def rise(self) -> float:
        """Its slope over that slope's σ."""
        centred = self.distance - np.average(self.distance, weights=self.weight)
        return abs(self.weight * centred @ self.v) / np.sqrt(self.weight @ centred**2)


def measure_gap(master: Master, pair: int) -> Gap | None:
    """None if the smoothness does not settle it."""
    problem, step = master.problem, master.unknowns[pair]
    if not problem.axes.x.log:
        return None
    low, high, width = (each[pair] for each in problem.overlap_range(master.unknowns[problem.layout.shared]))
    way = 1 if step > (low + high) / 2 else -1
    along, curve = way * master.placed[0] / width, problem.points.curve
    edges = along[curve == pair].max(), along[curve == pair + 1].min()
    sides = []
    for rows in master.rows.values():
        rows = rows[~master.wild[rows]]
        earlier, later = rows[curve[rows] <= pair], rows[curve[rows] > pair]
        both = (
            _side(master, earlier, edges[0] - along[earlier]),
            _side(master, later, along[later] - edges[1]),
        )
        if both[0] and both[1]:
            sides.append((both[0], both[1]))
    if not any(min(one.rise, other.rise) > _LEAST_RISE for one, other in sides):
        return None

    def moments(gaps: np.ndarray) -> tuple[float, float]:
        chances = softmax(sum(_log_likelihood(*both, gaps) for both in sides))
        return chances @ gaps, np.sqrt(chances @ (gaps - chances @ gaps) ** 2)

    gap, std = moments(_GAPS)
    spacing = _GAPS[1] - _GAPS[0]
    while std < spacing and spacing > _FINEST:
        finer = gap + max(std, spacing / 3) * _FINE
        spacing, (gap, std) = finer[1] - finer[0], moments(finer)
    if gap > _WIDEST_GAP or std > _WIDEST_STD:
        return None
    return Gap(step + way * width * (gap - (edges[1] - edges[0])), (std * width) ** 2)


def _side(master: Master, rows: np.ndarray, distance: np.ndarray) -> _Side | None:
    near = (distance > _GAPS[0]) & (distance <= 1)
    order = np.argsort(distance[near], kind="stable")
    if len(np.unique(distance[near])) < 3:
        return None
    rows, distance = rows[near][order], distance[near][order]
    group, weight = np.arange(len(rows)) * min(_MOST_POINTS, len(rows)) // len(rows), master.weight[rows]
    total = np.bincount(group, weight)
    distance, v = (np.bincount(group, weight * each) / total for each in (distance, master.placed[1][rows]))
    return _Side(distance, v, total)


def _log_likelihood(earlier: _Side, later: _Side, gaps: np.ndarray) -> np.ndarray:
    """For each gap, under the master's prior: any parabola, plus thrice-integrated white noise."""
    u = np.hstack([-earlier.distance - gaps[:, None] / 2, later.distance + gaps[:, None] / 2])
    root_weight = np.sqrt(np.append(earlier.weight, later.weight))
    basis, triangle = np.linalg.qr(root_weight[:, None] * u[..., None] ** np.arange(3), mode="complete")
    contrasts = basis[..., 3:].mT * root_weight  # what no parabola explains, in units of noise
    strengths, axes = np.linalg.eigh(contrasts @ -(np.abs(u[:, :, None] - u[:, None]) ** 5) @ contrasts.mT)
    squares = (axes.mT @ contrasts @ np.append(earlier.v, later.v)) ** 2
    variances = (
        1
        + np.maximum(strengths, 0)[:, None] * _ROUGHNESS[:, None] * np.ptp(np.append(earlier.v, later.v)) ** 2
    )
    by_roughness = -(squares[:, None] / variances + np.log(variances)).sum(axis=2) / 2
    return logsumexp(by_roughness, axis=1) - np.log(np.abs(np.diagonal(triangle, axis1=1, axis2=2))).sum(
        axis=1
    )
