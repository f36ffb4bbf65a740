"""The "What was measured" box: a row for the state, x and each channel, open to correction."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import ipywidgets as widgets

from mcwidgets.curves import Curves
from mcwidgets.curves.kinds import kinds_for
from mcwidgets.curves.kinds.deformation import DEFORMATIONS
from mcwidgets.curves.quantities import ASSUMED, GIVEN, READ, UNKNOWN, Quantity
from mcwidgets.widgets.parts.kernel.closing import discard
from mcwidgets.widgets.parts.panel import bar, reporting, set_choices, set_class, set_visible
from mcwidgets.widgets.parts.text import Text

TITLE = "What was measured"
_OPEN = (ASSUMED, UNKNOWN)
_SOURCES = {
    GIVEN: "You stated this.",
    READ: "A name, a unit or the file's header says so.",
    ASSUMED: "Nothing says so, but it is the usual reading. Confirm it, or choose another.",
    UNKNOWN: "Nothing says what this is.",
}
_HINT = "A new unit changes the label, and converts no number."
# To a dropdown, None means that nothing is selected; so "" stands for no choice, and this for no kind.
_NO_KIND = "none of these"


class Column(NamedTuple):
    """`key` stands for it in `Curves.with_kinds`. `title` names its controls, with no text from a file."""

    role: str
    title: str
    key: str
    quantity: Quantity


def columns_of(curves: Curves) -> list[Column]:
    state, x, ys = curves.state_quantity, curves.x_quantity, curves.y_quantities
    names = [state.name, x.name, *curves.all_channels]
    found = [
        Column(role, role, one.name if names.count(one.name) == 1 else role, one)
        for role, one in (("state", state), ("x", x))
    ]
    return found + [
        Column("y", f"y{number}" if len(ys) > 1 else "y", channel, one)
        for number, (channel, one) in enumerate(zip(curves.all_channels, ys, strict=True), 1)
    ]


def has_deformation(curves: Curves) -> bool:
    """Only a material card depends on it, and that is made of a modulus or a compliance."""
    return any(y.kind.endswith(("modulus", "compliance")) for y in curves.y_quantities if y.kind)


def count_open(curves: Curves) -> int:
    """How many of the box's rows are assumed or unknown."""
    sources = [column.quantity.source for column in columns_of(curves)]
    return sum(source in _OPEN for source in sources + [curves.deformation_source] * has_deformation(curves))


class MeasuredBox(widgets.VBox):
    """Calls `set_kinds` as `Curves.with_kinds` is called, and `set_name`. Its owner then calls `show`.

    `rows` has the controls of the state, of x and of each channel.
    """

    def __init__(self, set_kinds: Callable[..., Any], set_name: Callable[[str], Any]) -> None:
        super().__init__()
        self.set_kinds = set_kinds
        self.rows: list[Row] = []
        self._curves: Curves | None = None
        self._drawing = False
        self.name = self.field("sample", set_name)
        self.name.placeholder = "no name"
        self.deformation = Choice(self, "Deformation", lambda chosen: set_kinds(deformation=chosen))
        self._deformation_row = [
            Text("mcw-role", "deformation").add_class("mcw-long"),
            *self.deformation.cells,
        ]
        self._grid, self.error = widgets.Box().add_class("mcw-kinds"), Text("mcw-error")
        head = bar(Text("mcw-title", TITLE), self.name)
        self.children = [head, self._grid, Text("mcw-hint", _HINT), self.error]
        self.add_class("mcw-measured")

    def show(self, curves: Curves) -> None:
        self._curves, self.error.text = curves, ""
        self._draw(curves)

    def field(self, label: str, gesture: Callable[[str], Any]) -> widgets.Text:
        field = widgets.Text(description=label, continuous_update=False)
        return self.bind(field, lambda text: gesture(text.strip()))

    def bind(self, control: widgets.Widget, gesture: Callable[[Any], Any]) -> Any:
        control.observe(lambda change: None if self._drawing else self.act(gesture, change["new"]), "value")
        return control

    def act(self, gesture: Callable[[Any], Any], value: Any) -> None:
        """If it is refused, say why and put the controls back."""
        self.error.text = ""
        with reporting(self.error):
            gesture(value)
        if self._curves is not None:
            self._draw(self._curves)

    def _draw(self, curves: Curves) -> None:
        columns = columns_of(curves)
        self.rows, spare = self.rows[: len(columns)], self.rows[len(columns) :]
        self.rows += [Row(self, column) for column in columns[len(self.rows) :]]
        self._drawing = True
        try:
            for row, column in zip(self.rows, columns, strict=True):
                row.show(column)
            self.name.value = curves.name
            self.deformation.show(DEFORMATIONS, curves.deformation, curves.deformation_source)
        finally:
            self._drawing = False
        self._grid.children = [
            *(cell for row in self.rows for cell in row.cells),
            *self._deformation_row * has_deformation(curves),
        ]
        discard([row.cells for row in spare])


class Choice:
    """A menu, and where its value came from. A menu cannot be set to what it shows, so a button confirms."""

    def __init__(self, box: MeasuredBox, label: str, gesture: Callable[[str], Any]) -> None:
        self.menu = box.bind(widgets.Dropdown(description=label), gesture)
        self.source = Text("mcw-source")
        self.confirm = widgets.Button(description="Confirm", tooltip="State that this is right")
        self.confirm.on_click(lambda _: box.act(gesture, self.menu.value))

    @property
    def cells(self) -> list[widgets.Widget]:
        return [self.menu, self.source, self.confirm]

    def show(self, names: Iterable[str], value: str | None, source: str | None) -> None:
        choices = [("choose…", "")] * (value is None) + [(name, name) for name in names]
        set_choices(self.menu, choices, value or "")
        self.source.text, self.source.tooltip = source or UNKNOWN, _SOURCES[source or UNKNOWN]
        set_class(self.source, "mcw-open", source in _OPEN)
        set_visible(self.confirm, source == ASSUMED)


class Row:
    def __init__(self, box: MeasuredBox, column: Column) -> None:
        self._column = column
        self._role, self.name = Text("mcw-role"), Text("mcw-quantity")
        self.unit = box.field("", lambda unit: box.set_kinds(units={self._column.key: unit}))
        self.unit.placeholder = "no unit"
        self.kind = Choice(
            box, "", lambda kind: box.set_kinds(kinds={self._column.key: None if kind == _NO_KIND else kind})
        )
        self.cells = [self._role, self.name, self.unit, *self.kind.cells]

    def show(self, column: Column) -> None:
        self._column, quantity = column, column.quantity
        self._role.text, self.name.text, self.unit.value = column.title, quantity.name, quantity.unit
        self.unit.description, self.kind.menu.description = (
            f"Unit of {column.title}",
            f"Kind of {column.title}",
        )
        kinds = sorted({*kinds_for(column.role, quantity.unit), *filter(None, [quantity.kind])})
        value = quantity.kind or (_NO_KIND if quantity.source == GIVEN else None)
        self.kind.show([*kinds, _NO_KIND], value, quantity.source)
