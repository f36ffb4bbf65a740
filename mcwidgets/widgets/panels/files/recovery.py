"""The offer of work that an earlier page left behind."""

from collections.abc import Callable
from functools import partial

import ipywidgets as widgets

from mcwidgets.widgets.parts.panel import bar, reporting, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Snapshot
from mcwidgets.workspace.storage import file as storage
from mcwidgets.workspace.storage.recovery import Recovery


class RecoveryOffer(widgets.VBox):
    """Takes no room unless there is an earlier copy. Calls `on_recover` with the one that is chosen."""

    def __init__(self, recovery: Recovery, on_recover: Callable[[Snapshot], None]) -> None:
        self._recovery, self._on_recover = recovery, on_recover
        self.summary, self.error = Text("mcw-result"), Text("mcw-error")
        self.copy = widgets.Dropdown(tooltip="When the work was last changed")
        self.recover = self._button("Recover", self._recover, button_style="primary")
        self.discard = self._button("Discard", self._discard, tooltip="Delete this copy")
        self.later = self._button(
            "Not now", partial(set_visible, self, False), tooltip="Keep it for next time"
        )
        intro = Text("mcw-title", "Recovery copy of earlier work")
        super().__init__(
            [bar(intro, self.copy, self.summary, self.recover, self.discard, self.later), self.error]
        )
        self.add_class("mcw-offer")
        self.copy.observe(lambda _: self._act(self._describe), "value")
        self._list()

    def _list(self) -> None:
        copies = self._recovery.earlier()
        set_choices(self.copy, [(f"{time:%Y-%m-%d %H:%M:%S}", path) for path, time in copies.items()])
        set_visible(self, bool(copies))

    def _describe(self) -> None:
        self.summary.text = ""
        if self.copy.value is not None:
            curves = storage.load(self.copy.value).curves
            self.summary.text = f"{', '.join(curves.channels)} · {len(curves.states)} curves"

    def _recover(self) -> None:
        self._on_recover(self._recovery.take_over(self.copy.value))
        set_visible(self, False)

    def _discard(self) -> None:
        if self.copy.value is not None:
            self._recovery.discard(self.copy.value)
        self._list()

    def _button(self, label: str, gesture: Callable[[], None], **look: str) -> widgets.Button:
        button = widgets.Button(description=label, **look)
        button.on_click(lambda _: self._act(gesture))
        return button

    def _act(self, gesture: Callable[[], None]) -> None:
        self.error.text = ""
        with reporting(self.error):
            gesture()
