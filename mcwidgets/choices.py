"""The strings that options take. `tests/test_choices.py` holds them to the tables that act on them."""

from typing import Literal

XKind = Literal["frequency", "rate", "time", "other"]
Scale = Literal["log", "linear"]
Deformation = Literal["shear", "tension"]
DecimalMark = Literal[".", ","]
TimeOrigin = Literal["sweep", "file"]

Auto = Literal["auto"]
Method = Literal["joint", "pairwise"]
Direction = Literal["increasing", "decreasing"]

CardLaw = Literal["wlf", "arrhenius"]
FollowedLaw = Literal["arrhenius", "wlf", "quadratic", "kaelble", "two-arrhenius"]
LawName = Literal["wlf", "arrhenius", "vft", "power", "quadratic", "kaelble", "two-arrhenius"]
FormulaName = Literal[
    "sigmoid",
    "generalized-logistic",
    "christensen-anderson",
    "christensen-anderson-marasteanu",
    "2s2p1d",
    "havriliak-negami",
    "stretched-exponential",
    "findley",
    "carreau",
    "carreau-yasuda",
    "cross",
    "herschel-bulkley",
]
FormulaAbbreviation = Literal[
    "richards", "generalised-logistic", "ca", "cam", "hn", "kww", "kohlrausch", "power-law-creep", "power-law"
]
ViewName = Literal["van_gurp_palmen", "black", "cole_cole", "tan_delta"]
ProgramName = Literal["abaqus", "abaqus-frequency", "ansys", "ls-dyna", "comsol", "csv"]

FigureName = Literal["master_curve", "shifts", "data", "spectrum"]
TableName = Literal[
    "shifts",
    "steps",
    "budget",
    "instrument",
    "shared",
    "law",
    "master_curve",
    "master_table",
    "smooth_fit",
    "data",
    "prediction",
    "lifetime",
    "formula",
    "properties",
    "spectrum",
]
