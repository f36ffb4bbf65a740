"""A button and drop target for files of any size up to the reader's limit."""

from collections.abc import Callable, Sequence
from typing import Any

import traitlets

from mcwidgets.io.reading.limits import MAX_BYTES
from mcwidgets.io.reading.sources import Source

from .script import Drawn, static


class Upload(Drawn):
    """Calls `on_files` with what arrived. With `accept`, such as ".json", it takes one file of that type."""

    _esm = static("upload.js")
    _css = static("files.css")

    content = traitlets.Dict().tag(sync=True)

    def __init__(
        self, description: str, on_files: Callable[[list[Source]], Any], hint: str = "", accept: str = ""
    ) -> None:
        super().__init__(
            content={"description": description, "hint": hint, "accept": accept, "limit": MAX_BYTES}
        )
        self._on_files = on_files
        self._files: list[tuple[str, bytearray]] = []
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))

    def receive(self, message: dict[str, Any], buffers: Sequence[bytes] = ()) -> None:
        try:
            if message["event"] == "begin":
                self._files = [(str(name), bytearray()) for name in message["names"]]
            elif message["event"] == "piece":
                if sum(len(content) for _, content in self._files) <= MAX_BYTES:  # the reader refuses more
                    self._files[message["index"]][1].extend(buffers[0])
            else:
                files, self._files = self._files, []
                self._on_files([Source(name, bytes(content)) for name, content in files])
        finally:
            self.send({"handled": message["id"]})
