"""Tables as CSV and HTML, in which a user's text stays text."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import pandas as pd


def csv_text(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe, which `read` takes off again."""
    guarded = table.rename(columns=_guard)
    for name in guarded.select_dtypes(exclude=["number", "bool"]):
        guarded[name] = guarded[name].map(_guard)
    return guarded.to_csv(index=False, lineterminator="\n")


def csv_bytes(table: pd.DataFrame) -> bytes:
    return text_bytes(csv_text(table))


def text_bytes(text: str) -> bytes:
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to show a °


def _guard(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    head = row(header, "th") if header else ""
    return f"<table>{head}{''.join(row(cells, 'td') for cells in rows)}</table>"
