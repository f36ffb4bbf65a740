"""`mcwidgets fit`."""

import argparse
import math
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from mcwidgets import io
from mcwidgets.analysis.laws import LAWS
from mcwidgets.choices import FigureName, TableName
from mcwidgets.curves import Curves
from mcwidgets.errors import DataError
from mcwidgets.fitting.finding import MOST_SHOWN, Finding
from mcwidgets.fitting.options import FOLLOWED_LAWS
from mcwidgets.fitting.thermal import TemperatureDensity
from mcwidgets.formats.text import csv_bytes, csv_text
from mcwidgets.io.exporting.measured import measured_lines
from mcwidgets.io.exporting.results import Result
from mcwidgets.io.exporting.spreadsheets import available_tables
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.io.reading.cells import parse_cell
from mcwidgets.superpose import superpose

from .comparing import run_comparison
from .error_bars import add_error_bars, budget_text, instrument_of, validation_text
from .flags import as_flags, finding_text
from .formulas import add_formulas, section_paragraphs, with_formula
from .reading import corrections, read_arguments
from .spectra import add_spectrum, check_spectrum_flags, run_spectrum


def add_fitting(fit: argparse.ArgumentParser) -> None:
    add = fit.add_argument_group("fitting").add_argument
    add("--by", metavar="LABEL", help="fit each sample that this label tells apart, and compare them")
    add("--reference", metavar="STATE", help="the state where a = b = 1 (default: the first)")
    vertical: dict[str, Any] = {"action": argparse.BooleanOptionalAction, "default": "auto"}
    add("--vertical", help="fit vertical shifts, or keep b = 1 (default: only if clearly needed)", **vertical)
    by_density: dict[str, Any] = {"dest": "vertical", "action": "store_const", "const": TemperatureDensity()}
    add("--t-rho", help="fix b by T·ρ, with a constant density", **by_density)
    add("--exclude", metavar="WHAT", action="append", help="leave out a state, a channel, or CHANNEL@STATE")
    add(
        "--exclude-range",
        metavar="[CHANNEL=]LOW:HIGH",
        type=_x_range,
        action="append",
        help="leave out this range of x in every curve; an end may be left empty",
    )
    add("--method", choices=("joint", "pairwise"), default="joint", help="default: joint")
    add(
        "--follow-law",
        choices=FOLLOWED_LAWS,
        type=str.lower,
        help="make the shifts follow this law during the fit",
    )
    add_error_bars(fit)
    add = fit.add_argument_group("output").add_argument
    add("--law", choices=LAWS, type=str.lower, help="fit this law to the shifts; print and export it")
    add("--between", metavar=("LOW", "HIGH"), nargs=2, type=float, help="the states that --law is fitted to")
    add("--temperature-unit", choices=("C", "K", "F"), help="for --law, where the states have no unit")
    add("--csv", action="store_true", help="print only the table of shifts, as CSV")
    add("--all-findings", action="store_true", help=f"print every finding, not only the gravest {MOST_SHOWN}")
    add("--out", metavar="DIR", type=Path, help="write tables, figures and a report into this folder")
    add_formulas(fit)
    add_spectrum(fit)


def run_fit(options: argparse.Namespace) -> None:
    if not options.files:
        raise DataError("There is nothing to fit. Give files or a folder: mcwidgets fit FILES…")
    check_spectrum_flags(options)
    progress = None if sys.stderr.isatty() else False
    fitting = {
        "vertical": options.vertical,
        "method": options.method,
        "law": options.follow_law,
        "instrument": instrument_of(options),
        "progress": progress,
    }
    if options.by is not None:
        _make(options.out)
        return run_comparison(options, lambda curves: _prepared(curves, options), fitting)
    curves = _prepared(io.read(options.files, **read_arguments(options)), options)
    reference = None if options.reference is None else _state(curves, options.reference)
    fit = superpose(curves, reference=reference, **fitting)
    between = options.between and tuple(options.between)
    result = Result.of(fit).with_law(
        options.law and fit.shift_law(options.law, options.temperature_unit, between), between
    )
    result = with_formula(result, options)
    if options.out:
        _make(options.out)
        _write_results(result, options.out)
    findings = _finding_lines(fit.findings, options.all_findings)
    headline, _, table = repr(fit).partition("\n\n")
    verdict = f"Verdict: {fit.verdict}" if options.csv else headline.splitlines()[0]
    said = sys.stderr if options.csv else sys.stdout
    print("\n  - ".join([verdict, *findings]), end="\n\n", file=said)
    print(csv_text(fit.shifts) if options.csv else f"{table}\n\n", end="")
    if options.budget:
        print(budget_text(fit), end="\n\n", file=said)
    measured = (f"{what}: {text}" for what, text in measured_lines(curves))
    print("\n  ".join(["What was measured", *measured]), end="\n\n", file=said)
    if result.law:
        unsaid = [note for note in result.law.notes if note not in fit.findings]
        print(as_flags(repr(replace(result.law, notes=unsaid))), end="\n\n", file=said)
    for paragraph in section_paragraphs(result):
        print(as_flags(paragraph), end="\n\n", file=said)
    for paragraph in () if options.spectrum is None else run_spectrum(result, options):
        print(paragraph, end="\n\n", file=said)
    print("".join(f"Note: {as_flags(note)}\n" for note in curves.notes), end="", file=said)
    if options.validate:  # last, so that the rest can be read meanwhile, and stands if this is refused
        sys.stdout.flush()
        validation = fit.validate(progress)
        print("\n" * bool(curves.notes) + validation_text(validation, fit), file=said)
        if options.out:
            write_atomically(options.out / "validation.csv", csv_bytes(validation.reset_index()))


def _finding_lines(findings: list[Finding], every: bool) -> list[str]:
    """An assumption is never among the rest, since no warning tells of it here."""
    shown = [each for n, each in enumerate(findings) if every or n < MOST_SHOWN or each.kind == "assumed"]
    rest = len(findings) - len(shown)
    return [*map(finding_text, shown), *[f"and {rest} more (--all-findings)"] * bool(rest)]


def _x_range(text: str) -> tuple[str | None, tuple[float | None, float | None]]:
    channel, _, ends = text.rpartition("=")
    with suppress(ValueError):
        low, high = (float(end.replace(",", ".")) if end.strip() else None for end in ends.split(":"))
        if (low, high) != (None, None) and all(end is None or math.isfinite(end) for end in (low, high)):
            return channel.strip() or None, (low, high)
    raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 30:100, 30: or CHANNEL=30:")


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


def _prepared(curves: Curves, options: argparse.Namespace) -> Curves:
    curves = curves.with_kinds(**corrections(options))
    for what in options.exclude or ():
        curves = _without(curves, what)
    for channel, x_range in options.exclude_range or ():
        curves = curves.exclude(None, x_range, channel)
    return curves


def _make(folder: Path | None) -> None:
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(f"Cannot make the folder {folder}: {error.strerror}. Give another --out.") from None


def _write_results(result: Result, folder: Path) -> None:
    for name in available_tables(result):
        if name != "data":  # a likely name for the user's own file; the workbook has the data
            io.export(result, folder / f"{name}.csv", cast(TableName, name))
    for name in ("master_curve", "shifts"):
        io.export(result, folder / f"{name}.png", cast(FigureName, name))
    io.export(result, folder / "report.html")
    io.export(result, folder / "results.xlsx")
