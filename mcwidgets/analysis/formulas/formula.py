"""A formula, fitted to a master curve."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from html import escape
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.display import with_error
from mcwidgets.analysis.prediction import sigmas_of
from mcwidgets.analysis.traces import measured_traces, part_of
from mcwidgets.curves.kinds.table import ANGLE
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.typed import in_unit
from mcwidgets.engine.threads import single_thread
from mcwidgets.errors import DataError, assumed
from mcwidgets.fitting.finding import DOUBT, FAULT, GRAVITIES, NOTE, Finding, Remedy

from .catalogue import model_named
from .model import Data, Model
from .own import Own
from .regression import Regression, Solution, predicted

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

_POINTS = 200
_LOOSE, _USELESS = 0.03, 0.2  # rms of a smooth misfit in ln y, in radians, or as a share of a linear range


@single_thread()
def fit_formula(fit: "Fit", formula: str | Callable[..., Any], locked: Any, guess: Any) -> "Formula":
    """The work of `Fit.formula`."""
    traces = measured_traces(fit)
    if not all(isinstance(given, Mapping | None) for given in (locked, guess)):
        raise DataError('locked= and guess= must be dicts from a constant to its value, such as {"m": 1}.')
    own = callable(formula)
    model = (
        Own(formula, {**(guess or {}), **(locked or {})})
        if callable(formula)
        else model_named(formula, fit.curves)
    )
    if fit.options.transforms and not own:
        raise DataError(
            f"After a transform, the master curve is no longer what {model.title} describes. Superpose "
            "without transforms, or give a function of your own."
        )
    data = model.data(fit.curves, traces) if traces else Data([])
    if not data.traces or not len(data.traces[0].x):
        raise DataError("The master curve has no point at a positive x whose shift is determined.")
    units = _units(model, data, fit.curves.x_quantity.unit)
    locked, guess = (checked_constants(model, given, units) for given in (locked, guess))
    assumed(*data.guesses)
    return Formula(fit, model, data, Regression(model, data, locked).solve(guess), locked)


def checked_constants(
    model: Model, given: Mapping[str, Any] | None, units: Mapping[str, str]
) -> dict[str, float]:
    """Values for some of a model's constants, converted to their `units`."""
    names, checked = [*model.constants, *model.derived_units], {}
    for name, value in (given or {}).items():
        if name not in names:
            raise DataError(f"{model.title} has no constant {name!r}. Use one of: {', '.join(names)}.")
        number, constant = in_unit(value, units.get(name, ""), name), model.constants.get(name)
        if not isinstance(number, Real) or not math.isfinite(number):
            raise DataError(f"{value!r} is no value for {name}. Give a finite number.")
        if constant and constant.log and float(number) <= 0:
            raise DataError(f"{name} must be positive, and {value!r} is not.")
        checked[name] = float(number)
    return checked


def _units(model: Model, data: Data, x_unit: str) -> dict[str, str]:
    y_unit = data.traces[0].quantity.unit
    patterns = {name: constant.unit for name, constant in model.constants.items()} | dict(model.derived_units)
    return {
        name: ""
        if ("{y}" in unit and not y_unit) or ("{x}" in unit and not x_unit)
        else unit.format(x=x_unit, y=y_unit)
        for name, unit in patterns.items()
    }


