"""Options as plain data. A kernel, a user's Transform or a Background's shape is code, and is only named."""

from dataclasses import fields, replace
from numbers import Integral
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.engine.instrument import Instrument
from mcwidgets.engine.priors import GaussianPrior
from mcwidgets.engine.transforms import Background, PowerLawAging
from mcwidgets.errors import DataError
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.thermal import TemperatureDensity

_CLASSES = {
    kind.__name__: kind for kind in (Background, PowerLawAging, GaussianPrior, TemperatureDensity, Instrument)
}


def is_code(value: Any) -> bool:
    """Whether an option's value holds anything that cannot be written down as data."""
    if isinstance(value, tuple):
        return any(map(is_code, value))
    if type(value) in _CLASSES.values():
        return getattr(value, "shape", None) is not None
    return callable(value) or hasattr(value, "search_range")


def code_options(options: Options) -> list[str]:
    return [name for name, value in vars(options).items() if is_code(value)]


def tabulated(options: Options, curves: Curves) -> Options:
    """With a density function replaced by its values at the states, which is all that a fit uses of it."""
    vertical = options.vertical
    if not isinstance(vertical, TemperatureDensity) or not callable(vertical.density):
        return options
    densities = {float(state): float(vertical.density(float(state))) for state in curves.all_states}
    return replace(options, vertical=replace(vertical, density=densities))


def options_record(options: Options, curves: Curves) -> dict[str, Any]:
    return {
        name: {"code": _describe(value)} if is_code(value) else _encode(value)
        for name, value in vars(tabulated(options, curves)).items()
    }


def options_from(record: dict[str, Any], given: dict[str, Any]) -> Options:
    """`given` supplies the options that are code."""
    needed = {
        name: value["code"] for name, value in record.items() if isinstance(value, dict) and "code" in value
    }
    if missing := [name for name in needed if name not in given]:
        uses = " and ".join(f"{name} = {needed[name]}" for name in missing)
        raise DataError(
            f"This work uses {uses}, which is Python code and so is not in the file. Give it again: "
            f"mc.Workspace.load(path, {', '.join(f'{name}=…' for name in missing)})."
        )
    if extra := [name for name in given if name not in needed]:
        raise DataError(
            f"The file has its own {extra[0]}. Load it as it is, then change it with set_options."
        )
    options = Options(
        **{name: _decode(value) for name, value in record.items() if name not in needed}, **given
    )
    for name, description in needed.items():
        if _describe(getattr(options, name)) != description:
            raise DataError(f"This work uses {name} = {description}. Give the same {name}= again.")
    return options


def _describe(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(f'{type(each).__name__} {each.name!r}' for each in value)}]"
    return type(value).__name__


def _encode(value: Any) -> Any:
    if type(value) in _CLASSES.values():
        return {"type": type(value).__name__} | {
            f.name: _encode(getattr(value, f.name)) for f in fields(value)
        }
    if hasattr(value, "items"):
        return {"pairs": [[float(key), float(number)] for key, number in value.items()]}
    if value is None or isinstance(value, str | bool):
        return value
    if hasattr(value, "tolist"):
        return _encode(value.tolist())
    if isinstance(value, tuple | list):
        return [_encode(each) for each in value]
    return int(value) if isinstance(value, Integral) else float(value)


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decode, value))
    if not isinstance(value, dict):
        return value
    if "pairs" in value:
        return {float(key): float(number) for key, number in value["pairs"]}
    return _CLASSES[value["type"]](**{name: _decode(each) for name, each in value.items() if name != "type"})


def plain_option(value: Any) -> Any:
    """The same option made of built-in numbers and containers, so that its repr can be run."""
    return _decode(_encode(value))
