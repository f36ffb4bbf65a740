"""How files were understood, with each guess open to correction."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from mcwidgets.analysis.findings.on_reference import steep_reference
from mcwidgets.choices import Deformation
from mcwidgets.comparison.samples import label_to_compare, sample_levels
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.exporter import plot
from mcwidgets.io.exporting.results import without_hint
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.sources import Source
from mcwidgets.io.reading.to_curves.refusals import AmbiguousError
from mcwidgets.widgets.panels.measured.box import MeasuredBox, columns_of
from mcwidgets.widgets.parts.panel import bar, columns, reporting, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text, plain

from .fields import Fields
from .grid import Grid
from .remedies import Remedies
from .statements import Statements
from .survey import FileList, SurveyTable

_MARKS = "Mark the row that holds the headings, if there is one, and the columns of x, y and the state."
_NO_POINTS = "No point can be used. If there are values of zero or less, choose a linear axis for them."
_REFERENCE = (
    "The curve that stays put. One of the steep curves is proposed, as shifts are best known from there. "
    "You can also change it later."
)


class Preview(widgets.VBox):
    """`arguments` are those of `mc.read`, and `curves` is what they give; None while they give an error.

    `measured` is the "What was measured" box, from the first curves on. `mc.read` takes no units, so those
    that are stated there are applied after it, as `to_code` shows. `reference` proposes a steep curve.
    `sample_label` tells the samples apart, if the files hold several.
    """

    def __init__(
        self, on_accept: Callable[[], Any], on_remove: Callable[[str], Any], on_compare: Callable[[], Any]
    ) -> None:
        super().__init__()
        self.curves: Curves | None = None
        self.arguments: dict[str, Any] = {}
        self.files: list[Source] = []
        self.measured: MeasuredBox | None = None
        self._stated = Statements()
        self._drawing = False
        self.summary, self.error = Text("mcw-title"), Text("mcw-error")
        self.warning = Text("mcw-error")
        self.use = widgets.Button(description="Use these curves", button_style="primary")
        self.use.on_click(lambda _: on_accept())
        self.reference = widgets.Dropdown(description="Reference", tooltip=_REFERENCE)
        self.reference.observe(self._refer, "value")
        self._chosen: State | None = None
        self.names = FileList(on_remove)
        self.sample_label: str | None = None
        self.compare = widgets.Button(
            button_style="primary", tooltip="Fit each of them, and see them side by side"
        )
        self.compare.on_click(lambda _: on_compare())
        self._remedies = Remedies(self.change)
        self.remedies = self._remedies.buttons
        self.fields = fields = Fields(self.change)
        self.sheet, self.decimal, self.encoding = fields.sheet, fields.decimal, fields.encoding
        self.x, self.x_scale, self.x_kind = fields.x, fields.x_scale, fields.x_kind
        self.y, self.second_y, self.y_scale = fields.y, fields.second_y, fields.y_scale
        self.time_origin, self.add_angle = fields.time_origin, fields.add_angle
        self.state, self.states, self.specimen = fields.state, fields.states, fields.specimen
        self.grid = Grid(self._mark)
        self.marking = widgets.Checkbox(description="Mark the columns in the file", indent=False)
        self.marking.observe(lambda _: None if self._drawing else self._draw_grid(), "value")
        self._marks = widgets.VBox([Text("mcw-hint", _MARKS), self.grid])
        self.table = SurveyTable(lambda where: self.change(where=where, states=None))
        self.image, self.notes = widgets.Image(), widgets.HTML()
        self._measured_place, self.code = widgets.VBox(), widgets.HTML().add_class("mcw-findings")
        self.table.add_class("mcw-survey")
        form = widgets.VBox([self.marking, self._marks, fields, self._measured_place, self.table])
        picture = widgets.VBox([self.image, self.notes.add_class("mcw-scroll"), self.code])
        self.children = [
            bar(self.summary, self.reference, self.compare, self.use).add_class("mcw-head"),
            self.names,
            self.error,
            self.warning,
            self._remedies,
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
        self.names.show(file.name for file in files)
        if files:
            self._reading = Reading(files)
            self.marking.value = False
            self.change(**arguments)

    @property
    def is_usable(self) -> bool:
        return self.curves is not None and bool(self.curves.used.any())

    def change(self, **arguments: Any) -> None:
        """Read the files again with these arguments of `mc.read` changed; None goes back to the guess."""
        is_new = "kinds" in arguments
        if is_new:
            self._stated = Statements(arguments.pop("kinds") or {}, self._stated.units)
        self._reading = self._reading.changed(**arguments)
        self.arguments = {
            name: value for name, value in (self.arguments | arguments).items() if value is not None
        }
        self.curves, self.error.text = None, ""
        self._remedies.show(None)
        self.sample_label = None
        with reporting(self.error):
            try:
                self.curves = self._read(strictly=is_new)
            except AmbiguousError as refusal:
                self._remedies.show(refusal)
                self.sample_label = label_to_compare(refusal, self.arguments.get("where") or {})
                raise DataError(f"{refusal.cause} Choose below.") from None
        if self.curves is not None and not self.is_usable:
            self.error.text = _NO_POINTS
        self._drawing = True
        try:
            self.fields.show(self._reading, self.curves, self.error.text)
            self._draw_files()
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
        deformation: Deformation | None = None,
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

    def _draw_files(self) -> None:
        """The survey as far as the reading got, and the grid where it found no way in."""
        has_sweeps = False
        with suppress(DataError):
            has_sweeps = bool(self._reading.all_sweeps)
            self.table.show(self._reading)
        set_visible(self.table, has_sweeps)
        set_visible(self.compare, self.sample_label is not None)
        if self.sample_label is not None:
            self.compare.description = (
                f"Compare the {len(sample_levels(self._reading, self.sample_label))} samples"
            )
        is_stuck = not self.is_usable and not self._remedies.buttons[0].description
        is_needed = is_stuck and not (self.arguments.get("where") and has_sweeps)
        self.marking.value = self.marking.value or is_needed or "header" in self.arguments
        self._draw_grid()

    def _draw_grid(self) -> None:
        if self.marking.value:
            self.grid.show(self._reading)
        set_visible(self._marks, self.marking.value and bool(self.grid.value))

    def _mark(self, **marks: Any) -> None:
        states = self.arguments.get("states") if marks["state"] is None else None
        self.change(**marks, states=states, specimen=None, where=None)

    def _draw_measured(self) -> None:
        set_visible(self._measured_place, self.curves is not None)
        self.code.value = ""
        if self.curves is None:
            return
        if self.measured is None:
            self.measured = MeasuredBox(self.set_kinds, lambda text: self.change(name=text))
            self._measured_place.children = [self.measured]
        self.measured.show(self.curves)
        opened = " open" * ("header" in self.arguments)
        self.code.value = (
            f"<details{opened}><summary>As code</summary><pre>{plain(self.to_code())}</pre></details>"
        )

    def _refer(self, _: Any) -> None:
        if not self._drawing:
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
        self.use.disabled = not self.is_usable
        warnings = [note for note in (curves.notes if curves else ()) if note.startswith("Warning:")]
        self.warning.text = " ".join(warnings).replace("where= picks some", "The table below picks some")
        set_visible(self.image, self.is_usable)
        if curves is None:
            self.summary.text, self.notes.value = names, ""
            return
        from mcwidgets.formats.pictures import figure_bytes

        count = len(curves.states)
        self.summary.text = f"{names}: {count} curve{'s' * (count != 1)}, {len(curves.x):,} points"
        self.notes.value = (
            "<ul>"
            + "".join(
                f"<li>{plain(_without_python(note))}</li>" for note in curves.notes if note not in warnings
            )
            + "</ul>"
        )
        if not self.is_usable:
            return
        with reporting(self.error):
            self.image.value = figure_bytes(plot(curves), "png", dpi=200)


def _without_python(note: str) -> str:
    return re.sub(r",? pass \w+=.*", ", say so in the menus.", without_hint(note))


def _keywords(arguments: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in arguments.items()]
