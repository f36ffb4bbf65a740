"""What an analysis that the user has set adds to the report and the workbook."""

from dataclasses import dataclass

import pandas as pd

from mcwidgets.analysis.formulas import Formula
from mcwidgets.material.properties import property_lines


@dataclass(frozen=True)
class Section:
    """`outcome` is the result in a sentence, or why there is none. `lines` are (label, text).

    `table` becomes a sheet, and `listing` is shown as it is. A `leading` section stands under the verdict.
    """

    title: str
    outcome: str
    lines: list[tuple[str, str]]
    table: pd.DataFrame | None = None
    listing: str = ""
    leading: bool = False


def formula_section(formula: Formula) -> Section:
    lines = [("Equation", formula.equation), ("Misfit (rms)", formula.misfit_in_words())]
    lines += [("Finding", finding.cause) for finding in formula.findings]
    table = formula.parameters.assign(unit=formula.units, locked=lambda rows: rows.index.isin(formula.locked))
    outcome = f"{formula.title}: {'; '.join(formula.constants())}"
    return Section("Formula", outcome, lines, table=table.rename_axis("constant").reset_index())


def properties_section(table: pd.DataFrame) -> Section:
    if table.empty:
        return Section("Properties", "The master curve reaches none of the usual properties.", [])
    return Section("Properties", "", property_lines(table), table=table.reset_index())
