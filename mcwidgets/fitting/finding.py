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
    """What to do about a `Finding`, in words and as data.

    A remedy that changes the fit has been tried: it opens no step, and does not worsen the verdict. Where
    only you can act, all but `text` is empty.

    Attributes
    ----------
    text : str
        The advice.
    options : dict
        Arguments to give to `superpose`.
    exclude : tuple
        The (state, channel) of each thing to leave out. None stands for all.
    exclude_range : tuple
        The (channel, low, high) of each range of x to leave out.
    kinds : dict
        Kinds to state, as for `Curves.with_kinds`.
    unlock : tuple
        The keys that `options["locked"]` no longer holds.

    Examples
    --------
    >>> remedy = mc.Remedy("Leave it out", options={"vertical": True}, exclude=((210, None),))
    >>> remedy.code
    'vertical=True, curves.exclude(210)'
    >>> fit = mc.superpose(remedy.curves(mc.datasets.melt().curves), **remedy.options)
    """

    text: str
    options: Mapping[str, Any] = field(default_factory=dict)
    exclude: tuple[tuple[State | None, str | None], ...] = ()
    exclude_range: tuple[tuple[str, float | None, float | None], ...] = ()
    kinds: Mapping[str, str] = field(default_factory=dict)
    unlock: tuple[Any, ...] = ()

    @property
    def code(self) -> str:
        """The remedy as a script would say it."""
        parts = [f"{name}={_literal(value)}" for name, value in self.options.items()]
        calls = [
            f".exclude({_literal(state)}, channel={name!r})" if name else f".exclude({_literal(state)})"
            for state, name in self.exclude
        ]
        calls += [f".exclude(None, {(low, high)}, {name!r})" for name, low, high in self.exclude_range]
        calls += [f".with_kinds({dict(self.kinds)!r})"] * bool(self.kinds)
        return ", ".join(parts + ["curves" + "".join(calls)] * bool(calls))

    def curves(self, curves: Curves) -> Curves:
        """Apply the remedy's exclusions and kinds.

        Parameters
        ----------
        curves
            The curves that were fitted.

        Returns
        -------
        Curves
            A copy to fit again.
        """
        for state, channel in self.exclude:
            curves = curves.exclude(state, channel=channel)
        for channel, low, high in self.exclude_range:
            curves = curves.exclude(None, (low, high), channel)
        return curves.with_kinds(self.kinds) if self.kinds else curves

    def to_record(self) -> dict[str, Any]:
        """The remedy as saved work stores it.

        Returns
        -------
        dict
            Plain values, for `from_record`.
        """
        options = dict(self.options)
        if options.get("vertical") == TemperatureDensity():
            options["vertical"] = _BY_DENSITY
        if "locked" in options:
            options["locked"] = list(options["locked"].items())
        return vars(self) | {"options": options, "kinds": dict(self.kinds)}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Remedy":
        """Restore a remedy.

        Parameters
        ----------
        record
            What `to_record` gave.

        Returns
        -------
        Remedy
            The stored remedy.
        """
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
    """A sentence about a result: its cause, then its remedy. It is a `str` with these attributes.

    Attributes
    ----------
    kind : str
        The check that made it, such as "mismatch".
    gravity : str
        "note", "doubt" or "fault". A doubt makes the verdict doubtful, and a fault makes it poor.
    cause : str
        What was found.
    remedy : Remedy or None
        What to do about it.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140, locked={("log10_a", 170): -1.5})
    >>> finding = fit.findings[0]
    >>> finding.kind, finding.remedy.unlock
    ('lock', (('log10_a', 170.0),))
    """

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
        """The finding as saved work stores it.

        Returns
        -------
        dict
            Plain values, for `from_record`.
        """
        return {**vars(self), "remedy": self.remedy and self.remedy.to_record()}

    @classmethod
    def from_record(cls, record: dict[str, Any] | str, gravity: str = NOTE) -> "Finding":
        """Restore a finding.

        Parameters
        ----------
        record
            What `to_record` gave, or a bare sentence, as format 1 holds.
        gravity
            That of a bare sentence.

        Returns
        -------
        Finding
            The stored finding.
        """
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
