"""The Python that builds Curves, and that excludes what is excluded."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import UNKNOWN, Quantity
from mcwidgets.workspace.snapshot import quantities_of

from .meaning import corrections_code

Exclusion = tuple[tuple[Any, ...], dict[str, Any]]
_OWN_STATE = "state of the point"
_SPECIMEN = "specimen of the point"


def curves_code(curves: Curves) -> str:
    """Imports, and every point written out, so that the script needs no file."""
    state, x = curves.state_quantity, curves.x_quantity
    names = [state.name, x.name, *curves.all_channels]
    if len(set(names)) < len(names):
        names[:2] = [f"{state.name} (state)", f"{x.name} (x)"]
    # A column that units= lists has its whole heading for a name, so "G′ (Pa)" is left to be read.
    own = dict(zip(names, quantities_of(curves), strict=True))
    units = {name: one.unit for name, one in own.items() if not _is_heading(name, one)}
    bare = {
        name: Quantity(name, units[name]) if name in units else Quantity.from_heading(name) for name in own
    }
    extras = {"point_state": _OWN_STATE} if curves.state_offset is not None else {}
    extras |= {"specimen": _SPECIMEN} if curves.known_specimens else {}
    columns, more = (
        [*names, *extras.values()],
        "".join(f"    {key}={name!r},\n" for key, name in extras.items()),
    )
    more += f"    name={curves.name!r},\n" if curves.name else ""
    # Passing x_kind would count as a statement, and silence the warning on an x of no known kind.
    x_kind = "" if x.source == UNKNOWN else f"    x_kind={curves.x_kind!r},\n"
    unnamed = ".unnamed()" if curves.known_specimens and not curves.known_specimens.named else ""
    rows = "".join(f"    ({', '.join(map(_cell, row))}),\n" for row in _rows(curves))
    nan = (
        "nan, inf = float('nan'), float('inf')\n"
        if not np.isfinite(curves.x + curves.y).all() or "nan" in rows
        else ""
    )
    return (
        f"import pandas as pd\n\nimport mcwidgets as mc\n\n{nan}rows = [\n{rows}]\n"
        "curves = mc.Curves.from_frame(\n"
        f"    pd.DataFrame(rows, columns={columns!r}),\n"
        f"    state={names[0]!r},\n    x={names[1]!r},\n    y={names[2:]!r},\n    units={units!r},\n"
        f"{x_kind}    x_scale={curves.x_scale!r},\n    y_scale={curves.y_scale!r},\n"
        f"{more}){unnamed}\n{corrections_code(curves, bare)}"
    ).rstrip()


def _is_heading(column: str, quantity: Quantity) -> bool:
    return column != quantity.name and Quantity.from_heading(column).name == quantity.name


def _cell(value: Any) -> str:
    return repr(value if isinstance(value, str) else float(value))


def _rows(curves: Curves) -> Iterator[tuple[Any, ...]]:
    """One row for all channels where they share their x; otherwise rows of their own."""
    channels = range(len(curves.all_channels))
    for index, state in enumerate(curves.all_states):
        own = [(curves.state_index == index) & (curves.channel_index == channel) for channel in channels]
        xs, ys = [curves.x[rows] for rows in own], [curves.y[rows] for rows in own]
        extras = [_extra_columns(curves, rows, state) for rows in own]
        if all(np.array_equal(xs[0], x, equal_nan=True) for x in xs):
            yield from ((state, *row) for row in zip(xs[0], *ys, *extras[0], strict=True))
            continue
        for channel in channels:
            for x, y, *extra in zip(xs[channel], ys[channel], *extras[channel], strict=True):
                yield (state, x, *(y if other == channel else math.nan for other in channels), *extra)


def _extra_columns(curves: Curves, rows: np.ndarray, state: Any) -> list[np.ndarray]:
    columns = [] if curves.state_offset is None else [state + curves.state_offset[rows]]
    known = curves.known_specimens
    return columns + ([np.array(known.labels, dtype=object)[known.index[rows]]] if known else [])


def exclusions_code(curves: Curves) -> str:
    lines, reached = [], curves.include()
    for arguments, keywords in _exclusions(curves):
        reached = reached.exclude(*arguments, **keywords)
        written = [*map(repr, arguments), *(f"{name}={value!r}" for name, value in keywords.items())]
        lines.append(f"curves = curves.exclude({', '.join(written)})")
    if twins := int(np.sum(reached.used != curves.used)):
        lines.append(f"# This also excludes {twins} point(s) that are exact copies of excluded ones.")
    return "\n".join(lines)


def _exclusions(curves: Curves) -> Iterator[Exclusion]:
    """As few calls as will do: whole channels, curves and specimens, ranges of x, then single points."""
    left = curves.excluded.copy()
    for index, channel in enumerate(curves.all_channels):
        if curves.excluded[own := curves.channel_index == index].all():
            left &= ~own
            yield (None,), {"channel": channel}
        for low, high in _ranges(curves, own & curves.usable, left):
            inside = own & (curves.x >= low) & (curves.x <= high)
            # As for an instrument's range: one call in place of one for each curve.
            if len(set(curves.state_index[inside & curves.usable])) == len(curves.all_states):
                left &= ~inside
                yield (None,), {"x_range": (low, high), "channel": channel}
    for index, state in enumerate(curves.all_states):
        own = curves.state_index == index
        if curves.excluded[own].all():
            yield (state,), {}
            continue
        for label in curves.specimens_at(state):
            if curves.excluded[rows := own & (curves.specimens.index == curves.specimens.find(label))].all():
                left &= ~rows
                yield (state,), {"specimen": label}
        scopes = [
            (own & (curves.channel_index == i), {"channel": c}) for i, c in enumerate(curves.all_channels)
        ]
        for scope, keywords in ((own, {}), *scopes):
            for low, high in _ranges(curves, scope & curves.usable, left):
                left &= ~(scope & (curves.x >= low) & (curves.x <= high))
                yield (state,), {"x_range": (low, high), **keywords}
        for row in np.flatnonzero(left & own & curves.usable):
            x, y, channel = float(curves.x[row]), float(curves.y[row]), curves.channel_index[row]
            yield (state,), {"x_range": (x, x), "y_range": (y, y), "channel": curves.all_channels[channel]}


def _ranges(curves: Curves, scope: np.ndarray, left: np.ndarray) -> list[tuple[float, float]]:
    """Ranges of x in which all points of the scope are excluded, and some are still `left` to write."""
    kept = np.unique(curves.x[scope & ~curves.excluded])
    wanted = np.setdiff1d(curves.x[scope & left], kept)
    runs = np.split(wanted, np.flatnonzero(np.diff(np.searchsorted(kept, wanted))) + 1)
    return [(float(run[0]), float(run[-1])) for run in runs if len(run)]
