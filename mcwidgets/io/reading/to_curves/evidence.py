"""The rule of evidence: which label is likeliest to be the state.

A value with a unit beats a bare number, which beats a word. A counter, a code, a specimen's size and a
thermostat's jitter are no states. The `of_…` functions give each sort of label its standing.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.kinds.labels import CODE, INCIDENTAL, KIND, REPLICATE, RUN, SETTING
from mcwidgets.curves.kinds.table import STATE_QUANTITIES
from mcwidgets.curves.units import convert
from mcwidgets.io.reading.cells import parse_cell
from mcwidgets.io.reading.to_sweeps.sweeps import LOADS, THERMOSTAT
from mcwidgets.io.reading.words.mentions import Mention, Wording
from mcwidgets.io.reading.words.preamble import LINE, is_familiar, names_a_state

from .label import Label, Standing

_AGREEMENT = 5.0  # degrees by which a measured temperature may miss its set point
_JITTER = 1.0  # degrees: sweeps that all lie within less were meant to be at one temperature
_REPEAT = 0.35  # degrees between single readings of one set point
_CODE = 1000  # whole numbers beyond this, unless round, are serial numbers


def of_column(label: Label) -> Label:
    """A column of numbers."""
    if label.quantity in STATE_QUANTITIES:
        is_ambient = INCIDENTAL.search(label.name) and label.quantity == "temperature"
        return replace(label, standing=Standing.INCIDENTAL if is_ambient else Standing.QUANTITY)
    if INCIDENTAL.search(label.name):
        return replace(label, standing=Standing.INCIDENTAL)
    if label.quantity == "index" and not _are_fives(label):
        return replace(label, standing=Standing.COUNTER)
    if label.quantity in LOADS and label.drift:
        return replace(label, standing=Standing.FACTOR)
    is_mark = (not label.unit and _counts(label)) or _are_readings(label)
    return replace(label, may_count=is_mark and not KIND.search(label.name))


def of_line(label: Label) -> Label:
    """A number above the table, under a name that is no known state's."""
    if INCIDENTAL.search(label.name):
        return replace(label, standing=Standing.INCIDENTAL)
    if label.is_temperature:
        return replace(label, standing=Standing.MEASURE, quantity="temperature" * (not _is_obscure(label)))
    if not label.unit and _counts(label, label.name):
        return _of_counter(label, label.name)
    if _are_readings(label) and (label.unit or _is_obscure(label)):
        return replace(label, standing=Standing.FACTOR, may_count=True)
    if not label.unit:
        return replace(label, standing=Standing.FACTOR if _is_obscure(label) else Standing.NUMBER)
    if SETTING.search(label.name):  # a state only as a series, and where nothing else offers one
        return replace(label, standing=Standing.TEXT if len(label.levels) > 2 else Standing.FACTOR)
    return replace(label, standing=Standing.MEASURE)


def _is_obscure(label: Label) -> bool:
    """Whether it is one of a long list of settings, under a name that the reader does not know."""
    return label.origin.endswith(LINE) and not is_familiar(label.origin.removesuffix(LINE))


def of_mention(label: Label, first: Mention, key: str) -> Label:
    """A number within a text."""
    if INCIDENTAL.fullmatch(first.word) and label.quantity in ("", "length", "area"):
        return replace(label, standing=Standing.INCIDENTAL)
    is_initial = (
        len(first.word) == 1 and not names_a_state(key) and min(map(float, label.levels)) in (0, 1)
    )  # T1, T2, T3
    if label.unit or (label.quantity and not (is_initial and _counts(label))):
        return replace(label, standing=Standing.QUANTITY)
    if _counts(label, f"{key} {first.word}" if first.word.isupper() else first.word, first.padded):
        return _of_counter(label, f"{key} {first.word}" if not label.quantity else "")
    is_mark = bool(REPLICATE.search(f"{key} {first.word}")) and not _are_fives(label)
    return replace(label, standing=Standing.NUMBER, may_count=is_mark)


def of_obscure_part(label: Label) -> Label:
    """In an instrument's own notes, only a temperature is likely to be what was varied."""
    most = Standing.MEASURE if label.is_temperature else Standing.FACTOR
    return replace(label, standing=min(label.standing, most))


def _of_counter(label: Label, words: str) -> Label:
    """`Rep 2` counts repeats and `Binder 2` does not. Of `PS 2` only a file's name leaves little doubt."""
    if KIND.search(words) and not RUN.fullmatch(words.split()[-1]):
        return replace(label, standing=Standing.FACTOR)
    if not words.strip() or REPLICATE.search(words) or label.is_file_name:
        return replace(label, standing=Standing.FACTOR if KIND.search(words) else Standing.COUNTER)
    return replace(label, standing=Standing.FACTOR, may_count=True)


