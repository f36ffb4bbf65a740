"""Examples to try things on: generated curves whose true shifts are known, and the paper's four sets.

Start at `catalog`. `generated` makes curves, and `paper` reads the measured ones, which `download` fetches.
"""

from .catalog import generated_names, load, load_or_stand_in, names, paper_names
from .example import Example
from .generated import aging, creep, diffusion, emulsion_like, gel, melt, oven_aging
from .paper import emulsion, hydrogel, laponite, plazek_shifts, polystyrene

__all__ = [
    "Example",
    "aging",
    "creep",
    "diffusion",
    "emulsion",
    "emulsion_like",
    "gel",
    "generated_names",
    "hydrogel",
    "laponite",
    "load",
    "load_or_stand_in",
    "melt",
    "names",
    "oven_aging",
    "paper_names",
    "plazek_shifts",
    "polystyrene",
]
