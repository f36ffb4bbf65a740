"""The lines above a table, as names with values and as titles."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.kinds.labels import DESCRIPTION
from mcwidgets.curves.kinds.table import STATE_QUANTITIES
from mcwidgets.io.reading.cells import Row, as_text

LINE = " line"  # ends the key of a line that has a name
_SHORT = 3  # rows; in so few, `PS: 20 °C` is as likely to be a title as a name and its value
_MOST_TITLES = 6
_SECTION = re.compile(r"\[\D+\]")  # heads a group of settings, as in an INI file
_SEPARATOR = re.compile(r"\s*(?:[=\t]|(?<!\d):|:(?!\d))\s*")


def names_a_state(key: str) -> bool:
    return identify(*split_unit(key)) in (*STATE_QUANTITIES, "time")


def is_familiar(key: str) -> bool:
    return names_a_state(key) or DESCRIPTION.fullmatch(key) is not None


def split_line(line: str) -> tuple[str, str]:
    """Name and value; the name is empty if the line has none."""
    key, *value = _SEPARATOR.split(line, maxsplit=1)
    return (key, value[0].replace("\t", " ")) if value else ("", line)


def block_labels(preambles: Sequence[Sequence[Row]]) -> list[dict[str, str]]:
    """The texts that hold for each block of a sheet: its own, and those that head its section."""
    own: list[dict[str, str]] = []
    counts: Counter[str] = Counter()
    for rows in preambles:
        own.append(_labels(rows, counts))
        counts.update(own[-1].keys())
    labels: list[dict[str, str]] = []
    for found in own:
        before = labels[-1] if labels else {}
        labels.append((_lasting(before, found, counts, len(own)) | found) if found else before)
    return labels


def _lasting(
    before: dict[str, str], found: dict[str, str], counts: Counter[str], blocks: int
) -> dict[str, str]:
    """What still holds under the next block's lines. The rest belonged to the segment that has ended."""
    lasting, restated = {}, False
    for key, text in before.items():
        if key.endswith(LINE):
            restated |= key in found
            ended = restated and counts[key] > 1
        else:
            ended = counts[key] > blocks / 2  # most blocks have such a title, so it is each one's own
        if not ended:
            lasting[key] = text
    return lasting


def _labels(rows: Sequence[Row], seen: Collection[str]) -> dict[str, str]:
    labels: dict[str, str] = {}
    titles = []
    for row in rows[-300:]:
        for entry in _entries(row):
            key, value = split_line(entry)
            if key and (len(rows) > _SHORT or is_familiar(key) or key + LINE in seen):
                labels[key + LINE] = value
            elif entry and not (len(rows) > _SHORT and _SECTION.fullmatch(entry)):
                titles.append(entry)
    for number, title in enumerate(reversed(titles[-_MOST_TITLES:])):
        labels[f"title {number + 1}" if number else "title"] = title
    return labels


def _entries(row: Row) -> Iterator[str]:
    """A row may hold several names, each with its value. A tab stands for the border of a name's cell."""
    cells = [text for cell in row[:100] if (text := as_text(cell)[:300].lstrip("# "))]
    line = " ".join(cells)
    if sum(cell.count("=") == 1 for cell in cells) > 1:
        yield from cells
    elif line.count("=") > 1:
        yield from re.split(r";\s*|,\s+|,(?=[A-Za-z])", line)
    elif len(starts := [i for i, cell in enumerate(cells) if cell.endswith(":")]) > 1 and not starts[0]:
        yield from (" ".join(cells[a:b]) for a, b in zip(starts, [*starts[1:], len(cells)], strict=True))
    elif len(cells) > 1 and not _SEPARATOR.search(line):
        yield f"{cells[0]}\t{' '.join(cells[1:])}"
    else:
        yield line
