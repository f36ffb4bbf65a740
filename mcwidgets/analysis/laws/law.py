"""Shift laws such as WLF and Arrhenius, fitted to shift factors and their covariance."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from mcwidgets.analysis.display import with_error
from mcwidgets.checks import as_floats, check_level, check_type, is_among
from mcwidgets.choices import LawName
from mcwidgets.curves.columns import State
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.quantities import Quantity, temperature_unit, to_kelvin
from mcwidgets.curves.typed import in_unit
from mcwidgets.engine.following import LAW_REJECTED
from mcwidgets.errors import DataError, assumed

from .forms import FORMS, WLF, Arrhenius, Form, Kink, Power
from .regression import Regression
from .search import regression_for

_BESIDE = 0.05  # decades; a law that is this far off on average is seen to run beside the points
LAWS = tuple(FORMS)
_SIGMAS = 2.0  # a parameter's σ is half its farther 2σ limit, since those of WLF are lopsided


@dataclass(frozen=True, eq=False, repr=False)
class ShiftLaw(Printable):
    """A fitted shift law. Made by `Fit.shift_law`, which lists the equations.

    Call it on a state, or several, for log10 aT. A state may carry a unit: "175 °C".

    Attributes
    ----------
    name : str
        The law's name in code, such as "wlf".
    reference : float
        The state that the constants refer to: the fit's reference, or the nearest state in the law's range.
    offset : float
        log10 aT at `reference`. It is 0, unless the fit's reference lies outside the law's range.
    rejected : bool
        Whether the shifts depart from the law beyond chance (p < 0.01). If so, do not extrapolate.
    residuals : pandas.DataFrame
        `state, residual, std`: each shift less the law, and that shift's own σ.
    reduced_chi2 : float
        χ² for each degree of freedom. Above 1, the error bars are widened to match. It is NaN if there is no
        degree of freedom or no error bar.
    notes : list of str
        Guesses and warnings, in plain words.

    Examples
    --------
    >>> law = mc.superpose(mc.datasets.melt().curves, reference=140).shift_law("wlf")
    >>> round(law(175), 1), law.rejected
    (-2.1, False)
    """

    name: str
    reference: float
    residuals: pd.DataFrame
    reduced_chi2: float
    notes: list[str]
    _regression: Regression
    _unit: str
    offset: float = 0.0
    rejected: bool = False
    _unpinned: Regression | None = None

    @property
    def state_unit(self) -> str:
        """The unit in which it takes the states."""
        return self._unit

    @property
    def title(self) -> str:
        """The law's name as people write it."""
        return self._regression.form.title

    @property
    def equation(self) -> str:
        """The equation that defines `parameters`."""
        return self._regression.form.equation

    @property
    def units(self) -> dict[str, str]:
        """Each parameter's unit, which does not depend on the unit of the states."""
        return dict(self._regression.form.units)

    @property
    def parameters(self) -> pd.DataFrame:
        """The constants by name, in a table of `value, std`.

        `std` is half the distance to the farther 2σ limit, since those of WLF are lopsided. It is infinite
        where the shifts do not determine the constant.
        """
        fitted = self._regression
        values = np.array(fitted.form.constants(fitted.size, fitted.bend))
        reach = np.abs(np.array(fitted.form.constants(*self._region)) - values[:, None]).max(axis=1)
        stds = reach / _SIGMAS if self._determined else np.inf
        return pd.DataFrame({"value": values, "std": stds}, index=list(self.units))

    @property
    def pole(self) -> float | None:
        """The state at which WLF or VFT diverges; None for other laws.

        There and beyond, a call of the law raises `DataError`.
        """
        form = self._regression.form
        if not isinstance(form, WLF):
            return None
        zero, one = to_kelvin([1000, 1001], self.state_unit)
        return float(1000 + (form.pole(self._regression.bend) - zero) / (one - zero))

    def __call__(self, state: Any) -> Any:
        fitted = self._regression
        shifts = fitted.size * fitted.form.shape(self.coordinate(state), fitted.bend) + self.offset
        if np.isnan(shifts).any():
            side = "above" if fitted.bend > 0 else "below"
            raise DataError(
                f"This {self.title} law diverges at {self.pole:.4g} {self.state_unit} and means nothing "
                f"beyond. Use temperatures {side} that."
            )
        return float(shifts) if np.ndim(shifts) == 0 else shifts

    def band(self, states: Any = None, level: float = 0.95) -> pd.DataFrame:
        """The law with its confidence band, which holds if the law does.

        Parameters
        ----------
        states
            One state or several. By default they run across the fitted ones.
        level
            The probability that the band holds, between 0 and 1.

        Returns
        -------
        pandas.DataFrame
            `state, log10_aT, lower, upper`.

        Examples
        --------
        >>> law = mc.superpose(mc.datasets.melt().curves, reference=140).shift_law("wlf")
        >>> law.band([175, 230])["log10_aT"].round(1).tolist()
        [-2.1, -3.8]
        """
        check_level(level)
        if states is None:
            states = np.linspace(self.residuals.state.min(), self.residuals.state.max(), 101)
        states = np.ravel(in_unit(states, self.state_unit, "The state"))
        laws = self.extremes(states, ndtri((1 + level) / 2))
        lower, upper = np.fmin.reduce(laws, axis=1), np.fmax.reduce(laws, axis=1)
        shifts = self(states)
        # A state that may lie beyond the pole has no bound on the side to which the law diverges.
        unbounded = np.isnan(laws).any(axis=1)
        lower[unbounded & (shifts < self.offset)], upper[unbounded & (shifts > self.offset)] = -np.inf, np.inf
        return pd.DataFrame({"state": states, "log10_aT": shifts, "lower": lower, "upper": upper})

    def for_predictions(self) -> "ShiftLaw":
        """The law as predictions use it, in which the reference plays no part.

        Returns
        -------
        ShiftLaw
            This law, unless it was rejected and drawn through its reference.
        """
        if self._unpinned is None:
            return self
        states, shifts = self.residuals["state"], self._unpinned.shifts
        law = replace(self, _regression=self._unpinned, _unpinned=None)
        return replace(law, residuals=self.residuals.assign(residual=shifts - law(states.to_numpy())))

    def extremes(self, states: Any, sigmas: float) -> np.ndarray:
        """Laws all around the edge of the confidence region, from which `band` is made.

        Parameters
        ----------
        states
            Where to evaluate them.
        sigmas
            The region's size, in σ.

        Returns
        -------
        numpy.ndarray
            log10 aT, with a row for each state; NaN beyond a pole.
        """
        sizes, bends = self._regression.region(sigmas)
        return sizes * self._regression.form.shape(self.coordinate(states)[:, None], bends) + self.offset

    def weights(self, state: float) -> np.ndarray:
        """How the law at a state, less its mean over the fitted states, follows each of their shifts.

        Parameters
        ----------
        state
            Where the law is evaluated.

        Returns
        -------
        numpy.ndarray
            A weight for each fitted state.
        """
        fitted = self._regression
        tangents = fitted.form.tangents(np.append(fitted.states, self.coordinate(state)), fitted.bend)
        response = np.linalg.pinv(fitted.whiten @ tangents[:-1]) @ fitted.whiten
        weights = (tangents[-1] - tangents[:-1].mean(axis=0)) @ response
        return weights - weights.mean()

    def coordinate(self, states: Any) -> np.ndarray:
        """The states as the equation takes them.

        Parameters
        ----------
        states
            One state or several.

        Returns
        -------
        numpy.ndarray
            In kelvin, if it is a law of temperature.
        """
        return coordinate(
            in_unit(states, self.state_unit, "The state"), type(self._regression.form), self.state_unit
        )

    @cached_property
    def _region(self) -> tuple[np.ndarray, np.ndarray]:
        return self._regression.region(_SIGMAS)

    @property
    def _determined(self) -> bool:
        fitted = self._regression
        return bool(fitted.dof or fitted.weighted) and fitted.determines(self._region[1])

    def __repr__(self) -> str:
        lines = [f"{self.title}: {self.equation}, reference {self.reference:g} {self.state_unit}".strip()]
        for name, value, std in self.parameters.itertuples():
            number = f"{with_error(value, std)} {self.units[name]}" if np.isfinite(std) else "undetermined"
            lines.append(f"{name} = {number}".strip())
        return "\n".join(lines + self.notes)

    def _repr_html_(self) -> str:
        heading, *lines = map(escape, repr(self).splitlines())
        return f"<div><b>{heading}</b><br>{'<br>'.join(lines)}</div>"


