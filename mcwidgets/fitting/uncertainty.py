"""An estimate's errors, as seen from a reference and beside the locks."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mcwidgets.engine.budget.sources import SOURCES

from .estimate import Estimate
from .parameters import Key, Parameters


@dataclass(frozen=True)
class Uncertainty:
    """`interpolates` is whether the error of a reference between two states counts."""

    estimate: Estimate
    parameters: Parameters
    locked: Collection[Key]
    interpolates: bool

    @cached_property
    def covariance(self) -> np.ndarray:
        """Of the values of all keys; 0 for those that are fixed."""
        matrix, estimate = self.parameters.matrix, self.estimate
        covariance = matrix @ (estimate.covariance + estimate.ignorance) @ matrix.T + self._of_reference
        np.fill_diagonal(covariance, np.abs(np.diag(covariance)))
        return np.where(self._moves[:, None] & self._moves, np.nan if estimate.stopped else covariance, 0.0)

    def budget(self) -> pd.DataFrame:
        """The table of `Fit.budget`."""
        estimate, layout = self.estimate, self.parameters.layout
        rows = self.parameters.matrix[: layout.curves, layout.a]
        # Work that was saved by an earlier release has only the sum.
        stored = {"not itemized": estimate.covariance[layout.a, layout.a]}
        parts = stored if estimate.budget is None else estimate.budget
        parts = parts | {"undetermined": estimate.ignorance[layout.a, layout.a]}
        variances = dict.fromkeys(SOURCES, np.zeros(layout.curves))
        variances |= {name: ((rows @ part) * rows).sum(axis=1) for name, part in parts.items()}
        variances["reference"] = np.diag(self._of_reference)[: layout.curves]
        factor = np.where(self._moves[: layout.curves], np.nan if estimate.stopped else 1.0, 0.0)
        stds = {
            name: np.sqrt(np.abs(variance)) * factor
            for name, variance in variances.items()
            if name in SOURCES or variance.any()
        }
        return pd.DataFrame({"state": self.parameters.curves.states, **stds})

    @cached_property
    def _of_reference(self) -> np.ndarray:
        return self.parameters.interpolation_covariance(self.estimate.unknowns) * self.interpolates

    @cached_property
    def _moves(self) -> np.ndarray:
        parameters = self.parameters
        followers = parameters.followers if self.estimate.chose_b or parameters.tie else []
        free = {*parameters.adjustable, *followers} - set(self.locked)
        return np.array([key in free for key in parameters.keys])
