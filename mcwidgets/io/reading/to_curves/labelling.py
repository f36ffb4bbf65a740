"""Every label of the sweeps: columns that stay constant, lines and titles, and names of sheets and files."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mcwidgets.curves.columns import State
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.kinds.labels import INCIDENTAL
from mcwidgets.curves.units import find_unit, in_one_unit, undress
from mcwidgets.io.reading.cells import parse_cell
from mcwidgets.io.reading.request import Name
from mcwidgets.io.reading.to_sweeps.sweeps import Setting, Sweep
from mcwidgets.io.reading.words.mentions import (
    Mention,
    blend_components,
    find_mentions,
    letters_set_apart,
    underscores_are_decimal,
    wording,
)
from mcwidgets.io.reading.words.preamble import LINE, is_familiar, names_a_state, split_line

from . import evidence
from .label import COLUMN, LETTER, WHOLE, WORDING, Label, Standing

SWEEP = "sweep"
_OWN_COLUMNS = ("part", "x", "y", "points")  # of the survey
_SHORT_NAMES = {"file name": "file", "folder name": "folder", "sheet name": "sheet"}


def find_labels(sweeps: Sequence[Sweep], state_names: Sequence[Name]) -> list[Label]:
    """Each has a name of its own. The columns that `state_names` mean are marked as asked for."""
    labels = [Label(SWEEP, SWEEP, tuple(map(float, range(1, len(sweeps) + 1))), Standing.INCIDENTAL)]
    for origin in dict.fromkeys(key for sweep in sweeps for key in sweep.axes.table.labels):
        labels += _place_labels(origin, _texts_at(origin, sweeps), sweeps)
    labels += _column_labels(sweeps, state_names)
    return _named_apart([evidence.settled(label) for label in labels if label.known])


def _texts_at(origin: str, sweeps: Sequence[Sweep]) -> list[str]:
    """A title that all have tells none apart, even where another line has moved it up."""
    places = [sweep.axes.table.labels for sweep in sweeps]
    texts = [place.get(origin, "") for place in places]
    if not origin.startswith("title") or len(set(texts)) == 1:
        return texts
    common = set.intersection(*({t for key, t in own.items() if key.startswith("title")} for own in places))
    return ["" if text in common else text for text in texts]


def _named_apart(labels: list[Label]) -> list[Label]:
    """Of two with one name, a column keeps it, unless the survey needs it."""
    taken, names = set(_OWN_COLUMNS), {}
    for label in sorted(
        labels, key=lambda one: (one.origin not in (SWEEP, *_SHORT_NAMES), not one.is_column)
    ):
        name = label.name
        while name in taken:
            name += " column" if label.is_column else LINE
        taken.add(name)
        names[label] = name
    return [
        one if names[one] == one.name else replace(one, name=names[one], aliases=(one.name, *one.aliases))
        for one in labels
    ]


def _column_labels(sweeps: Sequence[Sweep], state_names: Sequence[Name]) -> Iterator[Label]:
    found: dict[tuple[Name | None, str, int], dict[int, Setting]] = defaultdict(dict)
    for index, sweep in enumerate(sweeps):
        asked = {sweep.axes.table.lookup(name): name for name in state_names}
        kinds = []
        for setting in sweep.settings:
            column = setting.column
            kind = column.name.casefold() if column.quantity in ("", "index") else column.quantity
            kinds.append((asked.get(column), "" if column in asked else kind))
            found[*kinds[-1], kinds.count(kinds[-1])][index] = setting
    for (asked_as, _, _), settings in found.items():
        column = next(iter(settings.values())).column
        own = [settings.get(index) for index in range(len(sweeps))]
        quantity = "temperature" if column.is_temperature else column.quantity
        label = Label(column.name, COLUMN, (), Standing.MEASURE, column.unit, quantity)
        label = replace(label, aliases=(column.heading,), asked_as=asked_as)
        if any(isinstance(setting.value, str) for setting in settings.values()):
            yield from _text_column_labels(label, [setting.value if setting else None for setting in own])
            continue
        label = _with_numbers(label, [(float(s.value), s.column.unit) if s else None for s in own])
        yield evidence.of_column(replace(label, drift=max(s.drift for s in settings.values())))


def _text_column_labels(label: Label, cells: list[State | None]) -> list[Label]:
    """Cells such as `25 °C` or `T25` are numbers; any other text is a state as it stands."""
    texts = [cell if isinstance(cell, str) else "" if cell is None else f"{cell:.12g}" for cell in cells]
    texts = [re.sub(r"^'(?=[=+\-@])", "", text) for text in texts]  # the guard that exports put on formulas
    whole = replace(label, values=tuple(text or None for text in texts), part=WHOLE)
    parts = list(_parts(texts, f"column {label.name}", label.name)) if len(whole.levels) > 1 else []
    for part in parts:
        if (
            part.standing == Standing.QUANTITY
            and part.goes_with(whole)
            and len(part.known) == len(whole.known)
        ):
            numbers = replace(label, values=part.values, unit=part.unit or label.unit, quantity=part.quantity)
            return [replace(numbers, standing=part.standing), *(one for one in parts if not one.is_numeric)]
    return [evidence.of_text_column(whole, parts), *parts]


def _place_labels(origin: str, texts: list[str], sweeps: Sequence[Sweep]) -> list[Label]:
    """The labels in the texts at one place, such as each sweep's file name."""
    key = origin.removesuffix(LINE) if origin.endswith(LINE) else ""
    keys = {split_line(text)[0] for text in texts if text} if origin.startswith("title") else set()
    if len(keys) == 1 and "" not in keys:  # it is the same in every title, so it is a name
        key, texts = keys.pop(), [split_line(text)[1] for text in texts]
    texts = [text.replace("\t", " ") for text in texts]
    name, unit = split_unit(key) if key else (_SHORT_NAMES.get(origin, origin), "")
    aliases = (origin, key or origin, f"text in the {origin}")
    whole = Label(name, origin, tuple(text or None for text in texts), Standing.COUNTER, aliases=aliases)
    if origin == "file name":
        whole = replace(whole, values=tuple(sweep.axes.table.source.name for sweep in sweeps))
    if key and not names_a_state(key) and (numbers := _plain_numbers(texts, unit)):
        return [evidence.of_line(_with_numbers(whole, numbers))]
    if key and not is_familiar(key) and (len(whole.levels) < 2 or INCIDENTAL.search(name)):
        return [replace(whole, standing=Standing.INCIDENTAL, part=WHOLE)]
    if names_a_state(key):
        parts = list(_parts([text and f"{key} = {text}" for text in texts], origin, name))
        if _plain_numbers(texts, unit) and parts[0].is_numeric:
            released = parts[0].survey_name or parts[0].name
            return [replace(parts[0], name=name, survey_name="", part="", aliases=(*aliases[:2], released))]
    else:
        parts = list(_parts(texts, origin, name if key else ""))
    if origin.endswith(LINE) and not is_familiar(key):
        parts = [evidence.of_obscure_part(part) for part in parts]
    if origin == "sheet name" and all(
        t == s.axes.table.source.stem for t, s in zip(texts, sweeps, strict=True)
    ):
        parts = []  # it only repeats the file's name
    return [evidence.of_text(replace(whole, part=WHOLE), texts, parts), *parts]