def of_wording(label: Label, key: str) -> Label:
    if INCIDENTAL.search(key):
        return replace(label, standing=Standing.INCIDENTAL)
    return replace(label, may_count=bool(CODE.search(key)))


def of_letters(label: Label, first: Wording, key: str) -> Label:
    """`Rep A`, `Specimen A` and `20C_b` mark repeats; `Sample A` may be a material."""
    words = first.before_letters or key
    is_repeat = RUN.fullmatch(words) or words.casefold() == "specimen"
    if is_repeat or INCIDENTAL.search(key) or (label.is_file_name and first.ends_in_letter):
        return replace(label, standing=Standing.COUNTER)
    return replace(label, may_count=not KIND.search(f"{key} {words}"))


def of_text(whole: Label, texts: list[str], parts: Sequence[Label]) -> Label:
    """A text can be a state if its words alone tell the sweeps apart, and are not the names of channels."""
    words = set(zip(*(part.values for part in parts if not part.is_numeric), strict=True))
    is_worded = len(words) == len(set(texts)) and all(isinstance(parse_cell(text), str) for text in texts)
    names_channels = all(
        len(t) > 1 and identify(*split_unit(t)) not in ("", *STATE_QUANTITIES) for t in texts
    )
    is_state = is_worded and all(texts) and not names_channels and whole.origin != "folder name"
    is_state &= not _is_obscure(whole) or bool(KIND.search(whole.name))
    return replace(whole, standing=Standing.TEXT if is_state else Standing.COUNTER)


def of_text_column(whole: Label, parts: Sequence[Label]) -> Label:
    if whole.quantity in STATE_QUANTITIES:
        standing = Standing.QUANTITY
    elif INCIDENTAL.search(whole.name):
        standing = Standing.INCIDENTAL
    elif any(part.standing >= Standing.FACTOR and len(set(part.values)) > 1 for part in parts):
        standing = Standing.NUMBER
    else:
        standing = Standing.COUNTER if RUN.search(whole.name) else Standing.TEXT
    return replace(whole, standing=standing, quantity="")


def _counts(label: Label, word: str = "", padded: bool = False) -> bool:
    """Whether the numbers merely count, perhaps with some left out, or are codes."""
    values = sorted({abs(float(value)) for value in label.known})
    if not values or any(value % 1 for value in values):
        return False
    if values[-1] - values[0] == len(values) - 1 or values[0] > 1e6:
        return True
    if _are_fives(label):
        return False
    is_code = bool(CODE.search(word)) or padded or (values[0] > _CODE and not _are_round(values))
    return is_code or (values[0] == 1 and bool(np.median(np.diff(values)) == 1))


def _are_fives(label: Label) -> bool:
    return all(float(value) % 5 == 0 for value in label.known)


def _are_round(values: Sequence[float]) -> bool:
    """Whether most have two digits, or three that end in 5, as values that someone chose do."""
    digits = [f"{abs(value):.6e}"[:8].replace(".", "").rstrip("0") for value in values]
    return sum(len(own) < 3 or own[2:] == "5" for own in digits) > len(digits) / 2


def _are_readings(label: Label) -> bool:
    return not _are_round([float(value) for value in label.levels])


def settled(label: Label) -> Label:
    """Measured values without meaningless digits, and one value for repeats of one set point."""
    if not label.is_numeric or not (label.drift or (label.is_temperature and label.part == "")):
        return label
    values = np.sort(np.array(label.known, dtype=float))
    gaps = np.diff(values)
    if not (tolerance := _tolerance(label, values)):
        return label
    levels = np.split(values, np.flatnonzero(gaps > tolerance) + 1)
    if label.is_temperature:
        digits = 1 if np.all(gaps[gaps > tolerance] > 1) else 2
    else:
        digits = max(0, 1 - math.floor(math.log10(max(min(tolerance, label.drift), 1e-99))))
    rounded = {value: round(float(np.median(level)), digits) + 0.0 for level in levels for value in level}
    return replace(label, values=tuple(rounded.get(value) for value in label.values))


