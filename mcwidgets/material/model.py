"""A master curve in, a Spectrum out."""

from collections.abc import Callable
from functools import cached_property
from html import escape
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.traces import part_of
from mcwidgets.curves import Curves
from mcwidgets.curves.kinds.deformation import TENSION
from mcwidgets.curves.kinds.table import LOSS, STORAGE
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.typed import in_unit
from mcwidgets.engine.threads import single_thread
from mcwidgets.errors import DataError, assumed
from mcwidgets.fitting.finding import DOUBT, FAULT, GRAVITIES, Finding, Remedy
from mcwidgets.material.findings import spectrum_findings
from mcwidgets.material.fitting.analysis import Analysis
from mcwidgets.material.fitting.pruning import Limits
from mcwidgets.material.fitting.responses import Creep, Relaxation
from mcwidgets.material.fitting.window import compared_times, deviation
from mcwidgets.material.series import Maxwell

from .cards.request import card_text
from .gathering import checked_curves, gather, left_out, master_points, placement
from .recognition import CREEP_MODULUS, Reading, recognize

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

_LOOSE_SHIFT = 0.3  # decades, 1σ: a factor of 4 either way in every time, at 95%


def spectrum(
    fit: "Fit | Curves",
    *,
    solid: bool | None = None,
    terms: int | None = None,
    time_range: tuple[float | None, float | None] | None = None,
    deformation: str | None = None,
) -> "Spectrum":
    """Fit a generalized Maxwell model (a Prony series) to a master curve, or to Curves that hold one curve.

    The data are storage and loss moduli; a storage or complex modulus with tan δ or a phase angle; a
    relaxation modulus; or a creep compliance or modulus. Curves with undetermined shifts are left out.
    solid: whether the modulus relaxes to a plateau. By default the data decide.
    terms: how many. By default as many as the data support.
    time_range: (first, last) in s at the reference state; the terms then serve G(t) over that range alone.
    deformation: "shear" or "tension", in place of `curves.deformation`. Only cards need it.
    """
    if solid not in (None, True, False):
        raise DataError(f"solid={solid!r} cannot be used. Give True, False or None.")
    curves = checked_curves(fit)
    reading = recognize(curves, deformation)
    points = gather(fit, curves, reading)
    with single_thread():
        analysis = Analysis(points, placement(fit, reading), None if solid is None else bool(solid))
    assumed(*reading.guesses)
    arguments = {"solid": solid, "terms": terms, "time_range": time_range, "deformation": deformation}
    return Spectrum(fit, reading, analysis, arguments)


