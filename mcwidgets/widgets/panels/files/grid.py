"""A file's first rows, in which the user marks the heading row, x, y and the state."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import Row, as_text
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.request import listed
from mcwidgets.io.reading.to_tables.blocks import starts_data
from mcwidgets.widgets.parts.script import Message
from mcwidgets.widgets.parts.table import Markup, table_of
from mcwidgets.widgets.parts.text import plain

_DATA_ROWS = 8
_MOST_ROWS, _MOST_COLUMNS = 300, 60
_ROLES = ("x", "y", "state")


class Grid(Markup):
    """Calls `on_mark` with the `header`, `x`, `y` and `state` of `mc.read` that the marks stand for."""

    def __init__(self, on_mark: Callable[..., Any]) -> None:
        super().__init__(self._on_message)
        self.add_class("mcw-survey").add_class("mcw-grid")
        self._on_mark = on_mark
        self._header: int | str = "none"
        self._roles: dict[int, str] = {}

    def show(self, reading: Reading) -> None:
        """Of the first file. `value` stays empty if that has no cells."""
        rows: list[Row] = []
        with suppress(DataError):
            rows = reading.first_rows
        request = reading.request
        self._header = _found_header(rows, reading) if request.header is None else request.header
        given = {"x": request.x, "y": request.y, "state": request.state}
        self._roles = {at: role for role in _ROLES for at in listed(given[role]) if isinstance(at, int)}
        first = next((index for index, row in enumerate(rows) if starts_data(row)), 0)
        rows = rows[: min(first + _DATA_ROWS, _MOST_ROWS)]
        width = min(max(map(len, rows), default=0), _MOST_COLUMNS)
        head = [
            f"<label>{self._radio('none', 'No headings')} No headings</label>",
            *map(self._menu, range(width)),
        ]
        body = (
            [
                f"<label>{self._radio(index, f'Headings are in row {index}')} row {index}</label>",
                *(plain(as_text(cell)) for cell in (*row, *[""] * width)[:width]),
            ]
            for index, row in enumerate(rows)
        )
        self.value = table_of(head, body) if rows else ""

    def _radio(self, row: int | str, name: str) -> str:
        checked = " checked" * (row == self._header)
        return f'<input type="radio" data-header="{row}" aria-label="{name}" title="{name}"{checked}>'

    def _menu(self, position: int) -> str:
        chosen = self._roles.get(position, "")
        options = "".join(
            f'<option value="{role}"{" selected" * (role == chosen)}>{role or "–"}</option>'
            for role in ("", *_ROLES)
        )
        return f'<select data-column="{position}" aria-label="Column {position} holds">{options}</select>'

    def _on_message(self, message: Message) -> None:
        header, roles = self._header, dict(self._roles)
        if message["event"] == "header":
            header = "none" if message["row"] == "none" else int(message["row"])
        else:
            role = message["role"]
            roles = {at: own for at, own in roles.items() if own != role or role == "y"}
            roles[int(message["column"])] = role
        self._on_mark(header=header, **_arguments(roles))


def _arguments(roles: Mapping[int, str]) -> dict[str, Any]:
    marked = {role: sorted(at for at, own in roles.items() if own == role) for role in _ROLES}
    return {role: None if not own else own[0] if len(own) == 1 else own for role, own in marked.items()}


def _found_header(rows: Sequence[Row], reading: Reading) -> int | str:
    """The row that holds most of the headings which the reader found."""
    headings: set[str] = set()
    with suppress(DataError):
        headings = {column.heading for column in reading.tables[0].columns}
    shared = [len(headings.intersection(map(as_text, row))) for row in rows[:_MOST_ROWS]]
    return shared.index(max(shared)) if any(shared) else "none"
