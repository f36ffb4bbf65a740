"""How much is read before the reader refuses."""

import re
from collections.abc import Sequence

from mcwidgets.errors import DataError

MAX_BYTES = 100_000_000
MAX_POINTS = 2_000_000
MAX_CURVES = 500
MAX_SWEEPS = 10 * MAX_CURVES
MAX_COLUMNS = 5_000
MAX_CELLS = 30_000_000


class TooLargeError(DataError):
    """A refusal that holds even for a file that would otherwise be passed over."""


def check_bytes(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise TooLargeError(
            f"{what} is too large: the limit is {MAX_BYTES // 10**6} MB. Export fewer columns or points."
        )


def check_points(count: int, what: str) -> None:
    if count > MAX_POINTS:
        raise TooLargeError(
            f"{what} has {count:,} points, too many: the limit is {MAX_POINTS / 1e6:g} million. "
            "Thin the data; a few hundred points for each curve are plenty."
        )


def check_lines(texts: Sequence[bytes], what: str) -> None:
    """Refuses text with too many lines of numbers before any of it is parsed."""
    if sum(max(text.count(b"\n"), text.count(b"\r")) for text in texts) > MAX_POINTS:
        check_points(sum(len(re.findall(rb"\d[^\r\n]*()", text)) for text in texts), what)


def check_curves(count: int, what: str) -> None:
    if count > MAX_CURVES:
        raise TooLargeError(
            f"{what} has {count:,} curves, too many: the limit is {MAX_CURVES}. "
            "Read fewer, or name the right state column with state=."
        )


def check_sweeps(count: int, what: str) -> None:
    """Refuses early what would be far too many curves, even if sweeps were pooled."""
    if count > MAX_SWEEPS:
        check_curves(count, what)


def check_cells(rows: int, columns: int, what: str, is_table: bool = False) -> None:
    if rows * columns > MAX_CELLS or (columns > MAX_COLUMNS and is_table):
        raise TooLargeError(
            f"{what} spans {rows:,} rows and {columns:,} columns, too many: the limit is "
            f"{MAX_CELLS // 10**6} million cells and {MAX_COLUMNS:,} columns. "
            "Copy the data alone to a new file."
        )
