"""The reader's notes: the gravest first, and one for what repeats from file to file."""

import re
from collections import defaultdict
from collections.abc import Iterable

_MOST_NAMED = 3
_PARTICULARS = re.compile(r"from '.*',|from \".*\",|\d+")


class Caution(str):
    """A guess that could well make the result wrong."""


class Routine(str):
    """A note on something that is hardly ever wrong."""


def tidy(notes: Iterable[str], files: Iterable[str]) -> list[str]:
    names = "|".join(map(re.escape, sorted(set(files), key=len, reverse=True)))
    file = re.compile(rf"(?<!\S)(?:{names})(?!\w)")
    alike = defaultdict(list)
    for note in dict.fromkeys(notes):
        alike[_PARTICULARS.sub("", file.sub("", note)) if file.search(note) else note].append(note)
    groups = sorted(alike.values(), key=lambda own: (type(own[0]) is not Caution, type(own[0]) is Routine))
    return [note for group in groups for note in _merged(group, file)]


def _merged(notes: list[str], file: re.Pattern[str]) -> list[str]:
    if len(notes) < _MOST_NAMED:
        return [str(note) for note in notes]
    others = list(dict.fromkeys(file.findall(note)[0] for note in notes))[1:]
    if not others:
        return [f"{notes[0]} Likewise in {len(notes) - 1} more places there."]
    return [f"{notes[0]} Likewise in {some(others, _MOST_NAMED)}."]


def some(items: Iterable[str], most: int, separator: str = ", ") -> str:
    """The first few, and a count of the rest."""
    listed = list(dict.fromkeys(items))
    return separator.join(listed[:most]) + (f" and {len(listed) - most} more" if listed[most:] else "")
