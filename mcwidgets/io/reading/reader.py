"""Files to Curves: decode, cells, blocks, columns and units, sweeps, labels, states."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.sufficiency import can_be_fitted
from mcwidgets.errors import DataError

from .cells import Row
from .notes import tidy
from .request import Name, Request, SheetChoice
from .sources import gather
from .to_curves.assembly import assemble
from .to_curves.choice import Choice, choose
from .to_curves.label import Label
from .to_curves.labelling import find_labels
from .to_curves.lookup import matching_sweeps
from .to_curves.refusals import AmbiguousError, Offer, Remedy, listing
from .to_curves.survey import survey_frame
from .to_sweeps.selection import Selection
from .to_sweeps.sweeps import Sweep
from .to_tables.files import file_sheets, find_tables
from .to_tables.tables import Table

_quietly = np.errstate(all="ignore")  # absurd cells overflow to inf, which Curves sets aside


def read(
    source: Any,
    *,
    state: Name | Sequence[Name] | None = None,
    x: Name | None = None,
    y: Name | Sequence[Name] | None = None,
    states: Iterable[Any] | None = None,
    sheet: SheetChoice = None,
    from_log10: str | Collection[str] = (),
    decimal: str | None = None,
    x_kind: str | None = None,
    x_scale: str = "log",
    y_scale: str | Mapping[Any, str] | None = None,
    specimen: Name | None = None,
    where: Mapping[Any, Any] | None = None,
    encoding: str | None = None,
    time_origin: str | None = None,
    kinds: Mapping[Any, str | None] | None = None,
    deformation: str | None = None,
    name: str | None = None,
    header: int | str | None = None,
) -> Curves:
    """Curves from what an instrument or a spreadsheet wrote: a path, folder, file object or DataFrame.

    Each argument overrides a guess, and `.notes` lists the guesses made. `x` and `y` name columns or give
    their positions from 0. `state`, `specimen` and the keys of `where` name labels, which `survey` shows.

    where: keeps the sweeps whose labels have these values, such as {"Material": "PS", "Run": [1, 2]}.
    states: the state of each sweep in the order read, with None to leave one out.
    from_log10: ("x", "y") says that those columns hold logarithms.
    time_origin: "sweep" restarts the clock for each sweep; "file" keeps the times as written.
    kinds: what a column measures, where its heading does not say: {"Response": "relaxation modulus"}.
    deformation: "shear" or "tension". By default the names or the file's header tell.
    name: the sample's, in place of the one in the file's header.
    header: the row with the columns' names, counted from 0 without the empty rows; "none" if there is none.
    """
    arguments = {name: value for name, value in locals().items() if name != "source"}
    return Reading(source, **arguments).curves()


def survey(source: Any, **read_arguments: Any) -> pd.DataFrame:
    """A row for each sweep that `read` can choose from: where it is, its x and y, and every label found."""
    reading = Reading(source, **read_arguments)
    return survey_frame(reading.all_sweeps, reading.all_labels)[reading.wanted].reset_index(drop=True)


class Reading:
    """The steps of `read`. Those before a step that fails can still be shown, so that a user can mend it."""

    def __init__(self, source: Any, **arguments: Any) -> None:
        self.request = Request(**arguments)
        self._notes: list[str] = []
        self._sources = gather(source, self._notes)

    def changed(self, **arguments: Any) -> "Reading":
        """The same files with these arguments changed, or dropped where they are None."""
        other = copy(self)
        given = {name: value for name, value in (vars(self.request) | arguments).items() if value is not None}
        other.request = Request(**given)
        for step in ("_selection", "all_sweeps", "all_labels", "wanted", "_kept", "labels", "choice"):
            vars(other).pop(step, None)
        if {"sheet", "decimal", "encoding", "states", "header", "x", "y"} & set(arguments):
            vars(other).pop("_parsed", None)
        return other

    @cached_property
    @_quietly
    def _parsed(self) -> tuple[list[Table], list[str]]:
        notes: list[str] = []
        return find_tables(self._sources, self.request, notes), notes

    @property
    def tables(self) -> list[Table]:
        return self._parsed[0]

    @property
    def first_rows(self) -> list[Row]:
        """The cells of the first sheet that has any, as `header` counts them."""
        return next((s.rows for s in file_sheets(self._sources[0], self.request, []) if s.rows), [])

    @cached_property
    @_quietly
    def _selection(self) -> Selection:
        return Selection(self.tables, self.request)

    @cached_property
    @_quietly
    def all_sweeps(self) -> list[Sweep]:
        """Of every kind, and whatever `where` says."""
        return self._selection.all_sweeps()

    @cached_property
    @_quietly
    def all_labels(self) -> list[Label]:
        return find_labels(self.all_sweeps, [])

    @cached_property
    def wanted(self) -> np.ndarray:
        """Which of `all_sweeps` match `where`."""
        return matching_sweeps(self.all_labels, self.request.where or {})

    @cached_property
    @_quietly
    def _kept(self) -> tuple[list[Sweep], list[str]]:
        if not self.request.where:
            return self._selection.of_one_kind(None)
        return self._selection.of_one_kind([self.all_sweeps[i] for i in np.flatnonzero(self.wanted)])

    @property
    def sweeps(self) -> list[Sweep]:
        """Those that are read."""
        return self._kept[0]

    @cached_property
    @_quietly
    def labels(self) -> list[Label]:
        return find_labels(self.sweeps, self.request.state_names)

    @cached_property
    @_quietly
    def choice(self) -> Choice:
        return choose(self.sweeps, self.labels, self.request)

    def curves(self) -> Curves:
        try:
            return self._assembled()
        except AmbiguousError as refusal:
            raise refusal.tried(self._attempt) from None

    @_quietly
    def _assembled(self) -> Curves:
        notes = [*self._notes, *self._parsed[1], *self._kept[1], *self.choice.notes]
        curves = assemble(self.sweeps, self.choice, self.request, notes)
        return replace(curves, source_notes=tuple(tidy(notes, (source.name for source in self._sources))))

    def _attempt(self, remedy: Remedy) -> list[Offer]:
        """Nothing, unless these arguments give curves that can be fitted and pool nothing unlike."""
        trial = self.changed(**remedy)
        try:
            if not (trial.choice.is_sound(remedy) and can_be_fitted(trial._assembled())):
                return []
        except AmbiguousError as refusal:  # the next question is about something else
            answers = refusal.remedies if "choice" in vars(trial) else []
            return [offer for answer in answers for offer in self._attempt(remedy | answer)]
        except DataError:
            return []
        states = trial.choice.state.values
        kept = [sweep for sweep, state in zip(trial.sweeps, states, strict=True) if state is not None]
        rows = {(sweep.axes.table.place, row) for sweep in kept for row in sweep.rows.tolist()}
        lost = [sweep.where for sweep in self.sweeps if (sweep.axes.table.place, sweep.rows[0]) not in rows]
        loss = f"{len(lost)} of {len(self.sweeps)} sweeps ({listing(lost, 3)})" if lost else ""
        return [Offer(remedy=remedy, points=sum(len(sweep.rows) for sweep in kept), loss=loss)]
