"""The state and the specimen of each sweep: as the user says, or else by the two rules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcwidgets.curves.columns import State
from mcwidgets.curves.kinds.headings import split_unit
from mcwidgets.curves.typed import as_numbers
from mcwidgets.curves.units import find_unit
from mcwidgets.errors import DataError
from mcwidgets.io.reading.notes import Caution, some
from mcwidgets.io.reading.request import Name, Request
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep, label_cells

from . import evidence
from .label import COLUMN, WHOLE, Label, Standing, value_text
from .lookup import find_label, label_names, state_label
from .pooling import CLOSE, FAR_APART, is_one_series, plainest, pools, unlike, widest_gap
from .refusals import far_apart, files, listing, no_state, several_factors


@dataclass(frozen=True)
class Choice:
    """`specimens` has, for each sweep, one label or one for each point; it is None unless they were named.

    `mixed` are the labels in which pooled sweeps differ, and `gap` is the widest factor between such sweeps.
    """

    state: Label
    specimens: list[Any] | None
    mixed: list[Label]
    gap: float
    notes: list[str]

    def is_sound(self, remedy: Mapping[str, Any]) -> bool:
        """Whether the reader may suggest the arguments that led here."""
        is_alike = not self.mixed and self.gap <= (CLOSE if "specimen" in remedy else FAR_APART)
        return is_alike or set(remedy) == {"time_origin"}


def choose(sweeps: Sequence[Sweep], labels: list[Label], request: Request) -> Choice:
    notes: list[str] = []
    specimens, excused = None, []
    if request.specimen is not None:
        specimens, labels = _specimens(sweeps, labels, request.specimen)
        excused = _of_each_specimen(specimens, labels)
    if (values := request.state_values) is not None:
        state = _given(sweeps, labels, request.state_names, values, notes)
    elif request.state_names:
        state = _combined([_as_state(_named(sweeps, labels, name)) for name in request.state_names])
    else:
        state = _as_state(_guess(sweeps, labels, excused, request, notes))
    mixed = list(dict.fromkeys(plainest(label, labels) for label in unlike(sweeps, state, labels)))
    if mixed and is_one_series(sweeps, state, mixed):
        mixed = []
    if mixed:
        together = "pooled" if pools(sweeps, state) else "read together"
        differences = "; ".join(label.describe() for label in mixed[:4])
        warning = f"Warning: unlike sweeps were {together}. They differ in {differences}. where= picks some."
        notes.append(Caution(warning))
    gap = widest_gap(sweeps, state)
    if gap.factor > FAR_APART and not mixed:
        told = f"Warning: the sweeps pooled at {value_text(gap.state)} differ by a factor of {gap.factor:.3g}"
        notes.append(Caution(f"{told}, so they may not be repeats. where= picks some."))
    if state.remark:
        notes.append(state.remark.strip())
    return Choice(state, specimens, mixed, gap.factor, notes)


def _guess(
    sweeps: Sequence[Sweep], labels: list[Label], excused: list[Label], request: Request, notes: list[str]
) -> Label:
    if not (candidates := evidence.candidates(labels)):
        return _single_state(sweeps, labels, notes)
    best = evidence.set_points(candidates[0], candidates[1:])
    others = evidence.rivals(candidates[0], candidates[1:])
    differing = [label for label in unlike(sweeps, best, labels) if label not in excused]
    if differing and is_one_series(sweeps, best, differing):
        told = "; ".join(dict.fromkeys(plainest(label, labels).describe() for label in differing))
        notes.append(Caution(f"Took the sweeps for one series, as repeats agree. They differ in {told}."))
        differing = []
    if others := others or differing:
        if not (name := _name_of_each_mixture(sweeps, [best, *others], labels)):
            raise several_factors(sweeps, best, others, labels, request)
        best = name
    gap = widest_gap(sweeps, best)
    if gap.factor > FAR_APART and request.specimen is None and not (request.y_scale or request.from_log10):
        raise far_apart(sweeps, best, labels, gap, request)
    notes.append(f"Took the states from {_place(best)}; state= or states= overrides it.")
    for label in labels:
        is_heard = label.varies or (label.is_column and any(label.known))
        if (
            evidence.contradicts(best, label)
            and is_heard
            and (label.is_column or label.origin != best.origin)
        ):
            notes.append(
                Caution(f"{_capital(_place(label))} disagrees with {_place(best)}, which was preferred.")
            )
        elif label.varies and _is_worth_telling(label, best):
            told = (label if label.is_numeric else plainest(label, labels)).describe()
            notes.append(Caution(f"The sweeps also differ in {told}."))
    if not best.is_file_name and (names := _pooled_files(sweeps, best)):
        notes.append(Caution(f"Took {some(names, 4)} to be repeats; where= picks a file."))
    return best


def _is_worth_telling(label: Label, state: Label) -> bool:
    """Whether it is a second thing that was varied along with the state."""
    if label.drift or label.part == WHOLE or label.may_count or evidence.agree(state, label):
        return False
    if label.is_numeric:
        is_rest = label.unit == state.unit == "%" and label.origin == state.origin  # of a blend
        return label.standing >= Standing.MEASURE and not evidence.is_held(label) and not is_rest
    is_series = len(label.levels) < len(state.levels) and not label.is_file_name
    return label.standing >= Standing.FACTOR and is_series and state.is_numeric


def _name_of_each_mixture(sweeps: Sequence[Sweep], factors: list[Label], labels: list[Label]) -> Label | None:
    """A column that names each combination of the factors, where none of these is a known kind of state."""
    if not all(one.is_column and one.standing < Standing.QUANTITY for one in factors if not one.part):
        return None
    numbers = [one for one in factors if not one.part]
    if len(numbers) < 2 or factors[0] not in numbers:
        return None
    names = (one for one in evidence.candidates(labels) if one.is_column and one.part == WHOLE)
    mixture = _combined(numbers)
    return next((one for one in names if one.goes_with(mixture) and not unlike(sweeps, one, labels)), None)


def _pooled_files(sweeps: Sequence[Sweep], state: Label) -> list[str]:
    groups = [{sweeps[index].axes.table.source.name for index in group} for group in pools(sweeps, state)]
    return sorted({name for group in groups if len(group) > 1 for name in group})


def _single_state(sweeps: Sequence[Sweep], labels: list[Label], notes: list[str]) -> Label:
    constant = [one for one in labels if len(set(one.values)) == 1 and one.origin != "folder name"]
    known = [one for one in constant if one.standing == Standing.QUANTITY]
    readings = [one for one in constant if one.standing == Standing.MEASURE and one.is_temperature]
    constant = evidence.trusted(known + readings) if known else []
    tables = {sweep.axes.table.where for sweep in sweeps}
    counted = len(tables) > 1 or any(label.varies for label in labels[1:])
    one_sweep = (
        len({sweep.where for sweep in sweeps}) == 1 and len({id(s.axes.table.source) for s in sweeps}) == 1
    )
    if constant and (one_sweep or (not counted and any(label.is_column for label in constant))):
        best = evidence.set_points(constant[0], constant[1:])
        notes.append(f"Took the states from {_place(best)}; state= or states= overrides it.")
        return best
    if not one_sweep:
        raise no_state(sweeps, labels)
    name = sweeps[0].axes.table.source.stem
    notes.append(f"Found one sweep and no state for it, so it is called {name!r}; states= overrides it.")
    return Label("state", "", (name,) * len(sweeps), Standing.TEXT)


def _named(sweeps: Sequence[Sweep], labels: list[Label], name: Name) -> Label:
    if label := state_label(labels, name):
        unit = split_unit(str(name))[1]
        return replace(label, unit=unit) if find_unit(unit) and label.is_numeric and not label.unit else label
    raise DataError(
        f"{files(sweeps)} has no column {name!r}. Pass as state= one of: {sweeps[0].axes.table.headings()}, "
        f"{label_names([label for label in labels if not label.is_column])}."
    )


def _as_state(label: Label) -> Label:
    """A name or a title without the extension and the opening words that all share."""
    if label.part != WHOLE or label.is_column:
        return label
    texts = [str(value) for value in label.known]
    if label.origin == "file name":
        texts = [re.sub(r"\.[A-Za-z]\w{0,4}$|\.0\d\d$", "", text) for text in texts]
    openings = (texts[0][: match.end()] for match in re.finditer(r"[\s_-]", texts[0]))
    prefix = max((one for one in openings if all(text.startswith(one) for text in texts)), default="")
    short = {value: text.removeprefix(prefix) or text for value, text in zip(label.known, texts, strict=True)}
    return replace(label, values=tuple(None if value is None else short[value] for value in label.values))


def _combined(labels: list[Label]) -> Label:
    """Several labels as one, whose values are text: `60 °C, 30 %`."""
    if len(labels) == 1:
        return labels[0]
    values = tuple(
        None
        if all(value is None for value in own)
        else ", ".join(f"{value_text(v)} {one.unit}".strip() for v, one in zip(own, labels, strict=True))
        for own in zip(*(label.values for label in labels), strict=True)
    )
    return Label(
        ", ".join(label.survey_name or label.name for label in labels), COLUMN, values, Standing.TEXT
    )


def _given(
    sweeps: Sequence[Sweep],
    labels: list[Label],
    names: list[Name],
    values: list[State | None],
    notes: list[str],
) -> Label:
    tables = [sweep.axes.table for sweep in sweeps]
    columns = [label.values for label in labels if label.is_column and None not in label.values]
    # One state for each sweep; failing that, for each table, file or value of a state column.
    ways: list[Sequence[Any]] = [
        [(id(sweep.axes.table.source), sweep.where) for sweep in sweeps],
        [table.place for table in tables],
        [id(table.source) for table in tables],
    ]
    for units in (*ways, *columns):
        order = {unit: index for index, unit in enumerate(dict.fromkeys(units))}
        if len(order) == len(values):
            break
    else:
        raise DataError(
            f"states= has {len(values)} values, but there are {len(sweeps)} sweeps. Give one for each, "
            f"in this order: {listing(sweep.where for sweep in sweeps)}."
        )
    typed, typed_unit = as_numbers(values) or (values, "")
    given = Label("state", "", tuple(typed[order[unit]] for unit in units), Standing.QUANTITY, typed_unit)
    pairs = (f"{s.where} → {value}" for s, value in zip(sweeps, given.values, strict=True))
    notes.append(f"Gave out states= in the order read: {listing(pairs)}.")
    alike = (one for one in labels if one.standing == Standing.QUANTITY and one.varies)
    model = (
        state_label(labels, names[0]) if names else next((a for a in alike if evidence.agree(a, given)), None)
    )
    name, unit = split_unit(str(names[0] if names else "state"))
    if model and not unit:
        name = quantity_name(model)
        if model.unit and not typed_unit and model.is_numeric:
            unit = model.unit
            note = f"Took states= to be in {unit}, as {_place(model)} is; state= can give another unit."
            notes.append(note if evidence.agree(model, given) else Caution(note))
    return replace(given, name=name, unit=typed_unit or unit)


def _specimens(sweeps: Sequence[Sweep], labels: list[Label], name: Name) -> tuple[list[Any], list[Label]]:
    """Each sweep's specimens, and the labels without those that say no more than which specimen it is."""
    columns = [sweep.axes.table.column_called(name) for sweep in sweeps]
    if all(columns):
        cells = [label_cells(c, s.rows, s.axes.x) for c, s in zip(columns, sweeps, strict=True) if c]
        own = {column.name for column in columns if column}
        origins = {f"column {one}" for one in own}
        return cells, [
            one for one in labels if one.origin not in origins and not (one.is_column and one.name in own)
        ]
    label = find_label(labels, name, "specimen")

    def is_its(other: Label) -> bool:
        is_part = label.part == WHOLE and other.origin == label.origin
        return other is label or (is_part and other.standing < Standing.MEASURE and not _is_number(other))

    return list(label.values), [one for one in labels if not is_its(one)]


def _of_each_specimen(specimens: list[Any], labels: list[Label]) -> list[Label]:
    """Labels with a value for each specimen. The user has called these repeats, so a warning will do."""
    firsts = Label("", "", tuple(str(np.ravel(own)[0]) for own in specimens), Standing.COUNTER)
    return [label for label in labels if label.goes_with(firsts)]


def _is_number(label: Label) -> bool:
    return label.standing == Standing.NUMBER and not label.may_count


def quantity_name(label: Label) -> str:
    """What to call the state on an axis."""
    if label.is_column or not label.origin:
        return (
            label.aliases[0]
            if label.name == f"{label.aliases[:1] and label.aliases[0]} column"
            else label.name
        )
    if label.quantity:
        return label.quantity.replace("temperature", "Temperature")
    return "state" if label.part else label.name


def _place(label: Label) -> str:
    if label.is_column:
        return f"column {label.name}"
    return f"the {label.origin}" if label.part == WHOLE else f"the {label.name}" + " line" * (not label.part)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
