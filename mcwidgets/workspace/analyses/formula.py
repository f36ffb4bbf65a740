"""The formula that the user has chosen, and the properties that come with it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self, cast

import pandas as pd

from mcwidgets.analysis.formulas import Formula, formulas_for, model_named
from mcwidgets.analysis.formulas.formula import checked_constants
from mcwidgets.choices import FormulaName
from mcwidgets.curves import Curves
from mcwidgets.curves.typed import as_typed
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.sections import Section, formula_section, properties_section

from .analysis import Analysis, keywords

if TYPE_CHECKING:
    from mcwidgets.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class FormulaChoice(Analysis):
    """A locked value is a number, or text with its unit."""

    name: str
    locked: dict[str, float | str] | None = None

    @classmethod
    def checked(cls, curves: Curves, name: Any, locked: Any = None) -> Self:
        if not isinstance(name, str):
            raise DataError(
                "A Workspace holds a formula by its name. Fit a function with fit.formula(function)."
            )
        if not isinstance(locked, Mapping | None):
            raise DataError('locked= must be a dict from a constant to its value, such as {"m": 1}.')
        model, typed = (
            model_named(name, curves),
            {key: as_typed(value) for key, value in (locked or {}).items()},
        )
        with assumptions_shown():  # the units are known once it is fitted
            numbers = checked_constants(model, typed, {})
        values = {key: value if isinstance(value, str) else numbers[key] for key, value in typed.items()}
        return cls(name=model.name, locked=values or None)

    def answer(self, fit: Fit, now: "Snapshot") -> Formula:
        return fit.formula(cast(FormulaName, self.name), self.locked)

    def code(self, fit: Fit, now: "Snapshot") -> str:
        arguments = ", ".join([repr(self.name), *keywords(locked=self.locked)])
        return f"formula = fit.formula({arguments})\nprint(formula)"

    def section(self, now: "Snapshot", answer: Formula | None, problem: str) -> Section:
        if answer is None:
            return Section("Formula", f"No formula. {problem}", [("Formula", self.name)])
        return formula_section(answer)

    def carried(self, before: "Snapshot", after: "Snapshot") -> Self | None:
        """Times and frequencies among the constants hold only at their reference."""
        model = next((one for one in formulas_for(after.curves) if one.name == self.name), None)
        if model is None:
            return None
        has_moved = before.options.reference != after.options.reference
        kept = {
            name: value
            for name, value in (self.locked or {}).items()
            if name in (*model.constants, *model.derived_units)
            and not (has_moved and name in model.of_the_reference)
        }
        return replace(self, locked=kept or None)


@dataclass(frozen=True)
class PropertiesChoice(Analysis):
    """It has no settings: it only says that the properties belong to the work."""

    @classmethod
    def checked(cls, curves: Curves) -> Self:
        return cls()

    def answer(self, fit: Fit, now: "Snapshot") -> pd.DataFrame:
        return fit.properties()

    def code(self, fit: Fit, now: "Snapshot") -> str:
        return "properties = fit.properties()\nprint(properties)"

    def section(self, now: "Snapshot", answer: pd.DataFrame | None, problem: str) -> Section:
        return (
            Section("Properties", f"No properties. {problem}", [])
            if answer is None
            else properties_section(answer)
        )
