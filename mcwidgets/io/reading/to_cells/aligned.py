"""Whitespace-separated and fixed-width text, where only its position tells which cell is empty."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.units import find_unit
from mcwidgets.io.reading.cells import parse_cell

Span = tuple[int, int]

_TOKEN = re.compile(r'"[^"]*"(?!\S)|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_NUMERIC = re.compile(r"(?<!\S)[-+−]?[.,]?\d[\d.,]*(?:[eEdD][-+−]?\d+)?(?!\S)")
_HEADING = re.compile(r'"[^"]*"(?!\S)|(?:[^\s(\[]|\([^()]*\)|\[[^\[\]]*\]|[(\[])+')
_HEADER_LINES = 4


def split_aligned(lines: list[str], name: str, notes: list[str]) -> Iterator[list[str]]:
    """The cells of each line. Lines just above a run of numbers are cut to match its columns."""
    above: list[str] = []
    for is_data, group in groupby(lines, _is_data):
        run = list(group)
        if not is_data:
            above = run
            continue
        widths = Counter(len(_tokens(line)) for line in run)
        width = max(width for width, count in widths.items() if count >= min(2, max(widths.values())))
        spans = _column_spans(run, width)
        yield from ([line] for line in above[:-_HEADER_LINES])
        yield from (_split_heading(line, width, spans) for line in above[-_HEADER_LINES:])
        above, doubtful = [], 0
        last_is_text = not _NUMERIC.match(next(cells for n in run if len(cells := _tokens(n)) == width)[-1])
        for line in run:
            cells = _tokens(line)
            if len(cells) >= width or (last_is_text and len(cells) == width - 1):
                yield cells
            elif len(spaced := line.split(" ")) == width:
                yield spaced
            elif spans:
                yield _by_position(line, spans, _TOKEN)
            elif line is run[0]:
                yield cells
            else:
                doubtful += 1
        if doubtful:
            notes.append(f"Set aside {doubtful} short line(s) of {name}: which cell is missing is unclear.")
    yield from ([line] for line in above)


def _tokens(line: str) -> list[str]:
    return [token.strip('"') for token in _TOKEN.findall(line)] if '"' in line else line.split()


def _is_data(line: str) -> bool:
    numbers, words = len(_NUMERIC.findall(line)), len(line.split())
    if numbers == words:
        return numbers >= 2
    texts = [cell for token in _tokens(line) if isinstance(cell := parse_cell(token), str)]
    is_title = "=" in line or any(find_unit(text) or text.endswith(":") for text in texts)
    return numbers >= 1 and words >= 2 and len(texts) < words / 2 and not is_title


def _column_spans(run: list[str], width: int) -> list[Span]:
    """Where each column lies, or nothing if the full lines do not line up."""
    lines = ([match.span() for match in _TOKEN.finditer(line.expandtabs())] for line in run[:500])
    columns = list(zip(*(spans for spans in lines if len(spans) == width), strict=True))
    spans = [(min(start for start, _ in column), max(end for _, end in column)) for column in columns]
    apart = all(left[1] < right[0] for left, right in pairwise(spans))
    return spans if apart else []


def _by_position(line: str, spans: list[Span], pattern: re.Pattern[str]) -> list[str]:
    cells = [""] * len(spans)
    for match in pattern.finditer(line.expandtabs()):
        overlaps = [min(end, match.end()) - max(start, match.start()) for start, end in spans]
        index = overlaps.index(max(overlaps))
        cells[index] = f"{cells[index]} {match[0]}".strip()
    return cells


def _split_heading(line: str, width: int, spans: list[Span]) -> list[str]:
    line = re.sub(r"^\s*(#+|%|//|!)(?=\s|\w)", lambda match: " " * len(match[0]), line)
    if "\t" in line.strip():
        return re.sub(r"^ *\t", "", line).split("\t")
    phrases = _PHRASE.findall(line)
    words = [word.strip('"') if word[0] == '"' else word for word in _HEADING.findall(line)]
    with_units = words[:1]
    for word in words[1:]:
        if _belongs_to(with_units[-1], word):
            with_units[-1] += f" {word}"
        else:
            with_units.append(word)
    brackets_are_units = len(with_units) > 1 and any(word.startswith(("(", "[")) for word in words)
    ways = [phrases, with_units] if brackets_are_units else [phrases, words, with_units]
    for cells in (*ways, line.split(","), line.split(";")):
        if len(cells) == width:
            return cells
    placed = [line]
    if spans and len(phrases) > 1:
        placed = _by_position(line, spans, _PHRASE if len(phrases) < width < len(words) else _HEADING)
    # Too few names, and not lined up with the columns: they belong to the first ones.
    short = next((cells for cells in ways if 1 < len(cells) < width and _are_headings(cells)), [])
    return short if len(short) > sum(map(bool, placed)) else placed


def _are_headings(cells: list[str]) -> bool:
    known = sum(bool(identify(*split_unit(cell)) or find_unit(cell)) for cell in cells)
    return known > len(cells) / 2 and not any(re.search(r"^[-+]?\d[\d.]*(?!/)|[=:]", cell) for cell in cells)


def _belongs_to(heading: str, word: str) -> bool:
    """Whether the word carries on the heading before it, as a unit or as the rest of a name."""
    if word.startswith(("(", "[", "/")) or find_unit(word) or heading.endswith((" /", " in")):
        return True
    first_words = ("angular", "shear", "step", "complex")
    return heading.casefold() in first_words or word.casefold() in (
        "in",
        "modulus",
        "rate",
        "compliance",
        "delta",
    )
