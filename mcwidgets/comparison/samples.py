"""The samples of a source, and a reference that suits them all."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mcwidgets.analysis.findings.on_reference import steep_reference
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.typed import as_number, as_typed
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.io.reading.reader import Reading
from mcwidgets.io.reading.to_curves.label import value_text
from mcwidgets.io.reading.to_curves.labelling import SWEEP
from mcwidgets.io.reading.to_curves.lookup import find_label
from mcwidgets.io.reading.to_curves.refusals import AmbiguousError

Samples = dict[Any, Curves | Fit | DataError]  # an error stands for a sample that could not be read


def samples_of(source: Any, by: str | None, read_arguments: Mapping[str, Any]) -> tuple[Samples, Quantity]:
    """The samples by their label, and what that label is."""
    if isinstance(source, Mapping) and any(isinstance(one, Curves | Fit) for one in source.values()):
        if read_arguments:
            raise DataError(
                f"{next(iter(read_arguments))}= is for reading files, and these are read. Leave it out."
            )
        wrong = DataError("It is neither Curves nor a Fit.")
        samples = {label: one if isinstance(one, Curves | Fit) else wrong for label, one in source.items()}
        return samples, Quantity.from_heading(by or "sample")
    if isinstance(source, Curves | Fit):
        raise DataError('That is one sample. Give several in a dict, such as {"fresh": …, "aged": …}.')
    reading = Reading(source, **read_arguments)
    if by is None and (by := sample_label(reading)) is None:
        raise DataError("Name the label that tells the samples apart, with by=. mc.survey shows all labels.")
    label = find_label(reading.all_labels, by, "by")
    samples = {}
    for level in sample_levels(reading, by):
        own = {"where": {**(reading.request.where or {}), label.name: level}}
        name = f"{value_text(level)} {label.unit}".strip()
        try:
            samples[level] = reading.changed(**own, name=name).curves()
        except DataError as error:
            samples[level] = error
    return samples, Quantity(label.name if label.is_column else label.quantity or "sample", label.unit)


def sample_levels(reading: Reading, by: str) -> list[State]:
    values = zip(find_label(reading.all_labels, by, "by").values, reading.wanted, strict=True)
    return list(dict.fromkeys(value for value, wanted in values if wanted and value is not None))


def sample_label(reading: Reading) -> str | None:
    """The label that the reader would pick one sample by, if one label is enough."""
    try:
        reading.curves()
    except AmbiguousError as refusal:
        return label_to_compare(refusal, reading.request.where or {})
    return None


def label_to_compare(refusal: AmbiguousError, given: Mapping[Any, Any]) -> str | None:
    picks = (set(remedy["where"]) - set(given) for remedy in refusal.remedies if set(remedy) == {"where"})
    return next((pick.pop() for pick in picks if len(pick) == 1 and SWEEP not in pick), None)


def common_reference(samples: list[Curves]) -> State:
    """Near the steep curves of the first sample: a state that most have measured, within the range of all."""
    first = samples[0]
    steep, unit = steep_reference(first), first.state_quantity.unit
    if isinstance(steep, str):
        return max(
            first.states, key=lambda state: (sum(state in one.states for one in samples), state == steep)
        )

    def suits(state: State) -> tuple[int, int, float]:
        within = measured = 0
        for one in samples:
            own = as_number(with_unit(state, unit), one.state_quantity.unit)
            if own is not None and not isinstance(one.states[0], str):
                within += float(one.states[0]) <= own <= float(one.states[-1])
                measured += bool(np.isclose(np.array(one.states, dtype=float), own).any())
        return within, measured, -abs(float(state) - steep)

    return max(first.states, key=suits)


def with_unit(state: Any, unit: str) -> Any:
    """So that it means the same for a sample whose states are in another unit."""
    state = as_typed(state)
    return f"{float(state)!r} {unit}" if unit and not isinstance(state, str) else state
