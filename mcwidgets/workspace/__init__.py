"""The one mutable thing: current values, locks, exclusions, the latest Fit and the undo history.

Start at `workspace`, whose methods apply `edits` to a `snapshot`; `meaning` has the edit that corrects what
was measured, and `analyses/` what is asked of the Fit. `storage/` saves it, and `code/` shows it as Python.
"""

from .snapshot import Recipe, Snapshot
from .workspace import Workspace

__all__ = ["Recipe", "Snapshot", "Workspace"]
