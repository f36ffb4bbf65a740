"""The survey: a row for each sweep, and a column for each label."""

from collections.abc import Sequence

import pandas as pd

from mcwidgets.curves.quantities import Quantity
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep

from .label import WHOLE, Label, Standing
from .labelling import SWEEP
from .pooling import plainest

PLACES = ("file", "folder", "sheet")


def survey_frame(sweeps: Sequence[Sweep], labels: Sequence[Label]) -> pd.DataFrame:
    found = {label.survey_heading: label.values for label in shown_labels(labels)}
    del found[SWEEP]
    return pd.DataFrame(
        {
            SWEEP: range(1, len(sweeps) + 1),
            **{place: found.pop(place, None) for place in PLACES},
            "part": [sweep.part for sweep in sweeps],
            "x": [Quantity(sweep.axes.x.name, sweep.axes.x.unit).label for sweep in sweeps],
            "y": [", ".join(Quantity(y.name, y.unit).label for y in sweep.axes.ys) for sweep in sweeps],
            "points": [len(sweep.rows) for sweep in sweeps],
            **found,
        }
    )


def shown_labels(labels: Sequence[Label]) -> list[Label]:
    """A part of a text gets a column only if it adds to the whole."""

    def adds(part: Label) -> bool:
        if part.is_numeric and (part.unit or part.quantity):
            return True
        is_told = plainest(part, labels) is not part
        return len(set(part.values)) > 1 and (
            not is_told or (part.is_numeric and part.standing == Standing.NUMBER)
        )

    live = [label for label in labels if label.levels != [0] or not label.is_column]  # not idle channels
    return [label for label in live if label.part in ("", WHOLE) or adds(label)]
