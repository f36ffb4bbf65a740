"""The one anywidget behind a page. It brings the stylesheet, and starts every `Script`.

anywidget gives each of its models two seconds to import its code, and ignores the kernel's messages to one
that is late. A page that is busy drawing misses that. So scripts are plain widgets, which have no deadline.
"""

from __future__ import annotations

from typing import ClassVar

import anywidget
import ipywidgets as widgets
from IPython.core.getipython import get_ipython

from .script import static


class Runtime(anywidget.AnyWidget):
    """Every panel has one among its children, so that it works alone. It closes with the last of them."""

    _esm = static("runtime.js")
    _css = static("style.css")
    _latest: ClassVar[Runtime | None] = None

    def __init__(self) -> None:
        self._cell = _current_cell()
        self._owners: set[widgets.Widget] = set()
        super().__init__(layout={"display": "none"})

    @classmethod
    def serving(cls, owner: widgets.Widget) -> Runtime:
        """The panels of one cell share it. A later cell may be shown where the earlier ones never were."""
        runtime = Runtime._latest
        if runtime is None or runtime.comm is None or runtime._cell != _current_cell():
            runtime = Runtime._latest = cls()
        runtime._owners.add(owner)
        return runtime

    def close(self) -> None:
        self._owners = {owner for owner in self._owners if owner.comm is not None}
        if not self._owners and self.comm is not None:
            super().close()
            self.layout.close()


def _current_cell() -> int:
    return getattr(get_ipython(), "execution_count", 0)