def fit_law(
    name: LawName,
    states: Sequence[State] | np.ndarray,
    log10_aT: Sequence[float] | np.ndarray,
    covariance: np.ndarray,
    reference: State,
    state_quantity: Quantity,
    unit: str | None = None,
    between: tuple[float | None, float | None] | None = None,
) -> ShiftLaw:
    """Fit a shift law to shift factors from elsewhere. For those of a fit, use `Fit.shift_law`.

    Parameters
    ----------
    name
        One of the laws of `Fit.shift_law`. `mcwidgets.analysis.laws.LAWS` lists them.
    states
        The states, as numbers.
    log10_aT
        The shift at each state.
    covariance
        The covariance matrix of `log10_aT`. It may be singular. If it is all zero, the fit is ordinary least
        squares.
    reference
        The state at which `log10_aT` is 0.
    state_quantity
        What the states are, such as `curves.state_quantity`.
    unit, between
        As for `Fit.shift_law`.

    Returns
    -------
    ShiftLaw
        The fitted law.

    Examples
    --------
    >>> import numpy as np
    >>> from mcwidgets.analysis.laws import fit_law
    >>> from mcwidgets.curves.quantities import Quantity
    >>> law = fit_law("arrhenius", [20, 40, 60], [0, -1.14, -2.14], np.zeros((3, 3)), 20, Quantity("T", "°C"))
    >>> print(f"{law.parameters.loc['Ea', 'value']:.0f} {law.units['Ea']}")
    100 kJ/mol
    """
    check_type("states", states, Iterable, "a list of numbers")
    check_type("reference", reference, Real | str, "the state at which log10 aT is 0")
    check_type("state_quantity", state_quantity, Quantity, "curves.state_quantity")
    key = str(name).lower()
    kind = law_form(key, [*states, reference], state_quantity)
    measured, shifts = as_floats("states", states), as_floats("log10_aT", log10_aT)
    covariance = as_floats("covariance", covariance)
    if shifts.shape != measured.shape or covariance.shape != (measured.size, measured.size):
        raise DataError(
            f"There are {measured.size} states, but log10_aT has the shape {shifts.shape} and covariance "
            f"{covariance.shape}. Give a shift, a row and a column for each state."
        )
    unit, guess = (
        temperature_unit(state_quantity, list(measured), unit) if kind.thermal else (state_quantity.unit, "")
    )
    assumed(*filter(None, [guess]))
    low, high = (-np.inf, np.inf) if between is None else _range(between, state_quantity.unit or unit)
    rows = np.flatnonzero((measured >= low) & (measured <= high))
    measured, shifts, covariance = measured[rows], shifts[rows], covariance[np.ix_(rows, rows)]
    if len(set(measured)) <= len(kind.units):
        raise DataError(
            f"{kind.title} needs at least {len(kind.units) + 1} states whose shifts are determined, and "
            f"there are {len(set(measured))}. "
            + ("Add curves, or lock shifts that you know." if between is None else "Widen the range.")
        )
    if not (np.isfinite(shifts).all() and np.isfinite(covariance).all()):
        raise DataError("Some shifts or their error bars are missing. Let the optimizer finish first.")

    # The law need not hold, or even have a value, at a reference outside its range.
    pinned = low <= float(reference) <= high
    own = float(reference) if pinned else float(np.clip(float(reference), measured.min(), measured.max()))
    spanned = coordinate(np.append(measured, own), kind, unit)
    form = kind(spanned[-1], spanned.min(), spanned.max())
    given = regression_for(form).of(form, spanned[:-1], shifts, covariance)
    tested = given.dof > 0 and given.weighted
    rejected = bool(tested and chdtrc(given.dof, given.chi2) < LAW_REJECTED)
    reduced_chi2 = given.chi2 / given.dof if tested else np.nan
    widened = given.widened()
    law = ShiftLaw(
        name=key,
        reference=own,
        residuals=pd.DataFrame(),
        reduced_chi2=reduced_chi2,
        notes=[],
        _regression=widened,
        _unit=unit,
        rejected=rejected,
        _unpinned=widened if rejected else None,
    )
    if rejected and abs(np.mean(shifts - law(measured))) > _BESIDE * pinned:
        law = replace(law, _regression=law._regression.through_the_points(pinned))
    if not pinned:
        law = replace(law, offset=float(np.mean(shifts - law(measured))))

    notes = [guess, _note_on_scatter(law, given), _note_on_sign(law), _note_on_bend(law)]
    if not pinned:
        notes.append(
            f"The shifts' reference, {reference:g}, is outside the law's range. So the constants are for "
            f"{own:g}, and {law.offset:.3f} is added to log10 aT."
        )
    if kind is Power and state_quantity.unit in ("°C", "°F"):
        notes.append(f"A power of a temperature in {state_quantity.unit} has no physical meaning: use K.")
    if not pinned:  # the error that all these shifts share has gone into the offset
        centring = np.eye(len(measured)) - 1 / len(measured)
        covariance = centring @ covariance @ centring
    stds = np.sqrt(np.maximum(np.diag(covariance), 0))
    residuals = pd.DataFrame({"state": measured, "residual": shifts - law(measured), "std": stds})
    return replace(law, residuals=residuals, notes=[note for note in notes if note])


