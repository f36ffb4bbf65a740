"""A finding: a sentence that also holds, as data, how grave it is and what to do about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State

from .thermal import TemperatureDensity

_BY_DENSITY = "temperature and density"  # as that option is stored
GRAVITIES = NOTE, DOUBT, FAULT = ("note", "doubt", "fault")
MOST_SHOWN = 3  # findings in a summary; people stop reading a longer list


@dataclass(frozen=True)
class Remedy:
    """`text` is for people, and the rest is what to change. All that is empty where only the user can act.

    options: arguments of `superpose`.
    exclude: (state, channel) of what to leave out; `exclude_range` has (channel, low, high) of x.
    kinds: as for `Curves.with_kinds`.
    unlock: the keys that `options["locked"]` no longer holds.
    """

    text: str
    options: Mapping[str, Any] = field(default_factory=dict)
    exclude: tuple[tuple[State | None, str | None], ...] = ()
    exclude_range: tuple[tuple[str, float | None, float | None], ...] = ()
    kinds: Mapping[str, str] = field(default_factory=dict)
    unlock: tuple[Any, ...] = ()

    @property
    def code(self) -> str:
        """What a script would say."""
        parts = [f"{name}={_literal(value)}" for name, value in self.options.items()]
        calls = [
            f".exclude({_literal(state)}, channel={name!r})" if name else f".exclude({_literal(state)})"
            for state, name in self.exclude
        ]
        calls += [f".exclude(None, {(low, high)}, {name!r})" for name, low, high in self.exclude_range]
        calls += [f".with_kinds({dict(self.kinds)!r})"] * bool(self.kinds)
        return ", ".join(parts + ["curves" + "".join(calls)] * bool(calls))

    def curves(self, curves: Curves) -> Curves:
        """The curves without what is to be left out, and with the `kinds`."""
        for state, channel in self.exclude:
            curves = curves.exclude(state, channel=channel)
        for channel, low, high in self.exclude_range:
            curves = curves.exclude(None, (low, high), channel)
        return curves.with_kinds(self.kinds) if self.kinds else curves

    def to_record(self) -> dict[str, Any]:
        options = dict(self.options)
        if options.get("vertical") == TemperatureDensity():
            options["vertical"] = _BY_DENSITY
        if "locked" in options:
            options["locked"] = list(options["locked"].items())
        return vars(self) | {"options": options, "kinds": dict(self.kinds)}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Remedy":
        options = dict(record["options"])
        if options.get("vertical") == _BY_DENSITY:
            options["vertical"] = TemperatureDensity()
        if "locked" in options:
            options["locked"] = {_key(key): float(value) for key, value in options["locked"]}
        return cls(
            text=str(record["text"]),
            options=options,
            exclude=tuple((state, channel) for state, channel in record["exclude"]),
            exclude_range=tuple((name, low, high) for name, low, high in record.get("exclude_range", ())),
            kinds=dict(record.get("kinds", {})),
            unlock=tuple(map(_key, record.get("unlock", ()))),
        )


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
        return {**vars(self), "remedy": self.remedy and self.remedy.to_record()}

    @classmethod
    def from_record(cls, record: dict[str, Any] | str, gravity: str = NOTE) -> "Finding":
        """Format 1 holds bare sentences, which get the `gravity` given."""
        if isinstance(record, str):
            return cls("", gravity, record)
        remedy = None if record["remedy"] is None else Remedy.from_record(record["remedy"])
        return cls(
            str(record["kind"]), GRAVITIES[GRAVITIES.index(record["gravity"])], str(record["cause"]), remedy
        )


def leading(findings: Sequence[str]) -> list[str]:
    """The gravest few, then a count of the rest."""
    rest = len(findings) - MOST_SHOWN
    return [*findings[:MOST_SHOWN], *([f"and {rest} more"] if rest > 0 else [])]


def _key(stored: Any) -> Any:
    return stored if isinstance(stored, str) else tuple(stored)


def _literal(value: Any) -> str:
    if value == TemperatureDensity():
        return "mc.TemperatureDensity()"
    if isinstance(value, float):
        return f"{value:.10g}"
    return f'"{value}"' if isinstance(value, str) and value.isalnum() else repr(value)
