"""What the caller asked for: the arguments of `read`, checked."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from mcwidgets.checks import check_type, is_among
from mcwidgets.choices import DecimalMark, Deformation, Scale, TimeOrigin, XKind
from mcwidgets.curves.columns import State
from mcwidgets.curves.typed import as_typed
from mcwidgets.errors import DataError

Name = str | int
SheetChoice = str | int | Sequence[str | int] | None


@dataclass(frozen=True)
class Request:
    state: Name | Sequence[Name] | None = None
    x: Name | None = None
    y: Name | Sequence[Name] | None = None
    states: Iterable[Any] | None = None
    sheet: SheetChoice = None
    from_log10: str | Collection[str] = ()
    decimal: DecimalMark | None = None
    x_kind: XKind | None = None
    x_scale: Scale = "log"
    y_scale: Scale | Mapping[Any, Scale] | None = None
    specimen: Name | None = None
    where: Mapping[Any, Any] | None = None
    encoding: str | None = None
    time_origin: TimeOrigin | None = None
    kinds: Mapping[Any, str | None] | None = None
    deformation: Deformation | None = None
    name: str | None = None
    header: int | str | None = None

    def __post_init__(self) -> None:
        for name, choices in (("decimal", get_args(DecimalMark)), ("time_origin", get_args(TimeOrigin))):
            if not is_among(value := getattr(self, name), (None, *choices)):
                raise DataError(f'{name}={value!r} is not known. Use "{choices[0]}" or "{choices[1]}".')
        if not is_among(self.header, (None, "none")) and not (type(self.header) is int and self.header >= 0):
            raise DataError(f'header={self.header!r} cannot be used. Give a row from 0, or "none".')
        for name in ("x", "specimen"):
            check_type(name, getattr(self, name), Hashable, "one column's name or position")
        for name in ("x_kind", "x_scale", "encoding", "deformation"):
            check_type(name, getattr(self, name), str | None, "its name as text")
        check_type("y_scale", self.y_scale, str | Mapping | None, '"log", "linear" or a dict by channel')
        if not isinstance(self.where, Mapping | None):
            raise DataError("where= must be a dict from a label to a value, or to a list of values.")
        if self.states is not None:
            object.__setattr__(self, "states", _checked_states(self.states))
        if hasattr(self.from_log10, "tolist"):  # an array cannot be asked whether it is empty
            object.__setattr__(self, "from_log10", self.from_log10.tolist())
        if self.y is not None:
            object.__setattr__(self, "y", listed(self.y))

    @property
    def state_names(self) -> list[Name]:
        return [] if self.state is None else listed(self.state)

    @property
    def label_names(self) -> list[Name]:
        """What `specimen` and `where` name."""
        return [*([] if self.specimen is None else [self.specimen]), *(self.where or ())]

    @property
    def state_values(self) -> list[State | None] | None:
        return None if self.states is None else list(self.states)


def listed(given: Any) -> list[Any]:
    """One value or several, as a list."""
    is_one = isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    return [given] if is_one else list(given)


def _checked_states(states: Any) -> list[State | None]:
    if isinstance(states, str | dict | set) or not isinstance(states, Iterable):
        raise DataError(
            f"states={states!r} is not a list. Give one value for each sweep: states=[20, 30, 40]."
        )
    values: list[State | None] = []
    for value in map(as_typed, states):
        if value is not None and not isinstance(value, str):
            try:
                value = float(str(value))
            except ValueError:
                raise DataError(f"{value!r} in states= is neither a number nor text.") from None
            if not math.isfinite(value):
                raise DataError("states= must be finite. To leave a sweep out, give None as its state.")
        values.append(value)
    return values
