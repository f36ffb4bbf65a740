"""The settings of the spectrum's card, which are the arguments of `Spectrum.card`."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self, cast

import pandas as pd

from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.choices import ProgramName
from mcwidgets.curves import Curves
from mcwidgets.curves.typed import as_typed
from mcwidgets.curves.units import find_unit
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.sections import Section
from mcwidgets.material import Spectrum
from mcwidgets.material.cards import PROGRAMS, program_named
from mcwidgets.material.cards.bulk import CONSTANT, check_choices

from .analysis import Analysis, keywords, law_argument, law_code, law_name, with_range

if TYPE_CHECKING:
    from mcwidgets.workspace.snapshot import Snapshot

_LAWS = ("wlf", "arrhenius")


@dataclass(frozen=True)
class CardChoice(Analysis):
    program: str
    poisson: float | None = None
    law: str | None = "auto"
    unit: str | None = None
    bulk: str | float = CONSTANT

    @classmethod
    def checked(
        cls,
        curves: Curves,
        program: Any,
        poisson: Any = None,
        law: Any = "auto",
        unit: Any = None,
        bulk: Any = CONSTANT,
    ) -> Self:
        if (program := str(program).lower()) != "csv":
            program = next(name for name, one in PROGRAMS.items() if one is program_named(program))
        check_choices(poisson, bulk := as_typed(CONSTANT if bulk is None else bulk))
        if (law := law_name(curves, law)) not in (None, "auto", *_LAWS):
            raise DataError(f'A card cannot hold the law {law!r}. Use law="wlf", "arrhenius" or None.')
        stress = None if unit is None else find_unit(str(unit))
        if unit is not None and (stress is None or stress.dimension != "pressure"):
            raise DataError(f"unit={unit!r} is not a known unit of stress. Use one such as Pa, MPa or psi.")
        return cls(
            program=program,
            poisson=None if poisson is None else float(poisson),
            law=law,
            unit=stress.symbol if stress else None,
            bulk=bulk if isinstance(bulk, str) else float(bulk),
        )

    def shift_law(self, now: "Snapshot") -> LawChoice | None:
        if self.law != "auto":
            return with_range(self.law, now)
        return now.law if now.law and now.law.name in _LAWS else None

    def arguments(self, fit: Fit, now: "Snapshot") -> dict[str, Any]:
        """For `Spectrum.card`, whichever the program."""
        return {"poisson": self.poisson, "bulk": self.bulk, "unit": self.unit} | {
            "law": law_argument(self.shift_law(now), fit)
        }

    def text(self, spectrum: Spectrum, now: "Snapshot") -> str:
        if self.program == "csv" or spectrum.fit is None:
            return spectrum.card(cast(ProgramName, self.program), unit=self.unit)
        with assumptions_shown():  # in the card's comment
            return spectrum.card(cast(ProgramName, self.program), **self.arguments(spectrum.fit, now))

    def answer(self, fit: Fit, now: "Snapshot") -> str:
        spectrum, _ = now.answer("spectrum")
        if spectrum is None:
            raise DataError("It needs a spectrum.")
        return self.text(spectrum, now)

    def code(self, fit: Fit, now: "Snapshot") -> str:
        arguments = [repr(self.program), *keywords(unit=self.unit)]
        if self.program != "csv":
            arguments += [
                *keywords(poisson=self.poisson, bulk=self.bulk),
                f"law={law_code(self.shift_law(now))}",
            ]
        return f"card = spectrum.card({', '.join(arguments)})"

    def section(self, now: "Snapshot", answer: str | None, problem: str) -> Section:
        lines = [
            ("Program", PROGRAMS[self.program].title if self.program in PROGRAMS else "CSV"),
            ("Unit of stress", self.unit or "as measured"),
        ]
        if self.program != "csv":
            law = self.shift_law(now)
            lines.append(("Poisson ratio", "not given" if self.poisson is None else f"{self.poisson:.10g}"))
            lines.append(("Bulk modulus", str(self.bulk)))
            lines.append(("Shift law", FORMS[law.name].title if law else "none"))
        if answer is None:
            return Section("Material card", f"No card. {problem}", lines)
        table = pd.DataFrame({"line": answer.splitlines()})
        return Section("Material card", "", lines, table=table, listing=answer)

    def carried(self, before: "Snapshot", after: "Snapshot") -> Self:
        lost_law = self.law in _LAWS and not LawChoice(str(self.law)).suits(after.curves)
        return replace(self, law="auto") if lost_law else self
