"""How the optimizers report their iterates, and are stopped."""

from collections.abc import Callable

import numpy as np

Report = Callable[[str, float, np.ndarray, float], None]
"""Takes the stage, the fraction done, the unknowns and the loss. It may raise `Stopped`."""


class Stopped(Exception):
    """The user ended the run."""


def silent(stage: str, fraction: float, unknowns: np.ndarray, loss: float) -> None:
    """A report that nobody reads."""


def part(report: Report, start: float, end: float) -> Report:
    """A report for work that covers only that stretch of the whole."""
    if report is silent:
        return silent
    return lambda stage, fraction, *state: report(stage, start + (end - start) * fraction, *state)
