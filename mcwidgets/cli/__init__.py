"""The command line. `commands` has `mcwidgets fit` and `mcwidgets app`; `serving` runs Voila for the app."""

from .commands import main

__all__ = ["main"]