def _plain_numbers(texts: list[str], unit: str) -> list[tuple[float, str] | None] | None:
    """Each text as a number and its unit; None unless all are just that."""
    numbers: dict[str, tuple[float, str] | None] = {"": None}
    for text in set(texts) - {""}:
        cell = parse_cell(text, "," if "," in text and "." not in text else ".")
        numbers[text] = (undress(text) or _with_odd_unit(text)) if isinstance(cell, str) else (cell, unit)
        if numbers[text] is None:
            return None
    odd = {pair[1] for pair in numbers.values() if pair and not find_unit(pair[1])}
    if len(odd) > 1:
        return None
    return [pair if (pair := numbers[text]) and abs(pair[0]) < 1e300 else None for text in texts]


def _with_odd_unit(text: str) -> tuple[float, str] | None:
    """`5 kGy`: a unit need not be known to be one."""
    match = re.fullmatch(r"([-+]?\d+(?:\.\d+)?) ([^\W\d]\S{0,7})", text)
    return (float(match[1]), match[2]) if match else None


def _parts(texts: list[str], origin: str, key: str) -> Iterator[Label]:
    """The numbers in the texts, their lone letters, and their words. `key` is their name."""
    texts = letters_set_apart(texts)
    mentions = find_mentions(texts)
    seen: Counter[str] = Counter()
    for kind in dict.fromkeys(kind for found in mentions for kind in found):
        own = [found.get(kind) for found in mentions]
        first = next(mention for mention in own if mention)
        part = (first.quantity or "number") + (f" {kind[1] + 1}" if kind[1] else "")
        label = _part(part, origin, ())
        place = f"before {first.unit}" if first.unit else f"after {first.word}" if first.word else ""
        seen[place] += 1
        name = " ".join(
            filter(None, ("number", str(seen[place]) * (seen[place] > 1), place, "in the", origin))
        )
        label = replace(label, name=name, survey_name=label.name) if place else label
        label = _with_numbers(
            replace(label, quantity=first.quantity), [(m.value, m.unit) if m else None for m in own]
        )
        label = replace(label, remark=label.remark + _spelling_remarks(label, texts, own))
        yield evidence.of_mention(label, first, key)
    split = {text: wording(text) for text in set(texts)}
    spellings: dict[str, str] = {}  # the first, of those that differ only in case
    words = [spellings.setdefault(split[text].words.casefold(), split[text].words) for text in texts]
    yield evidence.of_wording(
        _part(WORDING, origin, [own if text else None for own, text in zip(words, texts, strict=True)]), key
    )
    if marked := next((split[text] for text in texts if split[text].letters), None):
        letters = _part(LETTER, origin, [split[text].letters if text else None for text in texts])
        yield evidence.of_letters(letters, marked, key)


