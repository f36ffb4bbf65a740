"""`mcwidgets fit --formula`: a formula for the master curve, and its properties."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mcwidgets.analysis.formulas import FORMULAS
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.results import Result
from mcwidgets.io.exporting.sections import formula_section, properties_section


def add_formulas(fit: argparse.ArgumentParser) -> None:
    add = fit.add_argument_group("formula").add_argument
    add("--formula", metavar="NAME", help=f"fit one of {', '.join(FORMULAS)}; print it and the properties")
    add(
        "--lock",
        metavar="CONSTANT=VALUE",
        type=_lock,
        action="append",
        help="such as Gg=1GPa; may be repeated",
    )
    add("--properties", action="store_true", help="print the crossover, the plateau modulus and the like")


def with_formula(result: Result, options: argparse.Namespace) -> Result:
    """With the sections that were asked for, which then reach every file."""
    assert result.fit is not None
    if options.lock and not options.formula:
        raise DataError("--lock is for a formula's constants. Add --formula.")
    sections = {}
    if options.formula:
        sections["formula"] = formula_section(result.fit.formula(options.formula, dict(options.lock or ())))
    if options.formula or options.properties:
        sections["properties"] = properties_section(result.fit.properties())
    return replace(result, sections=sections)


def section_paragraphs(result: Result) -> Iterator[str]:
    for section in result.sections.values():
        lines = [*filter(None, [section.outcome]), *(f"{label}: {text}" for label, text in section.lines)]
        yield "\n  ".join([section.title, *lines])


def _lock(text: str) -> tuple[str, Any]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"{text!r} is not CONSTANT=VALUE")
    try:
        return name, float(value)
    except ValueError:  # it may carry a unit
        return name, value
