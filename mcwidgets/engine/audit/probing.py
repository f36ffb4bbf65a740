"""The misfit far from its minimum, where the Hessian may no longer speak for it."""

import numpy as np

from mcwidgets.engine.joint.master import Master

_SURELY_QUADRATIC = 0.08  # σ over the knots' spacing; 3σ then stays within a quarter of a cell
_LINEAR_SCALE = 0.3  # in ln a; stands in for the spacing on a linear axis, where that has x's unit
_NEAR = 3  # σ; just beyond the intervals that people quote
_FAR = 9  # σ; far enough to tell a wide well from an open side
_OPEN_NEAR_RISE = 4  # of χ²: the near probe is not excluded even at 2σ
_OPEN_FAR_RISE = 9  # of χ²: the far probe is not excluded at 3σ
_EXPECTED_RISE = 6.0  # of χ² at 3σ: the 9 of a parabola, less leeway for a lopsided well


def probe_steps(master: Master, covariance: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """For each marked step a, the factor by which its variance is too small; infinite if one side is open.

    A flat curve that just touches the foot of a transition cannot move onto it, but can move away for free.
    """
    factors, std = np.ones(len(steps)), np.sqrt(np.abs(np.diag(covariance)))
    scale = master.spacing if master.problem.axes.x.log else _LINEAR_SCALE

    problem, layout = master.problem, master.problem.layout

    def rise(move: np.ndarray) -> float:
        unknowns = master.unknowns + move
        if layout.transforms and not problem.allows(unknowns[layout.shared]):
            return np.inf
        return 2 * (master.moved(unknowns).misfit - master.misfit)

    for step in np.flatnonzero(steps & (std[: len(steps)] > _SURELY_QUADRATIC * scale)):
        move = covariance[:, step] / std[step]
        near, side = min((rise(_NEAR * side * move), side) for side in (-1, 1))
        if near < _OPEN_NEAR_RISE and rise(_FAR * side * move) < _OPEN_FAR_RISE:
            factors[step] = np.inf
        elif near < _EXPECTED_RISE:
            factors[step] = _EXPECTED_RISE / max(near, 1)
    return factors
