"""Checks that the public calls share, so that a wrong argument is refused by name before it is used."""

import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping
from numbers import Integral, Real
from os import PathLike
from typing import Any

import numpy as np

from .errors import DataError


def refusal(name: str, value: Any, wanted: str) -> DataError:
    """`wanted` ends the sentence "Give …"."""
    is_plain = isinstance(value, str | Real | list | tuple | dict | None)
    shown = reprlib.repr(value) if is_plain else f"<{type(value).__name__}>"
    return DataError(f"{name}={shown} cannot be used. Give {wanted}.")


def check_type(name: str, value: Any, kinds: Any, wanted: str) -> None:
    if not isinstance(value, kinds):
        raise refusal(name, value, wanted)


def check_text(wanted: str, **arguments: Any) -> None:
    """Each is text, or None."""
    for name, value in arguments.items():
        check_type(name, value, str | None, wanted)


def check_path(name: str, value: Any) -> None:
    check_type(name, value, str | PathLike, "the path of a file")


def check_switch(name: str, value: Any) -> None:
    """Text such as "no" would count as True."""
    check_type(name, value, int | np.bool_ | np.integer | None, "True or False")


def check_values(name: str, value: Any) -> None:
    if not hasattr(value, "items"):  # a Series will do
        check_type(name, value, Mapping, 'a dict of numbers by key, such as {("log10_a", state): 1.5}')


def check_whole(name: str, value: Any, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise refusal(name, value, f"a whole number from {least} up")


def check_level(level: Any) -> None:
    number = level.item() if isinstance(level, np.ndarray) and level.ndim == 0 else level
    if not isinstance(number, Real) or not 0 < float(number) < 1:
        raise DataError(f"level={level!r} is not a probability. Give a value between 0 and 1, such as 0.95.")


def check_keywords(call: str, given: Iterable[str], known: Collection[str]) -> None:
    """For a call that hands its keywords on."""
    if unknown := [name for name in given if name not in known]:
        raise DataError(f"{call} takes no argument {unknown[0]!r}. Use one of: {', '.join(known)}.")


def is_among(value: Any, choices: Iterable[Any]) -> bool:
    """As `in`, but an array or a list is simply not among them."""
    return isinstance(value, Hashable) and value in tuple(choices)


def as_floats(name: str, values: Any) -> np.ndarray:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise refusal(name, values, "numbers") from None