def _part(part: str, origin: str, values: Sequence[State | None]) -> Label:
    unnumbered = re.sub(r" \d$", "", origin)
    aliases = (f"{part} in the {unnumbered}", part, origin, unnumbered, origin.removesuffix(LINE))
    return Label(
        f"{part} in the {origin}", origin, tuple(values), Standing.FACTOR, part=part, aliases=aliases
    )


def _spelling_remarks(label: Label, texts: list[str], own: list[Mention | None]) -> str:
    remarks = ""
    if doubtful := next((i for i, m in enumerate(own, 1) if m and m.hyphenated), None):
        is_negative = float(label.values[doubtful - 1] or 0) < 0
        sign = "a minus sign" if is_negative else "a separator, not a minus sign"
        remarks += f" Took the hyphen in {texts[doubtful - 1]!r} to be {sign}."
    if label.quantity == "concentration" and (components := blend_components(texts)):
        remarks += (
            f" The shares in the {label.origin} add up to 100%, and are of {', '.join(components)} in turn."
        )
    if label.quantity == "temperature" and underscores_are_decimal(texts):
        remarks += f" Took underscores within the temperatures in the {label.origin} to be decimal marks."
    return remarks


def _with_numbers(label: Label, pairs: Sequence[tuple[float, str] | None]) -> Label:
    values, unit = in_one_unit(pairs)
    others = list(dict.fromkeys(pair[1] for pair in pairs if pair and pair[1] not in ("", unit)))
    remark = f" Converted states in {', '.join(others)} to {unit}." if others else ""
    return replace(label, values=tuple(values), unit=unit, remark=remark)
