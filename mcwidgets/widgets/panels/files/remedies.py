"""The reader's remedies as buttons, each with what it leaves out."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mcwidgets.io.reading.request import listed
from mcwidgets.io.reading.to_curves.label import value_text
from mcwidgets.io.reading.to_curves.labelling import SWEEP
from mcwidgets.io.reading.to_curves.refusals import MOST_OFFERED, AmbiguousError, Remedy
from mcwidgets.widgets.parts.panel import bar, set_visible
from mcwidgets.widgets.parts.text import Text

_CLOCKS = {"sweep": "restart the clock for each sweep", "file": "keep the times as written"}


class Remedies(widgets.VBox):
    """A click calls `on_choose` with the arguments of `mc.read` that the button stands for."""

    def __init__(self, on_choose: Callable[..., Any]) -> None:
        self.buttons = [widgets.Button() for _ in range(MOST_OFFERED)]
        self.losses = [Text("mcw-hint") for _ in self.buttons]
        self._offers: list[Remedy] = []
        for index, button in enumerate(self.buttons):
            button.on_click(lambda _, index=index: on_choose(**self._offers[index]))
        super().__init__([bar(*pair) for pair in zip(self.buttons, self.losses, strict=True)])

    def show(self, refusal: AmbiguousError | None) -> None:
        self._offers, losses = (refusal.remedies, refusal.losses) if refusal else ([], ())
        for index, (button, row) in enumerate(zip(self.buttons, self.children, strict=True)):
            is_offered = index < len(self._offers)
            set_visible(button, is_offered)
            set_visible(row, is_offered)
            button.description = _in_words(self._offers[index]) if is_offered else ""
            self.losses[index].text = f"Leaves out {losses[index] or 'nothing'}." if losses[index:] else ""
        set_visible(self, bool(self._offers))


def _in_words(remedy: Remedy) -> str:
    words = []
    if "state" in remedy:
        words.append(f"use {' and '.join(listed(remedy['state']))} as the state")
    if "where" in remedy:
        values = [
            value if isinstance(value, str) and len(value) > 1 else f"{name} {_values(value)}"
            for name, value in remedy["where"].items()
            if name != SWEEP
        ]
        words.append(f"only {', '.join(values) or 'the first sweep at each state'}")
    if "specimen" in remedy:
        words.append(f"each {remedy['specimen']} is a specimen")
    if "time_origin" in remedy:
        words.append(_CLOCKS[remedy["time_origin"]])
    text = "; ".join(words)
    return text[0].upper() + text[1:]


def _values(given: Any) -> str:
    return " or ".join(map(value_text, listed(given)))
