"""Which specimen each point belongs to, where several were measured at one state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .columns import State, index_states

_FEWEST_POINTS = 3  # shorter runs are rows out of order, not sweeps
_LEAST_SPAN = 0.5  # of the distinct x at a state; a sweep that covers less is a piece of another
_UNNAMED = "unnamed"


@dataclass(frozen=True, eq=False)
class Specimens:
    """`index` points into `labels` for each point. One label at two states means two specimens.

    They are `named` if the user gave the labels, which `Curves.to_frame` then shows.
    """

    labels: tuple[State, ...]
    index: np.ndarray
    named: bool = False

    def __post_init__(self) -> None:
        self.index.flags.writeable = False

    @classmethod
    def from_cells(cls, cells: pd.Series, rows: np.ndarray) -> "Specimens":
        """From a table's column. `rows` has the row of each point."""
        labels, codes = index_states(cells)
        if (codes < 0).any():
            labels = (*map(specimen_text, labels), _UNNAMED)
        return cls(labels, codes[rows] % len(labels), named=True)

    @classmethod
    def from_order(cls, trace: np.ndarray, x: np.ndarray) -> "Specimens":
        """The sweeps that the order of each trace's points shows, numbered from 1.

        A wrong guess does no harm: the fit learns that such specimens do not differ.
        """
        index, known = np.zeros(len(x), dtype=np.intp), np.flatnonzero(np.isfinite(x))
        by_trace = known[np.argsort(trace[known], kind="stable")]
        for rows in np.split(by_trace, np.flatnonzero(np.diff(trace[by_trace])) + 1):
            if len(rows) >= 2 * _FEWEST_POINTS:
                index[rows] = _sweep_numbers(x[rows])
        return cls(tuple(float(number) for number in range(1, index.max(initial=0) + 2)), index)

    def find(self, label: State) -> int | None:
        """The position of a label, whether it is given as a number or as text."""
        texts = [specimen_text(each) for each in self.labels]
        return texts.index(specimen_text(label)) if specimen_text(label) in texts else None


def specimen_text(label: State) -> str:
    return label if isinstance(label, str) else f"{label:.15g}"


def _sweep_numbers(x: np.ndarray) -> np.ndarray:
    """Sweeps one after the other, or else repeats side by side; all 0 if there are neither."""
    _, rank, repeats = np.unique(x, return_inverse=True, return_counts=True)
    moves = np.diff(rank)
    restarts = np.append(False, moves * np.sign(np.sign(moves).sum()) < 0)
    sweep = np.cumsum(restarts)
    spans = [np.ptp(part) + 1 for part in np.split(rank, np.flatnonzero(restarts))]
    if sweep[-1] and np.bincount(sweep).min() >= _FEWEST_POINTS and min(spans) > _LEAST_SPAN * len(repeats):
        return sweep
    if repeats.min() == repeats.max():
        return pd.Series(rank).groupby(rank).cumcount().to_numpy()
    return np.zeros(len(x), dtype=np.intp)
