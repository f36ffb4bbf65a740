"""How the unknowns follow an error of the curves' levels or of their states."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcwidgets.engine.audit.audit import Audit
from mcwidgets.engine.audit.levels import Levels, gain_steps
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits, ramp_terms


@dataclass(frozen=True)
class Sizes:
    """The σ of a curve's state, of its gain, and of the drift for each unit of the state."""

    state: float
    gain: float
    drift: float


@dataclass(frozen=True)
class Sensitivity:
    """A finished fit under its `limits`. If `levelled`, b is free only to take up the specimens' levels."""

    audit: Audit
    limits: Limits
    levelled: bool

    @property
    def problem(self) -> Problem:
        return self.audit.master.problem

    @property
    def holds_b(self) -> bool:
        return not self.limits.free[self.problem.layout.b].any()

    @property
    def known(self) -> np.ndarray:
        """The steps a that the data settle."""
        return self.limits.free[self.problem.layout.a] & ~self.audit.open

    @property
    def levels(self) -> Levels:
        return self.audit.levels(self.limits)

    @cached_property
    def to_levels(self) -> np.ndarray:
        """The unknowns' error for each true step in ln b.

        A b that is held misses all of it, one with a prior misses a part, and a free one nothing.
        """
        b = self.problem.layout.b
        if self.holds_b:
            return -self.levels.response
        return -self.audit.inverse @ self.audit.master.level_prior[:, b]

    @cached_property
    def per_gain(self) -> np.ndarray:
        """The covariance that gains with a σ of 1 would give."""
        moves = self.to_levels @ gain_steps(self.problem.layout.curves - 1)
        return moves @ moves.T

    @cached_property
    def per_state(self) -> np.ndarray:
        """The covariance that states with a σ of 1 would give."""
        layout = self.problem.layout
        moves = np.zeros((layout.size, layout.curves))
        moves[layout.a] = gain_steps(layout.curves - 1) * self._slopes()
        return self.limits.spread(moves)

    def _slopes(self) -> np.ndarray:
        """d ln a / d state at each curve. An open step is taken to be like the nearest known ones."""
        positions, known = self.problem.positions, self.known
        if not known.any():
            return np.zeros(len(positions))
        pairs, distances = np.arange(len(known)), np.diff(positions)
        slopes = self.audit.master.unknowns[self.problem.layout.a] / distances
        filled = np.interp(pairs, pairs[known], slopes[known])
        return ramp_terms(positions.tolist())[0] @ (filled * distances)
