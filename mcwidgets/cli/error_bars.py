"""The flags of `mcwidgets fit` that state the instrument's errors, itemize σ and test the bands."""

import argparse
import math
from typing import TYPE_CHECKING

import pandas as pd

from mcwidgets.engine.instrument import Instrument
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.error_bars import (
    budget_cells,
    budget_sentence,
    instrument_lines,
    validation_lines,
)

if TYPE_CHECKING:
    from mcwidgets.fit import Fit


def add_error_bars(fit: argparse.ArgumentParser) -> None:
    add = fit.add_argument_group("error bars (an error that is not given is learned; 0 is none)").add_argument
    add("--state-error", metavar="SIGMA", type=_size, help="of each curve's state, in the state's unit")
    add("--gain-error", metavar="SIGMA", type=_share, help="of each sweep's level, such as 2%% or 0.02")
    add("--drift-error", metavar="SIGMA", type=_share, help="of the level's drift for each unit of the state")
    add("--budget", action="store_true", help="print each shift's σ by source, and the instrument's errors")
    add("--validate", action="store_true", help="test the bands on hidden points, with up to 20 more fits")


def instrument_of(options: argparse.Namespace) -> Instrument | None:
    instrument = Instrument(options.state_error, options.gain_error, options.drift_error)
    if instrument == Instrument():
        return None
    if options.method != "joint":
        raise DataError(
            "The pairwise method counts noise alone. Leave out --state-error, --gain-error and "
            "--drift-error, or use --method joint."
        )
    return instrument


def budget_text(fit: "Fit") -> str:
    paragraphs = [budget_sentence(fit)]
    if cells := budget_cells(fit):
        table = pd.DataFrame(cells[1:], columns=cells[0]).to_string(index=False)
        paragraphs = [f"σ of log a by source, in decades; the squares add up\n{table}", *paragraphs]
    figures = (f"{title}: {text}" for title, text in instrument_lines(fit))
    return "\n\n".join([*paragraphs, "\n  ".join(["The instrument's errors, as σ", *figures])])


def validation_text(table: pd.DataFrame, fit: "Fit") -> str:
    return "\n  ".join(validation_lines(table, fit.curves))


def _size(text: str) -> float:
    if not 0 <= (value := _number(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 up")
    return value


def _share(text: str) -> float:
    if not 0 <= (value := _number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a share from 0 to below 1, such as 2% or 0.02")
    return value


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
