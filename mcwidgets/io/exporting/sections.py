"""What an analysis that the user has set adds to the report and the workbook."""

from dataclasses import dataclass

import pandas as pd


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
