"""Tables of named columns: what every layout is brought to."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_logarithm, split_unit
from mcwidgets.curves.kinds.table import TEMPERATURES
from mcwidgets.curves.units import dimension
from mcwidgets.io.reading.sources import Source


@dataclass(frozen=True, eq=False)
class Column:
    """`values` has NaN where a cell is no number; `texts` has the cells that are text, if there are any.

    `titles` are the cells above it in the header's other rows, one for each row.
    """

    heading: str
    name: str
    unit: str
    quantity: str
    position: int
    values: np.ndarray
    texts: np.ndarray | None = None
    titles: tuple[str, ...] = ()
    logarithm: str = ""
    is_channel: bool = False

    def named(self, heading: str, unit: str = "") -> "Column":
        """The same cells under this heading. `unit` stands in if the heading has none."""
        logarithm, inner = split_logarithm(heading)
        name, own_unit = split_unit(inner)
        unit = own_unit or unit
        quantity = identify(name, unit)
        return replace(self, heading=heading, name=name, unit=unit, quantity=quantity, logarithm=logarithm)

    def take(self, rows: np.ndarray) -> "Column":
        return replace(self, values=self.values[rows], texts=None if self.texts is None else self.texts[rows])

    @cached_property
    def numbers(self) -> np.ndarray:
        """The finite values."""
        return self.values[np.isfinite(self.values)]

    @cached_property
    def is_numeric(self) -> bool:
        return len(self.numbers) > (0 if self.texts is None else pd.notna(self.texts).sum() / 2)

    @cached_property
    def distinct(self) -> int:
        return len(pd.unique(self.numbers))

    @property
    def key(self) -> str:
        """What columns of one quantity have in common, however they are spelled."""
        return self.quantity or self.name.casefold()

    @property
    def is_temperature(self) -> bool:
        return self.quantity in TEMPERATURES or dimension(self.unit) == "temperature"

    @property
    def repeats(self) -> bool:
        return self.distinct <= len(self.numbers) / 2

    @cached_property
    def is_stepped(self) -> bool:
        """Whether it mostly stays the same from row to row, as a state does."""
        return len(self.numbers) > 1 and bool(np.mean(np.diff(self.numbers) == 0) >= 0.5)

    @property
    def is_steady(self) -> bool:
        """Whether it stays within a few percent, start-up aside, as something held constant does."""
        low, high = np.quantile(self.numbers, [0.1, 1.0 if len(self.numbers) < 20 else 0.95])
        return bool(high - low <= 0.05 * abs(high))


@dataclass(frozen=True, eq=False)
class Table:
    """`labels` are the texts around it that may hold its state, by where they stand.

    `unfilled` are the headings with nothing under them.
    """

    source: Source
    sheet: str
    columns: tuple[Column, ...]
    labels: dict[str, str] = field(default_factory=dict)
    part: str = ""
    has_names: bool = True
    unfilled: tuple[str, ...] = ()

    @property
    def where(self) -> str:
        """For messages: `run.xlsx, sheet A, block 2`."""
        return ", ".join(filter(None, (self.source.name, self.sheet and f"sheet {self.sheet}", self.part)))

    @cached_property
    def place(self) -> tuple[int, str]:
        """Tells it from the others, even where two files have one name."""
        return id(self.source), self.where

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.is_numeric]

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    def find(self, *quantities: str) -> Column | None:
        """The first numeric column of the first of these quantities that the table has."""
        return next((c for quantity in quantities for c in self.numeric if c.quantity == quantity), None)

    def lookup(self, wanted: str | int) -> Column | None:
        """The column that a user means: by position, heading or name, or by another name of its quantity."""
        if not isinstance(wanted, str):
            return next((column for column in self.columns if column.position == wanted), None)
        name, unit = split_unit(wanted.strip())
        quantity = identify(name, unit)
        for matches in (
            lambda column: wanted in (column.heading, column.name),
            lambda column: (name, unit) == (column.name, column.unit),
            lambda column: wanted.strip().casefold() in (column.heading.casefold(), column.name.casefold()),
            lambda column: quantity not in ("", "index") and quantity == column.quantity,
        ):
            if found := next(filter(matches, self.columns), None):
                return found
        return self.lookup(int(wanted)) if wanted.isdecimal() else None  # a position, from a command line

    def column_called(self, wanted: str | int) -> Column | None:
        """Like `lookup`, but never by another name: "run" does not mean a column of point numbers."""
        column, text = self.lookup(wanted), str(wanted).strip().casefold()
        spellings = (
            (column.name, column.heading, f"{column.name} ({column.unit})", str(column.position))
            if column
            else ()
        )
        return column if text in map(str.casefold, spellings) else None

    def headings(self) -> str:
        return ", ".join(repr(column.heading) for column in self.columns)
