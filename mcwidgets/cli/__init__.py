"""The command line. Start at `commands`.

`reading`, `fitting` and `spectra` add the flags, `flags` spells remedies, and `serving` runs Voila.
"""

from .commands import main

__all__ = ["main"]
