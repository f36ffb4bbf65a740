"""The Literals that annotate options list just what the code takes."""

from typing import get_args

import pytest

from mcwidgets import choices
from mcwidgets.analysis.formulas.catalogue import FORMULAS, MODELS
from mcwidgets.analysis.laws import LAWS
from mcwidgets.analysis.views import VIEWS
from mcwidgets.curves.kinds.deformation import DEFORMATIONS
from mcwidgets.fit import Fit
from mcwidgets.fitting.options import DEFAULT_NOISE_FLOOR
from mcwidgets.io.exporting.figures import FIGURES
from mcwidgets.io.exporting.spreadsheets import TABLES
from mcwidgets.material.cards import PROGRAMS
from mcwidgets.material.properties.table import TITLES

TAKEN = {
    "Deformation": DEFORMATIONS,
    "Method": DEFAULT_NOISE_FLOOR,
    "LawName": LAWS,
    "FormulaName": FORMULAS,
    "FormulaAbbreviation": [alias for model in MODELS for alias in model.aliases],
    "ViewName": VIEWS,
    "ProgramName": [*PROGRAMS, "csv"],
    "FigureName": [*FIGURES, "spectrum"],
    "TableName": [*TABLES, "prediction", "lifetime", "formula", "properties", "spectrum"],
}


@pytest.mark.parametrize("alias", TAKEN)
def test_a_literal_agrees_with_its_table(alias):
    assert set(get_args(getattr(choices, alias))) == set(TAKEN[alias])


@pytest.mark.parametrize(
    ("method", "names"), [(Fit.shift_law, LAWS), (Fit.formula, FORMULAS), (Fit.properties, TITLES)]
)
def test_a_docstring_lists_every_choice(method, names):
    assert [name for name in names if name not in method.__doc__] == []
