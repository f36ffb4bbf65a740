"""A law as the user chooses it, which follows whatever shifts there are."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, cast

import numpy as np
import pandas as pd

from mcwidgets.analysis.display import with_error
from mcwidgets.choices import LawName
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import UNKNOWN, aT_sign
from mcwidgets.errors import DataError

from .law import ShiftLaw, fit_law, law_form

Between = tuple[float | None, float | None]
_BY_HAND = "These shifts are not those of a fit, so the constants have no error bars."


class HandLaw(ShiftLaw):
    """A law through shifts without error bars. `std` is NaN, or infinite for an undetermined constant."""

    @property
    def parameters(self) -> pd.DataFrame:
        table = super().parameters
        return table.assign(std=table["std"].where(np.isinf(table["std"])))

    def band(self, states: Any = None, level: float = 0.95) -> pd.DataFrame:
        return super().band(states, level).assign(lower=np.nan, upper=np.nan)

    def __repr__(self) -> str:
        return "\n".join([super().__repr__().splitlines()[0], *constants(self), *self.notes])


@dataclass(frozen=True)
class LawChoice:
    """`between` is a range of states, or None for all."""

    name: str
    between: Between | None = None

    @classmethod
    def checked(cls, curves: Curves, name: str, between: Any = None) -> "LawChoice":
        form = law_form(name := str(name).lower(), curves.states, curves.state_quantity)
        if not cls(name).suits(curves):
            raise DataError(
                f"{form.title} is a law of temperature, which {curves.state_quantity.label} is not. Choose "
                "the power law or the quadratic; or, if these are temperatures, state their unit."
            )
        return cls(name, None if between is None else _ends(between))

    def suits(self, curves: Curves) -> bool:
        """States that have neither a kind nor a unit may be temperatures."""
        state = curves.state_quantity
        if isinstance(curves.states[0], str):
            return False
        unknown = not state.unit and state.source == UNKNOWN
        return not law_form(self.name, (), state).thermal or state.kind == "temperature" or unknown

    def count(self, curves: Curves) -> int:
        """How many of the states are in the range."""
        low, high = self.between or (None, None)
        states = map(float, curves.states)
        return sum((low is None or low <= state) and (high is None or state <= high) for state in states)

    def by_hand(self, curves: Curves, reference: State, values: Mapping[Any, float]) -> ShiftLaw:
        shifts = [aT_sign(curves.x_kind) * values["log10_a", state] for state in curves.states]
        if not any(shifts):
            raise DataError("No curve is shifted yet, so the law has nothing to follow.")
        exact, quantity = np.zeros((len(shifts), len(shifts))), curves.state_quantity
        name = cast(LawName, self.name)
        law = fit_law(name, curves.states, shifts, exact, reference, quantity, between=self.between)
        law = replace(law, notes=[_BY_HAND, *(note for note in law.notes if "σ" not in note)])
        return HandLaw(**{field.name: getattr(law, field.name) for field in fields(law)})


def constants(law: ShiftLaw) -> list[str]:
    """`C2 = 51.6 ± 1.2 K`, and so on."""
    return [
        f"{name} undetermined"
        if np.isinf(std)
        else f"{name} = {with_error(value, std)} {law.units[name]}".strip()
        for name, value, std in law.parameters[["value", "std"]].itertuples()
    ]


def scope(law: ShiftLaw, curves: Curves) -> str:
    """What the constants are for: `WLF from 70 °C to 105 °C, at the reference 80 °C`."""
    low, high = (curves.label(end) for end in law.residuals.state.agg(["min", "max"]))
    return f"{law.title} from {low} to {high}, at the reference {curves.label(law.reference)}"


def _ends(between: Any) -> Between:
    try:
        low, high = (None if end is None or np.isinf(float(end)) else float(end) for end in between)
        if any(end is not None and np.isnan(end) for end in (low, high)) or isinstance(between, str):
            raise ValueError
    except (TypeError, ValueError):
        raise DataError(
            f"between={between!r} is not a range of states. Give (low, high); None leaves an end open."
        ) from None
    return (high, low) if low is not None and high is not None and high < low else (low, high)
