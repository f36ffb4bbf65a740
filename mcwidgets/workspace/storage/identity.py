"""What makes two pieces of work be on the same data, and what sets them apart."""

from collections.abc import Mapping
from functools import lru_cache
from hashlib import sha256
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import GIVEN
from mcwidgets.workspace.snapshot import Snapshot, quantities_of

from .options import options_record


@lru_cache(maxsize=2)
def fingerprint(curves: Curves) -> str:
    """The same for the same measured points, whatever their order, exclusions, kinds, units and name."""
    states = [state if isinstance(state, str) else float(state) + 0.0 for state in curves.all_states]
    points = np.array([curves.y, curves.x, curves.channel_index, curves.state_index], dtype="<f8")
    points = np.where(np.isnan(points), np.nan, points + 0.0)  # one NaN and one zero, whatever their signs
    return sha256(repr(states).encode() + points[:, np.lexsort(points)].tobytes()).hexdigest()[:20]


def has_work(snapshot: Snapshot) -> bool:
    """Whether anything was fitted, locked or moved along x."""
    moved = any(value for key, value in snapshot.values.items() if key[0] == "log10_a")
    return bool(snapshot.fit or snapshot.locked or moved)


def overruled(given: Snapshot, options: Mapping[str, Any], saved: Snapshot) -> list[str]:
    """In words, what was stated and is otherwise in `saved`: by these options, and in `given`."""
    ours, theirs = (options_record(each.options, each.curves) for each in (given, saved))
    names = [name.replace("_", " ") for name in options if ours.get(name) != theirs.get(name)]
    one, other = given.curves, saved.curves
    pairs = list(zip(quantities_of(one), quantities_of(other), strict=True))
    differs = {
        "shifts": has_work(given) and given.values != saved.values and not {"locked", "initial"} & {*options},
        "locks": not given.locked.items() <= saved.locked.items(),
        "exclusions": not _excluded(one) <= _excluded(other),
        "kinds": any(a.source == GIVEN and a.kind != b.kind for a, b in pairs),
        "units": any(a.unit and a.unit != b.unit for a, b in pairs),
        "deformation": one.deformation_source == GIVEN and one.deformation != other.deformation,
        "axes": (one.x_kind, one.x_scale, one.y_scales) != (other.x_kind, other.x_scale, other.y_scales),
    }
    return names + [name for name, different in differs.items() if different]


def _excluded(curves: Curves) -> set[tuple[float, ...]]:
    rows = curves.excluded & curves.usable
    return set(zip(curves.state_index[rows], curves.channel_index[rows], curves.x[rows], strict=True))