class Spectrum(Printable):
    """G(t) = equilibrium + Σ modulus · exp(−t/tau) at the reference state. Made by `spectrum`.

    Times are in s, and moduli in `unit`. Tensile data give E and D in place of G and J. Bands are 95%.
    """

    def __init__(
        self, source: "Fit | Curves", reading: Reading, analysis: Analysis, arguments: dict[str, Any]
    ):
        terms, time_range = arguments["terms"], arguments["time_range"]
        if terms is not None and (not isinstance(terms, Integral) or isinstance(terms, bool) or terms < 1):
            raise DataError(f"terms={terms!r} cannot be used. Give a whole number from 1 up, or None.")
        self._source, self._reading, self._analysis, self.arguments = source, reading, analysis, arguments
        self.fit = None if isinstance(source, Curves) else source
        self.curves = source if isinstance(source, Curves) else source.curves
        self.reference = self.fit.reference if self.fit else self.curves.states[0]
        self.unit, self.deformation = reading.unit, reading.deformation
        self.solid, self.terminal = analysis.terminal.solid, analysis.terminal.reached
        self.time_range = _within(time_range, analysis.measured.span)
        with single_thread():
            self._series = analysis.series(
                arguments["terms"], None if time_range is None else self.time_range
            )
        self.equilibrium, self.instantaneous = self._series.equilibrium, self._series.instantaneous

    def with_terms(self, terms: int | None = None, time_range: Any = None) -> "Spectrum":
        """As `spectrum` with these arguments, but quicker: the bands are shared."""
        arguments = self.arguments | {"terms": terms, "time_range": time_range}
        return Spectrum(self._source, self._reading, self._analysis, arguments)

    @property
    def terms(self) -> pd.DataFrame:
        """`tau, modulus`, from the fastest to the slowest."""
        return pd.DataFrame({"tau": self._series.tau, "modulus": self._series.modulus})

    @property
    def retardation(self) -> pd.DataFrame:
        """`tau, compliance`: J(t) = 1/instantaneous + Σ compliance · (1 − exp(−t/tau)) + t/viscosity."""
        return pd.DataFrame({"tau": self._series.kelvin.tau, "compliance": self._series.kelvin.compliance})

    @property
    def most_terms(self) -> int:
        """The largest `terms` that these data allow."""
        return self._analysis.most_terms

    @property
    def symbols(self) -> tuple[str, str]:
        """Of the modulus and the compliance."""
        return ("E", "D") if self.deformation == TENSION else ("G", "J")

    @property
    def viscosity(self) -> pd.Series:
        """At zero rate: `value, lower, upper`. Unless the data reach steady flow, `upper` is infinite."""
        best, last = self._analysis.best, self._analysis.measured.span[1]
        if self.terminal and not self.solid:
            return _interval(best.viscosity, *self._band(lambda one: one.viscosity, best))
        if self.arguments["solid"]:
            return _interval(np.inf, np.inf, np.inf)
        # No measurement lasts long enough to prove a solid.
        lower = self._band(lambda one: one.viscosity_until(last), best)[0]
        return _interval(best.viscosity, lower, np.inf)

    @property
    def steady_state_compliance(self) -> pd.Series:
        """What a liquid recovers after steady flow: `value, lower, upper`. NaN unless the data reach that."""
        if self.solid or not self.terminal:
            return _interval(np.nan, np.nan, np.nan)
        best = self._analysis.best
        return _interval(
            best.steady_state_compliance, *self._band(lambda one: one.steady_state_compliance, best)
        )

    @property
    def equilibrium_band(self) -> pd.Series:
        """`value, lower, upper`. Unless the data reach their terminal zone, it says only "at most"."""
        if self.terminal:
            return _interval(self.equilibrium, *self._band(lambda one: one.equilibrium, self._series))
        last = np.array([self._analysis.measured.span[1]])
        upper = self._band(lambda one: one.relaxation(last)[0], self._analysis.best)[1]
        return _interval(self.equilibrium, 0.0, upper)

    def relaxation(self, t: Any) -> pd.DataFrame:
        """G(t): `x, y, lower, upper`."""
        times = _positions("t", in_unit(t, "s", "t"))
        return self._table(times, lambda one: one.relaxation(times))

    def creep(self, t: Any) -> pd.DataFrame:
        """J(t): `x, y, lower, upper`."""
        times = _positions("t", in_unit(t, "s", "t"))
        return self._table(times, lambda one: one.creep(times))

    def dynamic(self, omega: Any) -> pd.DataFrame:
        """G′ and then G″, at ω in rad/s: `channel, x, y, lower, upper`."""
        omega = _positions("omega", in_unit(omega, "rad/s", "omega"))

        def both(one: Maxwell) -> np.ndarray:
            modulus = one.dynamic(omega)
            return np.append(modulus.real, modulus.imag)

        as_measured = self._reading.parts == (STORAGE, LOSS)
        names = self._reading.channels if as_measured else [self.symbols[0] + prime for prime in "′″"]
        table = self._table(np.tile(omega, 2), both)
        table.insert(0, "channel", np.repeat(names, len(omega)))
        return table

    def comparison(self) -> pd.DataFrame:
        """The master curve beside the model, in the data's own units: `state, channel, x, y, model`."""
        reading, points = self._reading, master_points(self._source)
        points = points.loc[points["channel"].isin(reading.channels) & (points["x"] > 0)]
        x, second = points["x"].to_numpy() * reading.x_factor, points["channel"] != reading.channels[0]
        first, last = (
            _as_measured(self._series, reading, part, x) for part in (reading.parts[0], reading.parts[-1])
        )
        model = np.where(second, last, first)
        model = model / np.where(second, reading.factors[-1], reading.factors[0])
        return points[["state", "channel", "x", "y"]].assign(model=model).reset_index(drop=True)

    @cached_property
    def misfit(self) -> dict[str, float]:
        """By channel, the rms of ln(measured/model) within `time_range`."""
        points, (low, high) = self.comparison(), self.time_range
        time = (points["x"] * self._reading.x_factor) ** (-1 if self._reading.oscillatory else 1)
        inside = (points["y"] > 0) & time.between(low * (1 - 1e-9), high * (1 + 1e-9))
        points = points[inside]
        squares = np.log(points["y"] / points["model"].clip(lower=np.finfo(float).tiny ** 0.5)) ** 2
        means = squares.groupby(points["channel"]).mean()
        return {name: float(np.sqrt(means.get(name, np.nan))) for name in self._reading.channels}

    @cached_property
    def added_error(self) -> float:
        """What `terms` and `time_range` cost: the largest relative error of G(t) against the full series."""
        return deviation(self._series, self._analysis.best, self.time_range)

    @cached_property
    def findings(self) -> list[Finding]:
        """What to doubt, the gravest first."""
        found = [
            *_on_the_master_curve(self.fit),
            *spectrum_findings(self._analysis, self._series, self.time_range, self.misfit, self.added_error),
            *(Finding("guess", DOUBT, guess) for guess in self._reading.guesses),
        ]
        return sorted(found, key=lambda finding: -GRAVITIES.index(finding.gravity))

    def card(
        self,
        program: str,
        *,
        poisson: float | None = None,
        law: str | ShiftLaw | None = None,
        unit: str | None = None,
        bulk: Any = None,
    ) -> str:
        """The material's input for "abaqus", "abaqus-frequency", "ansys", "ls-dyna" or "comsol"; or "csv".

        bulk: "constant", as in polymers; a bulk modulus in `unit`, or as "2 GPa"; or "relaxing" as shear
            does. By default it is constant, unless `poisson` is given.
        poisson: the instantaneous Poisson ratio. Tensile data need it, or else a bulk modulus.
        law: "wlf" or "arrhenius", or such a law from `fit.shift_law`.
        unit: of stress in the card, by default that of the data. Times are in s.
        """
        assumed(*self._reading.guesses)
        with single_thread():
            return card_text(self, program, poisson=poisson, bulk=bulk, law=law, unit=unit)

    def in_time(self, count: int = 200) -> tuple[pd.DataFrame, pd.DataFrame]:
        """`relaxation` and `creep` across `time_range`, for plots. A liquid's G(t) ends once it is faint."""
        times = np.geomspace(*self.time_range, count)
        shown = compared_times(self._series, self.time_range)
        return self.relaxation(np.geomspace(shown[0], shown[-1], count)), self.creep(times)

    def summary(self) -> dict[str, str]:
        """The main results, in words."""
        unit, viscosity, (low, high) = self.unit, self.viscosity, self.time_range
        lines = {
            "Model": self._title,
            "Valid": f"{low:.3g} to {high:.3g} s",
            "Misfit (rms)": ", ".join(f"{name} {value:.1%}" for name, value in self.misfit.items()),
        }
        if self.solid:
            lines["Equilibrium modulus"] = _in_words(self.equilibrium_band, unit)
        if not (self.solid and self.terminal) and np.isfinite(viscosity["lower"]):
            lines["Viscosity"] = _in_words(viscosity, unit and f"{unit}·s")
        return lines

    @property
    def _title(self) -> str:
        count, kind = len(self._series.tau), "solid" if self.solid else "liquid"
        return f"{kind} with {count} term{'s' * (count != 1)}, at {self.curves.label(self.reference)}"

    def _band(self, function: Callable[[Maxwell], Any], series: Maxwell) -> tuple[Any, Any]:
        with single_thread():
            return self._analysis.bands.of(function, series)

    def _table(self, x: np.ndarray, function: Callable[[Maxwell], np.ndarray]) -> pd.DataFrame:
        lower, upper = self._band(function, self._series)
        return pd.DataFrame({"x": x, "y": function(self._series), "lower": lower, "upper": upper})

    def __repr__(self) -> str:
        (_, title), *rest = self.summary().items()
        return "\n".join([f"Spectrum: {title}", *(f"{name}: {text}" for name, text in rest), *self.findings])

    def _repr_html_(self) -> str:
        heading, *lines = map(escape, repr(self).splitlines())
        return f"<div><b>{heading}</b><br>{'<br>'.join(lines)}</div>"


