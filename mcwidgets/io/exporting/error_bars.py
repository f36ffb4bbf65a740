"""The budget, the instrument and the test on hidden points, in words: for the report, terminal and panels."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

NOT_ITEMIZED = "not itemized"
_MEANINGS = {
    "noise": "the noise of the points",
    "mismatch": "the mismatch between the curves' shapes",
    "gain": "the gain, which sets each sweep's level a little off",
    "drift": "a drift of the level with the state",
    "thermostat": "the error of each curve's state, as from a thermostat",
    "specimens": "the difference between specimens",
    "gap": "a gap between curves, which was bridged",
    "second optimum": "a second optimum",
    "law": "the law that the shifts follow",
    "reference": "the reference, which lies between measured states",
}
_HIDDEN = {"hidden curve": "With a whole curve hidden", "hidden end": "With a curve's lowest third hidden"}
_NEGLIGIBLE = 0.001  # in kelvin or per cent
_HOLDS = 0.85  # of the points in a 95% band; those of one curve miss together, so this few may be chance


class Figure(NamedTuple):
    """One of the instrument's errors as people state it: `scale` times its value, in `unit`."""

    title: str
    unit: str
    scale: int

    def number(self, value: float, digits: int = 10) -> str:
        return f"{float(f'{value * self.scale:.{digits}g}'):.10g}"

    def text(self, value: float, source: str) -> str:
        """A given value stands as it was given. A learned one is not known to more than two digits."""
        amount = self.number(value, 10 if source == "given" else 2)
        if source != "given" and 0 < value * self.scale < _NEGLIGIBLE:
            amount = f"under {_NEGLIGIBLE:g}"
        return f"{amount}{' ' * (not self.unit.startswith('%'))}{self.unit}".strip()


def instrument_figures(curves: Curves) -> dict[str, Figure]:
    """By the names of `Instrument`'s arguments."""
    state = curves.state_quantity
    unit = state.unit.replace("°C", "K")
    return {
        "state": Figure("Thermostat" if state.kind == "temperature" else "State", unit, 1),
        "gain": Figure("Gain", "%", 100),
        "drift": Figure("Drift", f"% per {unit or 'unit of state'}", 100),
    }


def instrument_lines(fit: "Fit") -> list[tuple[str, str]]:
    """Each error's σ, with how it is known."""
    figures = instrument_figures(fit.curves)
    return [
        (
            figures[name].title,
            source if np.isnan(value) else f"{figures[name].text(value, source)} ({source})",
        )
        for name, value, source in fit.instrument.itertuples()
    ]


def determined_budget(fit: "Fit") -> pd.DataFrame:
    """`Fit.budget` by state, with the sources that play a part. An undetermined shift's row is NaN."""
    undetermined = fit.undetermined
    table = fit.budget.set_index("state").drop(columns="undetermined", errors="ignore")
    table.loc[np.array([("log10_a", state) in undetermined for state in table.index])] = np.nan
    return table.loc[:, (table > 1e-9).any()]


def totals(budget: pd.DataFrame) -> pd.Series:
    return (budget**2).sum(axis=1, min_count=1) ** 0.5


def budget_sentence(fit: "Fit") -> str:
    """Names the largest source of the widest error bar."""
    budget = determined_budget(fit)
    if budget.empty:
        return "No horizontal shift has an error bar: each is fixed or undetermined."
    if NOT_ITEMIZED in budget:
        return "This fit was saved without the sources of its error bars. Fit again to see them."
    state = (total := totals(budget)).idxmax()
    shares = (budget.loc[state] / total[state]) ** 2
    source = shares.idxmax()
    return (
        f"The widest error bar is ± {decades(total[state])} decades, at {fit.curves.label(state)}. "
        f"Its largest source, with {shares[source]:.0%} of the variance, is {meaning(source)}."
    )


def meaning(source: str) -> str:
    return _MEANINGS.get(source, source)


def decades(std: float) -> str:
    """Two digits, and never an exponent."""
    return f"{std:.{min(max(1 - int(np.floor(np.log10(std))), 0), 5)}f}" if std >= 5e-6 else "0"


def budget_cells(fit: "Fit") -> list[list[str]]:
    """A heading, then a row for each state. It is empty if no shift has a σ."""
    budget = determined_budget(fit)
    if budget.empty:
        return []
    rows = [
        [
            fit.curves.label(state),
            *(["undetermined", *[""] * len(stds)] if np.isnan(total) else map(decades, [total, *stds])),
        ]
        for (state, *stds), total in zip(budget.itertuples(), totals(budget), strict=True)
    ]
    return [[fit.curves.state_quantity.name, "σ", *budget.columns], *rows]


def validation_lines(table: pd.DataFrame, curves: Curves) -> list[str]:
    """For the table of `Fit.validate`: the conclusion, then a sentence for each test that could be made."""
    made = table[table["points"] > 0]
    conclusion = (
        "The bands hold on points that the fit did not see."
        if made["covered"].min() >= _HOLDS
        else "The bands are too narrow for these curves: trust a prediction less than its band says."
    )
    return [
        conclusion,
        *(
            f"{_HIDDEN[row.Index]}, {row.covered:.0%} of {row.points} points lay in the 95% band"
            f"{_miss(row.rms_error, curves)}."
            for row in made.itertuples()
        ),
    ]


def _miss(rms: float, curves: Curves) -> str:
    """Nothing where the errors of unlike channels were pooled, as those have no one unit."""
    scales = {curves.scale_of(name) for name in curves.channels}
    units = {quantity.unit for quantity in curves.channel_quantities}
    if scales == {"log"}:
        size = f"{float(f'{100 * np.expm1(rms):.2g}'):g}%"
    elif scales == {"linear"} and len(units) == 1:
        size = f"{float(f'{rms:.2g}'):g} {units.pop()}".strip()
    else:
        return ""
    return f", and the rms error was {size}"
