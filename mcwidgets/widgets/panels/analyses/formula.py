"""A formula for the master curve, with locks on its constants, and the properties beside it."""

from html import escape
from typing import Any, cast

import ipywidgets as widgets
import numpy as np

from mcwidgets.analysis.formulas import Formula, formulas_for
from mcwidgets.choices import FormulaName
from mcwidgets.errors import DataError
from mcwidgets.material.properties import property_lines
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_choices, set_visible
from mcwidgets.widgets.parts.script import Message
from mcwidgets.widgets.parts.table import Markup, table_of
from mcwidgets.widgets.parts.text import Text, number, plain
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace


class FormulaPanel(Panel):
    """A formula fitted to the master curve, and the properties read from that curve.

    The menu calls `Workspace.set_formula`. Typing or locking a constant calls the panel's
    `lock(name, value)`, which passes it on as `locked`; a value of None frees it. The box beside the
    properties calls `Workspace.set_properties`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.melt().curves)
    >>> panel = mc.widgets.FormulaPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-analysis").add_class("mcw-formula")
        choice = widgets.Dropdown(description="formula", tooltip=TERMS["formula"])
        self.choice = self.bind(choice, lambda name: workspace.set_formula(name or None))
        self.equation, self.result = Text("mcw-hint"), Text("mcw-hint")
        self.constants = Markup(lambda message: self.act(self._on_edit, message))
        self.doubts, self.properties = widgets.HTML().add_class("mcw-hint"), widgets.HTML()
        keep = widgets.Checkbox(
            description="in the report", indent=False, tooltip="Keep the properties in the work"
        )
        self.keep = self.bind(keep, workspace.set_properties)
        self._heading = bar(Text("mcw-title", "Properties"), self.keep)
        formula = form(bar(self.choice), self.equation, self.constants, self.result, self.doubts)
        self.assemble("", columns(formula, form(self._heading, self.properties)))

    def lock(self, name: str, value: Any) -> None:
        """Hold a constant of the chosen formula, or set it free.

        Parameters
        ----------
        name
            The constant's name.
        value
            A number, text with its unit, or None to free it.
        """
        if (choice := self.workspace.snapshot().formula) is None:
            raise DataError("There is no formula yet. Choose one first.")
        locked = {**(choice.locked or {}), name: value}
        held = {key: one for key, one in locked.items() if one is not None}
        self.workspace.set_formula(cast(FormulaName, choice.name), held)

    def refresh(self) -> None:
        workspace, now = self.workspace, self.workspace.snapshot()
        suited = [(model.title, model.name) for model in formulas_for(now.curves)]
        set_choices(self.choice, [("none", ""), *suited], now.formula.name if now.formula else "")
        self.keep.value, fit = now.properties is not None, workspace.current_fit
        if self.changed("formula", fit, now.formula, self.error.text):
            formula, self.doubts.value = workspace.formula, ""
            self.equation.text = formula.equation if formula else ""
            self.constants.value = _constants_table(formula) if formula else ""
            if formula:
                first, *rest = [*map(for_widgets, formula.findings)] or [""]
                self.result.text = f"Misfit (rms): {formula.misfit_in_words()}. {first}"
                more = "".join(f"<li>{plain(text)}</li>" for text in rest)
                self.doubts.value = (
                    more and f"<details><summary>and {len(rest)} more</summary><ul>{more}</ul></details>"
                )
            elif not suited:
                self.result.text = "No formula suits these data. Check their kinds under What was measured."
            else:
                self.result.text = for_widgets(now.answer("formula")[1]) if fit else "Optimize first."
        if self.changed("properties", fit):
            lines = property_lines(fit.properties()) if fit else []
            rows = "".join(f"<tr><th>{plain(title)}</th><td>{plain(text)}</td></tr>" for title, text in lines)
            nothing = "The master curve reaches no crossover, plateau, glass transition or steady flow."
            self.properties.value = f'<table class="mcw-table">{rows}</table>' if rows else nothing
            for part in (self._heading, self.properties):
                set_visible(part, fit is not None)

    def _on_edit(self, message: Message) -> None:
        name, formula = message["name"], self.workspace.formula
        if message["event"] == "type":
            text = message["text"].strip().replace("−", "-")
            self.lock(name, _number_or_text(text) if text else None)
        elif formula is not None:
            self.lock(name, float(f"{formula.parameters.loc[name, 'value']:.6g}") if message["on"] else None)


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:  # it may carry a unit
        return text


def _constants_table(formula: Formula) -> str:
    rows = []
    for name, value, std in formula.parameters.itertuples():
        key, is_locked = escape(name), name in formula.locked
        error = "undetermined" if np.isinf(std) else "" if is_locked else f"± {number(std, '.2g')}"
        field = f'<input type="text" data-type="{key}" aria-label="{key}" value="{number(value, ".4g")}">'
        lock = f'<input type="checkbox" data-lock="{key}" aria-label="Lock {key}"{" checked" * is_locked}>'
        rows.append([plain(name), field, error, plain(formula.units[name]), lock])
    return table_of(
        ["constant", '<span title="Type a value to lock it">value</span>', "σ", "unit", "lock"], rows
    )
