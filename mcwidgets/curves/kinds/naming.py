"""Looking a name and a unit up in the table."""

import re
import unicodedata
from functools import lru_cache

from mcwidgets.curves.units import dimension, find_unit, temperature_symbol
from mcwidgets.errors import DataError

from .table import BY_DIMENSION, DERIVED, FOREIGN_UNITS, KINDS, Kind
from .translations import TRANSLATIONS

ARGUMENT = re.compile(r"\((?:t|ω|w|f|omega|τ|tau)\)")  # as in G(t)
_LONGEST = 100  # characters of a name that are looked at
_SYMBOL = r"(?:[fgejtwωηστγ]['*]{0,2})?"  # may follow a name, as in "Viskosität η"
_PRIMES = str.maketrans({**dict.fromkeys("′’‘´`ʹ", "'"), **dict.fromkeys('″”“"ʺ¨', "''")})
_WORD = re.compile(r"[^\W\d_]+\u0307?['*+]*|\d+|['*+]+|[/@]")
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
# What follows these tells the circumstances, not the quantity: "viscosity at 10 1/s shear rate".
_CIRCUMSTANCE = re.compile(r" (?:at|@|after|before|during|under|since|for|from|to|vs|versus|with|per|/) ")


def _whole_name(kind: Kind) -> re.Pattern[str]:
    translated = (name + _SYMBOL for name in TRANSLATIONS.get(kind.name, "").split())
    return re.compile("|".join((kind.names, *translated)))


_NAMES = {kind.name: _whole_name(kind) for kind in KINDS.values() if kind.names}
_WORDS = {kind.name: re.compile(rf"(?:{kind.words})(?![^ ])") for kind in KINDS.values() if kind.words}


@lru_cache(maxsize=4096)
def identify(name: str, unit: str = "") -> str:
    """The row whose whole name this is, or "". The unit tells `t (s)` from `T (°C)`, and `f` from `F (N)`."""
    plain = unicodedata.normalize("NFKC", ARGUMENT.sub("", name[:_LONGEST].casefold()).translate(_PRIMES))
    plain = re.sub(r"^(?:mean|avg|average)[ _](?!sq)|[ _](?:mean|avg|average)$", "", plain)
    plain = re.sub(r"[\s_\-.,|()\[\]{}$\\]", "", plain).rstrip(":")
    measures = dimension(unit)
    found = [row for row, names in _NAMES.items() if names.fullmatch(plain) and KINDS[row].allows(measures)]
    if name.strip() == "T" and "temperature" in found:
        return "temperature"
    if unit == "rad/s" and found == ["frequency"]:
        return "angular frequency"
    if found:
        return found[0]
    by_unit = {"Hz": "frequency", "rad/s": "angular frequency"}
    return by_unit.get(unit, "") if plain in ("", "x") else ""


@lru_cache(maxsize=4096)
def recognize(name: str, unit: str = "") -> str | None:
    """The kind: by the whole name, or else by its words, or else by the unit."""
    measures, words = measured_by(unit), words_of(name)
    whole = kind_of_row(identify(name, temperature_symbol(unit) or unit))
    if whole and KINDS[whole].allows(measures):
        finer = _by_words(words, measures)
        kind: str | None = finer if finer and KINDS[finer].broader == whole else whole
    else:
        kind = _by_words(words, measures) or BY_DIMENSION.get(measures)
    in_radians = (known := find_unit(unit)) is not None and known.symbol == "rad/s"
    return "angular frequency" if kind == "frequency" and in_radians else kind


def kind_of_row(row: str) -> str | None:
    """The kind that a row stands for, if it only guides the reader."""
    if row not in KINDS:
        return None
    return row if KINDS[row].roles else KINDS[row].broader or None


def measured_by(unit: str) -> str:
    """The unit's dimension: empty if it is not known, and "other" if it is known to be none of ours."""
    if temperature_symbol(unit):
        return "temperature"
    if unit == "P":  # poise; too short for the reader to take for a unit by itself
        return "viscosity"
    return dimension(unit) or ("other" if re.fullmatch(FOREIGN_UNITS, unit) else "")


def words_of(name: str) -> str:
    """In lower case, with single spaces."""
    spaced = _CAMEL_CASE.sub(" ", name[:_LONGEST]).casefold().translate(_PRIMES)
    return " ".join(_WORD.findall(unicodedata.normalize("NFKC", spaced)))


def hints_at_loss(name: str) -> bool:
    """Whether a name that the table does not know has a mark of a loss part."""
    return re.search(r"''|loss|viscous|verlust|imag|double ?prime", words_of(name)) is not None


def kind_named(text: str | None) -> str | None:
    """The kind that a user means, by any of its names. None stands for none of them."""
    if text is None or text == "unknown":
        return None
    if isinstance(text, str):
        listed = {kind.name.casefold(): kind.name for kind in KINDS.values() if kind.roles}
        if found := listed.get(text.strip().casefold().replace("_", " ")) or recognize(text):
            return found
    known = ", ".join(sorted(kind.name for kind in KINDS.values() if kind.roles))
    raise DataError(f"{text!r} is not a kind of quantity. Use None, or one of: {known}.")


def kinds_for(role: str, unit: str = "") -> list[str]:
    """The kinds that the "state", "x" or "y" usually is, of those that go with this unit."""
    return sorted(
        kind.name for kind in KINDS.values() if role in kind.roles and kind.allows(measured_by(unit))
    )


def _by_words(words: str, measures: str) -> str | None:
    """The last words that name a kind, as in "stress relaxation time"; of those, the most."""
    starts = [0, *(space.end() for space in re.finditer(" ", words))]
    found = [
        (start, match.end(), name)
        for name, pattern in _WORDS.items()
        for start in starts
        if (match := pattern.match(words, start)) and KINDS[name].allows(measures)
    ]
    circumstance = _CIRCUMSTANCE.search(words)
    found = [each for each in found if circumstance is None or each[0] < circumstance.start()]
    # "Modulus of rupture" is a modulus, but "number of cycles" are cycles.
    if " of " in words:
        found = [each for each in found if each[0] < words.index(" of ")] or found
    if not found:
        return None
    _, end, name = max(found, key=lambda each: (each[1], -each[0], bool(KINDS[each[2]].broader)))
    # A finer kind stands wherever it is named: "G(t) modulus".
    finer = (
        other for _, _, other in reversed(found) if KINDS[other].broader == name and KINDS[name].stiffness
    )
    return None if re.match(rf" (?:{DERIVED})\b", words[end:]) else next(finer, name)
