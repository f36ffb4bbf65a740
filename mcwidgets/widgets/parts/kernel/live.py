"""An optimization that can be watched: its real iterates, paced for the eye and for the browser."""

import asyncio
import math
import time
from collections.abc import Callable
from typing import Any

from mcwidgets.running.reporting import Reporter
from mcwidgets.widgets.parts.script import Message, Script, static
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.run import Run

FRAME = 0.09  # seconds at least
DURATION = 1.5  # over which a quick fit is spread
FEWEST_FRAMES = 5
PATIENCE = 0.6  # for a page that does not answer: a tab in the background paints nothing


class Pacer(Script):
    """Holds a frame back until the last is on the screen, since the browser would queue any number."""

    _esm = static("link.js", "pacer.js")

    def __init__(self) -> None:
        super().__init__(self._on_painted, layout={"display": "none"})
        self._sent = self._painted = 0

    async def frame_done(self) -> None:
        if self.comm is None:  # closed
            return
        self._sent += 1
        self.send({"frame": self._sent})
        start = time.monotonic()
        await asyncio.sleep(FRAME)
        while self._painted < self._sent and time.monotonic() - start < PATIENCE:
            await asyncio.sleep(0.01)

    def _on_painted(self, message: Message) -> None:
        self._painted = max(self._painted, message["frame"])


async def play(workspace: Workspace, run: Run, pacer: Pacer, report: Callable[[Any], None]) -> None:
    """Solve in a thread and preview the iterates, until the run ends or the Workspace abandons it."""
    iterates: list[Any] = []
    latest = [None]
    listener = Reporter(run.progress if callable(run.progress) else False)  # the Workspace's own `progress`

    def progress(iterate: Any) -> bool:
        latest[0] = iterate
        if iterate.values and iterate.values != (iterates[-1] if iterates else run.start).values:
            iterates.append(iterate)
        listener.send(iterate.stage, iterate.fraction, lambda: iterate.values, iterate.loss)
        return workspace.advance_run(run)

    worker = asyncio.ensure_future(asyncio.to_thread(run.solve, progress))
    worker.add_done_callback(lambda _: worker.cancelled() or worker.exception())  # even if abandoned
    fit, shown, frames, start = None, 0, 0, time.monotonic()
    try:
        while workspace.advance_run(run):
            if worker.done() and (shown == len(iterates) or worker.exception()):
                fit = worker.result()
                break
            if shown == len(iterates):
                report(latest[0])
                await asyncio.wait([worker], timeout=FRAME)
                continue
            frames_left = max(FEWEST_FRAMES - frames, (DURATION - time.monotonic() + start) / FRAME, 1)
            shown += math.ceil((len(iterates) - shown) / frames_left)
            frames += 1
            report(iterates[shown - 1])
            workspace.advance_run(run, iterates[shown - 1].values)
            await pacer.frame_done()
    finally:
        workspace.end_run(run, fit)
