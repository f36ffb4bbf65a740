"""Remedies, which the library words as Python, spelled as flags."""

import re
import shlex
from collections.abc import Iterator
from typing import Any

from mcwidgets.fitting.finding import Finding, Remedy
from mcwidgets.fitting.thermal import TemperatureDensity
from mcwidgets.io.reading.request import listed
from mcwidgets.io.reading.to_curves.label import value_text
from mcwidgets.io.reading.to_curves.refusals import AmbiguousError

_NAMES = (
    "unit|law|between|poisson|deformation|terms|time_range|where|encoding|time_origin|states|state|specimen|"
)
_NAMES += "by|bulk|sheet|header|decimal|reference|x_kind|x_scale|y_scale|from_log10|method|x|y"
_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ITEM = rf"{_TEXT}|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_LIST = rf"[\[(](?:(?:{_ITEM})(?:, ?)?)+[\])]"
_PAIR = rf"({_TEXT}): ({_TEXT}|None)"
_DICT = rf"\{{(?:(?:{_TEXT}): (?:{_TEXT}|None)(?:, )?)+\}}"
_STATEMENT = rf"(?:kinds|units)={_DICT}|deformation=(?:{_TEXT})"
# One pattern for all, so that the `x=` in a finished `--kind x=time` is not taken for an argument.
_ARGUMENT = re.compile(
    rf"\b({_NAMES})=({_LIST}|{_ITEM})?|\b(kind|unit)s=({_DICT})?"
    rf"|curves\.with_kinds\(((?:(?:{_STATEMENT})(?:, )?)+)\)"
)
_VERTICAL = {True: "--vertical", False: "--no-vertical", "auto": "no --no-vertical"}
_FIT_FLAGS = {"method": "--method", "reference": "--reference", "law": "--follow-law"}


def as_flags(message: str) -> str:
    """A message with `states=` or `y=['a', 'b']` in it, as it is spelled here."""
    message = message.replace("mc.survey", "mcwidgets survey")
    message = re.sub(r",? in curves\.with_kinds(?!\()", "", message)
    message = re.sub(
        rf"curves\.exclude\(({_ITEM})\)", lambda found: _flag("--exclude", _unquoted(found[1])), message
    )
    message = re.sub(r'\bunit="°?([CKF])"', r"--temperature-unit \1", message)
    for name in ("vertical", "solid"):
        message = message.replace(f"{name}=True", f"--{name}").replace(f"{name}=False", f"--no-{name}")
    return _ARGUMENT.sub(_spelled, message)


def error_text(error: Exception) -> str:
    if not isinstance(error, AmbiguousError) or not error.remedies:
        return as_flags(str(error))
    offers = "; or ".join(" ".join(_reading_flags(remedy)) for remedy in error.remedies)
    return " ".join(filter(None, [error.cause, f"Pass {offers}.", as_flags(error.advice), error.cost]))


def _reading_flags(remedy: dict[str, Any]) -> Iterator[str]:
    for name, given in remedy.items():
        if name == "where":
            given = [f"{label}={value_text(value)}" for label in given for value in listed(given[label])]
        yield from (_flag(f"--{name.replace('_', '-')}", value) for value in listed(given))


def _spelled(match: re.Match[str]) -> str:
    if match[5]:
        return " ".join(as_flags(statement) for statement in re.findall(_STATEMENT, match[5]))
    if match[3]:
        pairs = re.findall(_PAIR, match[4] or "")
        stated = (f"{_unquoted(key)}={'none' if text == 'None' else _unquoted(text)}" for key, text in pairs)
        return " ".join(_flag(f"--{match[3]}", each) for each in stated) or f"--{match[3]}"
    items = re.findall(_ITEM, match[2] or "")
    return _flag(f"--{match[1].replace('_', '-')}", *map(_unquoted, items))


def _unquoted(item: str) -> str:
    return re.sub(r"\\([\\'\"])", r"\1", item[1:-1]) if item[0] in "'\"" else item


def _flag(name: str, *values: Any) -> str:
    return " ".join([name, *map(_quoted, values)])


def _quoted(value: Any) -> str:
    """In double quotes where these will do, since the shells of Windows know no others."""
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return shlex.quote(text) if shlex.quote(text) == text or re.search(r'["$`\\!]', text) else f'"{text}"'


def finding_text(finding: Finding) -> str:
    if finding.remedy is None:
        return as_flags(finding.cause) if finding.kind == "assumed" else finding.cause
    flags = " ".join(_remedy_flags(finding.remedy))
    return f"{finding.cause} {finding.remedy.text}{': ' * bool(flags)}{flags}."


def _remedy_flags(remedy: Remedy) -> Iterator[str]:
    for name, value in remedy.options.items():
        if value == TemperatureDensity():
            yield "--t-rho"
        elif name == "vertical" and value in _VERTICAL:
            yield _VERTICAL[value]
        elif name in _FIT_FLAGS:
            yield f"no {_FIT_FLAGS[name]}" if value is None else _flag(_FIT_FLAGS[name], value)
        else:
            yield f"in Python, {Remedy('', {name: value}).code}"
    for state, channel in remedy.exclude:
        parts = [f"{state:.10g}" if isinstance(state, float) else state, channel]
        yield _flag("--exclude", "@".join(part for part in reversed(parts) if part is not None))
    for channel, *ends in remedy.exclude_range:
        span = ":".join("" if end is None else f"{end:.10g}" for end in ends)
        yield _flag("--exclude-range", f"{channel}={span}")
    yield from (_flag("--kind", f"{column}={kind}") for column, kind in remedy.kinds.items())
