"""The Prony series of the master curve, the functions that follow from it, and its card."""

from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
import pandas as pd

from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.material import Spectrum
from mcwidgets.material.showing import time_labels
from mcwidgets.widgets.parts.axes import to_axis
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.layers import Bands, Bars, Dots, Lines, Series
from mcwidgets.widgets.parts.palette import ACCENT, INK, MUTED
from mcwidgets.widgets.parts.panel import Panel, bar, columns, form, set_class, set_visible
from mcwidgets.widgets.parts.plot import Plot
from mcwidgets.widgets.parts.points import label_axes, on_axes, state_series
from mcwidgets.widgets.parts.text import Text, plain
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.analyses import SpectrumChoice

from .card import CardBox, as_typed, in_words, typed

_HEIGHT = 240
_KINDS = {"solid or liquid": None, "solid": True, "liquid": False}
_DEFORMATIONS = {"as named": "", "shear": "shear", "tension": "tension"}
_BELOW_BARS = 0.4  # decades, so that the faintest term still has a bar
_VIEWS = {
    "Fit": "The model on the master curve",
    "Relaxation": "The relaxation modulus with its 95% band, and each term as a bar at its relaxation time τ",
    "Creep": "The creep compliance with its 95% band",
}
_TIMES = "Fit only these times, in seconds at the reference. Empty: all that the data cover"


class _Outcome(NamedTuple):
    """Without a `spectrum`, `problem` says why. `full` has all the terms that the data support."""

    full: Spectrum | None = None
    spectrum: Spectrum | None = None
    problem: str = ""


