"""From a master curve to a material model. Start at `model`.

`recognition` tells what was measured, `gathering` makes arrays of it, and `fitting/` finds the `series` and
its bands. `findings` says what to doubt, `showing` draws it, and `cards/` writes it for solvers.
`properties/` has the numbers that people read off a master curve.
"""

from .model import Spectrum, spectrum

__all__ = ["Spectrum", "spectrum"]
