"""A finding: a sentence that also holds, as data, how grave it is and what to do about it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State

GRAVITIES = NOTE, DOUBT, FAULT = ("note", "doubt", "fault")
MOST_SHOWN = 3  # findings in a summary; people stop reading a longer list


@dataclass(frozen=True)
class Remedy:
    """`text` is for people. `options` are arguments of `superpose`, and `exclude` lists (state, channel).

    Both are empty where only the user can act, as by measuring more.
    """

    text: str
    options: Mapping[str, Any] = field(default_factory=dict)
    exclude: tuple[tuple[State | None, str | None], ...] = ()

    @property
    def code(self) -> str:
        """What a script would say."""
        parts = [f"{name}={_literal(value)}" for name, value in self.options.items()]
        calls = [
            f"{_literal(state)}, channel={name!r}" if name else _literal(state)
            for state, name in self.exclude
        ]
        if calls:
            parts.append("curves" + "".join(f".exclude({call})" for call in calls))
        return ", ".join(parts)

    def curves(self, curves: Curves) -> Curves:
        """The curves without what `exclude` lists."""
        for state, channel in self.exclude:
            curves = curves.exclude(state, channel=channel)
        return curves


class Finding(str):
    """Reads as its `cause`, then its `remedy`. `kind` names the check; `gravity` is one of `GRAVITIES`."""

    kind: str
    gravity: str
    cause: str
    remedy: Remedy | None

    def __new__(cls, kind: str, gravity: str, cause: str, remedy: Remedy | None = None) -> "Finding":
        advice = "" if remedy is None else f" {remedy.text}{': ' * bool(remedy.code)}{remedy.code}."
        finding = super().__new__(cls, cause + advice)
        finding.kind, finding.gravity, finding.cause, finding.remedy = kind, gravity, cause, remedy
        return finding

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.kind, self.gravity, self.cause, self.remedy

    def to_record(self) -> dict[str, Any]:
        return {**vars(self), "remedy": self.remedy and asdict(self.remedy)}

    @classmethod
    def from_record(cls, record: dict[str, Any] | str, gravity: str = NOTE) -> "Finding":
        """Format 1 holds bare sentences, which get the `gravity` given."""
        if isinstance(record, str):
            return cls("", gravity, record)
        if (remedy := record["remedy"]) is not None:
            exclude = tuple((state, channel) for state, channel in remedy["exclude"])
            remedy = Remedy(str(remedy["text"]), dict(remedy["options"]), exclude)
        return cls(
            str(record["kind"]), GRAVITIES[GRAVITIES.index(record["gravity"])], str(record["cause"]), remedy
        )


def leading(findings: Sequence[str]) -> list[str]:
    """The gravest few, then a count of the rest."""
    rest = len(findings) - MOST_SHOWN
    return [*findings[:MOST_SHOWN], *([f"and {rest} more"] if rest > 0 else [])]


def _literal(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return f'"{value}"' if isinstance(value, str) and value.isalnum() else repr(value)
