"""The settings of the spectrum, which are the arguments of `mc.spectrum`."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, cast

from mcwidgets.choices import Deformation
from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.typed import in_unit
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.sections import Section
from mcwidgets.material import Spectrum, spectrum

from .analysis import Analysis, keywords

if TYPE_CHECKING:
    from mcwidgets.workspace.snapshot import Snapshot

Times = tuple[float | None, float | None]


@dataclass(frozen=True)
class SpectrumChoice(Analysis):
    solid: bool | None = None
    terms: int | None = None
    time_range: Times | None = None
    deformation: Deformation | None = None

    @classmethod
    def checked(
        cls,
        curves: Curves,
        solid: Any = None,
        terms: Any = None,
        time_range: Any = None,
        deformation: Any = None,
    ) -> Self:
        if solid not in (None, True, False):
            raise DataError(f"solid={solid!r} cannot be used. Give True, False or None.")
        if terms is not None and (not isinstance(terms, Integral) or isinstance(terms, bool) or terms < 1):
            raise DataError(f"terms={terms!r} cannot be used. Give a whole number from 1 up, or None.")
        return cls(
            solid=None if solid is None else bool(solid),
            terms=None if terms is None else int(terms),
            time_range=None if time_range is None else _times(time_range),
            deformation=None
            if deformation is None
            else cast(Deformation, curves.with_kinds(deformation=deformation).deformation),
        )

    def answer(self, fit: Fit, now: "Snapshot") -> Spectrum:
        full = self.in_full(fit)
        return full.with_terms(self.terms, self.time_range) if self.terms or self.time_range else full

    def in_full(self, fit: Fit) -> Spectrum:
        """With all the terms that the data support, over all their times."""
        return _in_full(fit, self.solid, self.deformation)

    def code(self, fit: Fit, now: "Snapshot") -> str:
        return f"spectrum = mc.spectrum({', '.join(['fit', *keywords(**vars(self))])})\nprint(spectrum)"

    def section(self, now: "Snapshot", answer: Spectrum | None, problem: str) -> Section:
        ends = zip(("from", "up to"), self.time_range or (None, None), strict=True)
        times = " ".join(f"{word} {end:g} s" for word, end in ends if end is not None)
        lines = [
            ("Solid or liquid", {None: "decided by the data", True: "solid", False: "liquid"}[self.solid]),
            ("Terms", str(self.terms or "as many as the data support")),
            ("Times", times or "all that the data cover"),
            *([("Deformation", self.deformation)] if self.deformation else []),
        ]
        if answer is None:
            return Section("Spectrum's settings", f"No spectrum. {problem}", lines)
        columns = {"tau": "tau (s)", "modulus": Quantity("modulus", answer.unit).label}
        terms = answer.terms.assign(**{Quantity("equilibrium", answer.unit).label: float(answer.equilibrium)})
        return Section("Spectrum's settings", "", lines, table=terms.rename(columns=columns))

    def carried(self, before: "Snapshot", after: "Snapshot") -> Self:
        """The times are seconds at the reference, and a deformation stated later outranks this one."""

        def clock(now: "Snapshot") -> tuple[Any, ...]:
            return now.options.reference, now.curves.x_quantity.unit, now.curves.x_kind

        def deformation(now: "Snapshot") -> tuple[Any, ...]:
            return now.curves.deformation, now.curves.deformation_source

        return replace(
            self,
            time_range=self.time_range if clock(before) == clock(after) else None,
            deformation=self.deformation if deformation(before) == deformation(after) else None,
        )


@lru_cache(maxsize=2)  # the present one, and the one that Undo leads to
def _in_full(fit: Fit, solid: bool | None, deformation: Deformation | None) -> Spectrum:
    with assumptions_shown():  # among its findings
        return spectrum(fit, solid=solid, deformation=deformation)


def _times(time_range: Any) -> Times | None:
    try:
        first, last = (None if end is None else float(in_unit(end, "s", "time_range")) for end in time_range)
        ascends = 0 <= (first or 0) < (math.inf if last is None else last)
    except (TypeError, ValueError):
        ascends = False
    if not ascends:
        raise DataError(f"time_range={time_range!r} is not a range. Give (first, last) in s, ascending.")
    ends = first, None if last == math.inf else last
    return None if ends == (None, None) else ends
