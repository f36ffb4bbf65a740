"""A button that hands the user a file."""

from collections.abc import Callable

import traitlets

from mcwidgets.errors import DataError, assumptions_shown

from .script import Message, Script, static
from .wording import for_widgets


class Download(Script):
    """`make()` gives the file's name and content. It is called on each click, so the file is never stale."""

    _esm = static("download.js")
    _css = static("files.css")

    description = traitlets.Unicode().tag(sync=True)
    disabled = traitlets.Bool().tag(sync=True)

    def __init__(
        self, description: str, make: Callable[[], tuple[str, str | bytes]], tooltip: str = ""
    ) -> None:
        super().__init__(self._deliver, description=description, tooltip=tooltip)
        self.make = make

    def _deliver(self, message: Message) -> None:
        reply = {"request": message["request"]}
        try:
            with assumptions_shown():
                name, content = self.make()
        except Exception as error:  # raised from here, it would reach nobody
            kind = "" if isinstance(error, DataError) else f"{type(error).__name__}: "
            self.send(reply | {"error": for_widgets(f"{kind}{error}")})
        else:
            self.send(reply | {"name": name}, [content.encode() if isinstance(content, str) else content])
