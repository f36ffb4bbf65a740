"""Lines above the Explorer that offer other work than it shows."""

import os
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path

import ipywidgets as widgets

from mcwidgets.widgets.parts.panel import bar, reporting, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace.storage.recovery import Recovery, title


class Offer(widgets.VBox):
    """A line of text and controls. What goes wrong in a button's gesture is shown beneath it."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("mcw-offer")
        self.error = Text("mcw-error")

    def assemble(self, *parts: widgets.Widget) -> None:
        self.children = [bar(*parts), self.error]

    def button(self, label: str, gesture: Callable[[], None], **look: str) -> widgets.Button:
        def act(_: widgets.Button) -> None:
            self.error.text = ""
            with reporting(self.error):
                gesture()

        button = widgets.Button(description=label, **look)
        button.on_click(act)
        return button

    def dismiss(self) -> None:
        set_visible(self, False)


class RecoveryOffer(Offer):
    """Lists these copies by name and time, and calls `on_recover` with the one that is chosen."""

    def __init__(
        self, recovery: Recovery, copies: Mapping[Path, datetime], on_recover: Callable[[Path], None]
    ) -> None:
        super().__init__()
        self._recovery = recovery
        choices = [(f"{title(path)} · {time:%Y-%m-%d %H:%M:%S}", path) for path, time in copies.items()]
        self.copy = widgets.Dropdown(
            options=choices,
            tooltip="The sample, and when the work was last changed",
            layout={"width": "auto", "max_width": "100%"},
        )
        self.recover = self.button("Recover", lambda: on_recover(self.copy.value), button_style="primary")
        self.discard = self.button("Discard", self._discard, tooltip="Delete this copy")
        self.later = self.button("Not now", self.dismiss, tooltip="Keep it for next time")
        self.assemble(Text("mcw-title", "Earlier work"), self.copy, self.recover, self.discard, self.later)

    def drop_missing(self) -> None:
        """A copy goes when the same work is written anew, or a newer one needs its place."""
        left = [(label, path) for label, path in self.copy.options if os.path.exists(path)]
        if len(left) < len(self.copy.options):
            set_choices(self.copy, left)
        if not left:
            self.dismiss()

    def _discard(self) -> None:
        if self.copy.value is not None:
            self._recovery.discard(self.copy.value)
        self.drop_missing()


class ResumedNote(Offer):
    """Tells what to know about work that was read from a kept file. `start_over` sets that work aside."""

    def __init__(self, text: str, start_over: Callable[[], None] | None) -> None:
        super().__init__()
        self.text, self.agree = Text("mcw-result", text), self.button("OK", self.dismiss)
        tooltip = "Replace the saved work by what was given here. Undo brings it back."
        self.start_over = self.button("Start over", lambda: self._do(start_over), tooltip=tooltip)
        self.assemble(self.text, *[self.start_over] * bool(start_over), self.agree)

    def _do(self, gesture: Callable[[], None] | None) -> None:
        if gesture:
            gesture()
        self.dismiss()
