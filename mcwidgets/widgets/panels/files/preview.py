"""How files were understood, with each guess open to correction."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from mcwidgets.analysis.findings.on_reference import steep_reference
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import X_KINDS
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.exporter import plot
from mcwidgets.io.exporting.results import without_hint
from mcwidgets.io.reading.cells import as_text, parse_states
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.request import listed
from mcwidgets.io.reading.sources import Source
from mcwidgets.io.reading.to_cells.workbooks import is_workbook
from mcwidgets.io.reading.to_curves.label import Label, value_text
from mcwidgets.io.reading.to_curves.refusals import MOST_OFFERED, AmbiguousError, state_name
from mcwidgets.io.reading.to_curves.survey import shown_labels
from mcwidgets.io.reading.to_sweeps.axes import Axes
from mcwidgets.widgets.panels.measured.box import MeasuredBox, columns_of
from mcwidgets.widgets.parts.panel import bar, columns, reporting, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text, plain

from .statements import Statements
from .survey import FileList, SurveyTable

_SCALES = [("log axis", "log"), ("linear axis", "linear"), ("holds log₁₀", "log10")]
_CLOCKS = {"sweep": "Restart the clock for each sweep", "file": "Keep the times as written"}
_REFERENCE = (
    "The curve that stays put. One of the steep curves is proposed, as shifts are best known from there. "
    "You can also change it later."
)
_CODE_PAGES = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "big5", "cp932", "cp949")


class Preview(widgets.VBox):
    """`arguments` are those of `mc.read`, and `curves` is what they give; None while they give an error.

    `measured` is the "What was measured" box, from the first curves on. `mc.read` takes no units, so those
    that are stated there are applied after it, as `to_code` shows. `reference` proposes a steep curve.
    """

    def __init__(self, on_accept: Callable[[], Any], on_remove: Callable[[str], Any]) -> None:
        super().__init__()
        self.curves: Curves | None = None
        self.arguments: dict[str, Any] = {}
        self.files: list[Source] = []
        self.measured: MeasuredBox | None = None
        self._stated = Statements()
        self._drawing = False
        self._offers: list[dict[str, Any]] = []
        self.summary, self.error = Text("mcw-title"), Text("mcw-error")
        self.warning = Text("mcw-error")
        self.use = widgets.Button(description="Use these curves", button_style="primary")
        self.use.on_click(lambda _: on_accept())
        self.reference = self._bind(
            widgets.Dropdown(description="Reference", tooltip=_REFERENCE), self._refer
        )
        self._chosen: State | None = None
        self.names = FileList(on_remove)
        self.remedies = [widgets.Button() for _ in range(MOST_OFFERED)]
        for button in self.remedies:
            button.on_click(lambda own: self.change(**self._offers[self.remedies.index(own)]))
        self._remedy_bar = bar(*self.remedies)
        self.sheet = self._choice("Sheet", lambda sheet: self._start_over(sheet=sheet))
        self.decimal = self._choice("Decimals", lambda mark: self._start_over(decimal=mark))
        self.encoding = self._choice("Encoding", lambda name: self._start_over(encoding=name))
        self.x = self._choice("x", lambda name: self.change(x=name))
        # Not on the page, where the box has the kind of x; it is for programs that set it.
        self.x_kind = self._choice("of kind", lambda kind: self.change(x_kind=kind))
        self.time_origin = self._choice("from", lambda origin: self.change(time_origin=origin))
        self.y, self.second_y = (self._choice(label, lambda _: self._change_y()) for label in ("y", "and"))
        self.x_scale, self.y_scale = (self._choice("", lambda _: self._change_scales()) for _ in "xy")
        self.add_angle = widgets.Button(description="Add the phase angle")
        self.add_angle.on_click(lambda _: self.change(y=self._with_angle))
        self._with_angle: list[str] = []
        self.state = self._choice("State", lambda name: self.change(state=name, states=None))
        self.specimen = self._choice("Specimen", lambda name: self.change(specimen=name))
        self.states = widgets.Text(description="Values", continuous_update=False).add_class("mcw-wide")
        self._bind(self.states, lambda text: self.change(states=parse_states(text or "") or None))
        self.table = SurveyTable(lambda where: self.change(where=where, states=None))
        self.image, self.notes = widgets.Image(), widgets.HTML()
        self._saved_as = bar(self.sheet, self.decimal, self.encoding)
        rows = [
            self._saved_as,
            bar(self.x, self.x_scale, self.time_origin),
            bar(self.y, self.second_y, self.y_scale, self.add_angle),
            bar(self.state, self.specimen),
            bar(self.states),
        ]
        self._measured_place, self.code = widgets.VBox(), widgets.HTML().add_class("mcw-findings")
        fields = [row.add_class("mcw-fields") for row in rows]
        form = widgets.VBox([*fields, self._measured_place, self.table.add_class("mcw-survey")])
        picture = widgets.VBox([self.image, self.notes.add_class("mcw-scroll"), self.code])
        self.children = [
            bar(self.summary, self.reference, self.use).add_class("mcw-head"),
            self.names,
            self.error,
            self.warning,
            self._remedy_bar,
            columns(form.add_class("mcw-stack"), picture.add_class("mcw-stack")),
        ]
        self.add_class("mcw-stack").add_class("mcw-preview")

    def show(self, files: list[Source], **arguments: Any) -> None:
        self._stated, self._chosen = Statements(), None
        self._open(files, arguments)

    def show_instead(self, files: list[Source]) -> None:
        """Other files, with the choices that do not depend on which sweeps there are."""
        passing = ("states", "where", "sheet", "kinds")  # the kinds last in `_stated`
        self._open(files, {name: value for name, value in self.arguments.items() if name not in passing})

    def _open(self, files: list[Source], arguments: Mapping[str, Any]) -> None:
        self.files, self.arguments, self.curves = files, {}, None
        self._sheets: list[str] = []
        self.names.show(file.name for file in files)
        if files:
            self._reading = Reading(files)
            self.change(**arguments)

    def change(self, **arguments: Any) -> None:
        """Read the files again with these arguments of `mc.read` changed; None goes back to the guess."""
        is_new = "kinds" in arguments
        if is_new:
            self._stated = Statements(arguments.pop("kinds") or {}, self._stated.units)
        self._reading = self._reading.changed(**arguments)
        self.arguments = {
            name: value for name, value in (self.arguments | arguments).items() if value is not None
        }
        self.curves, self.error.text, self._offers = None, "", []
        with reporting(self.error):
            try:
                self.curves = self._read(strictly=is_new)
            except AmbiguousError as refusal:
                self._offers = refusal.remedies
                raise DataError(f"{refusal.cause} Choose below.") from None
        self._drawing = True
        try:
            self._draw_choices(self._reading)
            self._draw_measured()
            self._draw_reference()
            self._draw_curves()
            self.error.text = re.sub(r" Pass .*", " Settle it in the fields below.", self.error.text)
            if (self.arguments.get("where") or {}).get("sweep") == []:
                self.error.text = "No sweep is ticked."
        finally:
            self._drawing = False

    def set_kinds(
        self,
        kinds: Mapping[Any, str | None] | None = None,
        units: Mapping[Any, str] | None = None,
        deformation: str | None = None,
    ) -> None:
        """Correct what was measured, as `Curves.with_kinds` does. What is refused changes nothing."""
        if self.curves is None:
            raise DataError("There are no curves to correct yet. Open a file first.")
        self.curves.with_kinds(kinds, units, deformation)  # for its refusals
        old, kinds = self._stated, kinds or {}
        self._stated = Statements({**old.kinds, **kinds}, {**old.units, **(units or {})})
        outdated = {"x_kind": None} if {"x", columns_of(self.curves)[1].key} & set(kinds) else {}
        self.change(deformation=deformation or self.arguments.get("deformation"), **outdated)

    def to_code(self) -> str:
        """The Python that gives these curves, in the files' folder."""
        names = [file.name for file in self.files]
        source = repr(names[0] if len(names) == 1 else names)
        code = f"curves = mc.read({', '.join([source, *_keywords(self.arguments)])})"
        if corrections := _keywords(self._stated.afterwards):
            code += f"\ncurves = curves.with_kinds({', '.join(corrections)})"
        return code

    def _read(self, strictly: bool) -> Curves:
        """Unless `strictly`, what was stated of a column goes when the column does."""
        try:
            return self._read_as_stated()
        except DataError:
            if strictly or self._stated == Statements():
                raise
        self._stated = self._stated.about(self._reading.changed(kinds=None).curves())
        return self._read_as_stated()

    def _read_as_stated(self) -> Curves:
        kinds, afterwards = self._stated.for_read, self._stated.afterwards
        self.arguments.pop("kinds", None)
        self.arguments |= {"kinds": kinds} if kinds else {}
        if kinds != self._reading.request.kinds:
            self._reading = self._reading.changed(kinds=kinds)
        curves = self._reading.curves()
        return curves.with_kinds(**afterwards) if afterwards else curves

    def _start_over(self, **arguments: Any) -> None:
        self.change(**arguments, **dict.fromkeys(("x", "y", "state", "states", "specimen", "where")))

    def _change_y(self) -> None:
        self.change(y=list(dict.fromkeys(filter(None, (self.y.value, self.second_y.value)))) or None)

    def _change_scales(self) -> None:
        chosen = {"x": self.x_scale.value, "y": self.y_scale.value}
        scales = {f"{axis}_scale": scale if scale == "linear" else None for axis, scale in chosen.items()}
        self.change(from_log10=[axis for axis, scale in chosen.items() if scale == "log10"], **scales)

    def _choice(self, label: str, gesture: Callable[[Any], None]) -> widgets.Dropdown:
        return self._bind(widgets.Dropdown(description=label), gesture)

    def _bind(self, control: widgets.Widget, gesture: Callable[[Any], None]) -> Any:
        control.observe(lambda change: None if self._drawing else gesture(change["new"] or None), "value")
        return control

    def _draw_choices(self, reading: Reading) -> None:
        """As far as the reading got."""
        tables, sweeps, labels, states = [], [], [], None
        with suppress(DataError):
            tables = reading.tables
            sweeps, labels = reading.all_sweeps, reading.all_labels
            sweeps, labels = reading.sweeps, reading.labels
            states = reading.choice.state
        axes = sweeps[0].axes if sweeps else None
        table = axes.table if axes else max(tables, key=lambda table: table.length, default=None)
        headings = [column.heading for column in table.columns] if table else []
        if "sheet" not in self.arguments:
            self._sheets = list(dict.fromkeys(t.sheet for t in tables if is_workbook(t.source)))
        self._draw_saved_as()
        self._draw_axes(axes, headings)
        self._draw_states(states, labels, headings, len(sweeps))
        if sweeps:
            self.table.show(reading)
        else:
            self.table.show_cells(table)
        for index, button in enumerate(self.remedies):
            set_visible(button, index < len(self._offers))
            button.description = _in_words(self._offers[index]) if index < len(self._offers) else ""
        set_visible(self._remedy_bar, bool(self._offers))

    def _draw_saved_as(self) -> None:
        """Each only where there is a choice."""
        given, said = self.arguments, " ".join([self.error.text, *(self.curves.notes if self.curves else ())])
        _offer(self.sheet, "all", self._sheets, given.get("sheet"))
        _offer(self.encoding, "as found", _CODE_PAGES, given.get("encoding"))
        set_choices(self.decimal, [("as found", ""), ("point", "."), ("comma", ",")])
        self.decimal.value = given.get("decimal", "")
        shown = {
            self.sheet: len(self._sheets) > 1,
            self.decimal: "decimal" in given or "decimal=" in said,
            self.encoding: "encoding" in given or bool(re.search(r"Read text as (?!utf)", said)),
        }
        for control, visible in (*shown.items(), (self._saved_as, any(shown.values()))):
            set_visible(control, visible)

    def _draw_axes(self, axes: Axes | None, headings: list[str]) -> None:
        given = self.arguments
        ys = [y.heading for y in axes.ys] if axes else given.get("y", [])
        angle = axes.spare_angle if axes else None
        self._with_angle = [*ys, angle.heading] if angle else []
        set_visible(self.add_angle, angle is not None)
        _offer(self.x, "choose…", headings, axes.x.heading if axes else given.get("x"))
        for control, label, name in zip(
            (self.y, self.second_y), ("choose…", "no other"), [*ys, None, None], strict=False
        ):
            _offer(control, label, headings, name)
        _offer(self.x_kind, "choose…", X_KINDS, self.curves.x_kind if self.curves else given.get("x_kind"))
        origins = [("as found", ""), ("each sweep's start", "sweep"), ("the file's zero", "file")]
        set_choices(self.time_origin, origins, given.get("time_origin", ""))
        set_visible(self.time_origin, self.x_kind.value == "time" or "time_origin" in given)
        for axis, control in (("x", self.x_scale), ("y", self.y_scale)):
            scale = "log10" if axis in given.get("from_log10", ()) else given.get(f"{axis}_scale", "log")
            set_choices(control, _SCALES, scale)

    def _draw_states(
        self, states: Label | None, labels: list[Label], headings: list[str], count: int
    ) -> None:
        given = self.arguments
        others = [one for one in shown_labels(labels[1:]) if not one.is_column and len(one.levels) > 1]
        guess = f"guessed: {states.name}" if states and states.origin else "choose…"
        if "state" in given:
            guess = "guess"
        choices: list[tuple[str, Any]] = [
            *((one.name, state_name(one)) for one in others),
            *((name, name) for name in headings),
        ]
        state = tuple(given["state"]) if isinstance(given.get("state"), list) else given.get("state", "")
        if state and state not in dict(choices).values():
            choices.insert(0, (" and ".join(map(str, listed(state))), state))
        set_choices(
            self.state,
            [("as typed below" if "states" in given else guess, ""), *dict(choices).items()],
            state,
        )
        specimen = given.get("specimen")
        names = [*(one.name for one in others), *headings, *filter(None, [specimen])]
        _offer(self.specimen, "each sweep", names, specimen)
        values = list(states.values) if states else given.get("states", [])
        if states is not None or "states" not in given:
            separator = "; " if any("," in str(value) for value in values) else ", "
            self.states.value = separator.join("none" if v is None else as_text(v) for v in values)
        self.states.placeholder = f"{count or 'the'} states, in the order below: 20, 30, …"

    def _draw_measured(self) -> None:
        set_visible(self._measured_place, self.curves is not None)
        self.code.value = ""
        if self.curves is None:
            return
        if self.measured is None:
            self.measured = MeasuredBox(self.set_kinds, lambda text: self.change(name=text))
            self._measured_place.children = [self.measured]
        self.measured.show(self.curves)
        self.code.value = f"<details><summary>As code</summary><pre>{plain(self.to_code())}</pre></details>"

    def _refer(self, _: Any) -> None:
        self._chosen = self.reference.value

    def _draw_reference(self) -> None:
        """The user's choice lasts as long as its curve does."""
        curves = self.curves
        set_visible(self.reference, curves is not None and len(curves.states) > 1)
        if curves is not None and curves.states:
            proposed = steep_reference(curves)
            choices = [(curves.label(one) + " (proposed)" * (one == proposed), one) for one in curves.states]
            set_choices(self.reference, choices, self._chosen if self._chosen in curves.states else proposed)

    def _draw_curves(self) -> None:
        curves, names = self.curves, self.files[0].name
        if len(self.files) > 1:
            names = f"{len(self.files)} files"
        self.use.disabled = curves is None
        warnings = [note for note in (curves.notes if curves else ()) if note.startswith("Warning:")]
        self.warning.text = " ".join(warnings).replace("where= picks some", "The table below picks some")
        set_visible(self.image, curves is not None)
        if curves is None:
            self.summary.text, self.notes.value = names, ""
            return
        from mcwidgets.io.exporting.figures import figure_bytes

        count = len(curves.states)
        self.summary.text = f"{names}: {count} curve{'s' * (count != 1)}, {len(curves.x):,} points"
        self.notes.value = (
            "<ul>"
            + "".join(
                f"<li>{plain(without_hint(note))}</li>" for note in curves.notes if note not in warnings
            )
            + "</ul>"
        )
        with reporting(self.error):
            self.image.value = figure_bytes(plot(curves), "png", dpi=200)


def _offer(control: widgets.Dropdown, none: str, names: Iterable[str], value: Any) -> None:
    known = list(dict.fromkeys(names))
    set_choices(control, [(none, ""), *((str(name), name) for name in known)])
    control.value = value if value in known else ""


def _keywords(arguments: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in arguments.items()]


def _in_words(remedy: dict[str, Any]) -> str:
    """Arguments of `mc.read`, for a button."""
    words = []
    if "state" in remedy:
        words.append(f"use {' and '.join(listed(remedy['state']))} as the state")
    if "where" in remedy:
        values = [
            value if isinstance(value, str) and len(value) > 1 else f"{name} {_values(value)}"
            for name, value in remedy["where"].items()
            if name != "sweep"
        ]
        words.append(f"only {', '.join(values)}")
    if "specimen" in remedy:
        words.append(f"each {remedy['specimen']} is a specimen")
    text = _CLOCKS.get(remedy.get("time_origin", "")) or "; ".join(words)
    return text[0].upper() + text[1:]


def _values(given: Any) -> str:
    return " or ".join(map(value_text, listed(given)))
