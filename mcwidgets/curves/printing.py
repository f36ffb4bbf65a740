"""Text for an output that lacks some characters, as a redirected one does on Windows."""

import sys
import unicodedata

_PLAIN = {"′": "'", "″": "''", "−": "-", "–": "-", "→": "->", "≥": ">=", "≤": "<=", "∞": "inf", "√": "sqrt"}


class Printable:
    """`print` gives the repr, with whatever the output cannot encode spelled out."""

    def __str__(self) -> str:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        return "".join(each if _fits(each, encoding) else _spelled(each) for each in repr(self))


def _fits(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, errors="ignore"))


def _spelled(character: str) -> str:
    words = unicodedata.name(character, "").lower().split()
    if words[:1] == ["greek"]:
        return words[-1]
    plain = _PLAIN.get(character) or unicodedata.normalize("NFKD", character)
    return plain.encode("ascii", errors="ignore").decode() or "?"
