"""A label: something that is known of each sweep, and may be its state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.units import dimension
from mcwidgets.io.reading.notes import some

COLUMN = "column"
WHOLE, WORDING, LETTER = "text", "wording", "letter"


class Standing(IntEnum):
    """How much speaks for a label being the state. From FACTOR up it makes sweeps unlike."""

    INCIDENTAL = 0  # a thickness, a date
    COUNTER = 1  # run 1, run 2, …
    FACTOR = 2  # a load, a batch's number: it matters, but is taken for the state only if the user says so
    TEXT = 3
    NUMBER = 4
    MEASURE = 5  # a number with a unit, or a column of its own
    QUANTITY = 6  # a temperature, a concentration, …


@dataclass(frozen=True, eq=False)
class Label:
    """One value for each sweep, or None where it has none.

    `origin` is where it stands. A text there gives a label for the `WHOLE`, and one for each `part` of it.
    `drift` is how far a measured value moves within a sweep. One that `may_count` could be a specimen's mark.
    `survey_name` heads its column in the survey, which programs rely on, where that differs from `name`.
    """

    name: str
    origin: str
    values: tuple[State | None, ...]
    standing: Standing
    unit: str = ""
    quantity: str = ""
    part: str = ""
    drift: float = 0.0
    may_count: bool = False
    remark: str = ""
    aliases: tuple[str, ...] = ()
    asked_as: str | int | None = None
    survey_name: str = ""

    @property
    def known(self) -> list[State]:
        return [value for value in self.values if value is not None]

    @property
    def levels(self) -> list[State]:
        return list(dict.fromkeys(self.known))

    @property
    def varies(self) -> bool:
        """Whether it differs between sweeps, and most of them have it."""
        return len(self.levels) > 1 and len(self.known) > len(self.values) / 2

    @property
    def heading(self) -> str:
        return self.name if f" {self.unit} " in self.name else Quantity(self.name, self.unit).label

    @property
    def survey_heading(self) -> str:
        return Quantity(self.survey_name or self.name, self.unit).label

    @property
    def is_column(self) -> bool:
        return self.origin == COLUMN

    @property
    def is_file_name(self) -> bool:
        return self.origin in ("file name", "folder name")

    @property
    def is_numeric(self) -> bool:
        return not any(isinstance(value, str) for value in self.values)

    @property
    def is_temperature(self) -> bool:
        return self.is_numeric and (self.quantity == "temperature" or dimension(self.unit) == "temperature")

    def take(self, sweeps: Sequence[int]) -> "Label":
        return replace(self, values=tuple(self.values[index] for index in sweeps))

    def goes_with(self, other: "Label") -> bool:
        """Whether the two sort the sweeps into the same groups."""
        pairs = set(zip(self.values, other.values, strict=True))
        return len(pairs) == len(set(self.values)) == len(set(other.values))

    def describe(self) -> str:
        values = sorted(self.known) if self.is_numeric and None not in self.values else self.values
        return f"{self.heading}: {some((value_text(value) or 'none' for value in values), 6, ' | ')}"


def value_text(value: State | None) -> str:
    return "none" if value is None else value if isinstance(value, str) else f"{value:.10g}"
