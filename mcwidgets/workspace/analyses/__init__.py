"""What the user asks of the Fit: a lifetime, a spectrum, a card. The settings are kept, and never a result.

To add another, subclass `Analysis`, give the Snapshot a field for it, and list it under that name in
`ANALYSES`. It is then undone, saved, exported and shown as code.
"""

from .analysis import Analysis
from .card import CardChoice
from .lifetime import LifetimeChoice
from .spectrum import SpectrumChoice

ANALYSES: dict[str, type[Analysis]] = {
    "lifetime": LifetimeChoice,
    "spectrum": SpectrumChoice,
    "card": CardChoice,
}

__all__ = ["ANALYSES", "Analysis", "CardChoice", "LifetimeChoice", "SpectrumChoice"]
