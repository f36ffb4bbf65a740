"""Two master curves either side of a transition, such as a gel point."""

from dataclasses import replace

import ipywidgets as widgets
import numpy as np

from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.fit import Fit
from mcwidgets.transition import Transition, find_transition
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.layers import Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import label_axes, on_axes, state_series
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Snapshot, Workspace


class TransitionPanel(Panel):
    """The search for a transition, such as a gel point, with a master curve on each side.

    *Find the transition* runs `find_transition` with the Workspace's prior, and the split can then be moved.
    *Work on this side* makes one side the Workspace's curves and Fit, by `Workspace.restore`, so it can be
    undone.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    transition : Transition or None
        The result at the split that is shown.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.gel().curves)
    >>> panel = mc.widgets.TransitionPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-analysis")
        self.transition: Transition | None = None
        self._best: Transition | None = None
        self._curves = workspace.curves
        self._taken: list[Fit] = []
        self.find = self.button("Find the transition", "Try every split into two master curves", self._find)
        on_vertical = "Let the curves move up and down too, and not only sideways"
        self.vertical = self.bind(
            widgets.Checkbox(True, description="vertical shifts", tooltip=on_vertical, indent=False)
        )
        self.job = Job(self)
        on_split = "Where the first master curve ends and the second begins"
        self.split = self.bind(
            widgets.IntSlider(description="split", tooltip=on_split, readout=False, continuous_update=False),
            self._move,
        )
        self.result = Text("mcw-result")
        self.before, self.after = _Side(self), _Side(self)
        self.plot = Plot(190)
        self.plot.y.describe("cost", "log")
        self._line, self.losses = self.plot.add(Lines, 1.4), self.plot.add(Dots, 6)
        self.marker = self.plot.add(Dots, 12)
        self._results = form(self.result, bar(self.split), columns(self.before, self.after), self.plot)
        hint = Text(
            "mcw-hint",
            "For curves that make one master curve before a transition and another after it, as in gelation. "
            "The best split has the lowest cost. It uses the prior from the Model tab.",
            tip=f"Cost: {TERMS['cost']}.\nPrior: {TERMS['prior']}.",
        )
        self.assemble("Transition", self._results, bar(self.vertical), hint, controls=[self.find, self.job])

    def refresh(self) -> None:
        workspace = self.workspace
        # Working on one side does not outdate the transition that it came from.
        if not any(workspace.curves is side.curves for side in self._taken):
            self._curves = workspace.curves
        if self.changed("problem", self._curves, workspace.options.prior, self.vertical.value):
            self.transition = self._best = None
            self.job.cancel()
        self.find.disabled = self.job.running
        set_visible(self._results, self.transition is not None)
        if self.transition and self._best and self.changed("split", self.transition):
            self._draw(self.transition, self._best)

    def _draw(self, shown: Transition, best: Transition) -> None:
        curves, losses, between = self.workspace.curves, shown.losses, shown.between
        label = curves.label
        here = (losses.before == between[0]).to_numpy()
        self.split.max, self.split.value = len(losses) - 1, int(here.argmax())
        now, optimum = (" and ".join(map(label, one.between)) for one in (shown, best))
        self.result.text = f"Between {now}: " + (
            "the best split" if now == optimum else f"the best is between {optimum}"
        )
        self.before.draw(shown.before, "Before")
        self.after.draw(shown.after, "After")
        if isinstance(between[0], str):
            self.plot.x.describe(f"last {curves.state_noun} before the split", names=list(losses.before))
            x = np.arange(len(losses), dtype=float)
        else:
            self.plot.x.describe(f"split at {curves.state_quantity.label}")
            x = (losses.before + losses.after).to_numpy(dtype=float) / 2
        y = to_axis(1 + losses.loss - losses.loss.min(), "log")
        self._line.draw([Series(x, y, INK)])
        self.losses.draw([Series(x, y, INK)])
        self.marker.draw([Series(x[here], y[here], ACCENT)])
        self.plot.cover(self.losses)

    def _find(self) -> None:
        curves, options = (
            self._curves,
            {"prior": self.workspace.options.prior, "vertical": self.vertical.value},
        )
        self.job.start(lambda progress: find_transition(curves, **options, progress=progress), self._keep)
        self.redraw()

    def take(self, fit: Fit) -> None:
        """Make one side the Workspace's curves and Fit, as one undo step."""
        self._taken.append(fit)
        options = replace(fit.options, reference=fit.reference)
        restated = self.workspace.snapshot().restated  # or a script would lose the name and the units
        self.workspace.restore(Snapshot(fit.curves, options, fit.values, fit=fit, restated=restated))

    def _keep(self, transition: Transition) -> None:
        self.transition = self._best = transition

    def _move(self, row: int) -> None:
        if (best := self._best) is not None:
            state = best.losses.before.iloc[row]
            self.job.start(lambda _: best.split_at(state), lambda moved: setattr(self, "transition", moved))
            self.redraw()


class _Side(widgets.VBox):
    def __init__(self, panel: TransitionPanel) -> None:
        self.caption, self.plot = Text("mcw-hint"), Plot(240)
        self.dots = self.plot.add(Dots, 5)
        self.take = panel.button(
            "Work on this side",
            "Make it the master curve; Undo brings all curves back",
            lambda: panel.take(self._fit),
        )
        super().__init__([bar(self.caption, self.take).add_class("mcw-head"), self.plot])

    def draw(self, fit: Fit, name: str) -> None:
        self._fit = fit
        curves, points = fit.curves, fit.master_curve()
        first, last = curves.label(curves.states[0]), curves.label(curves.states[-1])
        self.caption.text = f"{name}: {first} to {last} ({fit.verdict})"
        label_axes(self.plot, curves, MasterLabels(curves, fit.options, fit.options.shows_b(fit.values)))
        x, y = on_axes(curves, points)
        self.dots.draw(state_series(curves, points, x, y))
        self.plot.cover(self.dots)
