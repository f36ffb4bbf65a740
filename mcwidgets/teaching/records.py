"""Attempts as a table and as CSV: a row for each shift of each attempt."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from os import PathLike
from pathlib import Path

import pandas as pd

from mcwidgets.checks import check_type
from mcwidgets.errors import DataError, assumed
from mcwidgets.formats.text import csv_text
from mcwidgets.io.exporting.writing import write_atomically

from .comparison import Comparison

_SHIFT_COLUMNS = ["state", "parameter", "by_hand", "automatic", "automatic_std", "undetermined", "truth"]
COLUMNS = ["student", "exercise", "seed", "attempt", "hints", "misfit", *_SHIFT_COLUMNS]
_NUMBERS = ["by_hand", "automatic", "automatic_std", "truth"]

Files = str | PathLike[str] | Iterable[str | PathLike[str]]


def tabulate(attempts: Sequence[Comparison], student: str) -> pd.DataFrame:
    tables = [
        attempt.shifts.assign(
            student=student,
            exercise=attempt.exercise.name,
            seed=attempt.exercise.seed,
            attempt=attempt.number,
            hints=attempt.hints,
            misfit=attempt.misfit_by_hand,
        )[COLUMNS]
        for attempt in attempts
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)


def write(attempts: pd.DataFrame, path: str | PathLike[str] | None) -> str:
    text = csv_text(attempts.round(6))
    if path is not None:
        write_atomically(path, text.encode("utf-8-sig"))
    return text


def read_attempts(files: Files) -> pd.DataFrame:
    """Join the files that students downloaded into one table.

    An attempt that was handed in twice counts once, and a nameless student is named after the file. Among
    files that hold attempts, one that does not is passed over with a warning.

    Parameters
    ----------
    files
        A CSV file, a folder of them, or a list of either.

    Returns
    -------
    pandas.DataFrame
        A row for each shift of each attempt. `student`, `exercise`, `seed` and `attempt` say which attempt it
        is, `hints` counts the hints shown, and `misfit` is the student's. `state`, `parameter`, `by_hand`,
        `automatic`, `automatic_std`, `undetermined` and `truth` are as in `Comparison.shifts`.

    Examples
    --------
    >>> practice = mc.teaching.Practice("clean", seed=7, student="Ada")
    >>> practice.workspace.move(118, log10_a=0.9)
    >>> comparison = practice.reveal()
    >>> text = practice.to_csv("ada.csv")
    >>> mc.teaching.read_attempts(".")[["student", "state", "by_hand"]].head(1)
      student  state  by_hand
    0     Ada  118.0      0.9
    """
    listed = list(files) if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    for path in listed:
        check_type("files", path, str | PathLike, "the path of a CSV file or a folder, or a list of paths")
    given = [Path(path) for path in listed]
    paths = [file for path in given for file in (sorted(path.glob("*.csv")) if path.is_dir() else [path])]
    if not paths:
        raise DataError(f"There are no CSV files in {files}. Give the files that the students downloaded.")
    attempts, notes = collect((str(path), _content(path)) for path in paths)
    assumed(*notes)
    return attempts


def collect(files: Iterable[tuple[str, bytes]]) -> tuple[pd.DataFrame, list[str]]:
    """The attempts in these named contents, and a note on each file that was passed over."""
    tables, strays = [], []
    nameless: dict[str, list[bytes]] = {}
    for name, content in files:
        try:
            table = _parse(content)
        except ValueError as error:
            strays.append(f"{name} cannot be read as attempts: {error}.")
            continue
        if table.student.isna().any():
            table["student"] = table.student.fillna(_stand_in(Path(name).stem, content, nameless))
        tables.append(table)
    if not tables:
        raise DataError(" ".join([*strays, "Give the files as the lesson's Download button made them."]))
    filled = [table for table in tables if len(table)] or tables
    # A student who downloads twice hands in the earlier attempts twice.
    attempts = pd.concat(filled, ignore_index=True).drop_duplicates(ignore_index=True)
    return attempts, [f"{stray} It was passed over." for stray in strays]


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path} cannot be read as attempts: {error.strerror}. Check the path.") from error


def _parse(content: bytes) -> pd.DataFrame:
    texts = {"student": str, "exercise": str}
    try:
        table = pd.read_csv(BytesIO(content), dtype=texts, keep_default_na=False, na_values="")
    except ValueError:
        raise ValueError("it is not a table in CSV") from None
    if missing := [name for name in COLUMNS if name not in table]:
        raise ValueError(f"it has no column {missing[0]!r}")
    table = table.dropna(how="all")  # a spreadsheet may leave rows of commas behind
    for name in ("attempt", *_NUMBERS):
        try:
            table[name] = pd.to_numeric(table[name])
        except ValueError:
            raise ValueError(f"its column {name!r} holds text") from None
    undetermined = table.undetermined.astype(str).str.lower() == "true"
    return table.astype(dict.fromkeys(_NUMBERS, float)).assign(undetermined=undetermined)[COLUMNS]


def _stand_in(stem: str, content: bytes, seen: dict[str, list[bytes]]) -> str:
    """A name for a nameless student. Those who share a sample number all download files of one name."""
    contents = seen.setdefault(stem, [])
    if content not in contents:
        contents.append(content)
    place = contents.index(content)
    return f"{stem} #{place + 1}" if place else stem
