"""The one mutable thing: current values, locks, exclusions, the latest Fit and the undo history."""

from .snapshot import Recipe, Snapshot
from .workspace import Workspace

__all__ = ["Recipe", "Snapshot", "Workspace"]
