"""How the optimizers report their iterates, and are stopped."""

from collections.abc import Callable

import numpy as np

Report = Callable[[str, float, np.ndarray, float], None]
"""Takes the stage, the fraction done, the unknowns and the loss. It may raise `Stopped`."""


class Stopped(Exception):
    """A `progress` function returned False before there was a result.

    `find_transition`, `compare` and `Fit.validate` raise it. `superpose` does not: it returns a Fit whose
    `stopped` is true.

    Examples
    --------
    >>> try:
    ...     mc.find_transition(mc.datasets.gel().curves, progress=lambda iterate: False)
    ... except mc.Stopped as stop:
    ...     print(stop)
    The search for a transition was stopped before it had a result.
    """


def silent(stage: str, fraction: float, unknowns: np.ndarray, loss: float) -> None:
    """A report that nobody reads."""


def part(report: Report, start: float, end: float) -> Report:
    """A report for work that covers only that stretch of the whole."""
    if report is silent:
        return silent
    return lambda stage, fraction, *state: report(stage, start + (end - start) * fraction, *state)
