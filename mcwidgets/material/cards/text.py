"""Comments that no text can break out of, and numbers that fit their fields."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable

import numpy as np

_MOST_DIGITS = 15
_COLUMNS = 80  # of an LS-DYNA line, the narrowest
_SPELLED = str.maketrans(
    {"°": "deg", "′": "'", "″": "''", "−": "-", "–": "-", "·": " ", "µ": "u", "±": "+-", "χ": "chi"}
    | {"δ": "delta", "ω": "omega", "σ": "sigma", "η": "eta", "τ": "tau"}
)
# Printable ASCII, less `$`, which starts a new command in APDL. Every kind of line break is outside it.
_UNSAFE = re.compile(r"[^ -#%-~]")


def comment(marker: str, remarks: Iterable[str]) -> list[str]:
    """Lines of plain ASCII that each begin with the marker."""
    lines = []
    for remark in remarks:
        plain = unicodedata.normalize("NFKD", " ".join(remark.split()).translate(_SPELLED))
        plain = _UNSAFE.sub("?", "".join(char for char in plain if not unicodedata.combining(char)))
        lines += textwrap.wrap(plain, _COLUMNS, initial_indent=f"{marker} ", subsequent_indent=f"{marker}   ")
    return lines


def number(value: float, width: int = 20) -> str:
    """With as many digits as `width` characters hold, but none that only rounding made."""
    spellings = (
        text
        for digits in range(_MOST_DIGITS, 1, -1)
        for text in (
            np.format_float_positional(value, digits, fractional=False, trim="0"),
            np.format_float_scientific(value, digits - 1, trim="0", exp_digits=1).upper(),
        )
    )
    return next(text for text in spellings if len(text) <= width)


def listed(*values: float, between: str = ", ") -> str:
    return between.join(map(number, values))
