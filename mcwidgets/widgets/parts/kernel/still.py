"""A second output beneath a widget, which holds its result when the notebook is read without a kernel."""

import asyncio
import logging
import secrets
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import lru_cache
from typing import Any

from IPython.display import display

from mcwidgets.errors import assumptions_shown
from mcwidgets.io.exporting.results import Result
from mcwidgets.workspace import Snapshot, Workspace

from .guard import Guard
from .host import attended, notebook_shell

PAUSE = 0.7  # seconds without a change, or a drag, before the picture is drawn
FIRST_PAUSE = 2.5  # in which the page draws the widget itself
# Without a kernel, the output above is an error in JupyterLab, and at best a dead widget in nbconvert's page.
# The comment marks mean nothing in CSS, and keep the rule out of sight where only the tags are stripped.
_ABOVE = ".jp-OutputArea-child:has(+ * .mcw-still)"
_DEAD = f"{_ABOVE}:not(:has(.mcw-explorer)), body.jp-Notebook {_ABOVE}"
_NO_ERROR = f"<style><!-- {_DEAD} {{ display: none; }} --></style>"
_painter = ThreadPoolExecutor(1)


class Still:
    """The guard hides it for as long as the widget is alive."""

    def __init__(self, guard: Guard) -> None:
        self._guard, self._id = guard, f"mcw-still-{secrets.token_hex(8)}"
        guard.still = self._id
        self._workspace: Workspace | None = None
        self._shell: Any = None  # once it is shown
        self._loop: asyncio.AbstractEventLoop | None = None  # the cells' own; None with nobody at the page
        self._timer: asyncio.TimerHandle | None = None
        self._drawing: Future[dict[str, str]] | None = None
        self._drawn: Snapshot | None = None
        self._bundle = {"text/html": f'<div class="{self._id}"></div>', "text/plain": ""}

    def follow(self, workspace: Workspace) -> None:
        self._workspace = workspace
        workspace.observe(self._on_change, "revision")
        self._on_change(None)

    def show(self) -> None:
        """Add it to the outputs of the cell that is running."""
        if (shell := notebook_shell()) is None:
            return
        display(self._bundle, raw=True, display_id=self._id)
        if self._shell is None:
            self._shell = shell
            with suppress(RuntimeError):
                self._loop = asyncio.get_running_loop() if attended() else None
            shell.events.register(*self._hook())
        if self._loop:
            self._put_off(FIRST_PAUSE)

    def close(self) -> None:
        """The picture stays, of the work as it now stands."""
        if self._shell is not None:
            self._catch_up(None)
            self._shell.events.unregister(*self._hook())
        if self._workspace is not None:
            self._workspace.unobserve(self._on_change, "revision")
        self._workspace = self._shell = self._loop = None

    def _hook(self) -> tuple[str, Any]:
        """Matplotlib must not serve a cell and the painter at once. A converter waits for no timer."""
        return ("pre_run_cell", self._finish) if self._loop else ("post_run_cell", self._catch_up)

    def _finish(self, _: Any) -> None:
        wait(filter(None, [self._drawing]))

    def _catch_up(self, _: Any) -> None:
        if now := self._due():
            self._send(now, _painter.submit(_paint, now).result())

    def _due(self) -> Snapshot | None:
        now = self._workspace.snapshot() if self._workspace else None
        return None if now is self._drawn else now

    def _on_change(self, _: Any) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._put_off, PAUSE)

    def _put_off(self, seconds: float) -> None:
        if self._loop:
            due = max(self._loop.time() + seconds, self._timer.when() if self._timer else 0)
            if self._timer:
                self._timer.cancel()
            self._timer = self._loop.call_at(due, self._draw)

    def _draw(self) -> None:
        workspace, now = self._workspace, self._due()
        if workspace is None or now is None or workspace.previewing or workspace.running:
            return  # the end of a drag or a run is a change too

        def done(drawing: "asyncio.Future[dict[str, str]]") -> None:
            if self._due() is now:
                self._send(now, drawing.result())

        self._drawing = _painter.submit(_paint, now)
        asyncio.wrap_future(self._drawing).add_done_callback(done)

    def _send(self, snapshot: Snapshot, bundle: dict[str, str]) -> None:
        html = f'<div class="mcw-still {self._id}">{bundle["text/html"]}{_NO_ERROR}</div>'
        self._drawn, self._bundle = snapshot, bundle | {"text/html": html}
        display(self._bundle, raw=True, display_id=self._id, update=True)
        if self._loop:
            self._guard.send({"still": self._bundle})


@lru_cache(maxsize=1)  # a cell that was run twice leaves two Explorers on one Workspace
def _paint(now: Snapshot) -> dict[str, str]:
    fit = None if now.stale else now.fit
    reference: Any = now.options.reference
    try:
        with assumptions_shown():
            from mcwidgets.io.exporting.still import still_bundle  # matplotlib takes a while to load

            return still_bundle(Result(now.curves, now.options, reference, now.values, now.locked, fit))
    except Exception:  # an older picture must not stay
        logging.getLogger("mcwidgets").exception("The notebook's picture could not be drawn")
        return dict.fromkeys(("text/html", "text/plain"), "The Explorer's result could not be drawn.")
