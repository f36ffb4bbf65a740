"""Widgets that are drawn by a small script of ours, from `static/`."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

Message = dict[str, Any]
_KERNEL = uuid4().hex


@cache
def static(*names: str) -> str:
    return "\n".join((files("mcwidgets.widgets") / "static" / name).read_text("utf-8") for name in names)


def page_id(thing: object) -> str:
    """A name by which scripts can tell that they show the same object, even beside another kernel's."""
    return f"{_KERNEL}-{id(thing)}"


class Script(anywidget.AnyWidget):
    """Passes the script's messages to `handler`, and acknowledges each once it has been dealt with."""

    content = traitlets.Dict().tag(sync=True)
    group = traitlets.Unicode().tag(sync=True)  # scripts with the same one number their curves alike

    def __init__(self, handler: Callable[[Message], None], **traits: Any) -> None:
        super().__init__(**traits)
        self._handler = handler
        self.on_msg(lambda _, message, buffers: self.receive(message))

    def receive(self, message: Message) -> None:
        try:
            self._handler(message)
        finally:
            if "id" in message:
                self.send({"handled": message["id"]})


class Stylesheet(anywidget.AnyWidget):
    """Every panel carries one, so that it looks right on its own."""

    _esm = static("stylesheet.js")
    _css = static("style.css")

    def __init__(self) -> None:
        super().__init__(layout={"display": "none"})
