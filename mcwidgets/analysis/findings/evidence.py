"""What a run knows about itself."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mcwidgets.engine.audit.audit import Audit
from mcwidgets.engine.following import LawTest
from mcwidgets.engine.pairwise.method import Solution
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits
from mcwidgets.fitting.finding import Finding
from mcwidgets.fitting.preparation import Prepared

MOST_NAMED = 6  # a longer list would bury the finding
_SHORTEST_RANGE = 3  # states; a range of two is no shorter than naming both


@dataclass(frozen=True)
class Flagged:
    """A finding whose kind is also put on some `curves` in the table of shifts."""

    finding: Finding
    curves: Sequence[int] = ()


@dataclass(frozen=True)
class Evidence:
    """`limits` are the user's own: options and locks. `overruled` marks traces, `outliers` lists rows.

    `chose_b` is whether vertical="auto" fitted b; `needs_vertical`, whether an unfitted b would help much.
    `from_levels` is the covariance that comes from gains and drifts that were not fitted.
    """

    prepared: Prepared
    solution: Solution
    audit: Audit
    overruled: np.ndarray
    outliers: list[int]
    limits: Limits
    chose_b: bool = False
    needs_vertical: bool = False
    law_test: LawTest | None = None
    from_levels: np.ndarray | None = None

    @property
    def problem(self) -> Problem:
        return self.audit.master.problem

    @property
    def determined(self) -> np.ndarray:
        """The pairs whose step a is fitted, and settled by the data."""
        return self.limits.free[self.problem.layout.a] & ~self.audit.weak & ~self.audit.apart

    def states(self, curves: Iterable[int]) -> str:
        """The states of these curves as a phrase. In a long list, neighbours become a range."""
        known, indices = self.prepared.curves, np.unique(list(curves))
        names: list[str] = []
        for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1):
            labels = [known.label(known.states[index]) for index in run]
            in_full = len(indices) <= MOST_NAMED or len(run) < _SHORTEST_RANGE
            names += labels if in_full else [f"{labels[0]} to {labels[-1]}"]
        return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def members(pairs: np.ndarray) -> list[int]:
    """The curves of the marked pairs."""
    return np.flatnonzero(np.append(pairs, False) | np.append(False, pairs)).tolist()
