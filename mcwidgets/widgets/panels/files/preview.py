"""How files were understood, with each guess open to correction."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import X_KINDS
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.exporter import plot
from mcwidgets.io.exporting.results import without_hint
from mcwidgets.io.reading.cells import as_text, parse_states
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.sources import Source
from mcwidgets.io.reading.to_cells.workbooks import is_workbook
from mcwidgets.io.reading.to_curves.clues import find_clues
from mcwidgets.widgets.parts.panel import bar, columns, reporting, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text, plain

_SCALES = [("log axis", "log"), ("linear axis", "linear"), ("holds log₁₀", "log10")]
_SAMPLE_ROWS = 5


class Preview(widgets.VBox):
    """`arguments` are those of `mc.read`, and `curves` is what they give; None while they give an error."""

    def __init__(self, on_accept: Callable[[], Any]) -> None:
        super().__init__()
        self.curves: Curves | None = None
        self.arguments: dict[str, Any] = {}
        self._files: list[Source] = []
        self._drawing = False
        self.summary, self.error = Text("mcw-title"), Text("mcw-error")
        self.use = widgets.Button(description="Use these curves", button_style="primary")
        self.use.on_click(lambda _: on_accept())
        self.sheet = self._choice("Sheet", lambda sheet: self._start_over(sheet=sheet))
        self.decimal = self._choice("Decimals", lambda mark: self._start_over(decimal=mark))
        self.x = self._choice("x", lambda name: self.change(x=name))
        self.x_kind = self._choice("of kind", lambda kind: self.change(x_kind=kind))
        self.y, self.second_y = (self._choice(label, lambda _: self._change_y()) for label in ("y", "and"))
        self.x_scale, self.y_scale = (self._choice("", lambda _: self._change_scales()) for _ in "xy")
        self.add_angle = widgets.Button(description="Add the phase angle")
        self.add_angle.on_click(lambda _: self.change(y=self._with_angle))
        self._with_angle: list[str] = []
        self.state = self._choice("State", lambda name: self.change(state=name, states=None))
        self.states = widgets.Text(description="Values", continuous_update=False).add_class("mcw-wide")
        self._bind(self.states, lambda text: self.change(states=parse_states(text or "") or None))
        self.image, self.table, self.notes = widgets.Image(), widgets.HTML(), widgets.HTML()
        rows = [
            (self.sheet,),
            (self.x, self.x_scale, self.x_kind),
            (self.y, self.second_y, self.y_scale, self.add_angle),
            (self.state, self.decimal),
            (self.states,),
        ]
        form = widgets.VBox(
            [*(bar(*row).add_class("mcw-fields") for row in rows), self.table.add_class("mcw-scroll")]
        )
        picture = widgets.VBox([self.image, self.notes.add_class("mcw-scroll")])
        self.children = [
            bar(self.summary, self.use).add_class("mcw-head"),
            self.error,
            columns(form.add_class("mcw-stack"), picture.add_class("mcw-stack")),
        ]
        self.add_class("mcw-stack").add_class("mcw-preview")

    def show(self, files: list[Source], **arguments: Any) -> None:
        self._files, self.arguments = files, {}
        self._sheets: list[str] = []
        self.change(**arguments)

    def change(self, **arguments: Any) -> None:
        """Read the files again with these arguments of `mc.read` changed; None goes back to the guess."""
        self.arguments = {
            name: value for name, value in (self.arguments | arguments).items() if value is not None
        }
        later = ("from_log10", "x_kind", "x_scale", "y_scale")
        reading = Reading(self._files, **{k: v for k, v in self.arguments.items() if k not in later})
        self.curves, self.error.text = None, ""
        with reporting(self.error):
            self.curves = reading.curves(**{k: v for k, v in self.arguments.items() if k in later})
        self._drawing = True
        try:
            self._draw_choices(reading)
            self._draw_curves()
            self.error.text = re.sub(r" Pass .*", " Settle it in the fields below.", self.error.text)
        finally:
            self._drawing = False

    def _start_over(self, **arguments: Any) -> None:
        self.change(**arguments, x=None, y=None, state=None, states=None)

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
        tables, sweeps, states = [], [], None
        with suppress(DataError):
            tables = reading.tables
            sweeps = reading.sweeps
            states = reading.states
        given, axes = self.arguments, sweeps[0].axes if sweeps else None
        shown = [axes.table] if axes else sorted(tables, key=lambda table: -table.length)[:1]
        headings = [column.heading for table in shown for column in table.columns]
        if "sheet" not in given:
            self._sheets = list(dict.fromkeys(t.sheet for t in tables if is_workbook(t.source)))
        _offer(self.sheet, "all", self._sheets, given.get("sheet"))
        set_visible(self.sheet, len(self._sheets) > 1)
        set_choices(self.decimal, [("as found", ""), ("point", "."), ("comma", ",")])
        self.decimal.value = given.get("decimal", "")
        set_visible(self.decimal, "decimal" in given or "decimal=" in self.error.text)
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
        for axis, control in (("x", self.x_scale), ("y", self.y_scale)):
            scale = "log10" if axis in given.get("from_log10", ()) else given.get(f"{axis}_scale", "log")
            set_choices(control, _SCALES, scale)
        clues = [c.key for c in find_clues(sweeps, None) if not c.is_column and len(set(c.known)) > 1]
        guess = (
            "as typed below"
            if "states" in given
            else f"guessed: {states.key}"
            if states and states.origin
            else "choose…"
        )
        _offer(self.state, guess, [*clues, *headings], given.get("state"))
        values = list(states.values) if states else given.get("states", [])
        if states is not None or "states" not in given:
            separator = "; " if any("," in str(value) for value in values) else ", "
            self.states.value = separator.join("none" if v is None else as_text(v) for v in values)
        self.states.placeholder = f"{len(sweeps) or 'the'} states, in the order below: 20, 30, …"
        if sweeps:
            labels = (
                [as_text(v) if v is not None else "left out" for v in values]
                if states
                else ["?"] * len(sweeps)
            )
            rows = [(s.where, str(len(s.rows)), label) for s, label in zip(sweeps, labels, strict=True)]
            self.table.value = _table(("Sweep", "Points", "State"), rows)
        else:
            cells = [map(as_text, c.values[:_SAMPLE_ROWS].tolist()) for table in shown for c in table.columns]
            self.table.value = _table(headings, zip(*cells, strict=True))

    def _draw_curves(self) -> None:
        curves, names = self.curves, self._files[0].name
        if len(self._files) > 1:
            names = f"{len(self._files)} files"
        self.use.disabled = curves is None
        set_visible(self.image, curves is not None)
        if curves is None:
            self.summary.text, self.notes.value = names, ""
            return
        from mcwidgets.io.exporting.figures import figure_bytes

        count = len(curves.states)
        self.summary.text = f"{names}: {count} curve{'s' * (count != 1)}, {len(curves.x):,} points"
        self.notes.value = (
            "<ul>" + "".join(f"<li>{plain(without_hint(note))}</li>" for note in curves.notes) + "</ul>"
        )
        with reporting(self.error):
            self.image.value = figure_bytes(plot(curves), "png", dpi=200)


def _offer(control: widgets.Dropdown, none: str, names: Iterable[str], value: Any) -> None:
    known = list(dict.fromkeys(names))
    set_choices(control, [(none, ""), *((name, name) for name in known)])
    control.value = value if value in known else ""


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{plain(cell)}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{plain(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table class="mcw-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
