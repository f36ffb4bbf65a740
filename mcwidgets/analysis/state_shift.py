"""The shifts at any state, measured or not, with their errors relative to the master curve."""

from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import aT_sign
from mcwidgets.engine.audit.trend import predict_shift
from mcwidgets.engine.problem import Problem
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.parameters import LN10

from .laws import ShiftLaw


@dataclass(frozen=True)
class StateShift:
    """ln a and ln b from the first curve (`values`), and the `covariance` that is theirs alone.

    From a law they also follow the curves' own shifts, by the rows of `weights`, and `spare` is a further
    variance of ln a, downward and upward. Without a law, `nearby` weighs the curves next to the state.
    """

    values: np.ndarray
    covariance: np.ndarray
    weights: np.ndarray | None = None
    spare: tuple[float, float] = (0.0, 0.0)
    nearby: np.ndarray | None = None


def trend_shift(problem: Problem, estimate: Estimate, curves: Curves, state: State) -> StateShift:
    """A measured state's own shifts; elsewhere, those of a GP over the states."""
    layout, states = problem.layout, curves.states
    shifts = np.array(layout.shifts(estimate.unknowns))
    if state in states:
        values, variances = shifts[:, states.index(state)], np.zeros(2)
    else:
        sums, total = layout.sums, estimate.covariance + estimate.ignorance
        predicted = [
            predict_shift(np.array(states), own, sums @ total[steps, steps] @ sums.T, float(state))
            if own.any()
            else (0.0, 0.0)
            for own, steps in zip(shifts, (layout.a, layout.b), strict=True)
        ]
        values, variances = np.array(predicted).T
    covariance = np.diag(variances)
    if (spread := problem.spread) is not None:  # the curves nearby are means of a few specimens
        of_rate = _nearby(states, state) @ (1 / spread.counts)
        of_level = of_rate if estimate.levels is None else np.mean(1 / spread.counts) / layout.curves
        shares = np.sqrt([of_rate, of_level])
        covariance += spread.covariance * np.outer(shares, shares)
    return StateShift(values + np.array([0, mean_level(estimate)]), covariance, nearby=_nearby(states, state))


def law_shift(
    problem: Problem, estimate: Estimate, curves: Curves, state: float, law: ShiftLaw, sigmas: float
) -> StateShift:
    """The law is laid through the mean of its shifts, so the reference plays no part."""
    layout, shift = problem.layout, trend_shift(problem, estimate, curves, state)
    fitted = law.residuals["state"].to_numpy()
    rows, to_ln_a = [curves.states.index(each) for each in fitted], LN10 * aT_sign(curves.x_kind)
    rise = (law(state) - law(fitted).mean()) * to_ln_a
    ln_a = layout.shifts(estimate.unknowns)[0][rows].mean() + rise

    weights = np.zeros((2, layout.curves))
    weights[0, rows] = law.weights(state)
    by_steps = weights[0] @ layout.sums
    first_order = by_steps @ estimate.covariance[layout.a, layout.a] @ by_steps
    weights[0, rows] += 1 / len(rows)
    weights[1] = _nearby(curves.states, state) if estimate.levels is None else 1 / layout.curves

    # The law's own limits are lopsided, and widened where the shifts scatter about it.
    extremes = law.extremes([state, *fitted], sigmas)
    departures = (extremes[0] - extremes[1:].mean(axis=0)) * to_ln_a - rise
    departures = np.nan_to_num(departures, nan=np.copysign(np.inf, rise), posinf=np.inf, neginf=-np.inf)
    spare = np.maximum((np.array([departures.min(), departures.max()]) / sigmas) ** 2 - first_order, 0)

    departure = law.rejected * np.var(law.residuals["residual"]) * LN10**2
    covariance = np.diag([departure, shift.covariance[1, 1] * (estimate.levels is None)])
    if (spread := problem.spread) is not None:  # the master curve is the mean of all specimens
        covariance += spread.covariance * np.mean(1 / spread.counts) / layout.curves
    values = np.array([ln_a, shift.values[1]])
    return replace(shift, values=values, covariance=covariance, weights=weights, spare=(spare[0], spare[1]))


def mean_level(estimate: Estimate) -> float:
    """ln b of the typical specimen, from the first curve's."""
    return 0.0 if estimate.levels is None else float(np.append(0, np.cumsum(estimate.levels)).mean())


def _nearby(states: tuple[State, ...], state: State) -> np.ndarray:
    """Weights that interpolate in a straight line, or take the nearer end."""
    units = np.eye(len(states))
    if state in states:
        return units[states.index(state)]
    return np.array([np.interp(float(state), np.array(states), unit) for unit in units])
