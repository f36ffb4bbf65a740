"""A column's heading, split into a name, a unit and any logarithm."""

import re
from functools import lru_cache

from mcwidgets.curves.kinds.naming import ARGUMENT, identify
from mcwidgets.curves.kinds.table import TEMPERATURES
from mcwidgets.curves.units import dimension, find_unit, tidy_unit

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_BEFORE_UNIT = re.compile(r"\s+in\s+|\s*[/,_]\s*|\s+", re.IGNORECASE)
_DEGREES = re.compile(r"(.{4,}?)[ _.(\[]*(?:deg)?([CFK])[.)\]]?", re.IGNORECASE)
_GLUE = re.compile(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[a-z])\.+(?=\w)")
_LOGARITHM = re.compile(
    r"(log_?10|log|lg|ln)(?:[ _.]+|(?=[(\[])|(?<=10)(?=[a-z])"
    r"|(?-i:(?<=g)(?=[A-Z][a-z]))|(?<=[g0])(?=\w['\"′″]*$))(.+)",
    re.IGNORECASE,
)


def split_logarithm(heading: str) -> tuple[str, str]:
    """`log(G'/Pa)` as ("log", "G'/Pa"); a heading that names no logarithm as ("", heading)."""
    if not (match := _LOGARITHM.fullmatch(heading)):
        return "", heading
    inner = re.sub(r"^[(\[]((?:[^()\[\]]|\([^()]*\)|\[[^\[\]]*\])*)[)\]]", r"\1", match[2].strip())
    return "ln" if match[1].lower() == "ln" else "log10", inner


def _glued_unit(heading: str) -> tuple[str, str] | None:
    """`TempF`, `FreqHz` and R's `Time..s.`; or a unit's name in place of the quantity's, such as `Hours`."""
    if (match := _DEGREES.fullmatch(heading)) and identify(match[1]) in TEMPERATURES:
        return match[1], {"c": "°C", "f": "°F", "k": "K"}[match[2].lower()]
    if is_unit_word(heading):
        return heading, tidy_unit(heading)
    for cut in _GLUE.finditer(heading):
        name, unit = heading[: cut.start()], find_unit(heading[cut.end() :])
        if (
            unit
            and identify(name)
            and identify(name, unit.symbol) not in ("", "index")
            and not identify(heading)
        ):
            return name, unit.symbol
    return None


def is_unit_word(text: str) -> bool:
    return len(text) > 3 and text.isalpha() and dimension(text) in ("temperature", "time", "frequency")


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, str]:
    """Name and unit, from `T (°C)`, `T [°C]`, `T/°C`, `T in °C` or `T_C`."""
    if len(heading) > 200:
        return heading, ""
    if glued := _glued_unit(heading):
        return glued
    brackets = list(_BRACKETS.finditer(heading))
    for match in reversed(brackets):
        if find_unit(match[0]):
            rest = f"{heading[: match.start()].strip()} {heading[match.end() :].strip()}"
            return rest.strip(), tidy_unit(match[0])
    for match in _BEFORE_UNIT.finditer(heading):
        name, unit = heading[: match.start()], find_unit(heading[match.end() :])
        # In `G' 25 C` the unit belongs to the number.
        if match[0] == " " and len(heading) - match.end() == 1 and not identify(name):
            break  # Sample C
        if name and unit and (not name[-1].isdigit() or unit.dimension in ("pressure", "compliance")):
            return name, unit.symbol
    if brackets and brackets[-1].end() == len(heading) and (name := heading[: brackets[-1].start()].strip()):
        last = brackets[-1][0]
        is_label = ARGUMENT.fullmatch(last.casefold()) or re.search(r"^.[-−]?\d[^/]|^.\d.$|=", last)
        if last[1:-1] == "1" or not (is_label or identify(heading)):
            return name, tidy_unit(last)
    return heading, ""
