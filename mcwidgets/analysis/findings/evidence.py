"""What a run knows about itself."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcwidgets.engine.aligning import Alignment
from mcwidgets.engine.audit.audit import Audit
from mcwidgets.engine.following import LawTest
from mcwidgets.engine.outcome import Outcome
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.finding import Finding, Remedy
from mcwidgets.fitting.parameters import Key, Parameters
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
    """`limits` are the user's own: options and locks.

    `chose_b` is whether vertical="auto" fitted b; `needs_vertical`, whether an unfitted b would help much.
    `trial` fits again with a remedy, and gives None if that fails or if no trials are made.
    """

    prepared: Prepared
    outcome: Outcome
    alignment: Alignment
    parameters: Parameters
    locks: Mapping[Key, float]
    limits: Limits
    chose_b: bool
    needs_vertical: bool
    law_test: LawTest | None
    trial: Callable[[Remedy], Estimate | None]

    @property
    def audit(self) -> Audit:
        return self.outcome.audit

    @cached_property
    def outliers(self) -> list[int]:
        """As rows of `Curves.to_frame()`."""
        master, points = self.audit.master, self.problem.points
        wild = points.source[master.wild & master.chosen[points.trace]]
        return sorted(self.prepared.rows[wild].tolist())

    @property
    def problem(self) -> Problem:
        return self.audit.master.problem

    @property
    def determined(self) -> np.ndarray:
        """The pairs whose step a is fitted, and settled by the data."""
        return self.limits.free[self.problem.layout.a] & ~self.audit.open

    @property
    def noun(self) -> str:
        return self.prepared.curves.state_noun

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
