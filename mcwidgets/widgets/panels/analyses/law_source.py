"""Where the shift at an unmeasured state comes from."""

import ipywidgets as widgets

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.fit import Fit
from mcwidgets.widgets.parts.panel import Panel, set_choices, set_visible


class LawSource(widgets.Dropdown):
    """It starts at the law that the fit follows, or else at the shifts' trend.

    If `extrapolating`, the Workspace's law or else Arrhenius takes the trend's place.
    """

    def __init__(self, panel: Panel, extrapolating: bool = False) -> None:
        super().__init__(description="shift from")
        self._panel, self._extrapolating = panel, extrapolating
        panel.bind(self)

    def refresh(self) -> None:
        now = self._panel.workspace.snapshot()
        names = [name for name in FORMS if LawChoice(name).suits(now.curves)]
        if self._panel.changed("law source", now.law, now.options.law, names):
            # A fit that follows a law has no other trend.
            trend = [] if now.options.law else [("the shifts' trend", "")]
            titles = [(FORMS[name].title + " in its range" * bool(self._range(name)), name) for name in names]
            chosen = now.law.name if now.law else "arrhenius"
            wanted = now.options.law or (chosen if self._extrapolating else self.value)
            set_choices(self, [*trend, *titles], wanted)
            set_visible(self, bool(names))

    def law(self, fit: Fit) -> ShiftLaw | None:
        return fit.shift_law(self.value, between=self._range(self.value)) if self.value else None

    def _range(self, name: str) -> tuple[float | None, float | None] | None:
        chosen = self._panel.workspace.snapshot().law
        return chosen.between if chosen and chosen.name == name else None