class Formula(Printable):
    """A formula for the master curve at the reference state. Made by `Fit.formula`, which lists them.

    Attributes
    ----------
    name : str
        What it is called in code; "own" for your own function.
    title : str
        What it is called in print.
    equation : str
        How its constants are defined.
    units : dict
        Each constant's unit.
    locked : dict
        The constants that were held, with their values.
    channels : tuple of str
        What it was fitted to. That may be derived from the data, as is `|G*|` from G′ and G″.
    x_range : tuple of float
        The ends of the master curve, beyond which the formula extrapolates.

    Examples
    --------
    >>> formula = mc.superpose(mc.datasets.melt().curves, reference=140).formula("cross")
    >>> formula.equation
    'η = eta_inf + (eta_0 − eta_inf) / (1 + (lambda x)^m)'
    >>> print(f"{formula.parameters.loc['m', 'value']:.1f}")
    0.9
    """

    def __init__(self, fit: "Fit", model: Model, data: Data, solution: Solution, locked: dict[str, float]):
        self._fit, self._model, self._data, self._solution = fit, model, data, solution
        self.name, self.title, self.equation, self.locked = model.name, model.title, model.equation, locked
        self.units = _units(model, data, fit.curves.x_quantity.unit)
        self.channels = tuple(trace.name for trace in data.traces)
        self.x_range = float(data.traces[0].x.min()), float(data.traces[0].x.max())

    @property
    def parameters(self) -> pd.DataFrame:
        """The constants by name, in a table of `value, std`.

        `std` is 0 for a locked constant, and infinite for one that the data do not determine.
        """
        solution, model = self._solution, self._model

        def every(values: Mapping[str, float]) -> np.ndarray:
            return np.array([*(values[name] for name in model.constants), *model.derived(values).values()])

        table = pd.DataFrame({"value": every(solution.values), "std": solution.std(every)}, list(self.units))
        is_vague = table.index.isin(model.derived_units) & (table["std"] > table["value"].abs())
        table.loc[
            table.index.isin(solution.undetermined) | (is_vague & bool(solution.undetermined)), "std"
        ] = np.inf
        table.loc[list(self.locked), "value"], table.loc[list(self.locked), "std"] = (
            list(self.locked.values()),
            0.0,
        )
        return table

    @cached_property
    def misfit(self) -> dict[str, float]:
        """By channel, the rms of ln(measured/formula); in radians for an angle, and in y on a linear axis."""
        return {
            trace.name: float(
                np.sqrt(np.mean((trace.v - self._at(index, trace.x, self._solution.values)) ** 2))
            )
            for index, trace in enumerate(self._data.traces)
        }

    @cached_property
    def findings(self) -> list[Finding]:
        """What to doubt, the gravest first."""
        return sorted(self._findings(), key=lambda finding: -GRAVITIES.index(finding.gravity))

    def band(self, x: Any = None, level: float = 0.95) -> pd.DataFrame:
        """The formula with its confidence band.

        Parameters
        ----------
        x
            One positive value or several, which may carry a unit. By default they run across the master
            curve.
        level
            The probability that the band holds, between 0 and 1.

        Returns
        -------
        pandas.DataFrame
            `channel, x, y, lower, upper`, in the data's units.
        """
        x, sigmas, tables = self._positions(x), sigmas_of(level), []
        for index, trace in enumerate(self._data.traces):
            v = self._at(index, x, self._solution.values)
            own = self._solution.std(lambda values, index=index: self._at(index, x, values))  # type: ignore[misc]
            reach = sigmas * np.hypot(own, self._solution.departure[index])
            with np.errstate(over="ignore"):
                y, lower, upper = trace.value(np.array([v, v - reach, v + reach]))
            tables.append(
                pd.DataFrame({"channel": trace.name, "x": x, "y": y, "lower": lower, "upper": upper})
            )
        return pd.concat(tables, ignore_index=True)

    def as_measured(self) -> pd.DataFrame:
        """The formula across the master curve, to draw over its points.

        Returns
        -------
        pandas.DataFrame
            `channel, x, y`. It has the measured channels wherever the formula gives them, and else the
            modulus that it describes.
        """
        x, measured, first = self._positions(None), measured_traces(self._fit), self._data.traces[0]
        y = self._model(x * self._data.x_factor, self._solution.values)
        if np.iscomplexobj(y):
            lines = {t.name: part_of(y, t.part) / t.factor for t in measured if t.part}
        elif first.name in self._fit.curves.channels:
            return self.band()[["channel", "x", "y"]]
        else:
            lines = {measured[0].name: y / (x * self._data.x_factor) ** first.power}
        return pd.concat(pd.DataFrame({"channel": name, "x": x, "y": own}) for name, own in lines.items())

    def constants(self) -> list[str]:
        """Each constant in words.

        Returns
        -------
        list of str
            Lines such as `R = 2.10 ± 0.04`.
        """
        lines = []
        for name, value, std in self.parameters.itertuples():
            number = f"{with_error(value, std)} {self.units[str(name)]}".strip() + " (locked)" * (
                name in self.locked
            )
            lines.append(f"{name} = {number}" if np.isfinite(std) else f"{name} = {number} (undetermined)")
        return lines

    def misfit_in_words(self) -> str:
        """The rms misfit of each channel, in words.

        Returns
        -------
        str
            In per cent, in degrees, or in the channel's own unit.
        """
        return ", ".join(
            f"{name} {self._size(index, self.misfit[name])}" for index, name in enumerate(self.channels)
        )

    def _size(self, index: int, rms: float) -> str:
        trace = self._data.traces[index]
        if trace.part == ANGLE and trace.factor != 1:
            return f"{np.degrees(rms):.2g}°"
        return f"{rms:.1%}" if trace.log else f"{rms:.2g} {trace.quantity.unit}".strip()

    def _findings(self) -> Iterator[Finding]:
        fit, solution = self._fit, self._solution
        if not solution.converged:
            yield Finding(
                "convergence", FAULT, "The search did not settle.", Remedy("Lock a constant, or give guess=")
            )
        if solution.departure.any():
            pairs = list(zip(self._data.traces, solution.departure, strict=True))
            share = max(
                rms if trace.log or trace.part == ANGLE else rms / np.ptp(trace.v) for trace, rms in pairs
            )
            misses = " and ".join(
                f"{trace.name} by {self._size(i, rms)}" for i, (trace, rms) in enumerate(pairs)
            )
            cause = f"Beyond their scatter, the formula misses {misses} (rms). "
            cause += "Its error bars are widened to match."
            gravity = FAULT if share > _USELESS else DOUBT if share > _LOOSE else NOTE
            remedy = None if gravity == NOTE else Remedy("Do not extrapolate")
            yield Finding("formula misfit", gravity, cause, remedy)
        if names := solution.undetermined:
            cause = (
                f"The data do not determine {', '.join(names)}, though the curve holds where it was measured."
            )
            yield Finding("undetermined", DOUBT, cause, Remedy("Lock a constant at a known value"))
        if advice := self._model.advice(solution.values, self._data.traces[0].quantity.unit):
            yield Finding("unusual", NOTE, advice)
        if fit.verdict != "good":
            cause = f"The verdict on the master curve is {fit.verdict}, and the formula is no better."
            yield Finding("verdict", FAULT if fit.verdict == "poor" else DOUBT, cause)
        if any(isinstance(key, tuple) for key in fit.undetermined):
            yield Finding("left out", DOUBT, "The curves whose shifts are undetermined were left out.")
        yield from (Finding("guess", DOUBT, guess) for guess in self._data.guesses)

    def _at(self, index: int, x: np.ndarray, values: Mapping[str, float]) -> np.ndarray:
        return predicted(self._model, self._data, index, x, values)

    def _positions(self, x: Any) -> np.ndarray:
        if x is None:
            return np.geomspace(*self.x_range, _POINTS)
        try:
            positions = np.ravel(np.asarray(in_unit(x, self._fit.curves.x_quantity.unit, "x"), dtype=float))
        except (TypeError, ValueError) as error:
            raise DataError(f"x must hold numbers. {error}") from None
        if not (np.isfinite(positions) & (positions > 0)).all():
            raise DataError("x must hold finite, positive numbers.")
        return positions

    def __repr__(self) -> str:
        heading = f"{self.title} at {self._fit.curves.label(self._fit.reference)}: {self.equation}"
        return "\n".join(
            [heading, *self.constants(), f"Misfit (rms): {self.misfit_in_words()}", *self.findings]
        )

    def _repr_html_(self) -> str:
        heading, *lines = map(escape, repr(self).splitlines())
        return f"<div><b>{heading}</b><br>{'<br>'.join(lines)}</div>"