def law_form(name: str, states: Sequence[State], state_quantity: Quantity) -> type[Form]:
    if not is_among(name, FORMS):
        raise DataError(f"There is no shift law {name!r}. Use one of: {', '.join(LAWS)}.")
    if any(isinstance(state, str) for state in states):
        raise DataError(f"A shift law needs numbers as states, but {state_quantity.name} holds text.")
    return FORMS[name]


def _range(between: Any, unit: str) -> list[float]:
    try:
        low, high = (in_unit(end, unit, "between") for end in between)
        return sorted([-np.inf if low is None else float(low), np.inf if high is None else float(high)])
    except DataError:
        raise
    except (TypeError, ValueError):
        raise DataError(
            f"between={between!r} is not a range of states. Give (low, high); None leaves an end open."
        ) from None


def coordinate(states: Any, kind: type[Form], unit: str) -> np.ndarray:
    try:
        values = np.asarray(states, dtype=float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if not np.isfinite(values).all():
        raise DataError(f"A shift law has no value at {states!r}. Give finite numbers.")
    if kind is Power and (values <= 0).any():
        raise DataError(
            f"A power law needs positive states, and {values.min():g} is not. Exclude that curve."
        )
    return to_kelvin(values, unit) if kind.thermal else values


def _note_on_scatter(law: ShiftLaw, given: Regression) -> str:
    if given.dof == 0:
        return "With so few states the law can pass through them all, so nothing checks that it holds."
    if not given.weighted:
        return "The shifts have no error bars, so the parameters' σ come from the scatter about the law."
    if law.reduced_chi2 <= 1:
        return ""
    widened = f"(χ²/dof = {law.reduced_chi2:.3g}), so the parameters' σ were widened to match"
    if law.rejected:
        return f"The shifts depart from this law by more than their error bars {widened}. Do not extrapolate."
    return f"The shifts scatter about the law a little more than their error bars suggest {widened}."


def _note_on_sign(law: ShiftLaw) -> str:
    fitted = law._regression
    coldest, hottest = fitted.size * fitted.form.shape(
        np.array([fitted.form.low, fitted.form.high]), fitted.bend
    )
    if not fitted.form.thermal or hottest <= coldest:
        return ""
    return (
        "The activation energy is negative: the material gets slower on heating, which no thermally "
        "activated process does. It may dry, set or cure, or x may have been read as the wrong kind."
    )


def _note_on_bend(law: ShiftLaw) -> str:
    fitted = law._regression
    form = fitted.form
    if isinstance(form, Kink) and not law._determined:
        return (
            "The shifts do not show clearly where the law changes its course, so its constants are "
            f"undetermined, though the curve holds between the measured states. Try {form.without_kink}."
        )
    if not isinstance(form, WLF) or not (fitted.dof or fitted.weighted):
        return ""
    names = " and ".join(form.units)
    if not law._determined:
        undetermined = f"The shifts do not determine how the law bends, so {names} are undetermined"
        if law.rejected:
            return f"{undetermined}. Fit it over a part of the states, such as those above a transition."
        return (
            f"{undetermined}, though the curve holds between the measured states. Try Arrhenius, or measure "
            "over a wider range."
        )
    if fitted.bend < 0 or fitted.size > 0:
        return (
            f"The shifts do not fall ever more slowly on heating, as {form.title} has it, so {names} have no "
            "physical meaning. Leave out states below the glass transition, and check x_kind."
        )
    arrhenius = replace(fitted, form=Arrhenius(form.reference, form.low, form.high))
    if not law.rejected and arrhenius.chi2 - fitted.chi2 < _SIGMAS**2:
        return f"Arrhenius fits as well with one parameter fewer: prefer it, and read nothing into {names}."
    if form.pole(fitted.bend) < 0:
        return f"The shifts bend less than Arrhenius, so {names} put the pole below absolute zero."
    return ""
