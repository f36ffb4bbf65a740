"""The result of a superposition."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .analysis.display import Summary, fit_html, fit_text
from .analysis.findings.on_reference import among_flat_curves, largest_group, on_reference
from .analysis.findings.on_shifts import MOST_STEPS
from .analysis.formulas import Formula, fit_formula
from .analysis.laws import ShiftLaw, fit_law
from .analysis.laws.forms import FORMS
from .analysis.lifetime import lifetime
from .analysis.master_curve import MasterCurve
from .analysis.placement import place_points
from .analysis.placement_errors import PlacementErrors
from .analysis.prediction import checked_state, predict, sigmas_of
from .analysis.service_state import service_state
from .analysis.validation import hidden_points, summary
from .curves import Curves
from .curves.columns import State
from .curves.printing import Printable
from .curves.quantities import UNKNOWN, aT_sign, how_to_state
from .engine.gp.curve_fits import GPCache, measured_gp
from .engine.instrument import Instrument
from .engine.problem import Problem
from .engine.threads import single_thread
from .errors import DataError, assumed, assumptions_shown
from .fitting.estimate import OPEN, Estimate
from .fitting.finding import MOST_SHOWN, NOTE, Finding
from .fitting.options import Options
from .fitting.parameters import LN10, Key, Parameters
from .fitting.preparation import Prepared
from .fitting.uncertainty import Uncertainty
from .material.properties import properties
from .running import stages
from .running.reporting import Progress, Reporter
from .running.setup import Setup

if TYPE_CHECKING:
    from .engine.gp.measured import MeasuredGP

_ROUNDING = 1e-9  # a row this near to a combination of the locks is fixed by them


class Fit(Printable):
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
        self.findings = self._with_reference_findings(list(estimate.findings))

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
        return {key for key, variance in zip(keys, ignorance, strict=True) if variance > OPEN**2}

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
    def steps(self) -> pd.DataFrame:
        """One row per pair of neighbours: `state, next_state, log10_a, log10_a_std, flags`.

        A step is the next curve's log10 a less this one's, whatever the reference.
        """
        estimate, states, a = self._estimate, self.curves.states, self._parameters.layout.a
        std = np.sqrt(np.abs(np.diag(estimate.covariance + estimate.ignorance)[a])) / LN10
        own_flags = zip(self._estimate.open_steps, estimate.step_flags or [[]] * len(std), strict=True)
        return pd.DataFrame(
            {
                "state": states[:-1],
                "next_state": states[1:],
                "log10_a": estimate.unknowns[a] / LN10,
                "log10_a_std": std * (np.nan if self.stopped else 1),
                "flags": [", ".join(["undetermined"] * bool(is_open) + own) for is_open, own in own_flags],
            }
        )

    @property
    def budget(self) -> pd.DataFrame:
        """Where each `log10_a_std` comes from: `state`, then each source's σ in decades. The squares add up.

        The sources are `noise, mismatch, gain, drift, thermostat, specimens`, and others if they play a part.
        """
        return self._uncertainty.budget()

    @property
    def instrument(self) -> pd.DataFrame:
        """The σ of the `state`, `gain` and `drift` in the budget: `value`, and its `source`.

        That is "given" with `mc.Instrument`, "learned" from the curves, or "assumed".
        """
        rows = self._estimate.instrument or dict.fromkeys(vars(Instrument()), (np.nan, "unknown"))
        return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="name"), ["value", "source"])

    @property
    def spread(self) -> pd.Series | None:
        """σ of a specimen's ln b (`level`) and ln a (`rate`); None unless some state has several sweeps."""
        spread = self._engine_problem.spread
        return None if spread is None else pd.Series({"level": spread.level, "rate": spread.rate})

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

    @cached_property
    def placement_errors(self) -> PlacementErrors:
        """How far each curve may lie from its true place on the master curve, for models fitted to that."""
        return PlacementErrors.of(self._engine_problem, self._estimate, self._parameters)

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
        """The smooth master curve: `channel, x, y, lower, upper`. The band is for a new measurement.

        It spans only the curves whose shifts are determined.
        """
        return self._master.band(sigmas_of(level), self._linked)

    def residuals(self) -> pd.DataFrame:
        """`state, channel, x, residual`: each shifted point less the smooth curve, in ln y on a log axis."""
        return self._master.residuals(self.master_curve())

    def predict(
        self, state: State, x: Any = None, level: float = 0.95, law: str | ShiftLaw | None = None
    ) -> pd.DataFrame:
        """The curve at any state: `channel, x, y, lower, upper, extrapolated`, for a new measurement.

        The shift comes from `law`, or from the law that the fit followed, or else from the shifts' trend.
        `attrs` has the `extrapolation`, how far the state lies outside the measured ones, and `notes`.
        """
        state = checked_state(self.curves, state)
        chosen = self._law(law or (None if state in self.curves.states else self.options.law))
        return predict(self._master, state, x, sigmas_of(level), chosen)

    def lifetime(
        self,
        y: float,
        state: State,
        law: str | ShiftLaw | None = "auto",
        channel: str | None = None,
        level: float = 0.95,
    ) -> pd.Series:
        """`value, lower, upper`: the x at which the mean curve at `state` first reaches `y`.

        `law="auto"` is the law that the fit followed, or else Arrhenius. `channel` is by default the first.
        `attrs` is as for `predict`. The result prints as a sentence.
        """
        law = (self.options.law or "arrhenius") if law == "auto" else law
        state, chosen = checked_state(self.curves, state), self._law(law)
        return lifetime(self._master, y, state, chosen, channel, sigmas_of(level))

    def service_state(
        self,
        y: float,
        life: float,
        law: str | ShiftLaw | None = "auto",
        channel: str | None = None,
        level: float = 0.95,
    ) -> pd.Series:
        """The state at which the `lifetime` to `y` is `life`, such as a thermal index."""
        chosen = self._law((self.options.law or "arrhenius") if law == "auto" else law)
        lifetime_at = partial(lifetime, self._master, y, law=chosen, channel=channel, sigmas=sigmas_of(level))
        return service_state(lifetime_at, self.curves, life, chosen, level)

    def properties(self) -> pd.DataFrame:
        """The numbers that the master curve reaches, by name: `value, lower, upper, unit`."""
        return self._properties.copy()

    def validate(self, progress: Progress = None) -> pd.DataFrame:
        """Hide measured points, fit again, and predict them: `points, rms_error, covered` for two tests.

        Up to ten inner curves take their turn. "hidden curve" hides a whole one, and "hidden end" its lowest
        third. `rms_error` is in ln y on a log axis, and `covered` is the share within the 95% band.
        `progress` is as for `superpose`; if it returns False, `mc.Stopped` is raised.
        """
        return summary(self._hidden_points(progress))

    def gp_model(self) -> "MeasuredGP":
        """The curves' own GPs, as one batched GPyTorch model in `eval()` mode. Each call makes a new one."""
        problem, curves = self._engine_problem, self.curves
        model = measured_gp(problem.traces, problem.axes, problem.floor, problem.kernel, problem.tolerance)
        states, channels = np.array(curves.states), np.array(curves.channels)
        model.traces = pd.DataFrame(
            {"state": states[problem.traces.curve], "channel": channels[problem.traces.channel]}
        )
        return model.eval()

    def with_reference(self, state: State) -> "Fit":
        """The same fit from another reference, uncertainties included."""
        return Fit(self._prepared, self._estimate, state, self._locks, self._problem, self._lock_reference)

    def from_best_reference(self) -> "Fit":
        """The same fit from the first state of the largest linked group, unless it has locks."""
        best = self.curves.states[largest_group(self._estimate.open_steps).start]
        # Among curves that neither link nor superpose, the few links are chance.
        unlike = any(each.kind == "mismatch" and each.gravity != NOTE for each in self.findings)
        if (
            self._locks
            or best == self.reference
            or (unlike and self._estimate.open_steps.mean() > MOST_STEPS)
        ):
            return self
        return Fit(self._prepared, self._estimate, best, {}, self._problem)

    def shift_law(
        self, name: str, unit: str | None = None, between: tuple[float | None, float | None] | None = None
    ) -> ShiftLaw:
        """Fit a law to the determined shifts.

        `name` is "wlf", "arrhenius", "vft", "power", "quadratic", "kaelble" or "two-arrhenius".
        `unit` is "°C" or "K". `between` is a range of states, with its ends included.
        """
        self._require_finished()
        if not self.options.horizontal:
            raise DataError(
                "A shift law describes horizontal shifts, and none were fitted. Pass horizontal=True."
            )
        every, group = self.curves.states, np.flatnonzero(self._linked)
        if len(group) < 2:
            raise DataError(
                "The shifts are undetermined from this reference, so no law can be fitted. See fit.findings."
            )
        states, log10_at = [every[row] for row in group], self.shifts["log10_aT"].to_numpy()[group]
        covariance = self._covariance[np.ix_(group, group)]
        law = fit_law(
            name, states, log10_at, covariance, self.reference, self.curves.state_quantity, unit, between
        )
        notes, x = list(law.notes), self.curves.x_quantity
        if x.source == UNKNOWN and FORMS[law.name].thermal:
            notes.insert(
                0,
                f"{x.name} is of no known kind, so aT was taken to multiply it, as it does a frequency. For "
                f"a time, the law has the opposite sign. {how_to_state(kinds={x.name: 'time'})}",
            )
            assumed(notes[0])
        if left_out := ", ".join(self.curves.label(state) for state in every if state not in states):
            notes.append(f"The undetermined shifts at {left_out} were left out.")
        return replace(law, notes=notes)

    def formula(
        self,
        name_or_function: str | Callable[..., Any],
        locked: Mapping[str, Any] | None = None,
        guess: Mapping[str, Any] | None = None,
    ) -> Formula:
        """Fit a formula to the master curve."""
        return fit_formula(self, name_or_function, locked, guess)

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
    def _uncertainty(self) -> Uncertainty:
        # Locks that are given against an unmeasured reference define it exactly.
        defined = self.reference == self._lock_reference and any(
            isinstance(key, tuple) for key in self._locks
        )
        return Uncertainty(self._estimate, self._parameters, locked=self.locked, interpolates=not defined)

    @property
    def _covariance(self) -> np.ndarray:
        return self._uncertainty.covariance

    @cached_property
    def _properties(self) -> pd.DataFrame:
        with assumptions_shown():  # a spectrum's guesses, such as shear, play no part in these
            return properties(self)

    @cached_property
    def _master(self) -> MasterCurve:
        return MasterCurve(self._prepared, self._engine_problem, self._estimate, self._parameters)

    @cached_property
    def _engine_problem(self) -> Problem:
        return self._problem or self._prepared.problem(GPCache())

    @property
    def _linked(self) -> np.ndarray:
        """The curves whose log10 a is determined."""
        undetermined = self.undetermined
        return np.array([("log10_a", state) not in undetermined for state in self.curves.states])

    def _with_reference_findings(self, findings: list[Finding]) -> list[Finding]:
        """Doubts stand right after the gravest findings, so that a summary shows them."""
        open_steps, linked, count = self._estimate.open_steps, self._linked, len(self.curves.states)
        given, own = self.options.reference is not None, []
        if open_steps.any():
            own = on_reference(self.curves, self.reference, given, linked.sum(), largest_group(open_steps))
        if not own and not self._locks:
            findings += among_flat_curves(
                self.curves, self.reference, self._covariance[:count, :count], linked
            )
        grave = [finding for finding in findings if finding.gravity != NOTE][: MOST_SHOWN - 1]
        return [*grave, *own, *findings[len(grave) :]]

    def _law(self, law: str | ShiftLaw | None) -> ShiftLaw | None:
        """The law for a prediction, in which the reference plays no part."""
        self._require_finished()
        if isinstance(law, ShiftLaw) and not set(law.residuals["state"]) <= set(self.curves.states):
            raise DataError(
                "This law was fitted to other curves. Give its name, or use this fit's shift_law."
            )
        if not isinstance(law, ShiftLaw | None):
            linked = self.curves.states[largest_group(self._estimate.open_steps).start]
            law = (self.with_reference(linked) if self._estimate.open_steps.any() else self).shift_law(law)
        return None if law is None else law.for_predictions()

    @single_thread()
    def _hidden_points(self, progress: Progress = None) -> pd.DataFrame:
        self._require_finished()
        reference = self._lock_reference if self._locks else None
        whole = Setup(self.curves, replace(self.options, reference=reference), self._engine_problem.cache)

        def predictor(curves: Curves) -> Callable[[State, np.ndarray], pd.DataFrame]:
            setup, locks = whole.changed(curves, self._locks)
            found = stages.estimate(setup, locks)
            return Fit(setup.prepared, found, setup.parameters.reference, locks, setup.problem).predict

        with Reporter(progress) as reporter:
            advance = partial(reporter.send, "hiding points", values=dict, loss=np.nan)
            return hidden_points(self.curves, predictor, advance)

    def _require_finished(self) -> None:
        if self.stopped:
            raise DataError("This run was stopped early and has no error bars. Run it to the end first.")

    def _summary(self) -> Summary:
        return Summary(**{field.name: getattr(self, field.name) for field in fields(Summary)})

    def __repr__(self) -> str:
        return fit_text(self._summary())

    def _repr_html_(self) -> str:
        return fit_html(self._summary())
