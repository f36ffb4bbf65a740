"""Advice that the library words as Python, worded for someone with a mouse."""

import re

from mcwidgets.curves import Curves
from mcwidgets.fitting.finding import Remedy
from mcwidgets.fitting.parameters import Key
from mcwidgets.fitting.thermal import TemperatureDensity

_BOX = "under “What was measured”"
_REWRITES = (
    (r"with curves\.with_kinds\(.*?['}]\)", _BOX),
    (r'Pass deformation="shear" or .* to mc\.spectrum', f"State it {_BOX}"),
    (r"Correct its unit too, with units=.*", "To change both, first choose “none of these” as its kind."),
    (r"Keep one, with curves\.exclude\(.*?\)", "Keep one, and switch the others off"),
    (r"; \w+=[^;]*$", "."),
    (r"Pass horizontal=True, vertical=True or a transform", "Keep one kind of shift, or a transform"),
    (r"Switch (\w+) shifts on: \w+=True", r"Set \1 to “fitted” in the Model tab"),
    (r"(?:Use|Pass|Try) (vertical|horizontal)=True", r"Set \1 to “fitted” in the Model tab"),
    (r'pass unit="[^"]+"(?: or unit="[^"]+")?', f"give their unit {_BOX}"),
    (r"check x_kind", f"check {_BOX} that x is of the right kind: a time, or a frequency"),
    (r'x_scale="linear" or y_scale="linear"', "a linear axis"),
    (r"Give finite bounds=.*", "Give a lower bound that is below the upper one."),
    (r"monotonic='(\w+)'", r"the choice of \1 shifts in the Model tab"),
    (
        r"law='\w+' cannot be used\. Give law=None, or else.*",
        "A law needs horizontal shifts and the joint method.",
    ),
    (
        r"instrument=Instrument\(.*\) cannot be used\. Give instrument=None, or else.*",
        "The pairwise method counts noise alone. First clear the instrument's errors in the Shifts tab.",
    ),
    (r"\blog10 ([ab]) at ", r"log \1 at "),
    (r"fit with law= ", "choose a law in the Model tab "),
    (r"leave it out with curves\.exclude\(.*?\)\.", "leave it out."),
    (r"See fit\.findings", "See the findings"),
)
_OPTIONS = {
    ("vertical", True): "fit vertical shifts",
    ("vertical", "auto"): "allow vertical shifts",
    ("vertical", False): "switch vertical shifts off",
    ("vertical", TemperatureDensity()): "fix b by T·ρ",
    ("method", "joint"): "use the joint method",
    ("monotonic", None): "allow shifts in any order",
    ("law", None): "free the shifts from the law",
}
_MOST_NAMED = 3  # curves on a button


def for_widgets(message: str) -> str:
    for pattern, words in _REWRITES:
        message = re.sub(pattern, words, message)
    return message


def remedy_label(remedy: Remedy, curves: Curves) -> str:
    """What a button that carries the remedy out would do. Empty if only the user can act."""
    parts = [
        f"take {curves.label(value)} as the reference"
        if name == "reference"
        else _OPTIONS.get((name, value), f"set the {name.replace('_', ' ')} to {value}")
        for name, value in remedy.options.items()
        if name != "locked"  # that is `unlock`, as a script says it
    ]
    if remedy.unlock:
        locks = [_lock_name(key, curves) for key in remedy.unlock]
        parts.append(
            f"unlock {', '.join(locks) if len(locks) <= _MOST_NAMED else f'these {len(locks)} values'}"
        )
    parts += [
        f"call the states {kind}s" if column == "state" else f"take {column} as {kind}"
        for column, kind in remedy.kinds.items()
    ]
    parts += [
        f"leave out {channel} {_range(low, high, curves)}" for channel, low, high in remedy.exclude_range
    ]
    names = [
        " at ".join(filter(None, [channel, None if state is None else curves.label(state)]))
        for state, channel in remedy.exclude
    ]
    if names:
        listed = ", ".join(names) if len(names) <= _MOST_NAMED else f"these {len(names)} curves"
        parts.append(f"leave out {listed}")
    label = " and ".join(parts)
    return label[:1].upper() + label[1:]


def _lock_name(key: Key, curves: Curves) -> str:
    return key if isinstance(key, str) else "b at " * (key[0] == "log10_b") + curves.label(key[1])


def _range(low: float | None, high: float | None, curves: Curves) -> str:
    span = (
        f"below {high:g}"
        if low is None
        else f"above {low:g}"
        if high is None
        else f"from {low:g} to {high:g}"
    )
    return f"{span} {curves.x_quantity.unit}".strip()
