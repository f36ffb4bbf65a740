"""The command line. Start at `commands`.

`reading`, `fitting` and `spectra` add the flags, `flags` spells remedies. `serving` writes the
app's notebooks, `server` runs Voila on them, and `access` checks the token.
"""

import gc
from collections.abc import Sequence

_OBJECTS_PER_COLLECTION = 1_000_000  # more than importing torch makes

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command. Bad input gives one line on standard error and a status of 1; bad usage, 2."""
    own_process = arguments is None
    if own_process:  # searching the libraries' objects for garbage, on import and on exit, outlasts a fit
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
    from .commands import main as run

    try:
        return run(arguments)
    finally:
        if own_process:
            gc.freeze()
