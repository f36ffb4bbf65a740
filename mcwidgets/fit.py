"""The result of a superposition."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from .analysis.display import Summary, fit_html, fit_text
from .analysis.laws import ShiftLaw, fit_law
from .analysis.placement import place_points
from .analysis.prediction import MasterCurve
from .curves import Curves
from .curves.columns import State
from .curves.quantities import aT_sign
from .engine.gp.curve_fits import GPCache
from .engine.problem import Problem
from .errors import DataError
from .fitting.estimate import Estimate
from .fitting.options import Options
from .fitting.parameters import Key, Parameters
from .fitting.preparation import Prepared

_OPEN = 0.05  # decades of ignorance that make a shift undetermined; an open step gives 1 or more
_ROUNDING = 1e-9  # a row this near to a combination of the locks is fixed by them


class Fit:
    """Shifts with their uncertainties, and a verdict on whether to trust them. Made by `superpose`."""

    def __init__(
        self,
        prepared: Prepared,
        estimate: Estimate,
        reference: State,
        locks: Mapping[Key, float],
        problem: Problem | None = None,
        lock_reference: State | None = None,
    ):
        self._prepared, self._estimate, self._problem = prepared, estimate, problem
        self._parameters = Parameters(prepared.curves, prepared.options, reference)
        self.curves, self.reference = prepared.curves, self._parameters.reference
        self._locks = dict(locks)
        self._lock_reference = self.reference if lock_reference is None else lock_reference
        self.options = prepared.options
        if self.reference != self._lock_reference or self.options.reference is not None:
            self.options = replace(self.options, reference=self.reference)
        self.loss, self.verdict, self.stopped = estimate.loss, estimate.verdict, estimate.stopped
        self.findings = list(estimate.findings)

    @property
    def values(self) -> dict[Key, float]:
        """Every parameter by key."""
        exact = self._locks if self.reference == self._lock_reference else {}
        return self._parameters.values(self._estimate.unknowns) | exact

    @property
    def locked(self) -> dict[Key, float]:
        """The parameters that locks fix, as seen from this reference."""
        if not self._locks or self.reference == self._lock_reference:
            return dict(self._locks)
        locks = Parameters(self.curves, self.options, self._lock_reference).rows(self._locks)
        keys, values = self._parameters.adjustable, self.values
        rows = self._parameters.rows(keys)
        loose = np.abs(rows - rows @ np.linalg.pinv(locks, rcond=1e-10) @ locks).max(axis=1)
        return {key: values[key] for key, rest in zip(keys, loose, strict=True) if rest < _ROUNDING}

    @property
    def undetermined(self) -> set[Key]:
        """The parameters that the data do not determine. Their values mean nothing."""
        matrix, keys = self._parameters.matrix, self._parameters.keys
        ignorance = ((matrix @ self._estimate.ignorance) * matrix).sum(axis=1)
        return {key for key, variance in zip(keys, ignorance, strict=True) if variance > _OPEN**2}

    @property
    def shifts(self) -> pd.DataFrame:
        """One row per state: `state, log10_a, log10_a_std, log10_b, log10_b_std, log10_aT, locked, flags`."""
        states, count = self.curves.states, len(self.curves.states)
        value, std = np.array(list(self.values.values())), np.sqrt(np.diag(self._covariance))
        locked = {key[1] for key in self.locked if isinstance(key, tuple)}
        undetermined = {key[1] for key in self.undetermined if isinstance(key, tuple)}
        own_flags = zip(states, self._estimate.flags, strict=True)
        flags = [", ".join(["undetermined"] * (state in undetermined) + own) for state, own in own_flags]
        return pd.DataFrame(
            {
                "state": states,
                "log10_a": value[:count],
                "log10_a_std": std[:count],
                "log10_b": value[count : 2 * count],
                "log10_b_std": std[count : 2 * count],
                "log10_aT": value[:count] * aT_sign(self.curves.x_kind) + 0.0,
                "locked": [state in locked for state in states],
                "flags": flags,
            }
        )

    @property
    def shared(self) -> pd.DataFrame:
        """The transforms' parameters by name: `value, std, locked`."""
        names, values = [transform.name for transform in self.options.transforms], self.values
        return pd.DataFrame(
            {
                "value": np.array([values[name] for name in names]),
                "std": np.sqrt(np.diag(self._covariance))[2 * len(self.curves.states) :],
                "locked": np.array([name in self._locks for name in names], dtype=bool),
            },
            index=pd.Index(names, name="parameter"),
        )

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the free parameters, by key; shifts are in decades."""
        locked = self.locked
        fitted = {*self._parameters.adjustable, *self._parameters.followers * self._estimate.chose_b}
        keys = [key for key in self._parameters.keys if key in fitted and key not in locked]
        rows, labels = [self._parameters.index(key) for key in keys], pd.Index(keys, tupleize_cols=False)
        return pd.DataFrame(self._covariance[np.ix_(rows, rows)], index=labels, columns=labels)

    @property
    def outliers(self) -> pd.DataFrame:
        """The wild points, as measured: `state, channel, x, y`. The joint method ignores them."""
        return self.curves.to_frame().iloc[self._estimate.outliers].drop(columns="used")

    @property
    def cross_validation(self) -> pd.DataFrame | None:
        """With `GaussianPrior("cv")`: `state, next_state, strength, loss, loss_std, chosen`."""
        if (table := self._estimate.cross_validation) is None:
            return None
        states = np.array(self.curves.states)
        pair, strength = np.indices(np.shape(table["loss"])).reshape(2, -1)
        return pd.DataFrame(
            {
                "state": states[pair],
                "next_state": states[pair + 1],
                "strength": np.array(table["strength"])[strength],
                "loss": np.ravel(table["loss"]),
                "loss_std": np.ravel(table["loss_std"]),
                "chosen": np.array(table["chosen"])[pair] == strength,
            }
        )

    def master_curve(self) -> pd.DataFrame:
        """The shifted points: `state, channel, x, y`."""
        points = place_points(self._prepared, self.reference, np.array(list(self.values.values())))
        return points[points.pop("used")].reset_index(drop=True)

    def master_band(self, level: float = 0.95) -> pd.DataFrame:
        """The smooth master curve: `channel, x, y, lower, upper`. The band is for a new measurement."""
        return self._master.band(level)

    def residuals(self) -> pd.DataFrame:
        """`state, channel, x, residual`: each shifted point less the smooth curve, in ln y on a log axis."""
        return self._master.residuals(self.master_curve())

    def predict(self, state: State, x: Any = None, level: float = 0.95) -> pd.DataFrame:
        """The curve at any state: `channel, x, y, lower, upper, extrapolated`, for a new measurement."""
        self._require_finished()
        return self._master.predict(state, x, level)

    def with_reference(self, state: State) -> "Fit":
        """The same fit from another reference, uncertainties included."""
        return Fit(self._prepared, self._estimate, state, self._locks, self._problem, self._lock_reference)

    def shift_law(
        self, name: str, unit: str | None = None, between: tuple[float | None, float | None] | None = None
    ) -> ShiftLaw:
        """Fit "wlf", "arrhenius", "vft", "power" or "quadratic" to the determined shifts.

        `unit` is "°C" or "K". `between` is a range of states, with its ends included.
        """
        self._require_finished()
        if not self.options.horizontal:
            raise DataError(
                "A shift law describes horizontal shifts, and none were fitted. Pass horizontal=True."
            )
        every, undetermined = self.curves.states, self.undetermined
        group = [row for row, state in enumerate(every) if ("log10_a", state) not in undetermined]
        if len(group) < 2:
            raise DataError(
                "The shifts are undetermined from this reference, so no law can be fitted. See fit.findings."
            )
        states, log10_at = [every[row] for row in group], self.shifts["log10_aT"].to_numpy()[group]
        covariance = self._covariance[np.ix_(group, group)]
        law = fit_law(
            name, states, log10_at, covariance, self.reference, self.curves.state_quantity, unit, between
        )
        left_out = ", ".join(self.curves.label(state) for state in every if state not in states)
        if left_out:
            return replace(law, notes=[*law.notes, f"The undetermined shifts at {left_out} were left out."])
        return law

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """The matplotlib figure of `mcwidgets.plot`, which takes the same arguments."""
        return import_module("mcwidgets").plot(self, *arguments, **options)  # io stands above this module

    def to_record(self) -> dict[str, Any]:
        """Plain lists and numbers, from which `from_record` restores the fit."""
        locks = [[key if isinstance(key, str) else list(key), value] for key, value in self._locks.items()]
        own = {"reference": self.reference, "lock_reference": self._lock_reference, "locks": locks}
        return own | self._estimate.to_record()

    @classmethod
    def from_record(cls, curves: Curves, options: Options, record: dict[str, Any]) -> "Fit":
        """The fit that `to_record` stored, for the same curves and options. Nothing is fitted."""
        prepared = Prepared(curves, options)
        parameters = Parameters(curves, options, record["lock_reference"])
        estimate = Estimate.from_record(record, len(curves.states), parameters.layout.size, len(curves.x))
        stored_locks = {parameters.key(key): value for key, value in record["locks"]}
        locks = parameters.checked(stored_locks, "The stored fit")
        return cls(prepared, estimate, record["reference"], locks, None, parameters.reference)

    @cached_property
    def _covariance(self) -> np.ndarray:
        parameters, estimate = self._parameters, self._estimate
        covariance = parameters.matrix @ (estimate.covariance + estimate.ignorance) @ parameters.matrix.T
        # Locks that are given against an unmeasured reference define it exactly.
        if self.reference != self._lock_reference or all(isinstance(key, str) for key in self._locks):
            covariance += parameters.interpolation_covariance(estimate.unknowns)
        followers = parameters.followers if estimate.chose_b or parameters.tie else []
        free = {*parameters.adjustable, *followers} - self.locked.keys()
        moves = np.array([key in free for key in parameters.keys])
        np.fill_diagonal(covariance, np.abs(np.diag(covariance)))
        return np.where(moves[:, None] & moves, np.nan if self.stopped else covariance, 0.0)

    @cached_property
    def _master(self) -> MasterCurve:
        problem = self._problem or self._prepared.problem(GPCache())
        return MasterCurve(self._prepared, problem, self._estimate, self._parameters)

    def _require_finished(self) -> None:
        if self.stopped:
            raise DataError("This run was stopped early and has no error bars. Run it to the end first.")

    def _summary(self) -> Summary:
        return Summary(**{field.name: getattr(self, field.name) for field in fields(Summary)})

    def __repr__(self) -> str:
        return fit_text(self._summary())

    def _repr_html_(self) -> str:
        return fit_html(self._summary())
