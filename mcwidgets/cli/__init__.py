"""The command line. Start at `commands`.

`reading` and `fitting` add the flags, `flags` spells remedies, and `serving` runs Voila for the app.
"""

from .commands import main

__all__ = ["main"]
