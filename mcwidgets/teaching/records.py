"""Attempts as a table and as CSV: a row for each shift of each attempt."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from mcwidgets.errors import DataError
from mcwidgets.io.exporting.spreadsheets import csv_text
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
    """The attempts in a CSV file, a folder of them or a list. A nameless student is named after the file."""
    given = [Path(path) for path in ([files] if isinstance(files, str | PathLike) else files)]
    paths = [file for path in given for file in (sorted(path.glob("*.csv")) if path.is_dir() else [path])]
    if not paths:
        raise DataError(f"There are no CSV files in {files}. Give the files that the students downloaded.")
    # A student who downloads twice hands in the earlier attempts twice.
    return pd.concat(map(_read, paths), ignore_index=True).drop_duplicates(ignore_index=True)


def _read(path: Path) -> pd.DataFrame:
    remedy = "Give the files as the lesson's Download button made them."
    try:
        table = pd.read_csv(
            path, dtype={"student": str, "exercise": str}, keep_default_na=False, na_values=""
        )
        if missing := [name for name in COLUMNS if name not in table]:
            raise ValueError(f"it has no column {missing[0]!r}")
        table = table.astype(dict.fromkeys(_NUMBERS, float))
    except (OSError, ValueError) as error:
        raise DataError(f"{path} cannot be read as attempts: {error}. {remedy}") from error
    undetermined = table.undetermined.astype(str).str.lower() == "true"
    return table.assign(student=table.student.fillna(path.stem), undetermined=undetermined)[COLUMNS]
