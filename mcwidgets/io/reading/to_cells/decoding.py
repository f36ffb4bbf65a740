"""Bytes to lines of text, whatever the encoding and the line ends."""

import codecs
import re
from functools import lru_cache

import charset_normalizer

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.kinds.translations import ALPHABETS
from mcwidgets.curves.units import find_unit
from mcwidgets.errors import DataError
from mcwidgets.io.reading.notes import Routine

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949", "big5"]
_CODE_PAGES += ["cp850", "mac_roman"]
_MOST_LINES = 40
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """The file's text, with `\\n` for every line end."""
    used = encoding or _encoding(content)
    try:
        text = content.decode(used, errors="strict" if encoding else "replace").rstrip("\0\x1a")
    except (LookupError, TypeError):
        raise DataError(
            f'encoding={encoding!r} is not known. Use a name such as "cp1250" or "gbk".'
        ) from None
    except UnicodeError:
        raise DataError(f"{name} is not in {encoding}. Give another encoding=, or leave it out.") from None
    if len(_CONTROL.findall(text[:4000])) > max(2, len(text[:4000]) // 50):
        raise DataError(
            f"{name} is neither text nor a workbook. Export it from the instrument's software "
            "as text, CSV or Excel."
        )
    if not encoding and used != "utf-8":
        note = f"Read text as {used}; encoding= overrides it."
        notes.append(Routine(note) if used.startswith(("utf", "cp1252")) else note)
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        lines = dict.fromkeys(line[:2000] for line in content[:200_000].splitlines() if not line.isascii())
        return _code_page(tuple(lines)[:_MOST_LINES])
    return "utf-8"


@lru_cache(maxsize=64)
def _code_page(lines: tuple[bytes, ...]) -> str:
    """The one in which most headings and units are known. Among equals, alphabets or the detector decide."""
    sample = b"\n".join(lines)
    texts = {page: sample.decode(page, errors="replace") for page in _CODE_PAGES}
    scores = {page: ("\ufffd" not in text, _known_words(text)) for page, text in texts.items()}
    best = [page for page in _CODE_PAGES if scores[page] == max(scores.values())]
    if len({texts[page] for page in best}) == 1:
        return best[0]
    spelled = [page for page in ALPHABETS if page in best and _is_one_alphabet(texts[page], page)]
    if spelled and spelled[0] != _CODE_PAGES[0]:
        return spelled[0]
    matches = charset_normalizer.from_bytes(sample, cp_isolation=best)
    # In a few lone letters a detector has little to go by, so it must find fault with the usual page.
    usual = next((match for match in matches if _CODE_PAGES[0] in match.could_be_from_charset), None)
    has_words = re.search(rb"[\x80-\xff]{4}", sample)
    if not (found := matches.best()) or (
        best[0] == _CODE_PAGES[0] and not has_words and not _is_worse(usual, found)
    ):
        return best[0]
    return found.encoding


def _is_one_alphabet(text: str, page: str) -> bool:
    """Whether its words are Latin ones, with the accents of a single language."""
    words = [word for word in re.findall(r"[^\W\d_µºª²³]{2,}", text) if not word.isascii()]
    letters = set(re.sub("[a-z]", "", "".join(words).lower()))
    are_latin = all(re.search("[A-Za-z]", word) for word in words)
    return bool(words) and are_latin and any(letters <= set(own) for own in ALPHABETS[page])


def _is_worse(usual: charset_normalizer.CharsetMatch | None, found: charset_normalizer.CharsetMatch) -> bool:
    """Whether the usual page garbles what is an alphabetic text in the other."""
    return (
        found.multi_byte_usage == 0 and found.coherence > 0 and (usual is None or usual.chaos > found.chaos)
    )


def _known_words(text: str) -> int:
    cells = {cell.strip(' "') for cell in re.split(r"[,;\t|\n:=]|  +", text) if not cell.isascii()}
    names = sum(not name.isascii() and bool(identify(name, unit)) for name, unit in map(split_unit, cells))
    words = {word for cell in cells for word in re.split(r"[\s()\[\]]|\d+", cell) if not word.isascii()}
    return names + sum(find_unit(word) is not None for word in words)
