"""The result of a superposition."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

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
from .checks import check_type
from .choices import Auto, FormulaAbbreviation, FormulaName, LawName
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

_A_LAW = 'a name such as "wlf", a law from shift_law, or None'
_ROUNDING = 1e-9  # a row this near to a combination of the locks is fixed by them


class Fit(Printable):
    """A verdict on whether the curves superpose, and their shifts with error bars. Made by `superpose`.

    Read `verdict` and `findings` first, or print the fit. Then `shifts` has the shift factors and
    `master_curve()` the shifted points. From there, go on to `shift_law`, `predict`, `lifetime`, `formula` or
    `properties`.

    Attributes
    ----------
    verdict : str
        "good", "doubtful" or "poor": whether these shifts can be used with these error bars. It is as grave
        as the gravest finding.
    findings : list of Finding
        Sentences that say why, and what to do, the gravest first. A printed fit shows the first three.
    curves : Curves
        What was fitted.
    reference : float or str
        The state at which a = b = 1.
    options : Options
        The arguments of `superpose` as attributes, except `initial`, `locked` and `progress`.
    loss : float
        The negative log posterior. It is comparable only within one method and one set of data.
    stopped : bool
        Whether the run was cut short. Its σ are then NaN.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
    >>> fit.verdict, fit.findings
    ('good', [])
    >>> fit.shifts.set_index("state")["log10_a"].round(1).loc[[140, 155, 170]].tolist()
    [0.0, -1.1, -1.9]
    """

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
        """Every parameter in a dict, by `("log10_a", state)`, `("log10_b", state)` or a transform's name."""
        exact = self._locks if self.reference == self._lock_reference else {}
        return self._parameters.values(self._estimate.unknowns) | exact

    @property
    def locked(self) -> dict[Key, float]:
        """The parameters that locks fix, as seen from this reference, in a dict like `values`."""
        if not self._locks or self.reference == self._lock_reference:
            return dict(self._locks)
        locks = Parameters(self.curves, self.options, self._lock_reference).rows(self._locks)
        keys, values = self._parameters.adjustable, self.values
        rows = self._parameters.rows(keys)
        loose = np.abs(rows - rows @ np.linalg.pinv(locks, rcond=1e-10) @ locks).max(axis=1)
        return {key: values[key] for key, rest in zip(keys, loose, strict=True) if rest < _ROUNDING}

    @property
    def undetermined(self) -> set[Key]:
        """The keys of the parameters that the data do not determine. Their values mean nothing."""
        matrix, keys = self._parameters.matrix, self._parameters.keys
        ignorance = ((matrix @ self._estimate.ignorance) * matrix).sum(axis=1)
        return {key for key, variance in zip(keys, ignorance, strict=True) if variance > OPEN**2}

    @property
    def shifts(self) -> pd.DataFrame:
        """The shift factors, in a table with one row for each state.

        - `state` is the curve's state.
        - `log10_a` and `log10_b` are its horizontal and vertical shifts, relative to the reference.
        - `log10_a_std` and `log10_b_std` are their standard deviations (σ), in decades. The truth lies within
          ±1.96σ about 95 times in 100.
        - `log10_aT` is the field's shift factor: `log10_a`, with the opposite sign if x is a time.
        - `locked` says whether a lock fixes a shift of this curve.
        - `flags` is comma-separated text, such as "undetermined", "bridged" or "mismatch". An undetermined
          value means nothing.
        """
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
        """The shifts between neighbours, in a table of `state, next_state, log10_a, log10_a_std, flags`.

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
        """Where each `log10_a_std` comes from, in a table of `state` and each source's σ in decades.

        The squares of a row add up to σ². The sources are:

        - `noise`: the points scatter, and the master curve's shape is not known.
        - `mismatch`: curves that overlap differ in shape by more than their noise.
        - `gain`: each sweep is too high or too low by a factor of its own.
        - `drift`: the level changes steadily with the state.
        - `thermostat`: each curve was measured a little off its state.
        - `specimens`: the specimens at one state differ.

        Further columns appear where they play a part: `gap`, `second optimum`, `law`, `undetermined`, and
        `reference` for one between two states. A fit that was saved without a budget has only `not itemized`.
        """
        return self._uncertainty.budget()

    @property
    def instrument(self) -> pd.DataFrame:
        """The σ of the instrument's `state`, `gain` and `drift`, in a table of `value, source`.

        The source is "given" with an `Instrument`, "learned" from the curves, or "assumed" to be 0. It is
        "unknown" for a fit that was saved without these.
        """
        rows = self._estimate.instrument or dict.fromkeys(vars(Instrument()), (np.nan, "unknown"))
        return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="name"), ["value", "source"])

    @property
    def spread(self) -> pd.Series | None:
        """The σ of a specimen's `level` (ln b) and `rate` (ln a); None if no state has several sweeps."""
        spread = self._engine_problem.spread
        return None if spread is None else pd.Series({"level": spread.level, "rate": spread.rate})

    @property
    def shared(self) -> pd.DataFrame:
        """The transforms' parameters by name, in a table of `value, std, locked`."""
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
        """The covariance of the free parameters, by the keys of `values`. Shifts are in decades."""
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
        """The wild points, in a table of `state, channel, x, y`. The joint method ignores them."""
        return self.curves.to_frame().iloc[self._estimate.outliers].drop(columns="used")

    @property
    def cross_validation(self) -> pd.DataFrame | None:
        """Each pair's loss against the prior's strength; None without `GaussianPrior("cv")`.

        The columns are `state, next_state, strength, loss, loss_std, chosen`.
        """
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
        """The shifted points.

        Returns
        -------
        pandas.DataFrame
            `state, channel, x, y` of each point that the fit used.

        Examples
        --------
        >>> points = mc.superpose(mc.datasets.melt().curves).master_curve()
        >>> list(points.columns), len(points)
        (['state', 'channel', 'x', 'y'], 224)
        """
        points = place_points(self._prepared, self.reference, np.array(list(self.values.values())))
        return points[points.pop("used")].reset_index(drop=True)

    def master_band(self, level: float = 0.95) -> pd.DataFrame:
        """The smooth master curve, with a band for a new measurement.

        Parameters
        ----------
        level
            The probability that the band holds, between 0 and 1.

        Returns
        -------
        pandas.DataFrame
            `channel, x, y, lower, upper`. It spans only the curves whose shifts are determined. Where a lock
            places curves beyond a gap, it also runs through that gap, in which nothing was measured.
        """
        return self._master.band(sigmas_of(level), self._linked)

    def residuals(self) -> pd.DataFrame:
        """Each shifted point less the smooth master curve.

        Returns
        -------
        pandas.DataFrame
            `state, channel, x, residual`. On a log axis the residual is in ln y, so 0.02 is 2%.
        """
        return self._master.residuals(self.master_curve())

    def predict(
        self, state: State, x: Any = None, level: float = 0.95, law: LawName | ShiftLaw | None = None
    ) -> pd.DataFrame:
        """The curve at any state, with a band for a new measurement on a new specimen.

        Parameters
        ----------
        state
            A measured state or any other, as a number or with its unit: "150 °C".
        x
            One value or several, which may carry a unit: "2 min". By default they span the nearest curves, or
            the whole master curve where a law extrapolates.
        level
            The probability that the band holds, between 0 and 1.
        law
            What gives the shift: a law's name, or a law from this fit's `shift_law`. By default a measured
            state has its own shift, and another takes the law that the fit followed, or else the shifts'
            trend.

        Returns
        -------
        pandas.DataFrame
            `channel, x, y, lower, upper, extrapolated`. `attrs["extrapolation"]` is how far the state lies
            outside the fitted ones, negative below them, and `attrs["notes"]` has the warnings in words.

        Examples
        --------
        >>> fit = mc.superpose(mc.datasets.melt().curves)
        >>> curve = fit.predict(150, x=[1, 10])
        >>> [f"{y:.1e}" for y in curve[curve["channel"] == "G′ (Pa)"]["y"]]
        ['1.1e+05', '1.5e+05']
        """
        state = checked_state(self.curves, state)
        check_type("law", law, str | ShiftLaw | bool | None, _A_LAW)
        chosen = self._law(law or (None if state in self.curves.states else self.options.law))
        return predict(self._master, state, x, sigmas_of(level), chosen)

    def lifetime(
        self,
        y: float,
        state: State,
        law: LawName | Auto | ShiftLaw | None = "auto",
        channel: str | None = None,
        level: float = 0.95,
    ) -> pd.Series:
        """The x, such as a time, at which the mean curve at a state first reaches a level.

        The interval carries the errors of the law, the shifts, the master curve and the specimens' mean. It
        cannot know whether the same mechanism rules at that state. The reference plays no part.

        Parameters
        ----------
        y
            The level that counts as failure, in the channel's unit or with its own: "50 N".
        state
            The state in service, as a number or with its unit.
        law
            "auto" is the law that the fit followed, or else Arrhenius. It may also be a law's name, a law
            from this fit's `shift_law`, or None for the trend of the shifts.
        channel
            The channel that `y` belongs to; by default the first.
        level
            The probability that the interval holds, between 0 and 1.

        Returns
        -------
        pandas.Series
            `value, lower, upper`, in the unit of x. A limit is 0 or infinite where the data leave that side
            open. It prints as a sentence, and its `attrs` are as for `predict`.

        Raises
        ------
        DataError
            If the master curve never reaches `y`, or only where its shifts are undetermined.

        Examples
        --------
        >>> seal = mc.superpose(mc.datasets.oven_aging().curves)
        >>> life = seal.lifetime(50, state=40)  # hours until the force is down to 50 N at 40 °C
        >>> round(life["value"] / 8766, -1).item()  # years
        50.0
        >>> life.attrs["extrapolation"]
        -45.0
        """
        state, chosen = checked_state(self.curves, state), self._lifetime_law(law)
        return lifetime(self._master, y, state, chosen, channel, sigmas_of(level))

    def service_state(
        self,
        y: float,
        life: float,
        law: LawName | Auto | ShiftLaw | None = "auto",
        channel: str | None = None,
        level: float = 0.95,
    ) -> pd.Series:
        """The state at which the lifetime has a given length, such as a thermal index.

        Parameters
        ----------
        y
            The level that counts as failure, as for `lifetime`.
        life
            The lifetime wanted, in the unit of x or with its own: "10 years".
        law, channel, level
            As for `lifetime`.

        Returns
        -------
        pandas.Series
            `value, lower, upper`, in the states' unit. A limit is infinite where the data leave that side
            open. It prints as a sentence, and its `attrs` are as for `predict`.

        Examples
        --------
        >>> seal = mc.superpose(mc.datasets.oven_aging().curves)
        >>> print(f"{seal.service_state(50, life='25000 h')['value']:.0f} °C")
        70 °C
        """
        chosen = self._lifetime_law(law)
        lifetime_at = partial(lifetime, self._master, y, law=chosen, channel=channel, sigmas=sigmas_of(level))
        return service_state(lifetime_at, self.curves, life, chosen, level)

    def properties(self) -> pd.DataFrame:
        """The characteristic numbers that the master curve reaches, with 95% intervals.

        Nothing is extrapolated: a property that the data do not clearly show has no row, and a fit with
        transforms has none. All are at the reference, unless they name a state.

        - `crossover_frequency`, `crossover_modulus`: where storage and loss first cross.
        - `plateau_modulus`: the storage modulus at the minimum of tan δ, below 30 MPa.
        - `glass_transition_tan_delta`, `glass_transition_loss`: the temperature at which the peak of tan δ,
          or of the loss modulus, lies at 1 Hz.
        - `glover_rowe`: G′²/G″ of an asphalt binder, at 15 °C and 0.005 rad/s.
        - `zero_shear_viscosity`: from the spectrum of a liquid, or from the plateau of a flow curve.
        - `steady_state_compliance`: what a liquid recovers after steady flow.

        Returns
        -------
        pandas.DataFrame
            `value, lower, upper, unit` by name. It may be empty.

        Examples
        --------
        >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
        >>> plateau = fit.properties().loc["plateau_modulus"]
        >>> print(f"{plateau['value']:.1e} {plateau['unit']}")
        1.7e+05 Pa
        """
        return self._properties.copy()

    def validate(self, progress: Progress = None) -> pd.DataFrame:
        """Test the bands on your own data: hide measured points, fit again, and predict them.

        Up to ten inner curves take their turn in two tests, so this costs up to twenty fits.

        Parameters
        ----------
        progress
            As for `superpose`. If a function returns False, `Stopped` is raised.

        Returns
        -------
        pandas.DataFrame
            The row "hidden curve" is for hiding a whole curve, and "hidden end" for its lowest third.
            `points` counts the hidden points, `rms_error` is in ln y (in y on a linear axis), and `covered`
            is the share within the 95% band.

        Examples
        --------
        >>> tests = mc.superpose(mc.datasets.melt().curves).validate(progress=False)
        >>> print(tests.loc["hidden curve", "covered"] > 0.9)
        True
        """
        return summary(self._hidden_points(progress))

    def gp_model(self) -> "MeasuredGP":
        """The curves' own Gaussian processes, as one batched GPyTorch model.

        Returns
        -------
        gpytorch.models.GP
            A new model in `eval()` mode. Its `traces` table has the `state` and `channel` of each member of
            the batch.
        """
        problem, curves = self._engine_problem, self.curves
        model = measured_gp(problem.traces, problem.axes, problem.floor, problem.kernel, problem.tolerance)
        states, channels = np.array(curves.states), np.array(curves.channels)
        model.traces = pd.DataFrame(
            {"state": states[problem.traces.curve], "channel": channels[problem.traces.channel]}
        )
        return model.eval()

    def with_reference(self, state: State) -> "Fit":
        """The same fit from another reference, uncertainties included. Nothing is fitted again.

        Parameters
        ----------
        state
            A measured state, or one between them.

        Returns
        -------
        Fit
            A new fit, with a = b = 1 at that state.

        Examples
        --------
        >>> mc.superpose(mc.datasets.melt().curves).with_reference(150).reference
        150.0
        """
        return Fit(self._prepared, self._estimate, state, self._locks, self._problem, self._lock_reference)

    def from_best_reference(self) -> "Fit":
        """The same fit from the first state of the largest linked group of curves.

        Returns
        -------
        Fit
            This fit itself, if it has locks or no reference is better.
        """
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
        self, name: LawName, unit: str | None = None, between: tuple[float | None, float | None] | None = None
    ) -> ShiftLaw:
        """Fit a law to the determined shifts, with their full covariance.

        - "wlf": log10 aT = −C1 (T − Tref) / (C2 + T − Tref), with `C1`, and `C2` in K.
        - "arrhenius": ln aT = Ea/R · (1/T − 1/Tref), with `Ea` in kJ/mol.
        - "vft": ln aT = B / (T − T0) − B / (Tref − T0), with `B` and `T0` in K.
        - "power": aT = (state / reference)^exponent, with `exponent`. The states are taken as they are, and
          must be positive.
        - "quadratic": log10 aT = A1 (state − reference) + A2 (state − reference)², with `A1` and `A2` per
          unit of the state.
        - "kaelble": log10 aT = −C1 (T − Td) / (C2 + abs(T − Td)), less its value at Tref, with `C1`, and `C2`
          and `Td` in K. It is WLF that turns over below Td, as in a glass.
        - "two-arrhenius": 1/aT ∝ k1 exp(−E1/RT) + k2 exp(−E2/RT), with `E1` (hot) and `E2` (cold) in kJ/mol,
          and `Tc` in K, where the two rates are equal.

        A law needs one more state than it has parameters. Creep and oscillation give the same constants, and
        so do states in °C, K or °F.

        Parameters
        ----------
        name
            One of the laws above.
        unit
            "°C", "K" or "°F", for states without a unit. By default they are taken as K if all are 200 or
            more, and otherwise as °C, with a warning.
        between
            The range (low, high) of states to use, with its ends. None leaves an end open. If the reference
            lies outside it, the constants are for the nearest state inside.

        Returns
        -------
        ShiftLaw
            The constants with their errors. Call it on a state for log10 aT.

        Examples
        --------
        >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
        >>> law = fit.shift_law("wlf")
        >>> print("C1 = {:.1f}, C2 = {:.0f} K".format(*law.parameters["value"]))
        C1 = 7.6, C2 = 90 K
        >>> fit.shift_law("arrhenius", between=(155, None)).reference
        155.0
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
        name_or_function: FormulaName | FormulaAbbreviation | Callable[..., Any],
        locked: Mapping[str, Any] | None = None,
        guess: Mapping[str, Any] | None = None,
    ) -> Formula:
        """Fit a formula to the master curve at the reference.

        For a storage or complex modulus against frequency:

        - "sigmoid": `log10 |E*| = delta + alpha / (1 + exp(beta + gamma log10 f))`, with f in Hz. It also
          gives `delta+alpha`.
        - "generalized-logistic" ("richards"): `log10 |E*| = delta + alpha / (1 + lambda exp(beta + gamma
          log10 f))^(1/lambda)`.
        - "christensen-anderson" ("ca"): `|G*| = Gg (1 + (omega_c/ω)^k)^(−1/k)`, with `k = log10(2)/R`. It is
          fitted to the phase angle too.
        - "christensen-anderson-marasteanu" ("cam"): `|G*| = Gg (1 + (omega_c/ω)^k)^(−m/k)`, with `k = m
          log10(2)/R`.
        - "2s2p1d": `E* = E00 + (E0 − E00) / (1 + delta z^−k + z^−h + 1/(beta z))`, with `z = i ω tau`.
        - "havriliak-negami" ("hn"): `E* = Eg − (Eg − Er) / (1 + (i ω tau)^alpha)^beta`. For a permittivity it
          is `eps_inf + delta_eps / (1 + (i ω tau)^alpha)^beta`.

        Against time:

        - "stretched-exponential" ("kww"), for a relaxation: `G = G_inf + delta_G exp(−(t/tau)^beta)`. It also
          gives `mean_time`.
        - "findley", for creep: `D = D0 + D1 t^n`.

        For a viscosity or a stress against shear rate; the first three also take a complex viscosity or
        modulus against frequency:

        - "cross": `η = eta_inf + (eta_0 − eta_inf) / (1 + (lambda x)^m)`.
        - "carreau": `η = eta_inf + (eta_0 − eta_inf) (1 + (lambda x)²)^((n − 1)/2)`.
        - "carreau-yasuda": `η = eta_inf + (eta_0 − eta_inf) (1 + (lambda x)^a)^((n − 1)/a)`.
        - "herschel-bulkley": `σ = yield_stress + K x^n`.

        Parameters
        ----------
        name_or_function
            One of the names above, or your own `function(x, a, b, ...)` in the data's units. That returns the
            first channel, a complex modulus, or a row for each channel. Its constants start from their
            defaults, or else from 1. After a transform, only a function can be fitted.
        locked
            Constants to hold, by name. A value may carry a unit: `{"Gg": "1 GPa"}`.
        guess
            Starting values, by name.

        Returns
        -------
        Formula
            The constants with their errors, the misfit and the findings.

        Examples
        --------
        >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
        >>> formula = fit.formula("carreau-yasuda")
        >>> list(formula.parameters.index)
        ['eta_0', 'eta_inf', 'lambda', 'n', 'a']
        >>> print(f"{formula.parameters.loc['n', 'value']:.1f}")
        0.1
        """
        return fit_formula(self, name_or_function, locked, guess)

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """Draw the master curve, the shifts or the data.

        Parameters
        ----------
        *arguments, **options
            Those of `mcwidgets.plot`, after the first.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, to restyle or save.

        Examples
        --------
        >>> mc.superpose(mc.datasets.melt().curves).plot("shifts", law="wlf").savefig("shifts.png")
        """
        return import_module("mcwidgets").plot(self, *arguments, **options)  # io stands above this module

    def to_record(self) -> dict[str, Any]:
        """The fit as saved work stores it.

        Returns
        -------
        dict
            Plain lists and numbers, for `from_record`.
        """
        locks = [[key if isinstance(key, str) else list(key), value] for key, value in self._locks.items()]
        own = {"reference": self.reference, "lock_reference": self._lock_reference, "locks": locks}
        return own | self._estimate.to_record()

    @classmethod
    def from_record(cls, curves: Curves, options: Options, record: dict[str, Any]) -> "Fit":
        """Restore a fit without fitting.

        Parameters
        ----------
        curves, options
            Those of the stored fit.
        record
            What `to_record` gave.

        Returns
        -------
        Fit
            The stored fit.
        """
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

    def _lifetime_law(self, law: str | ShiftLaw | None) -> ShiftLaw | None:
        check_type("law", law, str | ShiftLaw | None, _A_LAW)
        return self._law((self.options.law or "arrhenius") if law == "auto" else law)

    def _law(self, law: str | ShiftLaw | None) -> ShiftLaw | None:
        """The law for a prediction, in which the reference plays no part."""
        self._require_finished()
        if isinstance(law, ShiftLaw) and not set(law.residuals["state"]) <= set(self.curves.states):
            raise DataError(
                "This law was fitted to other curves. Give its name, or use this fit's shift_law."
            )
        if not isinstance(law, ShiftLaw | None):
            linked = self.curves.states[largest_group(self._estimate.open_steps).start]
            fit = self.with_reference(linked) if self._estimate.open_steps.any() else self
            law = fit.shift_law(cast(LawName, law))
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
