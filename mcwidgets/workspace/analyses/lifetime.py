"""The lifetime that the user asks for: a threshold, a service state and a law."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.analysis.prediction import checked_state
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.typed import in_unit
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.exporting.sections import Section

from .analysis import Analysis, is_number, law_argument, law_code, law_name, with_range

if TYPE_CHECKING:
    from mcwidgets.workspace.snapshot import Snapshot


def has_lifetime(curves: Curves) -> bool:
    return curves.x_kind in ("time", "other") and not isinstance(curves.states[0], str)


def linked(fit: Fit) -> Fit:
    """A reference that is cut off has neither a law nor a master curve, and plays no part in a lifetime."""
    return fit.from_best_reference() if fit.undetermined else fit


@dataclass(frozen=True)
class LifetimeChoice(Analysis):
    """The channel is always named, or excluding the first would pass the threshold on to the second."""

    y: float
    state: State
    law: str | None
    channel: str

    @classmethod
    def checked(cls, curves: Curves, y: Any, state: Any, law: Any = "auto", channel: Any = None) -> Self:
        channel = curves.channels[0] if channel is None else channel
        if channel not in curves.all_channels:
            raise DataError(f"There is no channel {channel!r}. Use one of: {', '.join(curves.channels)}.")
        quantity = curves.y_quantities[curves.all_channels.index(channel)]
        if not is_number(level := in_unit(y, quantity.unit, "y")):
            raise DataError(f"{y!r} is not a threshold. Give a number, in the unit of {quantity.name}.")
        known = curves.find_state(state)  # it may be that of an excluded curve
        state = known if isinstance(known, str) else checked_state(curves, state)
        return cls(
            y=float(level),
            state=str(state) if isinstance(state, str) else float(state),
            law=law_name(curves, law),
            channel=str(channel),
        )

    def shift_law(self, now: "Snapshot") -> LawChoice | None:
        """None is the trend of the shifts."""
        if self.law != "auto":
            return with_range(self.law, now)
        usual = "arrhenius" if LawChoice("arrhenius").suits(now.curves) else None
        return with_range(now.options.law or (now.law.name if now.law else usual), now)

    def answer(self, fit: Fit, now: "Snapshot") -> pd.Series:
        if self.channel not in fit.curves.channels:
            raise DataError(
                f"{self.channel} is left out of the fit. Bring it back, or choose another channel."
            )
        fit = linked(fit)
        return fit.lifetime(self.y, self.state, law_argument(self.shift_law(now), fit), self.channel)

    def code(self, fit: Fit, now: "Snapshot") -> str:
        source = "fit.from_best_reference()" if fit.undetermined else "fit"
        arguments = f"law={law_code(self.shift_law(now), source)}, channel={self.channel!r}"
        return f"lifetime = {source}.lifetime({self.y!r}, {self.state!r}, {arguments})\nprint(lifetime)"

    def section(self, now: "Snapshot", answer: pd.Series | None, problem: str) -> Section:
        curves, law = now.curves, self._law_in_words(now)
        y = curves.y_quantities[curves.all_channels.index(self.channel)]
        lines = [
            ("Threshold", f"{y.name} = {self.y:g} {y.unit}".strip()),
            (f"Service {curves.state_noun}", curves.label(self.state)),
            ("Shift from", law),
        ]
        if answer is None:
            return Section("Lifetime", f"No lifetime. {problem}", lines, leading=True)
        sentence = answer.attrs["sentence"]
        row = {
            **answer.to_dict(),
            "unit": curves.x_quantity.unit,
            "channel": y.label,
            "threshold": self.y,
            "state": self.state,
            "law": law,
            "in_words": sentence,
        }
        lines += [("Note", note) for note in answer.attrs["notes"]]
        return Section("Lifetime", sentence, lines, table=pd.DataFrame([row]), leading=True)

    def carried(self, before: "Snapshot", after: "Snapshot") -> Self | None:
        """A corrected unit converts no number, so the threshold stays where it is on the curve."""
        lost_time = has_lifetime(before.curves) and not has_lifetime(after.curves)
        lost_law = self.law not in (None, "auto") and not LawChoice(str(self.law)).suits(after.curves)
        return None if lost_time or lost_law else self

    def _law_in_words(self, now: "Snapshot") -> str:
        if (law := self.shift_law(now)) is None:
            return "the trend of the shifts"
        ends = zip(("from", "up to"), law.between or (None, None), strict=True)
        limits = [f"{word} {now.curves.label(end)}" for word, end in ends if end is not None]
        return " ".join([FORMS[law.name].title, *limits])
