"""The one exception that bad input raises, and the one warning for what had to be assumed."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SHOWN = ContextVar("the caller shows assumptions itself", default=False)


class DataError(ValueError):
    """The input cannot be used. The message names the cause and the remedy.

    It is a `ValueError`.

    Examples
    --------
    >>> try:
    ...     mc.datasets.melt().curves.exclude(25)
    ... except mc.DataError as error:
    ...     print(error)
    There is no curve at 25. Use one of: 120 °C, 130 °C, ...
    """


class AssumptionWarning(UserWarning):
    """A result rests on something that the data do not say. The message tells how to state it."""


def assumed(*sentences: str) -> None:
    """Warn at the user's own line."""
    depth, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("mcwidgets."):
        depth, frame = depth + 1, frame.f_back
    for sentence in () if _SHOWN.get() else sentences:
        warnings.warn(sentence, AssumptionWarning, stacklevel=depth)


@contextmanager
def assumptions_shown() -> Iterator[None]:
    """No warnings in this thread, for a caller that shows the findings and notes."""
    token = _SHOWN.set(True)
    try:
        yield
    finally:
        _SHOWN.reset(token)
