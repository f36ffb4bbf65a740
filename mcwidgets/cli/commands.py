"""The command line: `mcwidgets fit`, `mcwidgets survey` and `mcwidgets app`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from mcwidgets import __version__
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.formats.text import csv_text
from mcwidgets.io import survey

from .fitting import add_fitting, run_fit
from .flags import error_text
from .reading import add_reading, corrections, read_arguments, read_curves, recover_files
from .serving import no_imports_from_here, serve


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command. Bad input gives one line on standard error and a status of 1; bad usage, 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console has ± and °
    options = _parser().parse_args(arguments)
    try:
        recover_files(options)
        with assumptions_shown():
            options.run(options)
        sys.stdout.flush()
    except DataError as error:
        print(f"mcwidgets: {' '.join(error_text(error).split())}", file=sys.stderr)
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
    fit.set_defaults(run=run_fit)
    add_reading(fit, "files, or a folder of them", cards=True)
    add_fitting(fit)

    listing = commands.add_parser("survey", help="list the sweeps in files, with every label found")
    listing.set_defaults(run=_survey)
    add_reading(listing, "files, or a folder of them")
    listing.add_argument("--csv", action="store_true", help="print every column, as CSV")

    app = commands.add_parser("app", help="open the Explorer in a browser")
    app.set_defaults(run=_app)
    add_reading(app, "files to start with, or one saved workspace (.json)")
    add = app.add_argument_group("serving").add_argument
    add("--port", type=_port, help="on 127.0.0.1 (default: 8866, or the next free one)")
    add("--no-browser", action="store_true", help="only print the address")
    add("--private", action="store_true", help="refuse pages that are opened without the address's token")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _survey(options: argparse.Namespace) -> None:
    if not options.files:
        raise DataError("There is nothing to survey. Give files or a folder: mcwidgets survey FILES…")
    table = survey(options.files, **read_arguments(options))
    if options.csv:
        print(csv_text(table), end="")
        return
    cells = (
        table.astype(object)
        .where(table.notna(), "")
        .map(lambda v: f"{v:.10g}" if isinstance(v, float) else v)
    )
    same = [name for name in cells if cells[name].nunique() == 1 and name not in ("sweep", "points")]
    print(cells.drop(columns=same).to_string(index=False), "\nThe same for every sweep:", sep="\n")
    print(*(f"  {name}: {cells[name][0]}" for name in same if cells[name][0] != ""), sep="\n")


@no_imports_from_here()
def _app(options: argparse.Namespace) -> None:
    files, reading = [os.path.abspath(file) for file in options.files], read_arguments(options)
    # Opened here first, so that bad input is a line in the terminal and not a broken page.
    if len(files) == 1 and files[0].lower().endswith(".json"):
        from mcwidgets.workspace import Workspace

        Workspace.load(files[0])
        start = f"mc.Workspace.load({files[0]!r})"
    elif files:
        from mcwidgets.workspace import Workspace

        Workspace(read_curves(files, options))
        start = f"mc.read({files!r}, **{reading!r})"
        if stated := corrections(options):
            start += f".with_kinds(**{stated!r})"
    else:
        start = "None"
    serve(start, options.port, browser=not options.no_browser, private=options.private)
