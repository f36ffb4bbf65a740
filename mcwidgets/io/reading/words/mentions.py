"""Numbers in file names, sheet names and titles: `T-20`, `_-10C`, `0.5M`, `Sweep (150.0 °C)`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.labels import AGAIN, ANGLE
from mcwidgets.curves.kinds.table import STATE_QUANTITIES, TEMPERATURES
from mcwidgets.curves.units import DEGREE, MINUS_SIGNS, dimension, find_unit

_DATE_OR_CLOCK = re.compile(
    r"(?<![\d.])(?:(?:19|20)\d\d([-_./]?)[01]\d\1[0-3]\d"
    r"|\d\d?([-./])\d\d?\2(?:19|20)\d\d"
    r"|\d\d?:\d\d(?::\d\d)?)(?!\d)"
)
_CALENDAR = re.compile(
    r"\b(?:[AP]M|(?:Mon|Tues?|Wed(?:nes)?|Thu(?:rs)?|Fri|Sat(?:ur)?|Sun)(?:day)?|Jan(?:uary)?|Feb(?:ruary)?|"
    r"Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Oct(?:ober)?|(?:Sept?|Nov|Dec)(?:ember)?)\b"
)
_EXTENSION = re.compile(r"\.[a-z]{3,4}$")
_INITIAL = re.compile(r"(?<![^\W_])(?:T?[mnp]|[TtrRsS]|T ?= ?)-?$")  # a sign, or the T of T20
_NUMBER = re.compile(r"(?:\d+(?:[.,p]\d+)?|(?<![^\s=_(])\.\d+)(?:[eE][-+]?\d\d?(?![\dA-Za-z]))?")
_UNIT = re.compile(
    rf"[ _]?[(\[]?((?:{DEGREE} ?|deg(?:rees?)?[ _]?)[CFK]|℃|(?:wt|vol)[ ._]?%|% ?RH|%"
    r"|[^\W\d_]+(?:/[^\W\d_]+)?|°)",
    re.IGNORECASE,
)
_NAME = re.compile(r"((?:[^\W\d_]+[ _])?[^\W\d_]+)\.?[ _]*([(\[][^()\[\]]*[)\]]|/ ?\S+?)?[ _:=]*[-+]?[ _]*$")
_SPLIT_DEGREES = re.compile(r"(?<![^\W_T])(?<!\.)([1-9]\d\d?)_(\d)(?= ?°?C(?![a-z]))")
_MARKED = re.compile(r"(?<=\d)[a-z]?(?=[_ -])")
_SHARE = re.compile(r"(\d+(?:\.\d+)?) ?(?:wt|vol)?\.? ?%[ _]?([^\W\d_]+(?:\d+[kK]?(?![\d.]* ?%))?)")
_QUANTITY_BY_DIMENSION = {"time": "time", "mass concentration": "concentration", "fraction": "concentration"}


@dataclass(frozen=True)
class Mention:
    """A number in a text. `quantity` is empty if neither a name nor a unit says what it is."""

    value: float
    unit: str
    quantity: str
    word: str
    hyphenated: bool
    padded: bool


@dataclass(frozen=True)
class Wording:
    """A text without its numbers. Lone `letters`, which may mark a repeat, stand apart from its `words`."""

    words: str
    letters: str
    before_letters: str
    ends_in_letter: bool


def wording(text: str) -> Wording:
    text = _CALENDAR.sub(" ", _DATE_OR_CLOCK.sub(" ", _EXTENSION.sub("", text[:300])))
    pieces, end = [], 0
    for match in _NUMBER.finditer(text):
        unit = _UNIT.match(text, match.end()) if _unit_after(text[match.end() :]) else None
        pieces.append(_INITIAL.sub("", text[end : match.start()]))
        end = unit.end() if unit else match.end()
    tail = text[end:]
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z](?![A-Za-z]))", " ", " ".join([*pieces, tail]))  # sampleA
    tokens = re.findall(r"[^\W\d_]+\+*", spaced)
    lone = [index for index, token in enumerate(tokens) if len(token) == 1 and token.isascii()]
    words = [token for index, token in enumerate(tokens) if index not in lone and not AGAIN.fullmatch(token)]
    return Wording(
        " ".join(words),
        " ".join(tokens[index] for index in lone),
        tokens[lone[0] - 1] if lone and lone[0] else "",
        bool(pieces and re.fullmatch(r"[\W_]*[A-Za-z]\W*", tail)),
    )


def find_mentions(texts: Sequence[str]) -> list[dict[tuple[str, int], Mention]]:
    """The numbers in each text, keyed so that the same key means the same thing in all of them."""
    texts = [_DATE_OR_CLOCK.sub(" ", text[:300].translate(MINUS_SIGNS)) for text in texts]
    if any(re.search(r"(?<![\d.])0_\d+ ?(M|mM|%|wt)", text) for text in texts):  # 0_5M is 0.5 M
        texts = [re.sub(r"(?<![\d.])(\d\d?)_(\d+ ?(?:M|mM|%|wt))", r"\1.\2", text) for text in texts]
    if underscores_are_decimal(texts):
        texts = [_SPLIT_DEGREES.sub(r"\1.\2", text) for text in texts]
    if components := blend_components(texts):  # `100%B` is `0%A 100%B`
        shares = [{name: share for share, name in _SHARE.findall(text)} for text in texts]
        full = (" ".join(f"{own.get(name, 0)}% {name}" for name in components) for own in shares)
        texts = [f"{_SHARE.sub(' ', text)} {own}" for text, own in zip(texts, full, strict=True)]
    stems = {text[: match.start()].rstrip("+") for text in texts for match in _NUMBER.finditer(text)}
    found = {text: _mentions(text, stems) for text in set(texts)}
    return [found[text] for text in texts]


def letters_set_apart(texts: list[str]) -> list[str]:
    """Beside `PB-07` or `PB-07b`, the c of `PB-07c` is a letter and no unit."""
    marks = [(text, mark) for text in set(texts) for mark in _MARKED.finditer(text[:300])]
    plain = {text[: mark.start()] for text, mark in marks if not _unit_after(text[mark.start() :])}
    apart = {
        text: _MARKED.sub(lambda m: f"·{m[0]}" if m[0] and m.string[: m.start()] in plain else m[0], text)
        for text in set(texts)
    }
    return [apart[text] for text in texts]


def blend_components(texts: Sequence[str]) -> list[str]:
    """Their names, if every text gives shares of them that add up to 100%, and some text omits one."""
    found = [_SHARE.findall(text[:300]) for text in texts]
    names = list(dict.fromkeys(name for own in sorted(found, key=len, reverse=True) for _, name in own))
    are_whole = all(abs(sum(float(share) for share, _ in own) - 100) < 0.5 for own in found)
    return names if are_whole and min(map(len, found)) < len(names) == max(map(len, found)) else []


def underscores_are_decimal(texts: list[str]) -> bool:
    """Whether 37_5C is 37.5 °C, and not sample 37 at 5 °C."""
    tenths = [match[2] if (match := _SPLIT_DEGREES.search(text)) else "" for text in set(texts)]
    if not any(tenths) or any(re.search(r"\d_(-\d+|\d[\d.]+) ?°?C", text) for text in texts):
        return False
    return "" in tenths or tenths.count("0") > 1 or 1 < len(set(tenths)) < len(tenths)


def _mentions(text: str, stems: set[str]) -> dict[tuple[str, int], Mention]:
    mentions = {}
    seen: Counter[str] = Counter()
    for match in _NUMBER.finditer(text):
        before = text[: match.start()]
        value = float(re.sub("[,p]", ".", match[0]))
        unit = _unit_after(text[match.end() :])
        spelled_minus = re.search(
            r"(?:minus|neg|(?<![a-su-z])m|(?<![a-su-z])n(?![ _]))[ _]?$", before, re.IGNORECASE
        )
        if spelled_minus and not (len(spelled_minus[0]) > 2 or unit == "°C" or before[-2:] == "Tm"):
            spelled_minus = None
        if re.search(r"\d ?M[ _]$|\d[mM][ _]?$", before):  # the unit of the number before
            spelled_minus = None
        word, named, unit = _name_before(before[: spelled_minus.start()] if spelled_minus else before, unit)
        quantity = named or _QUANTITY_BY_DIMENSION.get(dimension(unit), dimension(unit))
        quantity = "humidity" if unit == "%RH" else quantity
        hyphen = before.endswith("-")
        can_be_negative = quantity in ("", "temperature", "state") and unit != "K"
        # After a word, a hyphen is a minus if the word is T, or if other texts have the number without one.
        after_word = re.search(r"[^\s_=:(\[,;@-]-$", before) is not None
        is_minus = hyphen and (not after_word or named == "temperature" or before[:-1] in stems)
        if (can_be_negative and (is_minus or spelled_minus)) or re.search(r"(^|= ?)-$", before):
            value = -value
        kind = quantity or unit or "number"
        hyphenated = can_be_negative and after_word
        padded = re.match(r"0\d{3}", match[0]) is not None
        mentions[kind, seen[kind]] = Mention(value + 0.0, unit, quantity, word, hyphenated, padded)
        seen[kind] += 1
    return mentions


def _unit_after(text: str) -> str:
    if not (match := _UNIT.match(text)):
        return ""
    if match[1].casefold() in ("°", "º", "deg", "degree", "degrees"):
        return "°C"
    if match[1] in ("m", "k", "F"):  # kept as written: 10m may be minutes or molar, 100k a molar mass
        return {"F": "°F"}.get(match[1], match[1]) if not text.startswith("_") else ""
    unit = find_unit(match[1])
    return unit.symbol if unit and not (text.startswith("_") and unit.symbol in ("s", "d", "h", "N")) else ""


def _name_before(text: str, unit: str) -> tuple[str, str, str]:
    """The word before a number, the state quantity that it names if any, and the number's unit."""
    if not (match := _NAME.search(text[-60:])):
        return "", "", unit
    if unit == "°C" and ANGLE.search(match[1]):
        unit = "°"
    stated = find_unit((match[2] or "").lstrip("/ "))
    unit = unit or (stated.symbol if stated else "")
    word = re.split("[ _]", match[1])[-1]
    for name in (match[1], word):
        quantity = identify(name, unit)
        if name == "t" and not unit and not quantity.startswith("temp"):
            break  # t20 may be a time, a temperature or a trial
        if quantity in (*STATE_QUANTITIES, "time") and (name != "C" or "=" in text[-3:]):
            return name, "temperature" if quantity in TEMPERATURES else quantity, unit
    return word, "", unit
