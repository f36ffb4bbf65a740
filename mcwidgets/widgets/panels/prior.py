"""The prior on the horizontal shifts, and the cross-validation that can choose its strength."""

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets.engine.priors import GaussianPrior
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.layers import Bands, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK
from mcwidgets.widgets.parts.panel import Panel, bar, set_choices, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.text import Text, number
from mcwidgets.workspace import Workspace

_HINTS = {
    "uniform": "Every shift that leaves some overlap is as likely as any other.",
    "gaussian": "Adds strength²·(ln a)² for each neighbouring pair, so that ambiguous steps stay small.",
    "cv": "Each pair gets the greatest strength that predicts held-out points within one standard error of "
    "the best.",
}


class PriorPanel(Panel):
    """The prior on the shifts: uniform, Gaussian with a given strength, or cross-validated.

    A change calls `Workspace.set_options` with `prior`. After a cross-validated fit, it draws each pair's
    cross-validation curve.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.PriorPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        kinds = [("uniform", "uniform"), ("Gaussian", "gaussian"), ("Gaussian, cross-validated", "cv")]
        self.kind = self.bind(widgets.Dropdown(options=kinds, tooltip=TERMS["prior"]), self._choose)
        self.strength = self.bind(
            widgets.FloatLogSlider(
                1,
                min=-2,
                max=3,
                step=0.05,
                description="strength",
                tooltip=TERMS["strength"],
                continuous_update=False,
            ),
            lambda strength: workspace.set_options(prior=GaussianPrior(float(f"{strength:.3g}"))),
        )
        self.pair = self.bind(widgets.Dropdown(description="pair", tooltip="Two neighbouring curves"))
        self.chosen = Text("mcw-result")
        self.plot = Plot(220)
        self.plot.x.describe("strength", "log")
        self.plot.y.describe("held-out error")
        self.band, self.curve = self.plot.add(Bands, 0.16), self.plot.add(Lines, 1.6)
        self.marker = self.plot.add(Dots, 11)
        self.hint = Text("mcw-hint")
        body = (bar(self.strength, self.pair, self.chosen), self.plot, self.hint)
        self.assemble("Prior on the shifts", *body, controls=[self.kind])

    def refresh(self) -> None:
        prior, fit = self.workspace.options.prior, self.workspace.current_fit
        kind = "uniform" if prior is None else "cv" if prior.strength == "cv" else "gaussian"
        self.kind.value, self.hint.text = kind, _HINTS[kind]
        if kind == "gaussian":
            power = np.log10(max(prior.strength, 1e-6))
            self.strength.min, self.strength.max = min(-2, np.floor(power)), max(3, np.ceil(power))
            self.strength.value = 10**power
        table = fit.cross_validation if fit else None
        set_visible(self.strength, kind == "gaussian")
        set_visible(self.plot, kind == "cv")
        set_visible(self.pair, table is not None)
        self.plot.say("Press Optimize to cross-validate" if table is None else "")
        if table is None:
            self.chosen.text = ""
            for layer in (self.band, self.curve, self.marker):
                layer.draw()
        else:
            self._draw(table)

    def _draw(self, table: pd.DataFrame) -> None:
        label = self.workspace.curves.label
        pairs = table[["state", "next_state"]].drop_duplicates().itertuples(index=False)
        set_choices(self.pair, [(f"{label(state)} to {label(after)}", state) for state, after in pairs])
        rows = table[table.state == self.pair.value].sort_values("strength")
        x, chosen = to_axis(rows.strength, "log"), rows.chosen.to_numpy(dtype=bool)
        self.curve.draw([Series(x, rows.loss, INK)])
        self.band.draw([Series(x, [rows.loss - rows.loss_std, rows.loss + rows.loss_std], INK)])
        self.marker.draw([Series(x[chosen], rows.loss[chosen], ACCENT)])
        self.chosen.text = "".join(f"chosen strength {number(value)}" for value in rows.strength[chosen])
        self.plot.cover(self.band)

    def _choose(self, kind: str) -> None:
        priors = {"uniform": None, "gaussian": GaussianPrior(self.strength.value), "cv": GaussianPrior("cv")}
        self.workspace.set_options(prior=priors[kind])
