"""The key to the colours and symbols."""

from mcwidgets.widgets.parts.palette import channel_symbol, state_colours
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.script import Script, page_id, static
from mcwidgets.workspace import Workspace


class Chips(Script):
    _esm = static("link.js", "legend.js")


class Legend(Panel):
    """The colour of each curve, and the symbol of each channel.

    A click on a curve's chip sets `Workspace.selected`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.
    curves
        If False, only the channels' symbols are shown.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.Legend(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace, *, curves: bool = True) -> None:
        super().__init__(workspace)
        self._lists_curves = curves
        self.chips = Chips(self.pick)
        self.assemble("", self.chips)

    def refresh(self) -> None:
        workspace, curves = self.workspace, self.workspace.curves
        if not self.changed("chips", curves, workspace.selected, workspace.hidden):
            return
        colours = state_colours(curves)
        self.chips.group = page_id(curves)
        self.chips.content = {
            "curves": [
                {
                    "curve": curves.all_states.index(state),
                    "label": curves.label(state),
                    "colour": colours[state],
                    "selected": state == workspace.selected,
                    "hidden": state in workspace.hidden,
                }
                for state in curves.states
                if self._lists_curves
            ],
            "channels": [
                dict(zip(("label", "size", "hole"), (quantity.name, *channel_symbol(i)), strict=True))
                for i, quantity in enumerate(curves.y_quantities)
                if len(curves.all_channels) > 1 and curves.all_channels[i] in curves.channels
            ],
        }
