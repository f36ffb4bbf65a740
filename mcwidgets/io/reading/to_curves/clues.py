"""Everything that might be the sweeps' state: columns, titles, sheet names and file names."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from mcwidgets.curves.columns import State
from mcwidgets.io.reading.cells import parse_cell
from mcwidgets.io.reading.to_sweeps.axes import Name
from mcwidgets.io.reading.to_sweeps.sweeps import Setting, Sweep
from mcwidgets.io.reading.words.labels import Mention, find_mentions, underscores_are_decimal
from mcwidgets.io.reading.words.units import convert
from mcwidgets.io.reading.words.vocabulary import STATE_QUANTITIES, identify, split_unit


class Weight(IntEnum):
    """How much speaks for a clue being a state."""

    COUNTER = 0  # run 1, run 2, …
    INDEX_COLUMN = 1
    TEXT = 2
    BARE_NUMBER = 3
    OTHER_COLUMN = 4
    QUANTITY = 5


@dataclass(frozen=True)
class Clue:
    """One value for each sweep, or None where it has none. `drift` is nonzero for a measured one."""

    name: str
    unit: str
    origin: str
    values: tuple[State | None, ...]
    weight: Weight
    quantity: str = ""
    drift: float = 0.0
    remark: str = ""
    chosen: bool = False

    @property
    def known(self) -> list[State]:
        return [value for value in self.values if value is not None]

    @property
    def is_column(self) -> bool:
        return self.origin == "column"

    @property
    def key(self) -> str:
        """What to pass as `state=` to choose it."""
        return self.name if self.is_column else f"{self.name} in the {self.origin}"

    def describe(self) -> str:
        distinct = [value if isinstance(value, str) else f"{value:g}" for value in dict.fromkeys(self.known)]
        shown = ", ".join(distinct[:4]) + (", …" if len(distinct) > 4 else "")
        return f"state={self.key!r} ({f'{shown} {self.unit}'.strip()})"


def find_clues(sweeps: Sequence[Sweep], state: Name | None) -> list[Clue]:
    clues = list(_column_clues(sweeps, state))
    for origin in dict.fromkeys(key for sweep in sweeps for key in sweep.axes.table.labels):
        texts = [sweep.axes.table.labels.get(origin, "") for sweep in sweeps]
        clues += _label_clues(texts, re.sub(r" \d$", "", origin))
    return clues


def _column_clues(sweeps: Sequence[Sweep], state: Name | None) -> Iterator[Clue]:
    found: dict[tuple[str, int], dict[int, Setting]] = defaultdict(dict)
    named = {sweep.axes.table: None if state is None else sweep.axes.table.lookup(state) for sweep in sweeps}
    for index, sweep in enumerate(sweeps):
        kinds = []
        for setting in sweep.settings:
            column = setting.column
            kinds.append(
                "" if column is named[sweep.axes.table] else column.quantity or column.name.casefold()
            )
            found[kinds[-1], kinds.count(kinds[-1])][index] = setting
    for (kind, _), settings in found.items():
        column = next(iter(settings.values())).column
        own = [settings.get(index) for index in range(len(sweeps))]
        quantity = "temperature" if column.is_temperature else column.quantity
        weight = Weight.QUANTITY if quantity in STATE_QUANTITIES else Weight.OTHER_COLUMN
        weight = Weight.INDEX_COLUMN if quantity == "index" else weight
        clue = Clue(column.name, column.unit, "column", (), weight, quantity, chosen=not kind)
        if any(isinstance(setting.value, str) for setting in settings.values()):
            yield _text_column_clue(clue, [setting.value if setting else None for setting in own])
            continue
        values, unit, remark = _in_one_unit([(float(s.value), s.column.unit) if s else None for s in own])
        drift = max(setting.drift for setting in settings.values())
        yield replace(clue, values=values, unit=unit, drift=drift, remark=remark)


def _text_column_clue(clue: Clue, cells: list[State | None]) -> Clue:
    """Cells such as `25 °C` or `T25` are numbers; any other text is a state as it stands."""
    texts = [cell if isinstance(cell, str) else "" if cell is None else f"{cell:.12g}" for cell in cells]
    texts = [re.sub(r"^'(?=[=+\-@])", "", text) for text in texts]  # the guard that exports put on formulas
    for inner in _label_clues(texts, "column"):
        one_to_one = len(set(inner.known)) == len(set(filter(None, texts))) > 1
        if inner.weight == Weight.QUANTITY and one_to_one and len(inner.known) == sum(map(bool, texts)):
            unit = inner.unit or clue.unit
            return replace(clue, values=inner.values, unit=unit, quantity=inner.quantity, weight=inner.weight)
    weight = clue.weight if clue.weight != Weight.OTHER_COLUMN else Weight.BARE_NUMBER
    return replace(clue, values=tuple(text or None for text in texts), weight=weight, quantity="")


def _label_clues(texts: list[str], origin: str) -> Iterator[Clue]:
    mentions = find_mentions(texts)
    for key in dict.fromkeys(key for found in mentions for key in found):
        own = [found.get(key) for found in mentions]
        first = next(mention for mention in own if mention)
        values, unit, remark = _in_one_unit([(m.value, m.unit) if m else None for m in own])
        weight = Weight.QUANTITY if first.quantity or first.unit else Weight.BARE_NUMBER
        if weight == Weight.BARE_NUMBER and _counts([mention for mention in own if mention]):
            weight = Weight.COUNTER
        if doubtful := next((i for i, m in enumerate(own, 1) if m and m.hyphenated), None):
            sign = "a minus sign" if float(values[doubtful - 1] or 0) < 0 else "a separator, not a minus sign"
            remark += f" Took the hyphen in {texts[doubtful - 1]!r} to be {sign}."
        if first.quantity == "temperature" and underscores_are_decimal(texts):
            remark += f" Took underscores within the temperatures in the {origin} to be decimal marks."
        name = (first.quantity or "number") + (f" {key[1] + 1}" if key[1] else "")
        yield Clue(name, unit, origin, values, weight, first.quantity, remark=remark)
    is_name = not origin.startswith("folder") and all(isinstance(parse_cell(text), str) for text in texts)
    names_channels = all(identify(*split_unit(text)) not in ("", *STATE_QUANTITIES) for text in texts)
    if is_name and all(texts) and not (names_channels and min(map(len, texts)) > 1):
        words = [
            " ".join(re.findall(r"(?!default)\b[^\W\d]+", t.casefold().replace("_", " "))) for t in texts
        ]
        if len(set(words)) == len(set(texts)):
            yield Clue("text", "", origin, tuple(_without_common_words(texts)), Weight.TEXT)
        else:
            yield Clue("text", "", origin, tuple(_without_common_words(texts)), Weight.COUNTER)
            yield Clue("wording", "", origin, tuple(word or None for word in words), Weight.COUNTER)


def _counts(mentions: list[Mention]) -> bool:
    """Whether the numbers merely count the sweeps, perhaps with a few left out."""
    values = sorted({abs(mention.value) for mention in mentions})
    if any(value % 1 for value in values):
        return False
    if values[-1] - values[0] == len(values) - 1 or values[0] > 1e6:
        return True
    counting = re.fullmatch(
        r"sheet|run|no|nr|dataset|step|trial|rep|scan|interval|exp", mentions[0].word.lower()
    )
    return (counting is not None or values[0] == 1) and bool(np.median(np.diff(values)) == 1)


def _without_common_words(texts: list[str]) -> list[str]:
    openings = (texts[0][: match.end()] for match in re.finditer(r"[\s_-]", texts[0]))
    prefix = max((one for one in openings if all(text.startswith(one) for text in texts)), default="")
    return [text.removeprefix(prefix) or text for text in texts]


def _in_one_unit(pairs: list[tuple[float, str] | None]) -> tuple[tuple[float | None, ...], str, str]:
    """The values in the first unit among them; None where a value cannot be brought to it."""
    units = list(dict.fromkeys(pair[1] for pair in pairs if pair and pair[1]))
    unit = units[0] if units else ""
    converted = [pair and convert(np.array(pair[0]), pair[1] or unit, unit) for pair in pairs]
    values = tuple(
        None if new is None or not pair else pair[0] if new == pair[0] else round(float(new), 9) + 0.0
        for pair, new in zip(pairs, converted, strict=True)
    )
    return values, unit, f" Converted states in {', '.join(units[1:])} to {unit}." if units[1:] else ""
