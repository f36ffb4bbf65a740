"""What the user asks of the Fit: a formula, a lifetime, a card. The settings are kept, and never a result.

To add another, subclass `Analysis`, give the Snapshot a field for it, and list it under that name in
`ANALYSES` and `AnalysisName`. It is then undone, saved, exported and shown as code.
"""

from typing import Literal

from .analysis import Analysis
from .card import CardChoice
from .formula import FormulaChoice, PropertiesChoice
from .lifetime import LifetimeChoice
from .spectrum import SpectrumChoice

AnalysisName = Literal["lifetime", "formula", "properties", "spectrum", "card"]
ANALYSES: dict[AnalysisName, type[Analysis]] = {
    "lifetime": LifetimeChoice,
    "formula": FormulaChoice,
    "properties": PropertiesChoice,
    "spectrum": SpectrumChoice,
    "card": CardChoice,
}

__all__ = [
    "ANALYSES",
    "Analysis",
    "AnalysisName",
    "CardChoice",
    "FormulaChoice",
    "LifetimeChoice",
    "PropertiesChoice",
    "SpectrumChoice",
]