def _as_measured(series: Maxwell, reading: Reading, part: str, x: np.ndarray) -> np.ndarray:
    if isinstance(reading.response, Relaxation):
        return series.relaxation(x)
    if isinstance(reading.response, Creep):
        return 1 / series.creep(x) if part == CREEP_MODULUS else series.creep(x)
    return part_of(series.dynamic(x), part)


def _on_the_master_curve(fit: "Fit | None") -> list[Finding]:
    if fit is None:
        return []
    found = []
    if fit.verdict != "good":
        cause = f"The verdict on the master curve is {fit.verdict}, and the spectrum is no better."
        found.append(Finding("verdict", FAULT if fit.verdict == "poor" else DOUBT, cause))
    if states := left_out(fit):
        labels = ", ".join(map(fit.curves.label, states))
        cause = f"The curves at {labels} were left out, as their shifts are undetermined."
        found.append(Finding("left out", DOUBT, cause, Remedy("To use them, lock their shifts")))
    shifts = fit.shifts[~fit.shifts["state"].isin(states)]
    if (loosest := shifts["log10_a_std"].max()) > _LOOSE_SHIFT:
        cause = f"From this reference the shifts, and so the times, have a σ of up to {loosest:.2g} decades."
        found.append(Finding("loose shifts", DOUBT, cause, Remedy("Take a reference near the state of use")))
    return found


