"""Widgets that are drawn by a small script of ours, from `static/`."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any
from uuid import uuid4

import ipywidgets as widgets
import traitlets

Message = dict[str, Any]
_KERNEL = uuid4().hex


@cache
def static(*names: str) -> str:
    return "\n".join((files("mcwidgets.widgets") / "static" / name).read_text("utf-8") for name in names)


def page_id(thing: object) -> str:
    """A name by which scripts can tell that they show the same object, even beside another kernel's."""
    return f"{_KERNEL}-{id(thing)}"


class Drawn(widgets.DOMWidget):
    """An empty element, which the page's `Runtime` hands to the script `_esm`, with the stylesheet `_css`."""

    _model_name = traitlets.Unicode("DOMWidgetModel").tag(sync=True)
    _view_name = traitlets.Unicode("DOMWidgetView").tag(sync=True)
    _view_module = traitlets.Unicode("@jupyter-widgets/base").tag(sync=True)
    _view_module_version = traitlets.Unicode(widgets.Layout._view_module_version.default()).tag(sync=True)
    _source = traitlets.Dict().tag(sync=True)
    _esm = _css = ""

    def __init__(self, **traits: Any) -> None:
        name = uuid4().hex
        marks = ("mcw-script", f"mcw-script-{name}")
        source = {"script": self._esm, "style": self._css}
        super().__init__(model_id=name, _dom_classes=marks, _source=source, **traits)


class Script(Drawn):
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
