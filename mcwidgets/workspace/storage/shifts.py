"""An exported table of shifts, read back as values."""

import io
import os
import re
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError
from mcwidgets.fitting.parameters import Parameters
from mcwidgets.running.study import Study
from mcwidgets.workspace.snapshot import SHIFTS, Values

_REMEDY = "Give a shifts.csv as it was exported, with the columns state and log10_a."


def read_shifts(source: str | os.PathLike[str] | IO[Any], study: Study) -> Values:
    """The determined shifts of the states that `study` has too, from its reference."""
    curves, table = study.curves, _table(source)
    rows: dict[State, np.ndarray] = {}
    for row in table.to_dict("records"):
        state = curves.find_state(_state(row["state"], isinstance(curves.states[0], str)))
        if state in rows:
            raise DataError(f"The file has several rows for {row['state']}. Keep one of them.")
        if state in curves.states and "undetermined" not in row.get("flags", ""):
            rows[state] = np.array([_decades(row.get(shift, "0"), row["state"]) for shift in SHIFTS])
    if len(rows) < 2:
        raise DataError(
            "The file has determined shifts for fewer than two of these curves. Check its states."
        )
    weights = dict(
        zip(curves.states, Parameters(curves, study.options, study.reference).weights, strict=True)
    )
    if any(weight and state not in rows for state, weight in weights.items()):
        raise DataError(
            f"The file does not give the shift at the reference, {curves.label(study.reference)}. "
            "First choose a reference that it has."
        )
    zero = sum(weights[state] * shifts for state, shifts in rows.items())
    return {
        (shift, state): float(value)
        for state, shifts in rows.items()
        for shift, value in zip(SHIFTS, shifts - zero, strict=True)
        if shift in table
    }


def _table(source: str | os.PathLike[str] | IO[Any]) -> pd.DataFrame:
    try:
        content = source.read() if hasattr(source, "read") else Path(source).expanduser().read_bytes()
        text = content if isinstance(content, str) else content.decode("utf-8-sig")
        separator = re.search(r"[,;\t]|$", text.partition("\n")[0])[0] or ","  # type: ignore[index]
        table = pd.read_csv(io.StringIO(text), sep=separator, dtype=str, keep_default_na=False).fillna("")
    except OSError as error:
        raise DataError(f"Cannot read {source}: {error.strerror}. Check the path.") from None
    except ValueError:
        raise DataError(f"This is not a CSV file. {_REMEDY}") from None
    if not {"state", "log10_a"} <= set(table.columns):
        raise DataError(f"This is not a table of shifts. {_REMEDY}")
    return table


def _state(cell: str, is_text: bool) -> str:
    """Without the apostrophe that guards text against spreadsheets, or the decimal comma that they write."""
    return re.sub(r"^'(?=\s*[=+\-@]|[\t\r])", "", cell) if is_text else cell.replace(",", ".")


def _decades(cell: str, state: str) -> float:
    value = pd.to_numeric(cell.replace(",", "."), errors="coerce")
    if not np.isfinite(value):
        raise DataError(f"The shift at {state} is {cell!r}. Give a number, or delete that row.")
    return float(value)
