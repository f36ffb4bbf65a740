"""Arguments of the wrong type are refused here, before they can fail further in."""

import reprlib
from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from mcwidgets.errors import DataError


def check_type(name: str, value: Any, kinds: Any, wanted: str) -> None:
    """`wanted` ends the sentence "Give …"."""
    if not isinstance(value, kinds):
        is_plain = isinstance(value, str | int | float | list | tuple | dict | None)
        shown = reprlib.repr(value) if is_plain else f"<{type(value).__name__}>"
        raise DataError(f"{name}={shown} cannot be used. Give {wanted}.")


def check_path(name: str, value: Any) -> None:
    check_type(name, value, str | PathLike, "the path of a file")


def check_switch(name: str, value: Any) -> None:
    """Text such as "no" would count as True."""
    check_type(name, value, (int, np.bool_, np.integer), "True or False")


def check_values(name: str, value: Any) -> None:
    if not hasattr(value, "items"):  # a Series will do
        check_type(name, value, Mapping, 'a dict of numbers by key, such as {("log10_a", state): 1.5}')
