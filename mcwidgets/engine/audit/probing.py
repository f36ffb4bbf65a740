"""The misfit far from its minimum, where the Hessian may no longer speak for it."""

import numpy as np

from mcwidgets.engine.joint.master import Master

_SURELY_QUADRATIC = 0.08  # σ, as a share of the knots' spacing
_EXPECTED_RISE = 6.0  # of χ² at 3σ: the 9 of a parabola, less leeway for a lopsided well


def probe_steps(master: Master, covariance: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """For each marked step a, the factor by which its variance is too small; infinite if one side is open.

    A flat curve that just touches the foot of a transition cannot move onto it, but can move away for free.
    """
    factors, std = np.ones(len(steps)), np.sqrt(np.abs(np.diag(covariance)))
    scale = master.spacing if master.problem.axes.x.log else 0.3

    def rise(move: np.ndarray) -> float:
        unknowns = master.unknowns + move
        if master.problem.layout.transforms and not master.problem.allows(
            unknowns[master.problem.layout.shared]
        ):
            return np.inf
        return 2 * (master.moved(unknowns).misfit - master.misfit)

    for step in np.flatnonzero(steps & (std[: len(steps)] > _SURELY_QUADRATIC * scale)):
        move = covariance[:, step] / std[step]
        near, side = min((rise(3 * side * move), side) for side in (-1, 1))
        if near < 4 and rise(9 * side * move) < 9:
            factors[step] = np.inf
        elif near < _EXPECTED_RISE:
            factors[step] = _EXPECTED_RISE / max(near, 1)
    return factors