def _tolerance(label: Label, values: np.ndarray) -> float:
    """The widest gap between two readings of one set point; infinite if all are of the same."""
    gaps, spread = np.diff(values), float(np.ptp(values))
    if not label.is_temperature:
        return min(label.drift, spread / 50) if spread > 2 * label.drift else math.inf
    if not label.drift:
        steps = np.diff(np.array(label.levels, dtype=float))
        is_series = len(steps) > 1 and np.allclose(steps, steps[0])
        if label.asked_as is not None or not spread or is_series:
            return 0.0
        close = (gaps > 0) & (gaps <= _REPEAT)
        are_bunched = close.sum() > 1 and np.all(gaps[gaps > _REPEAT] >= THERMOSTAT) and spread > THERMOSTAT
        return math.inf if spread < _JITTER else _REPEAT * are_bunched
    if spread >= THERMOSTAT or (len(gaps) and np.median(gaps) > max(1.5 * label.drift, 0.3)):
        return min(max(label.drift, 0.1), 0.5, np.quantile(gaps, 0.9) / 4) or 1e-9
    return math.inf


def is_held(label: Label) -> bool:
    """A recorded temperature that differs between sweeps no more than a thermostat lets it."""
    is_recorded = label.is_temperature and not label.part
    return is_recorded and float(np.ptp(np.array(label.known, dtype=float))) < THERMOSTAT


def rank(label: Label) -> tuple[Any, ...]:
    """Sorts the likeliest state last."""
    return (
        Standing.NUMBER if is_held(label) and label.standing > Standing.NUMBER else label.standing,
        len(label.known),
        label.is_column,
        not _is_obscure(label),
        not label.drift,
        len(label.levels) * (not label.is_column),
        label.quantity == "temperature",  # a load or a strain is often adjusted to suit each temperature
        not (label.is_file_name and len(label.levels) == 1),  # alone, a name's 3C may be a mere code
    )


def candidates(labels: Sequence[Label]) -> list[Label]:
    """The labels that may be taken for the state, likeliest first."""
    return trusted([label for label in labels if label.varies and label.standing >= Standing.TEXT])


def trusted(labels: Sequence[Label]) -> list[Label]:
    """Likeliest first, without the bare numbers that a value with a unit contradicts or shows to count."""

    def beats(other: Label, bare: Label) -> bool:
        counts = bare.is_file_name and bare.varies and bare.is_numeric and _counts(bare)
        is_rival = counts and other.standing >= Standing.MEASURE and other.goes_with(bare)
        return bool(other.unit) and (contradicts(other, bare) or (is_rival and not agree(other, bare)))

    kept = (one for one in labels if one.unit or one.is_column or not any(beats(o, one) for o in labels))
    return sorted(kept, key=rank, reverse=True)


def rivals(best: Label, others: Sequence[Label]) -> list[Label]:
    """Those whose claim is as good as that of `best`, and which would give other states."""

    def is_rival(other: Label) -> bool:
        if _is_obscure(best) and other.standing == Standing.NUMBER and other.is_numeric and other.part:
            return _are_fives(other) and not agree(best, other)  # someone typed these numbers for a reason
        if rank(other)[:2] != rank(best)[:2] or other.values == best.values:
            return False
        if is_held(best) != is_held(other):
            return other.is_numeric and not agree(best, other)
        if best.is_column or other.is_column:
            return False
        if best.standing == Standing.QUANTITY:
            return contradicts(best, other) and best.origin != other.origin
        are_lines = not best.part and not other.part
        return best.standing > Standing.TEXT and (best.origin == other.origin or are_lines)

    return list(filter(is_rival, others))


def agree(one: Label, other: Label) -> bool:
    """Whether the two give the same values, as a set point and its readings do."""
    if not (one.is_numeric and other.is_numeric):
        return False
    own, others = (np.array(label.values, dtype=float) for label in (one, other))
    converted = convert(others, other.unit or one.unit, one.unit or other.unit)
    allowed = _AGREEMENT if one.is_temperature else 2 * (one.drift + other.drift) + 1e-9 * np.abs(own)
    return converted is not None and not np.any(np.abs(converted - own) > allowed)


def contradicts(one: Label, other: Label) -> bool:
    return bool(one.quantity) and one.quantity == other.quantity and not agree(one, other)


def set_points(best: Label, others: Sequence[Label]) -> Label:
    """The round values in a title or a name, in place of measured temperatures that agree with them."""
    is_set = best.is_numeric and not best.drift and all(float(value) * 2 % 1 == 0 for value in best.known)
    if is_set or best.quantity != "temperature" or not best.is_column:
        return best
    for label in others:
        if label.is_column or label.quantity not in ("temperature", "") or not agree(best, label):
            continue
        pairs = {pair for pair in zip(label.values, best.values, strict=True) if None not in pair}
        spans = (np.ptp([float(b or 0) for a, b in pairs if a == level] or [0]) for level in label.levels)
        if len(label.known) >= len(best.known) and max(spans) <= THERMOSTAT:
            return replace(label, unit=label.unit or best.unit, quantity="temperature")
    return best
