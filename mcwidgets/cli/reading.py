"""The flags that all commands share: the arguments of `read`."""

import argparse
import os
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.curves.kinds.deformation import DEFORMATIONS
from mcwidgets.errors import DataError
from mcwidgets.io import read
from mcwidgets.io.typed_states import parse_states

_SCALES = ("log", "linear")


class _Unit(argparse.Action):
    """`COLUMN=UNIT` is a column's. A bare unit is that of stress in cards, for a command that writes them."""

    def __call__(self, parser: Any, options: argparse.Namespace, value: Any, _: str | None = None) -> None:
        column, equals, unit = value.rpartition("=")
        if column.strip():
            options.units = {**options.units, column.strip(): unit.strip()}
        elif not equals and hasattr(options, "spectrum"):
            options.unit = value
        else:
            parser.error(f"argument --unit: {value!r} is not COLUMN=UNIT")


def add_reading(parser: argparse.ArgumentParser, files: str, cards: bool = False) -> None:
    parser.add_argument("files", nargs="*", metavar="FILES", help=files)
    add = parser.add_argument_group("reading (each overrides a guess)").add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--state", metavar="LABEL", action="append", help="the column or label that holds the state")
    add("--x", metavar="COLUMN", help="the x column")
    add("--y", metavar="COLUMN", help="one or more y columns", **several)
    add("--states", metavar="VALUE", help="the state of each sweep, in the order read", **several)
    add("--specimen", metavar="LABEL", help="the column or label that tells specimens at one state apart")
    add(
        "--where",
        metavar="LABEL=VALUE",
        type=_condition,
        action="append",
        help="keep only such sweeps; may be repeated",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--header", metavar="ROW", type=_header, help="the row of the columns' names, from 0; or none")
    add("--from-log10", metavar="AXIS", help="x, y or both: these columns hold logarithms", **several)
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="the code page of text files, such as cp1250 or gbk")
    add("--time-origin", choices=("sweep", "file"), help="restart the clock for each sweep, or keep it")
    add("--x-kind", choices=("frequency", "rate", "time", "other"), help="sets the sign of aT")
    add("--x-scale", choices=_SCALES, help="default: log")
    scales = "log or linear, for all channels or for one; may be repeated (default: log)"
    add("--y-scale", metavar="[CHANNEL=]SCALE", type=_y_scale, action="append", help=scales)
    add = parser.add_argument_group("what was measured").add_argument
    kinds = 'what a column measures, such as "Response=relaxation modulus"; may be repeated'
    add("--kind", metavar="COLUMN=KIND", type=_kind, action="append", help=kinds)
    units = "a column's unit, which converts nothing; may be repeated"
    units += ". A bare UNIT is that of stress in cards (default: that of the data)" * cards
    add("--unit", metavar="[COLUMN=]UNIT" if cards else "COLUMN=UNIT", action=_Unit, help=units)
    parser.set_defaults(units={})
    add("--deformation", choices=DEFORMATIONS, help="default: as the names or the file's header tell")
    add("--name", metavar="TEXT", help="the sample's name (default: the one in the file's header)")


def _header(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _kind(text: str) -> tuple[str, str | None]:
    column, _, kind = (part.strip() for part in text.rpartition("="))
    if not column or not kind:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=KIND")
    return column, None if kind.lower() == "none" else kind


def _condition(text: str) -> tuple[str, str]:
    label, equals, value = text.partition("=")
    if not label or not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not LABEL=VALUE")
    return label.strip(), value


def _y_scale(text: str) -> tuple[str, str]:
    channel, _, scale = text.rpartition("=")
    if scale not in _SCALES:
        raise argparse.ArgumentTypeError(f"{text!r} is not log, linear, CHANNEL=log or CHANNEL=linear")
    return channel, scale


def recover_files(options: argparse.Namespace) -> None:
    """In `--y Gp data.csv`, the list of columns has swallowed the file."""
    options.files = [*getattr(options, "swallowed", ()), *options.files]
    for values in (options.y, options.states, options.from_log10) if not options.files else ():
        while values and len(values) > 1 and os.path.exists(values[-1]):
            options.files.insert(0, values.pop())


def read_curves(files: list[str], options: argparse.Namespace) -> Curves:
    return read(files, **read_arguments(options)).with_kinds(**corrections(options))


def corrections(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `with_kinds`. Kinds go with the units, as a wrong unit in a file would refuse them."""
    return {"kinds": dict(options.kind or ()), "units": options.units} if options.units else {}


def read_arguments(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read`."""
    names = (
        "x",
        "y",
        "sheet",
        "header",
        "from_log10",
        "decimal",
        "x_kind",
        "x_scale",
        "specimen",
        "encoding",
        "time_origin",
        "deformation",
        "name",
    )
    arguments = {name: value for name in names if (value := getattr(options, name)) is not None}
    if options.kind and not corrections(options):
        arguments["kinds"] = dict(options.kind)
    if options.state:
        arguments["state"] = options.state if options.state[1:] else options.state[0]
    for label, value in options.where or ():
        arguments.setdefault("where", {}).setdefault(label, []).append(value)
    if scales := dict(options.y_scale or ()):
        if "" in scales and len(scales) > 1:
            raise DataError("--y-scale is given for all channels and for one. Name each channel, or none.")
        arguments["y_scale"] = scales.get("", scales)
    if options.states:
        spaced = len(options.states) > 1 and not any(value.endswith(",") for value in options.states)
        arguments["states"] = parse_states((";" if spaced else ",").join(options.states))
    return arguments
