"""What the table says of each sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.display import with_error
from mcwidgets.analysis.formulas import model_named
from mcwidgets.analysis.laws.law import law_form
from mcwidgets.choices import FormulaName, LawName
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.units import convert
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.fit import Fit
from mcwidgets.fitting.finding import NOTE
from mcwidgets.material.properties.table import TITLES, three_digits

Locks = Mapping[str, Any] | None


@dataclass(frozen=True)
class Cell:
    """A value, and its errors by the ending of their column: `std`, or `lower` and `upper`."""

    title: str
    unit: str
    value: float
    errors: dict[str, float]

    @property
    def heading(self) -> str:
        return Quantity(self.title, self.unit).label

    def in_unit(self, unit: str) -> "Cell | None":
        numbers = convert(np.array([self.value, *self.errors.values()]), self.unit, unit)
        if numbers is None:
            return None
        return replace(
            self, unit=unit, value=numbers[0], errors=dict(zip(self.errors, numbers[1:], strict=True))
        )

    def __str__(self) -> str:
        if "std" not in self.errors:
            return f"{three_digits(self.value)} ({' to '.join(map(three_digits, self.errors.values()))})"
        return (
            with_error(self.value, self.errors["std"]) if np.isfinite(self.errors["std"]) else "undetermined"
        )


@dataclass
class SampleResult:
    verdict: str
    causes: list[str]
    law: str = ""
    cells: dict[str, Cell] = field(default_factory=dict)

    def row(self) -> dict[str, Any]:
        row: dict[str, Any] = {"verdict": self.verdict, "law": self.law}
        for name, cell in self.cells.items():
            row |= {name: cell.value} | {f"{name}_{ending}": error for ending, error in cell.errors.items()}
        return row | {"cause": " ".join(self.causes)}

    def add_constants(self, owner: str, parameters: pd.DataFrame, units: Mapping[str, str]) -> None:
        for name, value, std in parameters.itertuples():
            self.cells[name] = Cell(
                title=f"{owner} {name}".strip(), unit=units[name], value=value, errors={"std": std}
            )


def results_of(
    fits: Mapping[Any, Fit],
    failures: Mapping[Any, str],
    law: LawName | None,
    formula: FormulaName | None,
    locked: Locks,
) -> dict[Any, SampleResult]:
    """A column is in the unit of the first sample that has it."""
    for fit in list(fits.values())[:1]:  # a misspelt name is no fault of one sample
        _ = law and law_form(law, (), fit.curves.state_quantity), formula and model_named(formula, fit.curves)
    with assumptions_shown():
        results = {name: _result(fit, law, formula, locked) for name, fit in fits.items()}
    units: dict[str, str] = {}
    for result in results.values():
        for name, cell in list(result.cells.items()):
            if converted := cell.in_unit(units.setdefault(name, cell.unit)):
                result.cells[name] = converted
            else:
                result.causes.append(f"{cell.title} is left out, as it is in {cell.unit or 'no unit'} here.")
                del result.cells[name]
    return results | {name: SampleResult("failed", [cause]) for name, cause in failures.items()}


def _result(fit: Fit, law: LawName | None, formula: FormulaName | None, locked: Locks) -> SampleResult:
    result = SampleResult(
        fit.verdict, [finding.cause for finding in fit.findings if finding.gravity != NOTE][:1]
    )
    try:
        if law:
            fitted = fit.shift_law(law)
            result.law = fitted.title
            result.add_constants(fitted.title, fitted.parameters, fitted.units)
            result.causes += [f"The shifts depart from the {fitted.title} law."] * fitted.rejected
    except DataError as error:
        result.causes.append(str(error))
    try:
        if formula:
            found = fit.formula(formula, locked)
            result.add_constants("", found.parameters, found.units)
            result.causes += [f.cause for f in found.findings if f.gravity != NOTE and f.kind != "verdict"][
                :1
            ]
    except DataError as error:
        result.causes.append(str(error))
    for name, value, lower, upper, unit in fit.properties().itertuples():
        result.cells[name] = Cell(
            title=TITLES[name], unit=unit, value=value, errors={"lower": lower, "upper": upper}
        )
    return result
