"""Curves as plain data, checked on the way back."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.kinds import KINDS
from mcwidgets.curves.quantities import SOURCES, Quantity
from mcwidgets.curves.specimens import Specimens


def curves_record(curves: Curves) -> dict[str, Any]:
    known = curves.known_specimens
    return {
        "states": list(curves.all_states),
        "channels": list(curves.all_channels),
        "state_quantity": asdict(curves.state_quantity),
        "x_quantity": asdict(curves.x_quantity),
        "y_quantities": [asdict(one) for one in curves.y_quantities],
        "x_kind": curves.x_kind,
        "deformation": curves.deformation,
        "deformation_source": curves.deformation_source,
        "name": curves.name,
        "x_scale": curves.x_scale,
        "y_scale": curves.y_scale,
        "notes": list(curves.source_notes),
        "state_index": curves.state_index.tolist(),
        "channel_index": curves.channel_index.tolist(),
        "x": _numbers(curves.x),
        "y": _numbers(curves.y),
        "state_offset": None if curves.state_offset is None else curves.state_offset.tolist(),
        "specimens": None
        if known is None
        else vars(known) | {"labels": list(known.labels), "index": known.index.tolist()},
        "excluded": np.flatnonzero(curves.excluded).tolist(),
    }


def curves_from(record: dict[str, Any]) -> Curves:
    """Raises ValueError, TypeError or KeyError for a record that `curves_record` cannot have made."""
    states, channels = record["states"], texts(record["channels"])
    if isinstance(states[0], str):
        states = texts(states)
    else:
        states = tuple(float(state) for state in states)
        require(np.isfinite(states).all() and sorted(states) == list(states), "the states do not ascend")
    require(len(set(states)) == len(states) and len(set(channels)) == len(channels), "names repeat")
    require(len(record["y_quantities"]) == len(channels), "a channel has no name")
    x, y = (np.array([float(value) for value in record[name]]) for name in ("x", "y"))
    state_index = _indices(record["state_index"], len(states))
    channel_index = _indices(record["channel_index"], len(channels))
    require(len(x) == len(y) == len(state_index) == len(channel_index), "the columns differ in length")
    if (offset := record["state_offset"]) is not None:
        offset = np.array(offset, dtype=float).reshape(len(x))
        require(np.isfinite(offset).all() and not isinstance(states[0], str), "a point has no state")
    return Curves(
        all_states=states,
        all_channels=channels,
        state_index=state_index,
        channel_index=channel_index,
        x=x,
        y=y,
        excluded=mask_from(record["excluded"], len(x)),
        state_quantity=_quantity_from(record["state_quantity"]),
        x_quantity=_quantity_from(record["x_quantity"]),
        y_quantities=tuple(map(_quantity_from, record["y_quantities"])),
        x_kind=record["x_kind"],
        x_scale=record["x_scale"],
        y_scale=record["y_scale"],
        source_notes=texts(record["notes"]),
        state_offset=offset,
        known_specimens=record["specimens"] and _specimens_from(record["specimens"], len(x)),
        deformation=record.get("deformation"),
        deformation_source=_source(record.get("deformation_source")),
        name=record.get("name", ""),
    )


def _quantity_from(record: dict[str, Any]) -> Quantity:
    """Without a source, as in earlier formats, the kind is read from the name and the unit."""
    name, unit = texts([record["name"], record["unit"]])
    require(record.get("kind") in (None, *KINDS), "a kind is not known")
    return Quantity(name, unit, record.get("kind"), _source(record.get("source")))


def _source(stored: str | None) -> str | None:
    require(stored in (None, *SOURCES), "the source of a kind is not known")
    return stored


def _specimens_from(record: dict[str, Any], points: int) -> Specimens:
    given = record["labels"]
    labels = texts(given) if isinstance(given[0], str) else tuple(map(float, given))
    require(len(record["index"]) == points, "the columns differ in length")
    return Specimens(labels, _indices(record["index"], len(labels)), bool(record["named"]))


def mask_from(rows: list[int], length: int) -> np.ndarray:
    return np.isin(np.arange(length), _indices(rows, length))


def require(condition: Any, problem: str) -> None:
    if not condition:
        raise ValueError(problem)


def texts(values: list[str]) -> tuple[str, ...]:
    require(isinstance(values, list) and all(isinstance(value, str) for value in values), "text is missing")
    return tuple(values)


def _numbers(values: np.ndarray) -> list[float | str]:
    """JSON has no NaN or infinity, so those are written as text."""
    return [value if math.isfinite(value) else str(value) for value in values.tolist()]


def _indices(values: list[int], limit: int) -> np.ndarray:
    require(all(type(value) is int and 0 <= value < limit for value in values), "an index is out of range")
    return np.array(values, dtype=np.intp)
