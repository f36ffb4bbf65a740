"""The command line: `mcwidgets fit` and `mcwidgets app`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from mcwidgets import __version__
from mcwidgets.curves import Curves
from mcwidgets.errors import DataError
from mcwidgets.fitting.finding import MOST_SHOWN, leading
from mcwidgets.io import export, read
from mcwidgets.io.exporting.results import Result
from mcwidgets.io.exporting.spreadsheets import available_tables, csv_text
from mcwidgets.io.reading.cells import parse_cell, parse_states
from mcwidgets.superpose import superpose

from .flags import as_flags, finding_text
from .serving import serve

_SCALES = ("log", "linear")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command. Bad input gives one line on standard error and a status of 1; bad usage, 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console has ± and °
    options = _parser().parse_args(arguments)
    try:
        _recover_files(options)
        options.run(options)
        sys.stdout.flush()
    except DataError as error:
        print(f"mcwidgets: {as_flags(' '.join(str(error).split()))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="mcwidgets", description="Master curves with honest error bars.")
    parser.add_argument("--version", action="version", version=f"mcwidgets {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")

    fit = commands.add_parser("fit", help="superpose the curves in files; print the verdict and the shifts")
    fit.set_defaults(run=_fit)
    _add_reading(fit, "files, or a folder of them")
    add = fit.add_argument_group("fitting").add_argument
    add("--reference", metavar="STATE", help="the state where a = b = 1 (default: the first)")
    vertical: dict[str, Any] = {"action": argparse.BooleanOptionalAction, "default": "auto"}
    add("--vertical", help="fit vertical shifts, or keep b = 1 (default: only if clearly needed)", **vertical)
    add("--exclude", metavar="WHAT", action="append", help="leave out a state, a channel, or CHANNEL@STATE")
    add("--method", choices=("joint", "pairwise"), default="joint", help="default: joint")
    add = fit.add_argument_group("output").add_argument
    add("--csv", action="store_true", help="print only the table of shifts, as CSV")
    add("--all-findings", action="store_true", help=f"print every finding, not only the gravest {MOST_SHOWN}")
    add("--out", metavar="DIR", type=Path, help="write tables, figures and a report into this folder")

    app = commands.add_parser("app", help="open the Explorer in a browser")
    app.set_defaults(run=_app)
    _add_reading(app, "files to start with, or one saved workspace (.json)")
    add = app.add_argument_group("serving").add_argument
    add("--port", type=_port, help="on 127.0.0.1 (default: 8866, or the next free one)")
    add("--no-browser", action="store_true", help="only print the address")
    return parser


def _add_reading(parser: argparse.ArgumentParser, files: str) -> None:
    parser.add_argument("files", nargs="*", metavar="FILES", help=files)
    add = parser.add_argument_group("reading (each overrides a guess)").add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--state", metavar="COLUMN", help="the column that holds the state")
    add("--x", metavar="COLUMN", help="the x column")
    add("--y", metavar="COLUMN", help="one or more y columns", **several)
    add("--states", metavar="VALUE", help="the state of each sweep, in the order read", **several)
    add("--specimen", metavar="COLUMN", help="the column that tells specimens at one state apart")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--from-log10", metavar="AXIS", help="x, y or both: these columns hold logarithms", **several)
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--x-kind", choices=("frequency", "rate", "time", "other"), help="sets the sign of aT")
    add("--x-scale", choices=_SCALES, help="default: log")
    scales = "log or linear, for all channels or for one; may be repeated (default: log)"
    add("--y-scale", metavar="[CHANNEL=]SCALE", type=_y_scale, action="append", help=scales)


def _y_scale(text: str) -> tuple[str, str]:
    channel, _, scale = text.rpartition("=")
    if scale not in _SCALES:
        raise argparse.ArgumentTypeError(f"{text!r} is not log, linear, CHANNEL=log or CHANNEL=linear")
    return channel, scale


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _recover_files(options: argparse.Namespace) -> None:
    """In `--y Gp data.csv`, the list of columns has swallowed the file."""
    for values in (options.y, options.states, options.from_log10) if not options.files else ():
        while values and len(values) > 1 and os.path.exists(values[-1]):
            options.files.insert(0, values.pop())


def _reading(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read`."""
    names = ("state", "x", "y", "sheet", "from_log10", "decimal", "x_kind", "x_scale", "specimen")
    arguments = {name: value for name in names if (value := getattr(options, name)) is not None}
    if scales := dict(options.y_scale or ()):
        if "" in scales and len(scales) > 1:
            raise DataError("--y-scale is given for all channels and for one. Name each channel, or none.")
        arguments["y_scale"] = scales.get("", scales)
    if options.states:
        spaced = len(options.states) > 1 and not any(value.endswith(",") for value in options.states)
        arguments["states"] = parse_states((";" if spaced else ",").join(options.states))
    return arguments


def _fit(options: argparse.Namespace) -> None:
    if not options.files:
        raise DataError("There is nothing to fit. Give files or a folder: mcwidgets fit FILES…")
    curves = read(options.files, **_reading(options))
    for what in options.exclude or ():
        curves = _without(curves, what)
    reference = None if options.reference is None else _state(curves, options.reference)
    progress = None if sys.stderr.isatty() else False
    fit = superpose(
        curves, reference=reference, vertical=options.vertical, method=options.method, progress=progress
    )
    if options.out:
        _write_results(Result.of(fit), options.out)
    notes = "".join(f"Note: {as_flags(note)}\n" for note in curves.notes)
    findings = [finding_text(finding) for finding in fit.findings]
    if len(findings) > MOST_SHOWN and not options.all_findings:
        findings = leading(findings)
        findings[-1] += " (--all-findings)"
    if options.csv:
        print(csv_text(fit.shifts), end="")
        print(notes + "\n  - ".join([f"Verdict: {fit.verdict}", *findings]), file=sys.stderr)
    else:
        verdict, _, table = repr(fit).partition("\n\n")
        print("\n  - ".join([verdict.splitlines()[0], *findings]), table, notes, sep="\n\n", end="")


def _state(curves: Curves, text: str) -> Any:
    return text if isinstance(curves.all_states[0], str) else parse_cell(text)


def _without(curves: Curves, what: str) -> Curves:
    """`what` is a channel, a state, or CHANNEL@STATE."""
    if what in curves.all_channels:
        return curves.exclude(None, channel=what)
    channel, _, state = what.partition("@")
    if state and channel in curves.all_channels:
        return curves.exclude(_state(curves, state), channel=channel)
    return curves.exclude(_state(curves, what))


def _write_results(result: Result, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(f"Cannot make the folder {folder}: {error.strerror}. Give another --out.") from None
    for name in available_tables(result):
        if name != "data":  # a likely name for the user's own file; the workbook has the data
            export(result, folder / f"{name}.csv", name)
    for name in ("master_curve", "shifts"):
        export(result, folder / f"{name}.png", name)
    export(result, folder / "report.html")
    export(result, folder / "results.xlsx")


def _app(options: argparse.Namespace) -> None:
    files, reading = [os.path.abspath(file) for file in options.files], _reading(options)
    # Opened here first, so that bad input is a line in the terminal and not a broken page.
    if len(files) == 1 and files[0].lower().endswith(".json"):
        from mcwidgets.workspace import Workspace

        Workspace.load(files[0])
        start = f"mc.Workspace.load({files[0]!r})"
    elif files:
        from mcwidgets.workspace import Workspace

        Workspace(read(files, **reading))
        start = f"mc.read({files!r}, **{reading!r})"
    else:
        start = ""
    serve(f"mc.Explorer({start})", options.port, browser=not options.no_browser)
