"""Tables that each follow one x against the state, as a DMA's ramps do, joined into one long table."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from mcwidgets.curves.kinds.table import FREQUENCIES, STATE_QUANTITIES, TEMPERATURES
from mcwidgets.curves.protocol.ramps import RAMP, are_separate_ramps
from mcwidgets.curves.units import convert
from mcwidgets.errors import DataError
from mcwidgets.io.reading.words.mentions import find_mentions
from mcwidgets.io.reading.words.preamble import LINE, is_familiar

from .tables import Table

_FREQUENCY = re.compile(r"\d[\d.,p]*[ _]?[mk]?(?:Hz|rad/s)", re.IGNORECASE)


def side_by_side(tables: list[Table], part: str) -> list[Table]:
    """Groups of columns whose rows are sweeps, in the order measured. Others are left to `joined_ramps`."""
    if tables[0].find(*FREQUENCIES) or not (state := tables[0].find(*STATE_QUANTITIES)):
        return []
    texts = [" ".join(text for key, text in t.labels.items() if key.startswith("column")) for t in tables]
    is_matrix = len(tables[0].numeric) == 2  # bare numbers over a column of states can only be x
    keys = [("frequency", 0), *([("time", 0), ("number", 0)] if is_matrix else [])]
    found = find_mentions(texts)
    key = next((key for key in keys if all(key in own for own in found)), None)
    if key is None or len(set(map(_keys, tables))) > 1:
        return []
    states = np.array([table.columns[tables[0].columns.index(state)].values for table in tables])
    if key[0] == "frequency" and state.is_temperature and are_separate_ramps(states):
        return []
    long = _stacked(tables, key[0].replace("number", "x"), [(own[key].value, own[key].unit) for own in found])
    rows = np.arange(long.length).reshape(len(tables), -1).T.ravel()
    return [replace(long, columns=tuple(column.take(rows) for column in long.columns), part=part)]


def joined_ramps(tables: list[Table], notes: list[str]) -> list[Table]:
    """With one table in place of the ramps whose names differ only in their frequency, or in a counter."""
    ramps = {table: found for table in tables if (found := _frequency_of_ramp(table))}
    are_counted = len(set(ramps.values())) == len(ramps)
    series = defaultdict(list)
    for table in ramps:
        names = (
            text
            for key, text in table.labels.items()
            if not key.endswith(LINE) or is_familiar(key[: -len(LINE)])
        )
        name = _FREQUENCY.sub("", "\n".join(names))
        series[_keys(table), re.sub(r"[\d.]+", "", name) if are_counted else name].append(table)
    for own in series.values():
        if len({ramps[table] for table in own}) > 1:
            notes.append(f"Joined {own[0].where} with {len(own) - 1} more ramp(s) at other frequencies.")
            joined = _stacked(own, "Frequency", [ramps[table] for table in own])
            tables = [joined if table is own[0] else table for table in tables if table not in own[1:]]
    return tables


def _frequency_of_ramp(table: Table) -> tuple[float, str] | None:
    temperature = table.find(*TEMPERATURES)
    if not temperature or np.ptp(temperature.numbers) <= RAMP or temperature.is_stepped:
        return None
    if column := table.find(*FREQUENCIES):
        return (float(f"{np.median(column.numbers):.3g}"), column.unit) if column.is_steady else None
    texts = (f"{text} {''.join(re.findall('Hz|rad/s', key))}" for key, text in reversed(table.labels.items()))
    mentions = (find_mentions([text])[0].get(("frequency", 0)) for text in texts)
    return next(((one.value, one.unit) for one in mentions if one), None)


def _keys(table: Table) -> tuple[str, ...]:
    return tuple(column.key for column in table.columns)


def _stacked(tables: list[Table], name: str, xs: list[tuple[float, str]]) -> Table:
    """One below the other, in the first one's units, with a column for x unless they have one."""
    first, unit, columns = tables[0], xs[0][1], []
    for own in zip(*(table.columns for table in tables), strict=True):
        values = [convert(c.values, c.unit or own[0].unit, own[0].unit or c.unit) for c in own]
        texts = [np.full(len(c.values), None) if c.texts is None else c.texts for c in own]
        converted = [one for one in values if one is not None]
        if len(converted) < len(own):
            raise DataError(f"The units of {own[0].name} differ between the ramps. Read them separately.")
        columns.append(
            replace(
                own[0], values=np.hstack(converted), texts=None if own[0].is_numeric else np.hstack(texts)
            )
        )
    if not first.find(*FREQUENCIES):
        x = np.repeat([convert(np.array(v), own or unit, unit) for v, own in xs], [t.length for t in tables])
        columns.insert(0, replace(columns[0], values=x, texts=None, position=-1).named(name, unit))
    labels = {key: _FREQUENCY.sub("", text) for key, text in first.labels.items() if "column" not in key}
    return replace(first, columns=tuple(columns), labels=labels)
