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
from mcwidgets.checks import check_whole, is_among
from mcwidgets.choices import CardLaw, Deformation, ProgramName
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
    deformation: Deformation | None = None,
) -> "Spectrum":
    """Fit a relaxation spectrum (a generalized Maxwell model, or Prony series) to a master curve.

    The data are one of these:

    - storage and loss moduli, against a frequency in Hz or rad/s;
    - a storage or complex modulus with tan δ or a phase angle, against the same;
    - a relaxation modulus, a creep compliance or a creep modulus, against time, which without a unit is taken
      to be in s.

    Parameters
    ----------
    fit
        A Fit without transforms, or Curves that hold one curve, such as a master curve made elsewhere. Curves
        whose shifts are undetermined are left out, with a finding.
    solid
        Whether the modulus relaxes to a plateau. By default the data decide, but a melt that was measured
        only up to its rubbery plateau looks like a solid.
    terms
        How many terms. By default as many as the data support, up to 1.4 a decade.
    time_range
        The times (first, last) in s at the reference, cut to what the data cover. The terms then follow G(t)
        over that range alone, and keep G∞. They may miss G″, which faster terms feed.
    deformation
        "shear" or "tension", in place of `curves.deformation`. Only cards need it.

    Returns
    -------
    Spectrum
        The model at the fit's reference state.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140)
    >>> spectrum = mc.spectrum(fit, terms=8)
    >>> spectrum.solid, len(spectrum.terms)
    (False, 8)
    """
    if not is_among(solid, (None, True, False)):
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
    """A Prony series, G(t) = equilibrium + Σ modulus · exp(−t/tau). Made by `spectrum`.

    Times are in s at the reference state, and moduli in `unit`. Tensile data give E and D in place of G and
    J. Bands are pointwise 95% intervals for the material's own function, and are too narrow outside
    `time_range`. Print it for the main results and its `findings`.

    Attributes
    ----------
    solid : bool
        Whether the model is a solid's, or else a liquid's.
    terminal : bool
        Whether the data reach steady flow or a plateau.
    time_range : tuple of float
        The times between which the model holds.
    equilibrium : float
        G∞, which is 0 for a liquid.
    instantaneous : float
        G(0), which is an extrapolation.
    unit : str
        The unit of the moduli, which is the data's.
    deformation : str or None
        "shear" or "tension", if that is known.
    reference : float or str
        The state at which it holds.
    fit : Fit or None
        What it was made from; None if that was one curve.
    curves : Curves
        The measurements.
    arguments : dict
        The `solid`, `terms`, `time_range` and `deformation` that were given.

    Examples
    --------
    >>> spectrum = mc.spectrum(mc.superpose(mc.datasets.melt().curves, reference=140))
    >>> spectrum.solid, spectrum.terminal
    (False, True)
    >>> print(f"{spectrum.viscosity['value']:.0e} Pa·s")
    6e+06 Pa·s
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
        """Refit with other terms. This is quicker than `spectrum`, as the bands are shared.

        Parameters
        ----------
        terms, time_range
            As for `spectrum`.

        Returns
        -------
        Spectrum
            A new spectrum, whose `added_error` tells what the change costs.
        """
        arguments = self.arguments | {"terms": terms, "time_range": time_range}
        return Spectrum(self._source, self._reading, self._analysis, arguments)

    @property
    def terms(self) -> pd.DataFrame:
        """The terms in a table of `tau, modulus`, from the fastest to the slowest."""
        return pd.DataFrame({"tau": self._series.tau, "modulus": self._series.modulus})

    @property
    def retardation(self) -> pd.DataFrame:
        """The equivalent Kelvin chain, in a table of `tau, compliance`.

        J(t) = 1/instantaneous + Σ compliance · (1 − exp(−t/tau)) + t/viscosity.
        """
        return pd.DataFrame({"tau": self._series.kelvin.tau, "compliance": self._series.kelvin.compliance})

    @property
    def most_terms(self) -> int:
        """The largest `terms` that these data allow."""
        return self._analysis.most_terms

    @property
    def symbols(self) -> tuple[str, str]:
        """The symbols of the modulus and the compliance, which are G and J, or E and D."""
        return ("E", "D") if self.deformation == TENSION else ("G", "J")

    @property
    def viscosity(self) -> pd.Series:
        """The viscosity at zero rate, as `value, lower, upper`.

        Unless the data reach steady flow, `upper` is infinite, and only `lower` means anything.
        """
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
        """What a liquid recovers after steady flow, as `value, lower, upper`; NaN if none was reached."""
        if self.solid or not self.terminal:
            return _interval(np.nan, np.nan, np.nan)
        best = self._analysis.best
        return _interval(
            best.steady_state_compliance, *self._band(lambda one: one.steady_state_compliance, best)
        )

    @property
    def equilibrium_band(self) -> pd.Series:
        """G∞ as `value, lower, upper`. Unless the data reach their terminal zone, it says only "at most"."""
        if self.terminal:
            return _interval(self.equilibrium, *self._band(lambda one: one.equilibrium, self._series))
        last = np.array([self._analysis.measured.span[1]])
        upper = self._band(lambda one: one.relaxation(last)[0], self._analysis.best)[1]
        return _interval(self.equilibrium, 0.0, upper)

    def relaxation(self, t: Any) -> pd.DataFrame:
        """The relaxation modulus G(t).

        Parameters
        ----------
        t
            One time or several, in s or with a unit: "2 min".

        Returns
        -------
        pandas.DataFrame
            `x, y, lower, upper`.

        Examples
        --------
        >>> spectrum = mc.spectrum(mc.superpose(mc.datasets.melt().curves, reference=140))
        >>> print(f"{spectrum.relaxation(0.1)['y'][0]:.1e} Pa")
        1.7e+05 Pa
        """
        times = _positions("t", in_unit(t, "s", "t"))
        return self._table(times, lambda one: one.relaxation(times))

    def creep(self, t: Any) -> pd.DataFrame:
        """The creep compliance J(t).

        Parameters
        ----------
        t
            One time or several, in s or with a unit.

        Returns
        -------
        pandas.DataFrame
            `x, y, lower, upper`.
        """
        times = _positions("t", in_unit(t, "s", "t"))
        return self._table(times, lambda one: one.creep(times))

    def dynamic(self, omega: Any) -> pd.DataFrame:
        """The storage and loss moduli.

        Parameters
        ----------
        omega
            One frequency or several, in rad/s or with a unit: "1 Hz".

        Returns
        -------
        pandas.DataFrame
            `channel, x, y, lower, upper`, with G′ first and then G″.
        """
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
        """Each point of the master curve beside the model.

        Returns
        -------
        pandas.DataFrame
            `state, channel, x, y, model`, in the data's own units.
        """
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
        """The largest relative error of G(t) against the full series, due to `terms` and `time_range`."""
        return deviation(self._series, self._analysis.best, self.time_range)

    @cached_property
    def findings(self) -> list[Finding]:
        """What to doubt, as a list of `Finding`, the gravest first.

        They say where the model extrapolates, when the data end before the terminal zone, when a channel is
        missed by over 10%, and when storage and loss disagree with each other (Kramers–Kronig).
        """
        found = [
            *_on_the_master_curve(self.fit),
            *spectrum_findings(self._analysis, self._series, self.time_range, self.misfit, self.added_error),
            *(Finding("guess", DOUBT, guess) for guess in self._reading.guesses),
        ]
        return sorted(found, key=lambda finding: -GRAVITIES.index(finding.gravity))

    def card(
        self,
        program: ProgramName,
        *,
        poisson: float | None = None,
        law: CardLaw | ShiftLaw | None = None,
        unit: str | None = None,
        bulk: Any = None,
    ) -> str:
        """The material's input for a finite-element program.

        No commercial solver has read these cards, so try yours on a single element first. The comment gives
        the units, the reference, the valid range, the errors and any doubts. A series with more terms than
        the program takes is refitted over its `time_range`.

        Parameters
        ----------
        program
            One of these:

            - "abaqus": instantaneous E and ν, the terms, and `*TRS` for the law. It acts in `*VISCO` and
              `*DYNAMIC` steps, and not in `*STATIC` ones.
            - "abaqus-frequency": the same with long-term E and ν, for steps in the frequency domain.
            - "ansys": instantaneous EX and NUXY, and `TB,PRONY` with up to 100 terms. The law is commented
              out.
            - "ls-dyna": `*MAT_GENERAL_VISCOELASTIC` with up to 18 lines, one of them for G∞. Fill in the
              density. The law is in the comment.
            - "comsol": a table of branches. K, G∞ and the law are in the comment. Use `unit="Pa"`.
            - "csv": the terms and G∞ as measured, so tensile data stay tensile. It holds no law.
        poisson
            The instantaneous Poisson ratio. Tensile data need it, or else a bulk modulus. Without `bulk`, it
            stays constant and the bulk modulus relaxes, with a warning if that falls more than tenfold.
        law
            "wlf", "arrhenius", or such a law from `Fit.shift_law` whose range holds the reference. By default
            the card holds at the reference only. Vertical shifts are left out.
        unit
            The card's unit of stress; by default the data's. Times are in s. Data without known units get no
            card.
        bulk
            The bulk modulus K, which in polymers hardly changes. A number in `unit`, or text such as "1.5
            GPa", is a constant K. With "constant", K gives `poisson` at the first instant. With "relaxing",
            it relaxes as shear does, which COMSOL's table cannot hold. With neither `bulk` nor `poisson`,
            shear data get a constant 2 GPa, or 3 G(0) if that is more.

        Returns
        -------
        str
            The card's text. `mcwidgets.export` writes it to a file.

        Examples
        --------
        >>> spectrum = mc.spectrum(mc.superpose(mc.datasets.melt().curves, reference=140))
        >>> print(spectrum.card("abaqus", bulk="2 GPa", law="wlf", unit="MPa"))
        ** Prony series of a liquid ...
        *VISCOELASTIC, TIME=PRONY
        ...
        *TRS, DEFINITION=WLF
        ...
        """
        assumed(*self._reading.guesses)
        with single_thread():
            return card_text(self, program, poisson=poisson, bulk=bulk, law=law, unit=unit)

    def in_time(self, count: int = 200) -> tuple[pd.DataFrame, pd.DataFrame]:
        """G(t) and J(t) across `time_range`, for plots. A liquid's G(t) ends once it is faint.

        Parameters
        ----------
        count
            The number of points in each.

        Returns
        -------
        tuple of pandas.DataFrame
            The tables of `relaxation` and `creep`.
        """
        check_whole("count", count, 0)
        times = np.geomspace(*self.time_range, count)
        shown = compared_times(self._series, self.time_range)
        return self.relaxation(np.geomspace(shown[0], shown[-1], count)), self.creep(times)

    def summary(self) -> dict[str, str]:
        """The main results, in words.

        Returns
        -------
        dict
            Text by heading: "Model", "Valid", "Misfit (rms)", and "Equilibrium modulus" or "Viscosity" where
            they apply.
        """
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
