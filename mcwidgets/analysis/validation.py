"""How well a fit predicts measured points that were hidden from it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError

TESTS = HIDDEN_CURVE, HIDDEN_END = ("hidden curve", "hidden end")
_MOST_CURVES = 10  # that are hidden in turn, spread over the states; each costs two fits
_END = 1 / 3  # of a curve's distinct x
_MOST_POINTS = 100  # of one channel of a curve, so that a dense one does not outvote the others

# Fits the curves, and gives that fit's `predict`.
Predictor = Callable[[Curves], Callable[[State, np.ndarray], pd.DataFrame]]


def hidden_points(curves: Curves, predictor: Predictor, advance: Callable[[float], None]) -> pd.DataFrame:
    """`test, state, channel, x, error, margin, covered` for each point, in ln y on a log axis.

    `margin` is half the width of its 95% band. A test that leaves too little to fit is passed over.
    """
    inner = curves.states[1:-1]
    if not inner:
        raise DataError("A test on hidden points needs at least three curves, so that one lies between two.")
    chosen = [inner[index] for index in _spread_out(len(inner), _MOST_CURVES)]
    trials, tables = list(_trials(curves, chosen)), []
    for done, (test, state, hidden) in enumerate(trials):
        advance(done / len(trials))
        try:
            predict = predictor(replace(curves, excluded=curves.excluded | hidden))
            tables += [
                table.assign(test=test, state=state) for table in _compared(curves, hidden, state, predict)
            ]
        except DataError:
            continue
    if not tables:
        raise DataError("With any points hidden, too few are left to fit. Add curves or points.")
    return pd.concat(tables, ignore_index=True)


def summary(points: pd.DataFrame) -> pd.DataFrame:
    """The table of `Fit.validate`."""
    by_test = points.assign(square=points["error"] ** 2).groupby("test")
    columns = {
        "points": by_test.size(),
        "rms_error": np.sqrt(by_test["square"].mean()),
        "covered": by_test["covered"].mean(),
    }
    return pd.DataFrame(columns).reindex(list(TESTS)).fillna({"points": 0}).astype({"points": int})


def _trials(curves: Curves, states: Sequence[State]) -> Iterator[tuple[str, State, np.ndarray]]:
    for state in states:
        own = curves.state_index == curves.all_states.index(state)
        if not isinstance(state, str):  # nothing interpolates between texts
            yield HIDDEN_CURVE, state, own
        distinct = np.unique(curves.x[own & curves.used])
        yield HIDDEN_END, state, own & (curves.x < distinct[round(_END * len(distinct))])


def _compared(
    curves: Curves, hidden: np.ndarray, state: State, predict: Callable[[State, np.ndarray], pd.DataFrame]
) -> Iterator[pd.DataFrame]:
    for channel, points in curves.to_frame()[hidden & curves.used].groupby("channel", sort=False):
        points = points.iloc[_spread_out(len(points), _MOST_POINTS)]
        band = predict(state, points["x"].to_numpy())
        band = band[band["channel"] == channel]
        position = np.log if curves.scale_of(channel) == "log" else np.asarray
        with np.errstate(divide="ignore"):
            measured, mean, lower, upper = map(
                position, (points["y"].to_numpy(), *band[["y", "lower", "upper"]].to_numpy().T)
            )
        yield pd.DataFrame(
            {
                "channel": channel,
                "x": points["x"].to_numpy(),
                "error": mean - measured,
                "margin": (upper - lower) / 2,
                "covered": (lower <= measured) & (measured <= upper),
            }
        )


def _spread_out(count: int, most: int) -> np.ndarray:
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))
