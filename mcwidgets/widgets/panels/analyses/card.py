"""A Spectrum's card for a finite-element program, to copy or download."""

import re

import ipywidgets as widgets
import traitlets

from mcwidgets.errors import DataError
from mcwidgets.io.exporting.cards import PROGRAMS
from mcwidgets.io.exporting.spectra import text_bytes
from mcwidgets.material import Spectrum
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.panel import Panel, bar, set_visible
from mcwidgets.widgets.parts.script import Drawn, static
from mcwidgets.widgets.parts.text import Text
from mcwidgets.widgets.parts.wording import for_widgets

# To a dropdown, None means that nothing is selected; so "" stands for it.
_LAWS = {"none": "", "WLF": "wlf", "Arrhenius": "arrhenius"}
_UNITS = {"as measured": ""} | {unit: unit for unit in ("Pa", "kPa", "MPa", "GPa", "psi")}
_REWRITES = (
    (r"Pass poisson=", "Type it above"),
    (r"pass solid=\w+", "choose that above"),
    (r'Use law="arrhenius"', "Choose Arrhenius"),
    (r"time_range=\(.*?\)", "The range"),
    (r"time_range", "the range of times"),
    (r"poisson=", ""),
)


class CardText(Drawn):
    _esm = static("card.js")
    _css = static("spectrum.css")
    text = traitlets.Unicode().tag(sync=True)


class CardBox(widgets.VBox):
    """The arguments of `Spectrum.card` as controls of a panel, and what it gives."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        programs = {program.title: name for name, program in PROGRAMS.items()} | {"CSV": "csv"}
        self.program = panel.bind(widgets.Dropdown(options=programs, description="card"))
        self.unit = panel.bind(widgets.Dropdown(options=_UNITS, description="unit"))
        self.poisson = panel.bind(widgets.Text(description="Poisson ratio", continuous_update=False))
        self.law = panel.bind(widgets.Dropdown(options=_LAWS, description="shift law"))
        self.download = Download("Download", self._file, "Download the card")
        self.card, self.problem = CardText(), Text("mcw-hint")
        controls = bar(self.program, self.unit, self.poisson, self.law, self.download)
        super().__init__([controls, self.problem, self.card])
        self.add_class("mcw-form")

    def show(self, spectrum: Spectrum | None) -> None:
        panel, chosen = self._panel, self._panel.workspace.snapshot().law
        if panel.changed("law", chosen):
            self.law.value = chosen.name if chosen and chosen.name in _LAWS.values() else ""
        for control in (self.poisson, self.law):
            set_visible(control, self.program.value != "csv")
        values = (control.value for control in (self.program, self.unit, self.poisson, self.law))
        if not panel.changed("card", spectrum, chosen, *values):
            return
        try:
            self.card.text, self.problem.text = self._text(spectrum) if spectrum else "", ""
        except DataError as error:
            self.card.text, self.problem.text = "", in_words(str(error))
        self.download.disabled = not self.card.text

    def _text(self, spectrum: Spectrum) -> str:
        if self.program.value == "csv":
            return spectrum.card("csv", unit=self.unit.value or None)
        chosen = self._panel.workspace.law  # it may be fitted over part of the states
        law = chosen if chosen and chosen.name == self.law.value else self.law.value or None
        return spectrum.card(
            self.program.value, poisson=typed(self.poisson), law=law, unit=self.unit.value or None
        )

    def _file(self) -> tuple[str, bytes]:
        name = self.program.value
        return f"material.{PROGRAMS[name].suffixes[0] if name in PROGRAMS else name}", text_bytes(
            self.card.text
        )


def in_words(message: str) -> str:
    """With the panel's controls in place of Python's arguments."""
    for pattern, words in _REWRITES:
        message = re.sub(pattern, words, message)
    return for_widgets(message)


def typed(field: widgets.Text) -> float | None:
    """The number in a field that may be left empty."""
    text = field.value.strip().replace("−", "-")
    try:
        return float(text) if text else None
    except ValueError:
        raise DataError(f"{text!r} is not a number. Write it as in 0.35 or 1e-3.") from None
