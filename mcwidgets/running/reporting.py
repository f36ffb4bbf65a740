"""Progress as the user sees it: a callback, or a bar once the work turns out to be long."""

import inspect
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from tqdm import tqdm

from mcwidgets.curves.columns import State
from mcwidgets.engine.progress import Stopped
from mcwidgets.errors import DataError

_PATIENCE = 2.0  # seconds before a bar appears


class Iterate(NamedTuple):
    """One step of a run. `values` are relative to the reference; `loss` is comparable within a stage."""

    stage: str
    fraction: float
    values: dict[tuple[str, State] | str, float]
    loss: float


Progress = Callable[..., Any] | bool | None


class Reporter:
    """A context in which to call `send`. It raises `Stopped` when the callback returns False."""

    def __init__(self, progress: Progress):
        if not (callable(progress) or isinstance(progress, bool | None)):
            raise DataError(f"progress={progress!r} cannot be used. Give a function, True or False.")
        self._callback = progress if callable(progress) else None
        self._unpack = self._callback is not None and _takes_four(self._callback)
        delay = {True: 0.0, None: _PATIENCE}.get(False if callable(progress) else progress, float("inf"))
        self._bar_due = time.monotonic() + delay
        self._bar: tqdm | None = None
        self._fraction = 0.0

    def __enter__(self) -> "Reporter":
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def send(self, stage: str, fraction: float, values: Callable[[], dict], loss: float) -> None:
        """`values` is only called if somebody listens."""
        self._fraction = max(self._fraction, min(float(fraction), 1.0))
        if self._callback is not None:
            iterate = Iterate(stage, self._fraction, values(), float(loss))
            answer = self._callback(*iterate) if self._unpack else self._callback(iterate)
            if answer is False or (getattr(answer, "dtype", None) == "bool" and not answer):
                raise Stopped
        elif time.monotonic() >= self._bar_due:
            if self._bar is None:
                stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr  # Jupyter paints stderr red
                self._bar = tqdm(total=1.0, file=stream, leave=False, bar_format="{l_bar}{bar}| {elapsed}")
            self._bar.set_description(stage, refresh=False)
            self._bar.update(self._fraction - self._bar.n)


def _takes_four(callback: Callable[..., Any]) -> bool:
    """Whether the callback wants an iterate's fields as separate arguments."""
    try:
        inspect.signature(callback).bind(None)
    except TypeError:
        return True
    except ValueError:  # a built-in without a signature
        pass
    return False
