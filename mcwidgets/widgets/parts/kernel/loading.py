"""GPyTorch takes longer to import than all the rest, so it is loaded behind a page that is already drawn."""

import asyncio
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from importlib import import_module

from IPython.core.getipython import get_ipython

from mcwidgets.widgets.parts.script import Message, Script, static


class Loader(Script):
    """Once the page around it is drawn, it imports GPyTorch in a thread, and then calls `then`.

    Not before: the import would slow the drawing, and a page that is still starting can miss an update.
    """

    _esm = static("link.js", "loader.js")

    def __init__(self, then: Callable[[], None] = lambda: None) -> None:
        super().__init__(self._on_drawn, layout={"display": "none"})
        self._then = then

    def _on_drawn(self, _: Message) -> None:
        if gps_at_hand():
            self._then()
        else:
            asyncio.wrap_future(_loading()).add_done_callback(lambda _: self._then())


def gps_at_hand() -> bool:
    """Whether a GP can be fitted without holding up a page. A script, which has no event loop, just waits."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return True
    # Also after a failed import, which the panel then meets itself, and reports.
    return _loading().done() if _loading.cache_info().currsize else "gpytorch" in sys.modules


@cache
def _loading() -> Future[None]:
    pool = ThreadPoolExecutor(1)
    loading = pool.submit(_load)
    pool.shutdown(wait=False)
    if shell := get_ipython():  # a cell that imports a part of torch must not find it half made
        shell.events.register("pre_run_cell", lambda _: wait([loading]))
    return loading


def _load() -> None:
    import_module("torch")
    import_module("gpytorch")
