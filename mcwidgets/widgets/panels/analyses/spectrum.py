"""The Prony series of the master curve, the functions that follow from it, and its card."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets import material
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.spectra import time_labels
from mcwidgets.material import Spectrum
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.layers import Bands, Bars, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK, MUTED
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import label_axes, on_axes, state_series
from mcwidgets.widgets.parts.text import Text, plain
from mcwidgets.workspace import Workspace

from .card import CardBox, in_words, typed

_HEIGHT = 250
_KINDS = {"solid or liquid": None, "solid": True, "liquid": False}
_DEFORMATIONS = {"as named": "", "shear": "shear", "tension": "tension"}
_BELOW_BARS = 0.4  # decades, so that the faintest term still has a bar


class SpectrumPanel(Panel):
    """Runs `mc.spectrum` on the current fit, and keeps the result in `workspace.spectrum`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-spectrum")
        self.spectrum: Spectrum | None = None
        self._full: Spectrum | str | None = None  # or why there is none
        self.terms = self.bind(
            widgets.IntSlider(1, 1, 1, description="terms", continuous_update=False), self._slide
        )
        self.automatic = self.bind(widgets.Checkbox(True, description="automatic", indent=False))
        self.first, self.last = (
            self.bind(widgets.Text(description=word, continuous_update=False))
            for word in ("from t (s)", "to")
        )
        self.solid = self.bind(widgets.Dropdown(options=list(_KINDS)))
        # Not on the page: it holds the argument of a spectrum that was made in Python.
        self.deformation = self.bind(widgets.Dropdown(options=_DEFORMATIONS, description="deformation"))
        self.job = Job(self)
        self.again = self.button("Fit", "Fit the spectrum", self._restart)

        self.master, self.relaxation, self.creep = (Plot(_HEIGHT) for _ in range(3))
        self._points, self.model = self.master.add(Dots, 4, 0.7), self.master.add(Lines, 1.5)
        self.bars = self.relaxation.add(Bars, 3, 0.7)
        self.functions = {
            plot: (plot.add(Bands, 0.3), plot.add(Lines, 1.5)) for plot in (self.relaxation, self.creep)
        }
        self.result, self.findings = Text("mcw-result"), widgets.HTML().add_class("mcw-findings")
        self.card = CardBox(self)
        self.assemble(
            "",
            bar(
                self.terms,
                self.automatic,
                self.first,
                self.last,
                self.solid,
                self.job,
                self.again,
            ),
            columns(self.master, self.relaxation, self.creep).add_class("mcw-three"),
            columns(form(self.result, self.findings), self.card),
        )

    def refresh(self) -> None:
        workspace, fit = self.workspace, self.workspace.current_fit
        if self.changed("data", workspace.curves.y_quantities, workspace.curves.all_states):
            self._choose(solid=None, terms=None, time_range=None, deformation=None)
        if self.changed("deformation", workspace.curves.deformation, workspace.curves.deformation_source):
            self.deformation.value = ""
        if self.changed("reference", workspace.reference):  # the times mean something else now
            self.first.value = self.last.value = ""
        given = workspace.spectrum
        if given is not None and given.fit is fit and self.changed("given", given):  # made in Python
            self._choose(**given.arguments)
        if self.changed("analysis", fit, self.solid.value, self.deformation.value):
            self._start(fit)
        count = None if self.automatic.value else self.terms.value
        if self.changed(
            "series", self._full, self.job.running, fit, count, self.first.value, self.last.value
        ):
            self._show(fit, count)
        self.card.show(self.spectrum)

    def _choose(
        self, solid: bool | None, terms: int | None, time_range: Any, deformation: str | None
    ) -> None:
        self.solid.value = next(label for label, kind in _KINDS.items() if kind == solid)
        self.deformation.value, self.automatic.value = deformation or "", terms is None
        if terms is not None:
            self.terms.max, self.terms.value = max(self.terms.max, terms), terms
        self.first.value, self.last.value = (
            "" if end is None else f"{end:g}" for end in time_range or (None, None)
        )

    def _slide(self, _: int) -> None:
        self.automatic.value = False
        self.redraw()

    def _restart(self) -> None:
        self._start(self.workspace.current_fit)
        self.redraw()

    def _start(self, fit: Fit | None) -> None:
        self._full = None
        self.job.cancel()
        if fit is None:
            return
        solid, deformation = _KINDS[self.solid.value], self.deformation.value or None

        def work(_: Any) -> Spectrum | str:
            try:
                spectrum = material.spectrum(fit, solid=solid, deformation=deformation)
            except DataError as error:
                return str(error)
            spectrum.in_time()  # draws the bands here, off the main loop
            return spectrum

        self.job.start(work, lambda outcome: setattr(self, "_full", outcome))

    def _show(self, fit: Fit | None, count: int | None) -> None:
        full, spectrum = self._full, None
        problem = full if isinstance(full, str) else ""
        if isinstance(full, Spectrum):
            try:
                ends = typed(self.first), typed(self.last)
                spectrum = full.with_terms(count, None if ends == (None, None) else ends)
            except DataError as error:
                problem = str(error)
            self.terms.max = max(min(2 * len(full.terms) + 2, full.most_terms), count or 1)
            self.first.placeholder, self.last.placeholder = (f"{end:.3g}" for end in full.time_range)
        self.spectrum = spectrum
        if spectrum is not None or problem:
            self.workspace.spectrum = spectrum
            self.changed("given", spectrum)
        self.terms.disabled = not isinstance(full, Spectrum)
        stopped = fit is not None and full is None and not self.job.running
        set_visible(self.again, stopped)
        if spectrum is None:
            waiting = (
                "Stopped"
                if stopped
                else "Fitting…"
                if fit
                else "A spectrum needs a current fit: press Optimize"
            )
            self._clear("No spectrum" if problem else waiting, problem)
        else:
            self.terms.value = len(spectrum.terms)
            self._draw(spectrum)

    def _clear(self, note: str, problem: str) -> None:
        for layer in (
            self._points,
            self.model,
            self.bars,
            *(one for pair in self.functions.values() for one in pair),
        ):
            layer.draw()
        for plot in (self.master, *self.functions):
            plot.say(note)
        self.result.text, self.findings.value = in_words(problem), ""

    def _draw(self, spectrum: Spectrum) -> None:
        self._draw_master(spectrum)
        for plot, table, label in zip(self.functions, spectrum.in_time(), time_labels(spectrum), strict=True):
            self._draw_function(plot, table, label)
        tau, modulus = to_axis(spectrum.terms, "log").T
        line = self.functions[self.relaxation][1]
        floor = min(modulus.min(), np.nanmin(line.series[0].y)) - _BELOW_BARS
        self.bars.draw([Series(tau, [np.full(len(tau), floor), modulus], MUTED)])
        self.relaxation.cover(line, self.bars)
        self.relaxation.x.describe("t (s), and the terms at their τ", "log")
        self.result.text = "\n".join(f"{name}: {text}" for name, text in spectrum.summary().items())
        items = "".join(f"<li>{plain(in_words(finding))}</li>" for finding in spectrum.findings)
        self.findings.value = f"<ul>{items}</ul>"

    def _draw_master(self, spectrum: Spectrum) -> None:
        curves, points, lines = spectrum.curves, [], []
        for _, rows in spectrum.comparison().sort_values("x").groupby("channel"):
            x, y = on_axes(curves, rows)
            points += [one._replace(name="") for one in state_series(curves, rows, x, y)]
            spaced = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], 400)))
            lines.append(Series(x[spaced], on_axes(curves, rows, "model")[1][spaced], INK))
        self._points.draw(points)
        self.model.draw(lines)
        label_axes(self.master, curves, "a · {}")
        self.master.say()
        self.master.cover(self._points)

    def _draw_function(self, plot: Plot, table: pd.DataFrame, label: str) -> None:
        band, line = self.functions[plot]
        x, y, lower, upper = to_axis(table[["x", "y", "lower", "upper"]], "log").T
        plot.x.describe("t (s)", "log")
        plot.y.describe(label, "log")
        # A band that reaches down to zero must still be drawn, to below the plot.
        band.draw([Series(x, [np.fmax(lower, np.nanmin(y) - 10), upper], ACCENT)])
        line.draw([Series(x, y, ACCENT)])
        plot.say()
        plot.cover(line)
