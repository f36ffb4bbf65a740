"""One optimization of a Workspace, which another thread may carry out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from mcwidgets.fit import Fit
from mcwidgets.running.study import Study

from .snapshot import Recipe, Snapshot, Values


@dataclass(eq=False)
class Run:
    """Holds its own copy of the problem, so nothing done to the Workspace meanwhile can disturb it.

    One that `amends` shares its undo step with the gesture before it.
    """

    start: Snapshot
    study: Study
    search: bool
    progress: Any
    amends: bool = False

    @property
    def recipe(self) -> Recipe:
        initial = None if self.search else {key: self.start.values[key] for key in self.study.keys}
        return Recipe(initial, dict(self.start.locked), self.study.reference)

    def solve(self, progress: Any) -> Fit:
        recipe = self.recipe
        return self.study.solve(initial=recipe.initial, locked=recipe.locked, progress=progress)

    def adjustable(self, values: Mapping[Any, float]) -> Values:
        """The part of an iterate that the run is free to move."""
        free = (key for key in (*self.study.keys, *self.study.followers) if key not in self.start.locked)
        return {key: values[key] for key in free if math.isfinite(values.get(key, math.nan))}

    def outcome(self, fit: Fit) -> Snapshot:
        return replace(self.start, values=dict(fit.values), fit=fit, recipe=self.recipe)
