"""The menus of the import panel: one for each argument of `mc.read` that names a column or a scale."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import X_KINDS
from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import as_text
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.request import listed
from mcwidgets.io.reading.to_cells.workbooks import is_workbook
from mcwidgets.io.reading.to_curves.label import Label
from mcwidgets.io.reading.to_curves.refusals import state_name
from mcwidgets.io.reading.to_curves.survey import shown_labels
from mcwidgets.io.reading.to_sweeps.axes import Axes
from mcwidgets.io.reading.to_tables.tables import Table
from mcwidgets.io.typed_states import parse_states
from mcwidgets.widgets.parts.panel import bar, set_choices, set_visible

_SCALES = [("log axis", "log"), ("linear axis", "linear"), ("holds log₁₀", "log10")]
_CODE_PAGES = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "big5", "cp932", "cp949")


class Fields(widgets.VBox):
    """A choice calls `change` with the arguments of `mc.read` that it stands for."""

    def __init__(self, change: Callable[..., Any]) -> None:
        self.change = change
        self._drawing = False
        self._sheets: list[str] = []
        self._is_turned_linear = False  # by the reader, which would do so again if it were left to guess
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
        self._saved_as = bar(self.sheet, self.decimal, self.encoding)
        rows = [
            self._saved_as,
            bar(self.x, self.x_scale, self.time_origin),
            bar(self.y, self.second_y, self.y_scale, self.add_angle),
            bar(self.state, self.specimen),
            bar(self.states),
        ]
        super().__init__([row.add_class("mcw-fields") for row in rows])
        self.add_class("mcw-stack")

    def show(self, reading: Reading, curves: Curves | None, error: str) -> None:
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
        given = _by_heading(reading, table)
        if "sheet" not in given:
            self._sheets = list(dict.fromkeys(t.sheet for t in tables if is_workbook(t.source)))
        self._drawing = True
        try:
            self._draw_saved_as(given, " ".join([error, *(curves.notes if curves else ())]))
            self._draw_axes(given, axes, headings, curves)
            self._draw_states(given, states, labels, headings, len(sweeps))
        finally:
            self._drawing = False

    def _start_over(self, **arguments: Any) -> None:
        self.change(
            **arguments, **dict.fromkeys(("header", "x", "y", "state", "states", "specimen", "where"))
        )

    def _change_y(self) -> None:
        self.change(y=list(dict.fromkeys(filter(None, (self.y.value, self.second_y.value)))) or None)

    def _change_scales(self) -> None:
        chosen = {"x": self.x_scale.value, "y": self.y_scale.value}
        scales = {f"{axis}_scale": scale if scale == "linear" else None for axis, scale in chosen.items()}
        if chosen["y"] == "log" and self._is_turned_linear:
            scales["y_scale"] = "log"
        self.change(from_log10=[axis for axis, scale in chosen.items() if scale == "log10"], **scales)

    def _choice(self, label: str, gesture: Callable[[Any], None]) -> widgets.Dropdown:
        return self._bind(widgets.Dropdown(description=label), gesture)

    def _bind(self, control: widgets.Widget, gesture: Callable[[Any], None]) -> Any:
        control.observe(lambda change: None if self._drawing else gesture(change["new"] or None), "value")
        return control

    def _draw_saved_as(self, given: dict[str, Any], said: str) -> None:
        """Each only where there is a choice."""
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

    def _draw_axes(
        self, given: dict[str, Any], axes: Axes | None, headings: list[str], curves: Curves | None
    ) -> None:
        ys = [y.heading for y in axes.ys] if axes else given.get("y", [])
        angle = axes.spare_angle if axes else None
        self._with_angle = [*ys, angle.heading] if angle else []
        self.add_angle.description = (
            "Add tan δ" if angle and angle.quantity == "tan delta" else "Add the phase angle"
        )
        set_visible(self.add_angle, angle is not None)
        _offer(self.x, "choose…", headings, axes.x.heading if axes else given.get("x"))
        for control, label, name in zip(
            (self.y, self.second_y), ("choose…", "no other"), [*ys, None, None], strict=False
        ):
            _offer(control, label, headings, name)
        _offer(self.x_kind, "choose…", X_KINDS, curves.x_kind if curves else given.get("x_kind"))
        origins = [("as found", ""), ("each sweep's start", "sweep"), ("the file's zero", "file")]
        set_choices(self.time_origin, origins, given.get("time_origin", ""))
        set_visible(self.time_origin, self.x_kind.value == "time" or "time_origin" in given)
        y_scale = curves.y_scales[0] if curves else "linear" if given.get("y_scale") == "linear" else "log"
        self._is_turned_linear = y_scale == "linear" and "y_scale" not in given
        for axis, control, scale in (("x", self.x_scale, given["x_scale"]), ("y", self.y_scale, y_scale)):
            set_choices(control, _SCALES, "log10" if axis in given["from_log10"] else scale)

    def _draw_states(
        self,
        given: dict[str, Any],
        states: Label | None,
        labels: list[Label],
        headings: list[str],
        count: int,
    ) -> None:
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


def _offer(control: widgets.Dropdown, none: str, names: Iterable[str], value: Any) -> None:
    known = list(dict.fromkeys(names))
    set_choices(control, [(none, ""), *((str(name), name) for name in known)])
    control.value = value if value in known else ""


def _by_heading(reading: Reading, table: Table | None) -> dict[str, Any]:
    """The arguments that were given, with a column's heading in place of its position."""

    def heading(name: Any) -> Any:
        if isinstance(name, list):
            return list(map(heading, name))
        column = table.lookup(name) if table and isinstance(name, int) else None
        return column.heading if column else name

    given = {name: value for name, value in vars(reading.request).items() if value is not None}
    return given | {name: heading(given[name]) for name in ("x", "y", "state", "specimen") if name in given}
