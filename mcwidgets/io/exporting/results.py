"""What is exported: a Fit, or a Workspace as it stands. A stale Fit is never part of it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from platform import python_version
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import Between, LawChoice, constants, scope
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.choices import LawName
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import aT_sign
from mcwidgets.errors import DataError
from mcwidgets.fitting.finding import Finding
from mcwidgets.fitting.options import Options
from mcwidgets.material import Spectrum

from .sections import Section

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

NOT_FITTED = "not fitted"


@dataclass(frozen=True)
class Result:
    """`fit` is None where the values were set by hand, or changed since the last fit.

    `law_problem` says why a law that was chosen is missing. `sections` has the analyses that are set.
    """

    curves: Curves
    options: Options
    reference: State
    values: Mapping[Any, float]
    locked: Mapping[Any, float]
    fit: "Fit | None"
    law: ShiftLaw | None = None
    law_problem: str = ""
    spectrum: Spectrum | None = None
    sections: Mapping[str, Section] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Any) -> "Result":
        """Where no law was chosen, it has the one that the fit followed, if any."""
        result = source if isinstance(source, Result) else cls._as_it_stands(source)
        if result.fit and not (result.law or result.law_problem):
            with suppress(DataError):
                return result.with_law(result.options.law)
        return result

    @classmethod
    def in_full(cls, source: Any) -> "Result":
        """With a Workspace's analyses, which take a while."""
        if not hasattr(source, "snapshot"):
            return cls.of(source)
        sections = source.snapshot().sections()
        return replace(cls.of(source), spectrum=source.current_spectrum, sections=sections)

    @classmethod
    def _as_it_stands(cls, source: Any) -> "Result":
        if hasattr(source, "snapshot"):
            now = source.snapshot()
            fit = None if now.stale else now.fit
            stands = cls(now.curves, now.options, now.options.reference, now.values, now.locked, fit)
            law, problem = now.fitted_law
            return replace(stands, law=law, law_problem=problem)
        if isinstance(source, Spectrum):
            if source.fit is None:
                raise DataError(
                    "This spectrum is of one curve, without shifts. Export its terms, a card or a figure."
                )
            return replace(cls._as_it_stands(source.fit), spectrum=source)
        if not hasattr(source, "master_curve"):
            raise DataError(
                f"Expected a Fit or a Workspace, not {type(source).__name__}. Use mc.superpose first."
            )
        fit = None if source.stopped else source
        return cls(source.curves, source.options, source.reference, source.values, source.locked, fit)

    def with_law(self, law: "str | ShiftLaw | None", between: Between | None = None) -> "Result":
        """With this law in place of the Workspace's own; with None, as it is."""
        if law is None and between is not None:
            raise DataError('between= is the range of a law. Name one too, such as law="wlf".')
        if law is None or isinstance(law, ShiftLaw):
            return self if law is None else replace(self, law=law, law_problem="")
        if self.fit:
            return self.with_law(self.fit.shift_law(cast(LawName, law), between=between))
        choice = LawChoice.checked(self.curves, law, between)
        return self.with_law(choice.by_hand(self.curves, self.reference, self.values))

    @property
    def verdict(self) -> str:
        return self.fit.verdict if self.fit else NOT_FITTED

    @property
    def findings(self) -> list[str]:
        unfitted = (
            "These values are not the outcome of a finished fit, so they have no error bars or verdict."
        )
        return [*self.fit.findings] if self.fit else [unfitted]

    @property
    def undetermined(self) -> set[Any]:
        return set(self.fit.undetermined) if self.fit else set()

    @property
    def shows_b(self) -> bool:
        return self.options.shows_b(self.values)

    def shifts(self) -> pd.DataFrame:
        """As `Fit.shifts`; without a fit there are no errors, and `flags` says so."""
        if self.fit:
            return self.fit.shifts
        states = self.curves.states
        a, b = (np.array([self.values[kind, state] for state in states]) for kind in ("log10_a", "log10_b"))
        locked = {key[1] for key in self.locked if isinstance(key, tuple)}
        return pd.DataFrame(
            {
                "state": states,
                "log10_a": a,
                "log10_a_std": np.nan,
                "log10_b": b,
                "log10_b_std": np.nan,
                "log10_aT": aT_sign(self.curves.x_kind) * a + 0.0,
                "locked": [state in locked for state in states],
                "flags": NOT_FITTED,
            }
        )

    def shared(self) -> pd.DataFrame:
        """`parameter, value, std, locked, flags`."""
        rows = []
        for name in (transform.name for transform in self.options.transforms):
            std = self.fit.shared.loc[name, "std"] if self.fit else np.nan
            flags = "undetermined" if name in self.undetermined else "" if self.fit else NOT_FITTED
            rows.append((name, self.values[name], std, name in self.locked, flags))
        return pd.DataFrame(rows, columns=["parameter", "value", "std", "locked", "flags"])

    def master_curve(self) -> pd.DataFrame:
        if self.fit:
            return self.fit.master_curve()
        from mcwidgets.running.study import (
            Study,  # here, so that reading a file does not wait for torch to load
        )

        study = Study(self.curves, replace(self.options, reference=self.reference))
        points = study.points(self.values)
        return points[points.pop("used")].reset_index(drop=True)

    def steps(self) -> pd.DataFrame:
        if self.fit is None:
            raise DataError("There are no steps with error bars for the current values. Optimize first.")
        return self.fit.steps

    def budget(self) -> pd.DataFrame:
        if self.fit is None:
            raise DataError("The current values have no error bars, and so no budget. Optimize first.")
        return self.fit.budget

    def instrument(self) -> pd.DataFrame:
        """`name, value, source`."""
        if self.fit is None:
            raise DataError("The instrument's errors come with a fit of the current values. Optimize first.")
        return self.fit.instrument.reset_index()

    def smooth_fit(self) -> pd.DataFrame:
        if self.fit is None:
            raise DataError("There is no smooth fit for the current values. Optimize first.")
        return self.fit.master_band()

    def law_table(self) -> pd.DataFrame:
        """A row for each constant. NaN stands for one that is undetermined, or has no error bar."""
        if (law := self.law) is None:
            raise DataError(self.law_problem or 'No shift law is chosen. Name one, such as law="wlf".')
        table = law.parameters[["value", "std"]]
        known = ~np.isinf(table["std"])
        table = table.where(known, axis=0).rename_axis("parameter").reset_index()
        table.insert(0, "law", law.title)
        return table.assign(
            unit=table.parameter.map(law.units),
            flags=np.where(known, "" if self.fit else NOT_FITTED, "undetermined"),
            reference=law.reference,
            log10_aT_at_reference=law.offset,
            lowest_state=law.residuals.state.min(),
            highest_state=law.residuals.state.max(),
            equation=law.equation,
        )

    def analysis_table(self, name: str) -> pd.DataFrame:
        if (section := self.sections[name]).table is None:
            raise DataError(section.outcome)
        return section.table

    def prediction(self, state: State | None, law: ShiftLaw | None) -> pd.DataFrame:
        if self.fit is None:
            raise DataError("There is no prediction from the current values. Optimize first.")
        if state is None:
            raise DataError("A prediction is for one state. Give it as state=.")
        table = self.fit.predict(state, law=law)
        table.insert(0, "state", state if isinstance(state, str) else float(state))
        return table

    def settings(self) -> dict[str, str]:
        """The options in force, in words."""
        options, curves = self.options, self.curves
        sign = "1/a" if curves.x_kind == "time" else "a"
        y_scales = " and ".join(dict.fromkeys(map(curves.scale_of, curves.channels)))
        return {
            "Reference": curves.label(self.reference),
            "Method": options.method,
            "Horizontal shifts": "yes" if options.horizontal else "no",
            "Vertical shifts": self._vertical(),
            **({"Shifts made to follow": FORMS[options.law].title} if options.law else {}),
            "Transforms": ", ".join(transform.name for transform in options.transforms) or "none",
            "Noise floor": f"{options.floor:g}",
            "Prior": "uniform" if options.prior is None else repr(options.prior),
            "Monotonic": options.monotonic or "no",
            "Kernel": "default" if options.kernel is None else type(options.kernel).__name__,
            "Axes": f"{curves.x_scale} x ({curves.x_kind}), {y_scales} y",
            "Points used": f"{curves.used.sum()} of {len(curves.x)}",
            "Convention": f"(x, y) lands at (a·x, b·y), after any transform; aT = {sign}",
        }

    def _vertical(self) -> str:
        vertical = self.options.vertical
        if vertical == "auto":
            return f"automatic: {'yes' if self.shows_b else 'no'}"
        return "yes" if self.options.fits_b else "fixed by T·ρ" if vertical else "no"


def law_lines(result: Result) -> list[str]:
    """The law in words: what it is for, its constants, its equation and its notes."""
    if (law := result.law) is None:
        return [f"The chosen law could not be fitted. {result.law_problem}"] * bool(result.law_problem)
    return [scope(law, result.curves), ", ".join(constants(law)), law.equation, *law.notes]


def in_words(finding: str) -> str:
    """A finding without the Python that carries its remedy out."""
    if not isinstance(finding, Finding) or finding.remedy is None:
        return finding
    return f"{finding.cause} {finding.remedy.text}."


def without_hint(note: str) -> str:
    """A reader's note without the Python argument that overrides it."""
    return re.sub(r"; \w+=[^;]*$", ".", note)


def versions() -> str:
    packages = ("mcwidgets", "torch", "gpytorch", "numpy", "scipy", "pandas")
    return ", ".join([*(f"{name} {version(name)}" for name in packages), f"Python {python_version()}"])
