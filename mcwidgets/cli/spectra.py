"""`mcwidgets fit --spectrum`: the Prony series, and its cards."""

import argparse
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from mcwidgets import io
from mcwidgets.choices import ProgramName
from mcwidgets.errors import DataError
from mcwidgets.formats.text import text_bytes
from mcwidgets.io.exporting.results import Result
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.material import spectrum as fit_spectrum
from mcwidgets.material.cards import CARD_SUFFIXES, PROGRAMS
from mcwidgets.material.showing import spectrum_figure

from .flags import as_flags

_FITTING = ("solid", "terms", "time_range")
_CARDS = ("poisson", "bulk", "unit")
_ONLY_CARDS = set(CARD_SUFFIXES) - {"txt"}  # no measurement has such a suffix


class _Target(argparse.Action):
    """In `--spectrum data.csv`, ahead of any other file, that is the data: it must not be overwritten."""

    def __call__(self, parser: Any, options: argparse.Namespace, value: Any, _: str | None = None) -> None:
        is_card = value in PROGRAMS or _suffix(value) in _ONLY_CARDS
        if value and not is_card and not options.files and os.path.exists(value):
            options.swallowed, value = [value], ""
        elif value and not is_card and _suffix(value) not in ("csv", "txt"):
            endings = ", ".join(f".{suffix}" for suffix in ("csv", *CARD_SUFFIXES))
            parser.error(f"--spectrum takes one of {', '.join(PROGRAMS)}, or a name that ends in {endings}")
        options.spectrum = value


def add_spectrum(fit: argparse.ArgumentParser) -> None:
    add = fit.add_argument_group("spectrum").add_argument
    what = f"fit a Prony series; print the card for {', '.join(PROGRAMS)}, or write it to a file"
    add("--spectrum", metavar="PROGRAM|FILE", nargs="?", const="", action=_Target, help=what)
    add("--solid", action=argparse.BooleanOptionalAction, help="whether it has a plateau (default: as found)")
    add("--terms", metavar="N", type=int, help="default: as many as the data support")
    add(
        "--time-range", metavar=("FIRST", "LAST"), nargs=2, type=float, help="in s: what the terms must serve"
    )
    add("--poisson", metavar="RATIO", type=float, help="for cards; tensile data need it")
    add("--bulk", metavar="BULK", help="constant, relaxing, or a bulk modulus such as 2GPa")


def check_spectrum_flags(options: argparse.Namespace) -> None:
    if options.spectrum is None and options.unit is not None:
        raise DataError("A bare --unit is for cards. Add --spectrum, or name a column: --unit COLUMN=UNIT.")
    if options.spectrum is None and (given := _given(options, (*_FITTING, *_CARDS))):
        raise DataError(f"--{next(iter(given)).replace('_', '-')} is for a spectrum. Add --spectrum.")


def run_spectrum(result: Result, options: argparse.Namespace) -> Iterator[str]:
    """Writes the files asked for, and gives the paragraphs to print."""
    assert result.fit is not None
    spectrum, law = fit_spectrum(result.fit, **_given(options, _FITTING)), result.law
    card: dict[str, Any] = _given(options, _CARDS) | {
        "law": law if options.law in ("wlf", "arrhenius") else None
    }
    yield as_flags(repr(spectrum))
    if law and not card["law"] and (options.spectrum or options.out):
        yield f"Cards cannot hold the {options.law} law, so they are for the reference state alone."
    if options.spectrum in PROGRAMS:
        yield spectrum.card(options.spectrum, **card).rstrip()
    elif options.spectrum:
        program = cast(ProgramName, _suffix(options.spectrum))
        write_atomically(options.spectrum, text_bytes(spectrum.card(program, **card)))
    if options.out:
        io.export(replace(result, spectrum=spectrum), options.out / "report.html")
        yield from _write_all(spectrum, card, options.out)


def _write_all(spectrum: Any, card: dict[str, Any], folder: Path) -> Iterator[str]:
    from mcwidgets.formats.pictures import figure_bytes

    write_atomically(folder / "spectrum.csv", text_bytes(spectrum.card("csv", unit=card.get("unit"))))
    write_atomically(folder / "spectrum.png", figure_bytes(spectrum_figure(spectrum), "png"))
    refused = defaultdict(list)
    for name, program in PROGRAMS.items():
        path = folder / f"spectrum_{name}.{program.suffixes[0]}"
        try:
            content = text_bytes(spectrum.card(name, **card))
        except DataError as error:
            refused[as_flags(str(error))].append(name)
        else:
            write_atomically(path, content)
    for reason, names in refused.items():
        yield f"Wrote no card for {', '.join(names)}. {reason}"


def _given(options: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _suffix(name: str) -> str:
    return Path(name).suffix.lower().lstrip(".")
