"""What steady flow shows: the viscosity at zero rate, and the compliance that can be recovered."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mcwidgets.analysis.formulas import fit_formula, formulas_for
from mcwidgets.errors import DataError
from mcwidgets.material.model import spectrum

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

Row = tuple[str, float, float, float, str]

_NEAR_PLATEAU = 0.9  # of the viscosity at zero rate, which a flow curve must reach
_WIDEST = 4.0  # upper over lower limit, beyond which a number says nothing


def terminal_rows(fit: "Fit") -> Iterator[Row]:
    try:
        yield from _of_a_flow_curve(fit) if fit.curves.x_kind == "rate" else _of_the_spectrum(fit)
    except DataError:  # these data are of another kind
        return


def _of_the_spectrum(fit: "Fit") -> Iterator[Row]:
    model = spectrum(fit)
    if model.solid or not model.terminal:
        return
    unit, in_time = model.unit, fit.curves.x_quantity.unit or model.curves.x_kind != "time"
    value, lower, upper = model.viscosity
    yield "zero_shear_viscosity", value, lower, upper, f"{unit}·s" if unit and in_time else ""
    value, lower, upper = model.steady_state_compliance
    if upper < _WIDEST * lower:
        yield "steady_state_compliance", value, lower, upper, unit and f"1/{unit}"


def _of_a_flow_curve(fit: "Fit") -> Iterator[Row]:
    if not any(model.name == "carreau-yasuda" for model in formulas_for(fit.curves)):
        return
    formula = fit_formula(fit, "carreau-yasuda", None, None)
    value, std = formula.parameters.loc["eta_0"]
    if formula.band(formula.x_range[0])["y"][0] > _NEAR_PLATEAU * value and np.isfinite(std):
        factor = np.exp(1.96 * std / value)
        yield "zero_shear_viscosity", value, value / factor, value * factor, formula.units["eta_0"]