def _within(time_range: Any, span: Limits) -> Limits:
    """The part of the range that the data cover."""
    if time_range is None:
        return span
    try:
        low, high = (in_unit(end, "s", "time_range") for end in time_range)
        low, high = float(0 if low is None else low), float(np.inf if high is None else high)
    except (TypeError, ValueError):
        low = high = np.nan
    if not 0 <= low < high:
        raise DataError(f"time_range={time_range!r} is not a range. Give (first, last) in s, ascending.")
    if low >= span[1] or high <= span[0]:
        raise DataError(
            f"time_range={time_range!r} lies outside the data, which cover {span[0]:.3g} to {span[1]:.3g} s. "
            "Choose times among those, or another reference."
        )
    return max(low, span[0]), min(high, span[1])


def _positions(name: str, values: Any) -> np.ndarray:
    try:
        positions = np.ravel(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        positions = np.array([np.nan])
    if not (np.isfinite(positions) & (positions >= 0)).all():
        raise DataError(f"{name} must hold finite numbers that are not negative.")
    return positions


def _interval(value: float, lower: float, upper: float) -> pd.Series:
    return pd.Series({"value": value, "lower": lower, "upper": upper}, dtype=float)


def _in_words(interval: pd.Series, unit: str) -> str:
    value, lower, upper = interval
    if np.isinf(upper):
        return f"at least {lower:.3g} {unit}".strip()
    if lower == 0:
        return f"at most {upper:.3g} {unit}".strip()
    return f"{value:.4g} {unit}".strip() + f" (95%: {lower:.4g} to {upper:.4g})"
