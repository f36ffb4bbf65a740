"""Bytes to lines of text, whatever the encoding and the line ends."""

import codecs
import re

import charset_normalizer

from mcwidgets.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes, name: str, notes: list[str]) -> str:
    """The file's text, with `\\n` for every line end."""
    encoding = _encoding(content)
    text = content.decode(encoding, errors="replace").rstrip("\0\x1a")
    if len(_CONTROL.findall(text[:4000])) > max(2, len(text[:4000]) // 50):
        raise DataError(
            f"{name} is neither text nor a workbook. Export it from the instrument's software "
            "as text, CSV or Excel."
        )
    if encoding != "utf-8":
        notes.append(f"Read text as {encoding}.")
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
        # A detector has nothing to go by in a lone ° or µ, so it is asked only about whole words.
        if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content[:100_000]):
            best = charset_normalizer.from_bytes(content[:100_000], cp_isolation=_OTHER_CODE_PAGES).best()
            return best.encoding if best else "cp1252"
        return "cp1252"
    return "utf-8"
