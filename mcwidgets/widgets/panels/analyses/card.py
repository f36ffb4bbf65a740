"""A Spectrum's card for a finite-element program, to copy or download."""

import re
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import traitlets

from mcwidgets.errors import DataError
from mcwidgets.formats.text import text_bytes
from mcwidgets.io.exporting.names import file_name
from mcwidgets.material import Spectrum
from mcwidgets.material.cards import PROGRAMS
from mcwidgets.material.cards.bulk import CONSTANT, RELAXING
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.panel import Panel, bar, set_choices, set_visible
from mcwidgets.widgets.parts.script import Drawn, static
from mcwidgets.widgets.parts.text import Text
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace.analyses import CardChoice

# To a dropdown, None means that nothing is selected; so "" stands for it.
_LAWS = {"none": "", "WLF": "wlf", "Arrhenius": "arrhenius"}
_UNITS = {"as measured": ""} | {unit: unit for unit in ("Pa", "kPa", "MPa", "GPa", "psi")}
_GIVEN, _FIRST_BULK = "given", "2 GPa"
_BULKS = {"constant": CONSTANT, "given": _GIVEN, "relaxes with shear": RELAXING}
_REWRITES = (
    (r', with bulk="constant"', ""),
    (r"bulk=(.*) cannot be used. .*", r"\1 is not a bulk modulus. Write it as in 2 GPa."),
    (r"Pass poisson=", "Type it above"),
    (r"pass solid=\w+", "choose “solid” or “liquid” yourself"),
    (r'Use law="arrhenius"', "Choose Arrhenius"),
    (r"Give \(first, last\) in s, ascending", "Give times in s, the shorter one first"),
    (r"time_range=\(.*?\)", "The range"),
    (r"terms=(\d+) is more", r"\1 terms are more"),
    (r"time_range", "the range of times"),
    (r"poisson=", ""),
)


class CardText(Drawn):
    _esm = static("card.js")
    _css = static("spectrum.css")
    text = traitlets.Unicode().tag(sync=True)


class CardBox(widgets.VBox):
    """The Workspace's settings for a card as controls of a panel, and the card that they give."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._refusal = ""  # of what is typed
        programs = {program.title: name for name, program in PROGRAMS.items()} | {"CSV": "csv"}
        self.program = panel.bind(
            widgets.Dropdown(options=programs, description="card", tooltip=TERMS["card"]),
            lambda name: self._set(program=name),
        )
        self.unit = panel.bind(
            widgets.Dropdown(options=_UNITS, description="unit", tooltip="Of stress. Times are in seconds"),
            lambda unit: self._set(unit=unit or None),
        )
        self.poisson = panel.bind(
            widgets.Text(
                description="Poisson ratio",
                placeholder="assumed",
                tooltip=TERMS["poisson"],
                continuous_update=False,
            ),
            lambda _: self._type(lambda: {"poisson": typed(self.poisson)}),
        )
        self.bulk = panel.bind(
            widgets.Dropdown(options=_BULKS, description="bulk modulus", tooltip=TERMS["bulk"]),
            lambda kind: (
                self._set(bulk=_FIRST_BULK, poisson=None) if kind == _GIVEN else self._set(bulk=kind)
            ),
        )
        self.bulk_modulus = panel.bind(
            widgets.Text(
                description="of", tooltip="The bulk modulus, with its unit", continuous_update=False
            ),
            lambda text: self._type(lambda: {"bulk": text.strip()}),
        )
        self.law = panel.bind(
            widgets.Dropdown(options=_LAWS, description="shift law", tooltip=TERMS["card law"]),
            lambda name: self._set(law=name or None),
        )
        self.download = Download("Download", self._file, "Download the card")
        self.card, self.problem = CardText(), Text("mcw-hint")
        controls = bar(
            self.program, self.unit, self.download, self.bulk, self.bulk_modulus, self.poisson, self.law
        )
        super().__init__([controls, self.problem, self.card])
        self.add_class("mcw-form")

    def show(self, spectrum: Spectrum | None) -> None:
        panel, now, choice = self._panel, self._panel.workspace.snapshot(), self._choice
        law, is_given = choice.shift_law(now), choice.bulk not in (CONSTANT, RELAXING)
        if panel.changed("poisson", choice.poisson, choice.bulk, id(now.curves.x)):
            self._refusal, self.poisson.value = "", as_typed(choice.poisson)
            self.bulk_modulus.value = str(choice.bulk) if is_given else ""
        self.bulk.value = _GIVEN if is_given else choice.bulk
        self.program.value, self.law.value = choice.program, law.name if law else ""
        units = _UNITS | ({choice.unit: choice.unit} if choice.unit else {})
        set_choices(self.unit, list(units.items()), choice.unit or "")
        needed = {self.bulk: True, self.bulk_modulus: is_given, self.poisson: not is_given, self.law: True}
        for control, is_needed in needed.items():
            set_visible(control, is_needed and choice.program != "csv")
        if not panel.changed("card", spectrum, choice, law, self._refusal):
            return
        text, problem = "", "" if choice.program == "csv" else self._refusal
        try:
            text = choice.text(spectrum, now) if spectrum and not problem else ""
        except DataError as error:
            problem = str(error)
        self.card.text, self.problem.text, self.download.disabled = text, in_words(problem), not text

    @property
    def _choice(self) -> CardChoice:
        return self._panel.workspace.snapshot().card or CardChoice("abaqus")

    def _set(self, **changes: Any) -> None:
        self._panel.workspace.set_card(**vars(self._choice) | changes)

    def _type(self, changes: Callable[[], dict[str, Any]]) -> None:
        self._refusal = ""
        try:
            self._set(**changes())
        except DataError as error:
            self._refusal = str(error)
            self._panel.redraw()

    def _file(self) -> tuple[str, bytes]:
        program = self.program.value
        suffix = PROGRAMS[program].suffixes[0] if program in PROGRAMS else program
        return file_name(self._panel.workspace.name, f"material.{suffix}"), text_bytes(self.card.text)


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


def as_typed(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"
