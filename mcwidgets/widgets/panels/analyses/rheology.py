"""The checks that rheologists expect of storage and loss moduli."""

import ipywidgets as widgets

from mcwidgets.analysis.views import VIEWS, rheology_view
from mcwidgets.curves import Curves
from mcwidgets.curves.kinds.table import LOSS, STORAGE
from mcwidgets.curves.meaning import assumption_on_parts, with_complex_parts
from mcwidgets.errors import DataError
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.layers import Dots
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import state_series
from mcwidgets.widgets.parts.text import Text
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace

_WITHOUT_FREQUENCY = (
    "Frequency drops out of this plot. If the curves do not fall on one line, no horizontal shift can "
    "superpose them; an offset along the modulus calls for a vertical shift."
)
_TOOLTIPS = {
    "van_gurp_palmen": "The phase angle δ against the size of the complex modulus",
    "black": "The size of the complex modulus against the phase angle δ, as is usual for asphalt",
    "cole_cole": "The loss modulus against the storage modulus",
    "tan_delta": "The loss modulus over the storage modulus, against frequency",
}
_HINTS = {
    "van_gurp_palmen": _WITHOUT_FREQUENCY,
    "black": _WITHOUT_FREQUENCY,
    "cole_cole": _WITHOUT_FREQUENCY,
    "tan_delta": "Vertical shifts cancel in tan δ, so this plot checks the horizontal ones alone.",
}


class RheologyPanel(Panel):
    """The van Gurp–Palmen, Black, Cole–Cole and tan δ plots, which show whether the curves can superpose.

    It needs storage and loss moduli, or the complex modulus with a phase angle (in degrees or radians) or tan
    δ. Choosing a plot changes nothing in the Workspace.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.melt().curves)
    >>> panel = mc.widgets.RheologyPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-analysis")
        views = [(title, name) for name, title in VIEWS.items()]
        self.view = self.bind(
            widgets.ToggleButtons(options=views, tooltips=[_TOOLTIPS[name] for name in VIEWS])
        )
        on_shifts = "Draw the curves as they are shifted now, and not as they were measured"
        self.shifted = self.bind(
            widgets.Checkbox(True, description="apply shifts", tooltip=on_shifts, indent=False)
        )
        self.plot = Plot(240, self.pick)
        self._halo, self.dots = self.plot.add(Dots, 13, 0.28), self.plot.add(Dots, 6)
        self.hint, self.assumed = Text("mcw-hint"), Text("mcw-cause")
        shown, notes = form(bar(self.view), self.plot), form(self.assumed, self.hint)
        self.assemble("Storage against loss", columns(shown, notes), controls=[self.shifted])

    def refresh(self) -> None:
        workspace, curves = self.workspace, self.workspace.curves
        values = workspace.values if self.shifted.value else None
        if self.changed("view", curves, self.view.value, values, workspace.hidden):
            self.assumed.text = ""
            try:
                view = rheology_view(curves, self.view.value, values)
            except DataError as error:
                self.hint.text = for_widgets(str(error))
                self.dots.draw()
            else:
                self.hint.text = _HINTS[self.view.value]
                self.assumed.text = for_widgets(_assumption(curves))
                self.plot.x.describe(view.x_label, view.x_scale)
                self.plot.y.describe(view.y_label, view.y_scale)
                frame = view.frame[~view.frame.state.isin(workspace.hidden)]
                x, y = to_axis(frame.x, view.x_scale), to_axis(frame.y, view.y_scale)
                self.dots.draw(state_series(curves, frame, x, y))
                self.plot.name_curves(curves)
                self.plot.cover(self.dots)
            self.plot.say("" if self.dots.series else "Nothing to draw")
        name = f"points:{curves.all_states.index(workspace.selected)}"
        self._halo.draw([one._replace(name="") for one in self.dots.series if one.name == name])


def _assumption(curves: Curves) -> str:
    """The sentence that `rheology_view` warns with, if any."""
    channels = list(zip(curves.channels, with_complex_parts(curves.channel_quantities), strict=True))
    pair = {name: y for part in (STORAGE, LOSS) for name, y in channels if y.physics.part == part}
    return " ".join(assumption_on_parts(pair))
