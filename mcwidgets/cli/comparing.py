"""`mcwidgets fit --by`: several samples side by side."""

import argparse
from collections.abc import Callable
from typing import Any

import pandas as pd

from mcwidgets import io
from mcwidgets.curves import Curves
from mcwidgets.errors import DataError

from .flags import as_flags
from .reading import read_arguments

_OF_ONE_SAMPLE = ("spectrum", "validate", "budget", "between", "temperature_unit")


def run_comparison(
    options: argparse.Namespace, prepared: Callable[[Curves], Curves], fitting: dict[str, Any]
) -> None:
    """`prepared` applies the corrections and exclusions, and `fitting` has the arguments of `superpose`."""
    from mcwidgets.comparison.compare import compare_samples
    from mcwidgets.comparison.samples import samples_of

    if flag := next((name for name in _OF_ONE_SAMPLE if getattr(options, name) not in (None, False)), None):
        raise DataError(
            f"--{flag.replace('_', '-')} is for one sample. Pick one with --where, in place of --by."
        )
    samples, label = samples_of(options.files, options.by, read_arguments(options))
    for name, sample in samples.items():
        try:
            samples[name] = prepared(sample) if isinstance(sample, Curves) else sample
        except DataError as error:
            samples[name] = error
    comparison = compare_samples(samples, label, options.reference, fitting)
    choices = {"law": options.law or "auto", "formula": options.formula, "locked": dict(options.lock or ())}
    if options.out:
        for name in ("comparison.csv", "comparison.png", "report.html", "results.xlsx"):
            io.export(comparison, options.out / name, **choices)
    if options.csv:
        print(comparison.render("csv", **choices).decode("utf-8-sig"), end="")
        return
    heading, *rows = comparison.cells(**choices)
    table = pd.DataFrame(rows, columns=heading).set_index(heading[0]).T.rename_axis(columns=None)
    print(f"Comparison of {comparison.title}", table.to_string(), sep="\n\n", end="\n\n")
    for name, result in comparison.results(**choices).items():
        print("".join(f"{comparison.name_of(name)}: {as_flags(cause)}\n" for cause in result.causes), end="")
