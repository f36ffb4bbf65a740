"""What the user states about the columns of files that are still being read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.errors import DataError


@dataclass(frozen=True)
class Statements:
    """Kinds and units by column.

    `mc.read` takes no units, so they go to `with_kinds` after it; and so does the kind of such a column,
    which the file's own unit may contradict.
    """

    kinds: Mapping[Any, str | None] = field(default_factory=dict)
    units: Mapping[Any, str] = field(default_factory=dict)

    @property
    def for_read(self) -> Mapping[Any, str | None] | None:
        if not self.units:  # as given, for `mc.read` to check
            return self.kinds or None
        return {key: kind for key, kind in self.kinds.items() if key not in self.units} or None

    @property
    def afterwards(self) -> dict[str, Any]:
        """The arguments of `with_kinds`; none if there is no need to call it."""
        kinds = {key: self.kinds[key] for key in self.units if key in self.kinds}
        return {name: dict(given) for name, given in (("kinds", kinds), ("units", self.units)) if given}

    def about(self, curves: Curves) -> "Statements":
        """Without those on columns that are no longer read."""
        return Statements(
            {key: kind for key, kind in self.kinds.items() if _has(curves, key)},
            {key: unit for key, unit in self.units.items() if _has(curves, key)},
        )


def _has(curves: Curves, key: Any) -> bool:
    try:
        curves.with_kinds({key: None})
    except DataError:
        return False
    return True
