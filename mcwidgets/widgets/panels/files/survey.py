"""The survey of the files as a table: a tick box for each sweep, and a filter for each label that varies."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from html import escape
from typing import Any

import numpy as np

from mcwidgets.errors import DataError
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.to_curves.label import Label, value_text
from mcwidgets.io.reading.to_curves.labelling import SWEEP
from mcwidgets.io.reading.to_curves.lookup import find_label, matching_sweeps
from mcwidgets.io.reading.to_curves.survey import shown_labels
from mcwidgets.widgets.parts.script import Message
from mcwidgets.widgets.parts.table import Markup, table_of
from mcwidgets.widgets.parts.text import plain

_MOST_ROWS = 600  # drawn at once; a filter brings the others into view


class SurveyTable(Markup):
    """Calls `on_where` with the `where` of `mc.read` that a click asks for. `value` is the table's HTML."""

    def __init__(self, on_where: Callable[[dict[str, Any] | None], Any]) -> None:
        super().__init__(self._on_message)
        self._on_where = on_where
        self._labels: list[Label] = []
        self._filters: dict[str, Any] = {}
        self._kinds: list[Any] = []
        self._ticked: set[int] = set()

    def show(self, reading: Reading) -> None:
        sweeps, labels = reading.all_sweeps, reading.all_labels
        self._labels = [label for label in shown_labels(labels[1:]) if len(set(label.values)) > 1]
        self._kinds = [sweep.axes.kind for sweep in sweeps]
        self._filters, visible, states = {}, np.ones(len(sweeps), dtype=bool), {}
        with suppress(DataError):
            given = (reading.request.where or {}).items()
            self._filters = {find_label(labels, name, "where").name: value for name, value in given}
            self._filters.pop(SWEEP, None)
            visible = matching_sweeps(labels, self._filters)
        with suppress(DataError):
            states = dict.fromkeys(reading.sweeps, "?")
            for sweep, value in zip(reading.sweeps, reading.choice.state.values, strict=True):
                states[sweep] = "left out" if value is None else value_text(value)
        self._ticked = {index for index, sweep in enumerate(sweeps) if sweep in states}
        self._visible = np.flatnonzero(visible).tolist()
        extras = {"Sweep": [sweep.part or sweep.where for sweep in sweeps]} if not self._labels else {}
        if len(set(self._kinds)) > 1:
            extras["Holds"] = [sweep.axes.describe() for sweep in sweeps]
        rows = (
            [
                _tick_box(f"Sweep {index + 1}", index, index in self._ticked, sweeps[index].where),
                *(
                    plain("" if (own := one.values[index]) is None else value_text(own))
                    for one in self._labels
                ),
                *(plain(cells[index]) for cells in extras.values()),
                str(len(sweeps[index].rows)),
                plain(states.get(sweeps[index], "")),
            ]
            for index in self._visible[:_MOST_ROWS]
        )
        every = _tick_box("All sweeps", "all", self._ticked >= set(self._visible), "All sweeps")
        filters = [self._filter(number, label, labels) for number, label in enumerate(self._labels)]
        rest = len(self._visible) - _MOST_ROWS
        more = f"<p>and {rest} more: choose a filter to see them</p>" * (rest > 0)
        self.value = table_of([every, *filters, *extras, "Points", "State"], rows) + more

    def _filter(self, number: int, label: Label, labels: list[Label]) -> str:
        """A heading, over a menu of its values."""
        levels, chosen = list(dict.fromkeys(label.values)), []
        if label.name in self._filters:
            with suppress(DataError):
                matches = matching_sweeps(labels, {label.name: self._filters[label.name]})
                chosen = list(dict.fromkeys(label.values[index] for index in np.flatnonzero(matches)))
        options = [
            "<option selected disabled>some</option>" * (len(chosen) > 1),
            '<option value="">all</option>',
        ]
        options += [
            f'<option value="{index}"{" selected" * (chosen == [level])}>{escape(value_text(level))}</option>'
            for index, level in enumerate(levels)
        ]
        menu = (
            f'<select data-filter="{number}" aria-label="{escape(label.heading)}">{"".join(options)}</select>'
        )
        return f"<div>{plain(label.heading)}</div>{menu}"

    def _on_message(self, message: Message) -> None:
        where = dict(self._filters)
        if message["event"] == "filter":
            label = self._labels[int(message["filter"])]
            where.pop(label.name, None)
            if message["level"]:
                where[label.name] = list(dict.fromkeys(label.values))[int(message["level"])]
        elif message["sweep"] != "all":
            index = int(message["sweep"])
            alike = {other for other in self._ticked if self._kinds[other] == self._kinds[index]}
            ticked = alike | {index} if message["on"] else self._ticked - {index}
            where[SWEEP] = [one + 1 for one in sorted(ticked)]
        elif not message["on"]:
            where[SWEEP] = []
        self._on_where(where or None)


class FileList(Markup):
    """The names of the files, each with a button that calls `on_remove`."""

    def __init__(self, on_remove: Callable[[str], Any]) -> None:
        super().__init__(lambda message: on_remove(message["name"]))
        self.add_class("mcw-chips")

    def show(self, names: Iterable[str]) -> None:
        self.value = "".join(
            f'<span>{plain(name)}<button data-remove="{escape(name)}" aria-label="Remove {escape(name)}" '
            'title="Remove this file">×</button></span>'
            for name in dict.fromkeys(names)
        )


def _tick_box(name: str, key: int | str, ticked: bool, tip: str) -> str:
    state = " checked" * ticked
    return f'<input type="checkbox" data-sweep="{key}" aria-label="{name}" title="{escape(tip)}"{state}>'
