"""Every example by name."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mcwidgets.errors import DataError

from . import generated, paper
from .download import Unavailable
from .example import Example

_GENERATED: dict[str, Callable[..., Example]] = {
    "melt": generated.melt,
    "creep": generated.creep,
    "diffusion": generated.diffusion,
    "emulsion-like": generated.emulsion_like,
    "aging": generated.aging,
    "gel": generated.gel,
    "oven-aging": generated.oven_aging,
}
_PAPER: dict[str, Callable[..., Example]] = {
    "polystyrene": paper.polystyrene,
    "emulsion": paper.emulsion,
    "laponite": paper.laponite,
    "hydrogel": paper.hydrogel,
}
_STAND_INS = {"polystyrene": "creep", "emulsion": "emulsion-like", "laponite": "aging", "hydrogel": "gel"}


def generated_names() -> list[str]:
    """The examples that need no download."""
    return list(_GENERATED)


def paper_names() -> list[str]:
    """The measured sets of Lennon, McKinley and Swan's paper."""
    return list(_PAPER)


def names() -> list[str]:
    """Every name that `load` takes."""
    return generated_names() + paper_names()


def load(name: str, **settings: Any) -> Example:
    """An example by name. Generated ones take `seed=` and `noise=`."""
    if name not in names():
        raise DataError(f"There is no example {name!r}. Use one of: {', '.join(names())}.")
    if settings and name in _PAPER:
        raise DataError(f"{name!r} is measured data and takes no {', '.join(settings)}. Leave that out.")
    return (_GENERATED | _PAPER)[name](**settings)


def load_or_stand_in(name: str) -> Example:
    """One of the paper's sets or, where it cannot be had, a generated example labelled as its stand-in."""
    try:
        return load(name)
    except Unavailable as error:
        stand_in = load(_STAND_INS[name])
        return replace(
            stand_in,
            title=f"Generated stand-in for the paper's {name} data",
            description=f"These are not measurements. {stand_in.description}\n\n{error}",
        )
