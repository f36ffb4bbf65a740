"""Shifting by hand against the optimizer: exercises, scores and a class's results. It needs no browser.

Start at `practice`, which takes one of the `exercises` and ends in a `comparison`.
"""

from .class_plot import plot_class
from .comparison import Comparison
from .exercises import Exercise, exercise, exercise_names
from .expert import ExpertComparison, expert_against_machine
from .practice import Practice
from .records import read_attempts

__all__ = [
    "Comparison",
    "Exercise",
    "ExpertComparison",
    "Practice",
    "exercise",
    "exercise_names",
    "expert_against_machine",
    "plot_class",
    "read_attempts",
]
