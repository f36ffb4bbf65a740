"""What all analyses share: how they are asked, and how one takes a shift law."""

import math
from abc import ABC, abstractmethod
from numbers import Real
from typing import TYPE_CHECKING, Any, Self, cast

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.choices import LawName
from mcwidgets.curves import Curves
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.sections import Section

if TYPE_CHECKING:
    from mcwidgets.workspace.snapshot import Snapshot


class Analysis(ABC):
    """A frozen dataclass of plain data, whose fields are the arguments of the Workspace's `set_…` method."""

    @classmethod
    @abstractmethod
    def checked(cls, curves: Curves, *arguments: Any, **named: Any) -> Self:
        """From a user's arguments, or a file's. It needs no Fit."""

    @abstractmethod
    def answer(self, fit: Fit, now: "Snapshot") -> Any:
        """The result, or a DataError."""

    @abstractmethod
    def code(self, fit: Fit, now: "Snapshot") -> str:
        """Python that gives the same from a variable `fit`."""

    @abstractmethod
    def section(self, now: "Snapshot", answer: Any, problem: str) -> Section:
        """For the report and the workbook. Without an answer, it has the settings and the problem."""

    def carried(self, before: "Snapshot", after: "Snapshot") -> Self | None:
        """What still holds with another reference, or other kinds and units."""
        return self


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def law_name(curves: Curves, law: Any) -> str | None:
    if law is not None and not isinstance(law, str):
        raise DataError('Give the law by its name, such as law="wlf". Its range is that of set_law.')
    return law if law in (None, "auto") else LawChoice.checked(curves, law).name


def with_range(name: str | None, now: "Snapshot") -> LawChoice | None:
    """The Workspace's own law comes with its range."""
    if name is None:
        return None
    return now.law if now.law and now.law.name == name else LawChoice(name)


def law_argument(law: LawChoice | None, fit: Fit) -> ShiftLaw | LawName | None:
    if law is None:
        return None
    name = cast(LawName, law.name)
    return name if law.between is None else fit.shift_law(name, between=law.between)


def law_code(law: LawChoice | None, fit: str = "fit") -> str:
    """`law_argument` as Python."""
    if law is None:
        return "None"
    return repr(law.name) if law.between is None else f"{fit}.shift_law({law.name!r}, between={law.between})"


def keywords(**arguments: Any) -> list[str]:
    """Those that are not None, as Python."""
    return [f"{name}={value!r}" for name, value in arguments.items() if value is not None]
