"""From a master curve to a material model. Start at `model`; `recognition` tells what was measured.

The numerics are in `analysis/spectrum/`, and the cards in `io/exporting/cards/`.
"""

from .model import Spectrum, spectrum

__all__ = ["Spectrum", "spectrum"]
