"""Whether a step is held by the master curve's real slope, or only by wiggles that noise put in it."""

import numpy as np

from .linearization import Linearization

_DRAWS = 32


def slope_signal(linear: Linearization, covariance: np.ndarray) -> np.ndarray:
    """For each step a, its information over what errors in the slope would give by themselves.

    Draws of the slope's error take the place of the slope in the Hessian. A ratio near 1 means that
    nothing but wiggles holds the step; like χ², it seldom exceeds 10 by chance.
    """
    layout, random = linear.master.problem.layout, np.random.default_rng(0)
    sizes, axes = np.linalg.eigh(covariance)
    wander = (axes * np.sqrt(np.abs(sizes))) @ (axes.T @ random.standard_normal((layout.size, _DRAWS)))
    spurious = sum(_spurious_hessian(linear, channel, wander, random) for channel in linear.master.rows)
    # The least certain move of all unknowns that changes each step.
    moves = covariance[:, layout.a]
    shifts = np.vstack([np.zeros(layout.curves - 1), np.cumsum(moves[layout.a], axis=0)])
    real = (moves * (linear.hessian @ moves)).sum(axis=0)
    noise = (shifts * (spurious @ shifts)).sum(axis=0)
    return np.where(noise > 0, real / np.where(noise > 0, noise, 1), np.inf)


def _spurious_hessian(
    linear: Linearization, channel: int, wander: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """Over the curves' ln a. The slope errs through the noise, and as the shifts `wander`."""
    master, problem = linear.master, linear.master.problem
    spline, rows, curves = master.splines[channel], master.rows[channel], problem.layout.curves
    curve = problem.points.traces.curve[master.row_owners(channel)]
    noise = np.zeros((len(curve), _DRAWS))
    noise[: len(rows)] = random.standard_normal((len(rows), _DRAWS))
    noise /= np.sqrt(np.where(spline.row_weight > 0, spline.row_weight, np.inf))[:, None]
    whitened = spline.whitened_moments(noise, 0 * curve, 1) + linear.absorbed_by_unknowns[channel] @ wander
    rate = problem.axes.x.shift_rate(np.append(master.placed[0][rows], spline.middles))
    errors = spline.row_slopes(spline.inverse_root.T @ whitened) * rate[:, None]
    hessian = np.diag(np.bincount(curve, spline.row_weight * (errors**2).sum(axis=1), curves))
    # A few draws at a time, as knots × curves grows with the square of the number of curves.
    for some in np.array_split(errors, min(1 + spline.size * curves // 2000, _DRAWS), axis=1):
        by_knot = spline.whitened_moments(some, curve, curves).reshape(spline.size, curves, -1)
        absorbed = by_knot.transpose(1, 0, 2).reshape(curves, -1)
        hessian -= absorbed @ absorbed.T
    return hessian / _DRAWS
