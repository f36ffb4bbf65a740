"""Where the shift at an unmeasured state comes from."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.fit import Fit
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.panel import Panel, set_choices, set_visible


class LawSource(widgets.Dropdown):
    """Its value is a law's name, or "" for the shifts' trend. It starts at the law that the fit follows."""

    def __init__(self, panel: Panel, gesture: Callable[[Any], None] | None = None) -> None:
        super().__init__(description="shift from", tooltip=TERMS["shift from"])
        self._panel = panel
        panel.bind(self, gesture)

    def refresh(self, wanted: str | None = None) -> None:
        now = self._panel.workspace.snapshot()
        names = [name for name in FORMS if LawChoice(name).suits(now.curves)]
        if self._panel.changed("law source", now.law, now.options.law, names, wanted):
            wanted = now.options.law if wanted is None else wanted
            # A fit that follows a law has no other trend.
            trend = [] if now.options.law and wanted else [("the shifts' trend", "")]
            titles = [(FORMS[name].title + " in its range" * bool(self._range(name)), name) for name in names]
            set_choices(self, [*trend, *titles], wanted)
            set_visible(self, bool(names))

    def law(self, fit: Fit) -> ShiftLaw | None:
        return fit.shift_law(self.value, between=self._range(self.value)) if self.value else None

    def _range(self, name: str) -> tuple[float | None, float | None] | None:
        chosen = self._panel.workspace.snapshot().law
        return chosen.between if chosen and chosen.name == name else None
