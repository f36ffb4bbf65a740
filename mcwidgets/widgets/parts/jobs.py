"""Long work off the kernel's main loop, with a progress bar and a way to stop it."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import AbstractContextManager
from typing import Any, Protocol

import ipywidgets as widgets

from .panel import set_visible
from .text import Text, plain

_tasks: set[asyncio.Task[None]] = set()  # the loop itself holds tasks only weakly


def spawn(work: Coroutine[Any, Any, None]) -> bool:
    """Run it on the caller's event loop; False, and nothing run, where there is none, as in a script.

    Widgets are updated from tasks and never from threads, whose messages some kernels lose.
    """
    try:
        task = asyncio.get_running_loop().create_task(work)
    except RuntimeError:
        work.close()
        return False
    _tasks.add(task)
    task.add_done_callback(_tasks.discard)
    return True


def progress_html(fraction: float) -> str:
    percent = round(100 * min(max(fraction, 0), 1))
    return f'<span class="mcw-track" role="progressbar"><span style="width: {percent}%"></span></span>'


def stage_html(iterate: Any) -> str:
    fraction, stage = (0, "Working") if iterate is None else (iterate.fraction, iterate.stage)
    return f"{progress_html(fraction)}<span>{plain(stage[:1].upper() + stage[1:])}…</span>"


class Owner(Protocol):
    """What a Job needs of a panel."""

    def button(self, label: str, tooltip: str, gesture: Callable[[], Any]) -> widgets.Button: ...

    def reporting(self) -> AbstractContextManager[None]: ...

    def redraw(self) -> None: ...


class Job(widgets.Box):
    """A panel's one piece of background work. Starting another abandons the last."""

    def __init__(self, panel: Owner) -> None:
        self._panel = panel
        self._wanted: object = None
        self.progress = Text("mcw-meter")
        self.stop_button = panel.button("Stop", "Stop this calculation", self._on_stop)
        super().__init__([self.stop_button, self.progress])
        self.add_class("mcw-bar")
        set_visible(self, False)

    @property
    def running(self) -> bool:
        return self._wanted is not None

    def start(self, work: Callable[[Callable[[Any], bool]], Any], done: Callable[[Any], None]) -> None:
        """Call `work(progress)` in a thread, then `done` with its result and redraw the panel."""
        ticket = self._wanted = object()
        latest = [None]

        def progress(iterate: Any) -> bool:
            latest[0] = iterate
            return self._wanted is ticket

        def finish(result: Callable[[], Any]) -> None:
            if self._wanted is ticket:
                with self._panel.reporting():
                    done(result())
                self.cancel()
                self._panel.redraw()

        async def watch() -> None:
            worker = asyncio.ensure_future(asyncio.to_thread(work, progress))
            worker.add_done_callback(lambda _: worker.cancelled() or worker.exception())  # even if abandoned
            while self._wanted is ticket and not worker.done():
                self.progress.value = stage_html(latest[0])
                set_visible(self, True)
                await asyncio.wait([worker], timeout=0.1)
            finish(worker.result)

        if not spawn(watch()):
            finish(lambda: work(progress))

    def cancel(self) -> None:
        self._wanted = None
        set_visible(self, False)

    def close(self) -> None:
        self._wanted = None
        super().close()

    def _on_stop(self) -> None:
        self.cancel()
        self._panel.redraw()
