"""Whether a step is held by the master curve's real slope, or only by wiggles that noise put in it."""

import numpy as np

from mcwidgets.engine.joint.linearization import Linearization, sum_by

_DRAWS = 32  # gives the mean to a quarter or better, which is enough beside the ratios needed
_MOST_NEEDED = 16  # four σ, where a single wiggle holds the step
_LEAST_NEEDED = 6  # a margin that remains with many wiggles, as the draws are only first order
_NEEDED_TIMES_FREEDOM = 48  # chance ratios narrow with more wiggles; this runs from 16 at three to 6 at eight
_ENTRIES_PER_BATCH = 2000  # knots × curves for each further batch of draws, to bound the memory


def slope_signal(linear: Linearization, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each step a, its information over what errors in the slope would give, and the ratio it must beat.

    Draws of the slope's error take the place of the slope in the Hessian. A ratio near 1 means that
    nothing but wiggles holds the step. By chance it scatters like χ² over its degrees of freedom, so it must
    beat 16 (four σ) where there is one wiggle, and less where there are many.
    """
    layout, random = linear.master.problem.layout, np.random.default_rng(0)
    wander, moving = random.standard_normal((layout.size, _DRAWS)), covariance.any(axis=0)
    sizes, axes = np.linalg.eigh(covariance[np.ix_(moving, moving)])
    wander[moving], wander[~moving] = (axes * np.sqrt(np.abs(sizes))) @ (axes.T @ wander[moving]), 0
    # The least certain move of all unknowns that changes each step.
    moves = covariance[:, layout.a]
    shifts = _accumulated(moves[layout.a])
    real = (moves * (linear.hessian @ moves)).sum(axis=0)
    by_channel = [_spurious(linear, channel, shifts, wander, random) for channel in linear.master.rows]
    spurious = np.sum(by_channel, axis=0)
    mean = np.where(spurious.mean(axis=0) > 0, spurious.mean(axis=0), np.nan)  # a locked step has no move
    freedom = 2 / (spurious / mean).var(axis=0)
    signal = np.where(np.isnan(mean), np.inf, real / mean)
    needed = np.clip(np.nan_to_num(_NEEDED_TIMES_FREEDOM / freedom), _LEAST_NEEDED, _MOST_NEEDED)
    return signal, needed


def _accumulated(steps: np.ndarray) -> np.ndarray:
    return np.vstack([np.zeros(steps.shape[1]), np.cumsum(steps, axis=0)])


def _spurious(
    linear: Linearization, channel: int, shifts: np.ndarray, wander: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """By draw and column of `shifts`. The slope errs through the noise, and as the unknowns `wander`."""
    master, problem = linear.master, linear.master.problem
    spline, rows, curves = master.splines[channel], master.rows[channel], problem.layout.curves
    curve = problem.points.traces.curve[master.row_owners(channel)]
    noise = np.zeros((len(curve), _DRAWS))
    noise[: len(rows)] = random.standard_normal((len(rows), _DRAWS))
    noise /= np.sqrt(np.where(spline.row_weight > 0, spline.row_weight, np.inf))[:, None]
    whitened = spline.whitened_moments(noise, 0 * curve, 1) + linear.absorbed_by_unknowns[channel] @ wander
    rate = problem.axes.x.shift_rate(np.append(master.placed[0][rows], spline.middles))
    errors = spline.row_slopes(spline.precision.colour(whitened))
    # Where the master curve merely travels with the points, the slope under them stays the same.
    travel = spline.row_slopes(spline.precision.colour(linear.absorbed[channel][:, :, :2].sum(axis=1)))
    for column, steps in enumerate((problem.layout.a, problem.layout.b)):
        errors -= travel[:, column, None] * _accumulated(wander[steps])[curve]
    errors *= rate[:, None]
    direct = sum_by(curve, spline.row_weight[:, None] * errors**2, curves).T @ shifts**2
    # A few draws at a time, as knots × curves grows with the square of the number of curves.
    batches = np.array_split(errors, min(1 + spline.size * curves // _ENTRIES_PER_BATCH, _DRAWS), axis=1)
    absorbed = []
    for batch in batches:
        moments = spline.whitened_moments(batch, curve, curves).reshape(spline.size, curves, -1)
        absorbed.append(((moments.transpose(2, 0, 1) @ shifts) ** 2).sum(axis=1))
    return direct - np.vstack(absorbed)
