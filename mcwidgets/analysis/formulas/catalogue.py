"""The formulas by name."""

import re
import unicodedata

from mcwidgets.curves import Curves
from mcwidgets.errors import DataError

from . import flow, oscillation, transient
from .model import Model

# Where two share a name, the data decide.
MODELS: tuple[type[Model], ...] = (
    oscillation.Sigmoid,
    oscillation.GeneralizedLogistic,
    oscillation.ChristensenAnderson,
    oscillation.ChristensenAndersonMarasteanu,
    oscillation.TwoSpringsTwoParabolicOneDashpot,
    oscillation.HavriliakNegami,
    oscillation.DielectricHavriliakNegami,
    transient.StretchedExponential,
    transient.Findley,
    flow.Carreau,
    flow.CarreauYasuda,
    flow.Cross,
    flow.HerschelBulkley,
)
FORMULAS = tuple(dict.fromkeys(model.name for model in MODELS))


def formulas_for(curves: Curves) -> list[Model]:
    """Those that suit what was measured."""
    return [model for kind in MODELS if (model := kind()).suits(curves)]


def model_named(name: str, curves: Curves) -> Model:
    """In any spelling, or by a usual abbreviation."""
    named = [kind() for kind in MODELS if _bare(name) in map(_bare, (kind.name, kind.title, *kind.aliases))]
    if not named:
        raise DataError(f"There is no formula {name!r}. Give a function, or one of: {', '.join(FORMULAS)}.")
    if model := next((one for one in named if one.suits(curves)), None):
        return model
    suited = ", ".join(one.name for one in formulas_for(curves))
    raise DataError(
        f"{named[0].title} needs {named[0].needs}, and these are {', '.join(curves.channels)} against "
        f"{curves.x_quantity.label}. {f'Use one of: {suited}' if suited else 'Give a function of your own'}; "
        "or, if the columns were misread, state their kinds."
    )


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(name)).casefold())
