"""Each shift's σ by source, and the instrument's errors that enter it."""

import math
from dataclasses import replace
from functools import partial
from html import escape

import ipywidgets as widgets
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.symbols import shift_symbol
from mcwidgets.engine.instrument import Instrument
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.error_bars import (
    NOT_ITEMIZED,
    budget_sentence,
    decades,
    determined_budget,
    instrument_figures,
    meaning,
    totals,
)
from mcwidgets.widgets.parts.axes import ticks
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.panel import Panel, reporting
from mcwidgets.widgets.parts.text import Text, number, plain

# Okabe and Ito's, which colour-blind readers can tell apart, and which show on both themes.
_COLOURS = {
    "noise": "#56b4e9",
    "mismatch": "#e69f00",
    "gain": "#009e73",
    "drift": "#cc79a7",
    "thermostat": "#0072b2",
    "specimens": "#d55e00",
    "gap": "#d9c91f",
    "second optimum": "#8e63ce",
    "law": "#9c6b3f",
}
_OTHER = "#8a8a8a"
_MOST_LABELS = 6  # of states, under the columns
_TOOLTIPS = {
    "state": "How far off each curve's setting may be, such as 0.5 for an oven that is good to 0.5 K",
    "gain": "σ of each sweep's level, as from loading or contact",
    "drift": "σ of the level's steady change from curve to curve",
}
_HINT = "Give each as a σ, then press Optimize. Blank means to learn it, and 0 that there is none."


class Budget(widgets.VBox):
    """A part of a panel, which calls `refresh`. `fields` and `learned` go by `Instrument`'s arguments.

    The chart is plain HTML, since every further Plot or Panel brings a script that delays the first page.
    """

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self.chart = widgets.HTML().add_class("mcw-budget")
        self.sentence, self.hint, self.error = Text("mcw-cause"), Text("mcw-hint"), Text("mcw-error")
        self.fields = {name: self._field(name) for name in _TOOLTIPS}
        self.learned = {name: Text("mcw-hint") for name in _TOOLTIPS}
        rows = [part for name in _TOOLTIPS for part in (self.fields[name], self.learned[name])]
        grid = widgets.Box(rows).add_class("mcw-instrument")
        title = Text("mcw-title", "Where the error bars come from")
        super().__init__([title, self.chart, self.sentence, grid, self.error, self.hint])
        self.add_class("mcw-error-bars")

    def refresh(self) -> None:
        workspace = self._panel.workspace
        curves, options, fit = workspace.curves, workspace.options, workspace.current_fit
        if not self._panel.changed("budget", curves, options, fit):
            return
        self.chart.value = chart_html(fit)
        self.sentence.text, self.error.text = budget_sentence(fit) if fit else "", ""
        is_joint = options.method == "joint"
        self.hint.text = _HINT if is_joint else "The pairwise method counts noise alone."
        for name, figure in instrument_figures(curves).items():
            field = self.fields[name]
            field.description = f"{figure.title} ({figure.unit})" if figure.unit else figure.title
            field.disabled = not is_joint
            self._show_stated(name)
            value, source = fit.instrument.loc[name] if fit and is_joint else (math.nan, "")
            self.learned[name].text = "" if math.isnan(value) else f"{source}: {figure.text(value, source)}"

    def _field(self, name: str) -> widgets.Text:
        field = widgets.Text(placeholder="learn it", tooltip=_TOOLTIPS[name], continuous_update=False)
        return self._panel.bind(field, partial(self._state, name))

    def _show_stated(self, name: str) -> None:
        workspace = self._panel.workspace
        stated = getattr(workspace.options.instrument or Instrument(), name)
        figure = instrument_figures(workspace.curves)[name]
        self.fields[name].value = "" if stated is None else figure.number(stated)

    def _state(self, name: str, text: str) -> None:
        """A refusal is shown here, beside the field, and not at the foot of the panel."""
        workspace = self._panel.workspace
        with reporting(self.error):
            value = _parsed(text, instrument_figures(workspace.curves)[name].scale)
            instrument = replace(workspace.options.instrument or Instrument(), **{name: value})
            if instrument != (workspace.options.instrument or Instrument()):
                workspace.set_options(instrument=None if instrument == Instrument() else instrument)
        self._show_stated(name)


def _parsed(text: str, scale: int) -> float | None:
    if not text.strip():
        return None
    in_per_cent = scale != 1
    try:
        value = float(text.strip().removesuffix("%" * in_per_cent).replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < (scale if in_per_cent else math.inf):
        wanted = "a percentage from 0 to below 100" if in_per_cent else "a number from 0 up"
        raise DataError(f"“{text}” cannot be used. Give {wanted}, or leave it blank to have it learned.")
    return float(f"{value / scale:.12g}")


def chart_html(fit: Fit | None) -> str:
    """A column for each curve, as high as its σ, and divided as its variance is."""
    budget = None if fit is None else determined_budget(fit)
    if fit is None or budget is None or budget.empty:
        note = "Error bars come with a fit" if fit is None else "No error bars"
        return f'<div class="mcw-budget-area mcw-idle">{note}</div>'
    total = totals(budget)
    top, every = 1.06 * total.max(), math.ceil(len(budget) / _MOST_LABELS)
    rules = "".join(
        f'<div class="mcw-budget-rule" style="bottom: {place / top:.1%}"><span>{label}</span></div>'
        for place, label in ticks(0, top, "linear", 5).items()
    )
    columns = "".join(
        _column(fit.curves, state, stds, total[state], top, labelled=index % every == 0)
        for index, (state, stds) in enumerate(budget.iterrows())
    )
    key = "".join(
        f'<span title="{escape(meaning(source))}"><i style="background: {_colour(source)}"></i>'
        f"{plain(source)}</span>"
        for source in budget.columns
    )
    key += "<span>× undetermined</span>" * bool(total.isna().any())
    name = f"σ of log {shift_symbol(fit.curves)}"
    told = f"{name}, in decades" + ", divided by share of the variance" * (NOT_ITEMIZED not in budget)
    return (
        f'<div class="mcw-budget-key">{key}</div>'
        f'<div class="mcw-budget-area" role="img" aria-label="{told}">{rules}{columns}'
        f'<span class="mcw-budget-y" title="{TERMS["σ"]}">{name}</span></div>'
        f'<div class="mcw-budget-x">{plain(fit.curves.state_quantity.label)}</div>'
    )


def _column(curves: Curves, state: State, stds: pd.Series, total: float, top: float, labelled: bool) -> str:
    name = state if isinstance(state, str) else number(state, ".4g")
    label = f"<span>{plain(name)}</span>" * labelled
    if math.isnan(total):
        told, stack = ["undetermined"], "<b>×</b>"
    else:
        parts = stds[stds > 0]
        told = [f"σ = {decades(total)}", *(f"{source} {decades(std)}" for source, std in parts.items())]
        stack = "".join(
            f'<i style="height: {std**2 / total / top:.2%}; background: {_colour(source)}"></i>'
            for source, std in parts.items()
        )
    title = escape("\n".join([curves.label(state), *told]))
    return f'<div class="mcw-budget-column" title="{title}">{stack}{label}</div>'


def _colour(source: str) -> str:
    return _COLOURS.get(source, _OTHER)