class SpectrumPanel(Panel):
    """The relaxation spectrum of the current Fit, and its material card.

    It draws the model on the master curve, G(t) with the terms as bars, and J(t). Its controls call
    `Workspace.set_spectrum` and `Workspace.set_card`. Merely opening it changes nothing; *Keep*, or any
    change of a setting, makes the spectrum part of the work.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    spectrum : Spectrum or None
        The spectrum that is shown.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.melt().curves)
    >>> panel = mc.widgets.SpectrumPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.add_class("mcw-spectrum").add_class("mcw-analysis")
        self.spectrum: Spectrum | None = None
        self._outcome = _Outcome()
        self._drawn_fit: Fit | None = None
        self._refusal = ""  # of what is typed
        on_terms = "How many exponential terms the series has. Fewer make a shorter card and a coarser model"
        self.terms = self.bind(
            widgets.IntSlider(1, 1, 1, description="terms", tooltip=on_terms, continuous_update=False),
            lambda count: self._set(terms=count),
        )
        self.automatic = self.bind(
            widgets.Checkbox(
                True, description="automatic", tooltip="As many terms as the data support", indent=False
            ),
            lambda on: self._set(terms=None if on else self.terms.value),
        )
        self.first, self.last = (
            self.bind(
                widgets.Text(description=word, tooltip=_TIMES, continuous_update=False), self._type_times
            )
            for word in ("from t (s)", "to")
        )
        on_kinds = (
            "A solid relaxes to a plateau, and a liquid to zero. With “solid or liquid” the data decide"
        )
        self.solid = self.bind(
            widgets.Dropdown(options=list(_KINDS), tooltip=on_kinds),
            lambda kind: self._set(solid=_KINDS[kind]),
        )
        # Not on the page: it holds the argument of a spectrum that was made in Python.
        self.deformation = self.bind(
            widgets.Dropdown(options=_DEFORMATIONS, description="deformation"),
            lambda name: self._set(deformation=name or None),
        )
        self.job = Job(self)
        self.again = self.button("Fit", "Fit the spectrum", self._restart)
        self.keep = self.button(
            "Keep", "Save this spectrum with your work, and fit it to each new fit", self._set
        )

        self.master, self.relaxation, self.creep = (Plot(_HEIGHT) for _ in range(3))
        self._points, self.model = self.master.add(Dots, 4, 0.7), self.master.add(Lines, 1.5)
        self.bars = self.relaxation.add(Bars, 3, 0.7)
        self.functions = {
            plot: (plot.add(Bands, 0.3), plot.add(Lines, 1.5)) for plot in (self.relaxation, self.creep)
        }
        self._plots = columns(self.master, self.relaxation, self.creep).add_class("mcw-three")
        # Where the three do not fit side by side, the stylesheet shows this, and one of them.
        self.view = self.bind(widgets.ToggleButtons(options=list(_VIEWS), tooltips=list(_VIEWS.values())))
        self.view.add_class("mcw-view")
        self.result = Text("mcw-result", tip=TERMS["spectrum"])
        self.findings = widgets.HTML().add_class("mcw-findings")
        self.card = CardBox(self)
        size, scope = bar(self.terms, self.automatic), bar(self.first, self.last, self.solid)
        self.assemble(
            "",
            bar(self.view, self.job, self.again, self.keep),
            self._plots,
            columns(form(size, self.result, scope, self.findings), self.card),
        )

    def refresh(self) -> None:
        now, fit, choice = self.workspace.snapshot(), self.workspace.current_fit, self._choice
        for view in _VIEWS:
            set_class(self._plots, f"mcw-view-{view.lower()}", view == self.view.value)
        if self.changed("choice", choice, id(now.curves.x), now.options.reference):
            self._refusal = ""
            self._put_in_controls(choice)
        if self.changed("analysis", fit, choice):
            self._start(fit)
        if self.changed("outcome", self._outcome, self._refusal, self.job.running, fit):
            self._show(fit)
        set_visible(self.keep, self.spectrum is not None and now.spectrum is None)
        self.card.show(self.spectrum)

    @property
    def _choice(self) -> SpectrumChoice:
        return self.workspace.snapshot().spectrum or SpectrumChoice()

    def _set(self, **changes: Any) -> None:
        self.workspace.set_spectrum(**vars(self._choice) | changes)

    def _type_times(self, _: str) -> None:
        """A range that is refused stays in its fields, as the other end may be about to change."""
        self._refusal = ""
        try:
            self._set(time_range=(typed(self.first), typed(self.last)))
        except DataError as error:
            self._refusal = str(error)
            self.redraw()

    def _put_in_controls(self, choice: SpectrumChoice) -> None:
        self.solid.value = next(label for label, kind in _KINDS.items() if kind == choice.solid)
        self.deformation.value, self.automatic.value = choice.deformation or "", choice.terms is None
        if choice.terms is not None:
            self.terms.max = max(self.terms.max, choice.terms)
            self.terms.value = choice.terms
        self.first.value, self.last.value = map(as_typed, choice.time_range or (None, None))

    def _restart(self) -> None:
        self._start(self.workspace.current_fit)
        self.redraw()

    def _start(self, fit: Fit | None) -> None:
        self._outcome, now, choice = _Outcome(), self.workspace.snapshot(), self._choice
        self.job.cancel()
        if fit is None:
            return

        def work(_: Any) -> _Outcome:
            full = None
            try:
                full = choice.in_full(fit)
                spectrum = choice.answer(fit, now)
            except DataError as error:
                return _Outcome(full, problem=str(error))
            spectrum.in_time()  # draws the bands here, off the main loop
            return _Outcome(full, spectrum)

        self.job.start(work, lambda outcome: setattr(self, "_outcome", outcome))

    def _show(self, fit: Fit | None) -> None:
        full, spectrum, problem = self._outcome
        # While other settings are fitted, the last picture stays, dimmed, so that the controls do not jump.
        lingering = self.job.running and self._drawn_fit is fit
        set_class(self, "mcw-refitting", lingering)
        self.spectrum = spectrum = None if self._refusal else spectrum
        problem = self._refusal or problem
        if full is not None:
            self.terms.max = max(min(2 * len(full.terms) + 2, full.most_terms), self._choice.terms or 1)
            self.first.placeholder, self.last.placeholder = (f"{end:.3g}" for end in full.time_range)
        self.terms.disabled = full is None and not lingering
        stopped = fit is not None and self._outcome == _Outcome() and not self.job.running
        set_visible(self.again, stopped)
        if spectrum is not None:
            self.terms.value = self._choice.terms or len(spectrum.terms)
            self._draw(spectrum)
            self.workspace.show_spectrum(spectrum)
        elif lingering:
            for plot in (self.master, *self.functions):
                plot.say("Fitting…")
        elif problem:
            self._clear("No spectrum", problem)
        elif fit is None:
            self._clear("A spectrum needs a current fit: press Optimize", "")
        else:
            self._clear("Stopped" if stopped else "Fitting…", "")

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
        self._drawn_fit = None

    def _draw(self, spectrum: Spectrum) -> None:
        self._drawn_fit = spectrum.fit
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
        if (fit := spectrum.fit) is not None:
            label_axes(
                self.master, curves, MasterLabels(curves, fit.options, fit.options.shows_b(fit.values))
            )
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
