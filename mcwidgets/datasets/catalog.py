"""Every example by name."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from mcwidgets.errors import DataError

from . import generated, paper
from .download import Unavailable
from .example import Example

GeneratedName = Literal["melt", "creep", "diffusion", "emulsion-like", "aging", "gel", "oven-aging"]
PaperName = Literal["polystyrene", "emulsion", "laponite", "hydrogel"]
ExampleName = Literal[GeneratedName, PaperName]

_GENERATED: dict[ExampleName, Callable[..., Example]] = {
    "melt": generated.melt,
    "creep": generated.creep,
    "diffusion": generated.diffusion,
    "emulsion-like": generated.emulsion_like,
    "aging": generated.aging,
    "gel": generated.gel,
    "oven-aging": generated.oven_aging,
}
_PAPER: dict[ExampleName, Callable[..., Example]] = {
    "polystyrene": paper.polystyrene,
    "emulsion": paper.emulsion,
    "laponite": paper.laponite,
    "hydrogel": paper.hydrogel,
}
_STAND_INS: dict[ExampleName, GeneratedName] = {
    "polystyrene": "creep",
    "emulsion": "emulsion-like",
    "laponite": "aging",
    "hydrogel": "gel",
}


def generated_names() -> list[ExampleName]:
    """List the generated examples, which need no download and whose true shifts are known.

    Returns
    -------
    list of str
        Names for `load`.

    Examples
    --------
    >>> mc.datasets.generated_names()
    ['melt', 'creep', 'diffusion', 'emulsion-like', 'aging', 'gel', 'oven-aging']
    """
    return list(_GENERATED)


def paper_names() -> list[ExampleName]:
    """List the measured sets in the paper of Lennon, McKinley and Swan, arXiv:2204.09521.

    Returns
    -------
    list of str
        Names for `load`.

    Examples
    --------
    >>> mc.datasets.paper_names()
    ['polystyrene', 'emulsion', 'laponite', 'hydrogel']
    """
    return list(_PAPER)


def names() -> list[ExampleName]:
    """List all the examples, the generated ones first.

    Returns
    -------
    list of str
        Every name that `load` takes.

    Examples
    --------
    >>> mc.datasets.names()[:3]
    ['melt', 'creep', 'diffusion']
    """
    return generated_names() + paper_names()


def load(name: ExampleName, **settings: Any) -> Example:
    """Get an example by its name.

    Parameters
    ----------
    name
        One of `names()`. Each is described under the function of that name, where an underscore stands for
        the hyphen.
    **settings
        `seed` and `noise`, for generated examples only.

    Returns
    -------
    Example
        The curves, with the options to superpose them.

    Raises
    ------
    DataError
        If a measured set cannot be had. The message gives its address, and says where to put the file.

    Notes
    -----
    The files of the measured sets are not part of mcwidgets. They are looked for in `MCWIDGETS_DATA`, then in
    the cache, and are otherwise downloaded from `demos/data` in the paper's repository,
    `krlennon/mastercurves` on GitHub. Each is checked against its SHA-256. These environment variables apply:

    - `MCWIDGETS_DATA` is a folder with the files in it, or in its subfolder `original` or `paper/original`.
    - `MCWIDGETS_CACHE` is where downloads are kept; by default `mcwidgets` in your cache folder.
    - `MCWIDGETS_DATA_URL` is a mirror to download from.
    - `MCWIDGETS_OFFLINE=1` forbids downloads.

    Examples
    --------
    >>> mc.datasets.load("melt", seed=3, noise=0.05).title
    'Polymer melt (generated)'
    """
    if name not in names():
        raise DataError(f"There is no example {name!r}. Use one of: {', '.join(names())}.")
    if settings and name in _PAPER:
        raise DataError(f"{name!r} is measured data and takes no {', '.join(settings)}. Leave that out.")
    if unknown := sorted(settings.keys() - {"seed", "noise"}):
        raise DataError(f"An example has no setting {unknown[0]!r}. Use seed= or noise=.")
    return (_GENERATED | _PAPER)[name](**settings)


def load_or_stand_in(name: ExampleName) -> Example:
    """Get a measured set or, if it cannot be had, a generated one like it.

    Parameters
    ----------
    name
        One of `names()`. The stand-in for `"polystyrene"` is `"creep"`, for `"emulsion"` it is
        `"emulsion-like"`, for `"laponite"` `"aging"`, and for `"hydrogel"` `"gel"`.

    Returns
    -------
    Example
        A stand-in says so in its title, and its `generated` is True.

    Examples
    --------
    >>> example = mc.datasets.load_or_stand_in("polystyrene")
    >>> len(example.curves.states)
    10
    """
    try:
        return load(name)
    except Unavailable as error:
        stand_in = load(_STAND_INS[name])
        return replace(
            stand_in,
            title=f"Generated stand-in for the paper's {name} data",
            description=f"These are not measurements. {stand_in.description}\n\n{error}",
        )
