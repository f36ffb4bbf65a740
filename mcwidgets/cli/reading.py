"""The flags that all commands share: the arguments of `read`."""

import argparse
import os
from typing import Any

from mcwidgets.errors import DataError
from mcwidgets.io.reading.cells import parse_states

_SCALES = ("log", "linear")


def add_reading(parser: argparse.ArgumentParser, files: str) -> None:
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
    add("--from-log10", metavar="AXIS", help="x, y or both: these columns hold logarithms", **several)
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="the code page of text files, such as cp1250 or gbk")
    add("--time-origin", choices=("sweep", "file"), help="restart the clock for each sweep, or keep it")
    add("--x-kind", choices=("frequency", "rate", "time", "other"), help="sets the sign of aT")
    add("--x-scale", choices=_SCALES, help="default: log")
    scales = "log or linear, for all channels or for one; may be repeated (default: log)"
    add("--y-scale", metavar="[CHANNEL=]SCALE", type=_y_scale, action="append", help=scales)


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


def read_arguments(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read`."""
    names = (
        "x",
        "y",
        "sheet",
        "from_log10",
        "decimal",
        "x_kind",
        "x_scale",
        "specimen",
        "encoding",
        "time_origin",
    )
    arguments = {name: value for name in names if (value := getattr(options, name)) is not None}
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
