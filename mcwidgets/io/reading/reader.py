"""Files to Curves: decode, cells, blocks, columns and units, sweeps, labels, states."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from mcwidgets.checks import check_keywords
from mcwidgets.choices import DecimalMark, Deformation, Scale, TimeOrigin, XKind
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
    decimal: DecimalMark | None = None,
    x_kind: XKind | None = None,
    x_scale: Scale = "log",
    y_scale: Scale | Mapping[Any, Scale] | None = None,
    specimen: Name | None = None,
    where: Mapping[Any, Any] | None = None,
    encoding: str | None = None,
    time_origin: TimeOrigin | None = None,
    kinds: Mapping[Any, str | None] | None = None,
    deformation: Deformation | None = None,
    name: str | None = None,
    header: int | Literal["none"] | None = None,
) -> Curves:
    """Read curves from what an instrument or a spreadsheet wrote.

    It finds the tables, the columns, the units and each sweep's state by itself, and each keyword overrides a
    guess. A *label* is anything that tells sweeps apart: a file's name, a title, a value above the table, or
    a column that is constant in a sweep. `survey` shows them.

    Parameters
    ----------
    source
        A path, a folder, a pattern such as `"run/*.txt"`, a file object, or a list of these; files are text,
        xls or xlsx. A folder without data files is read one level down. It may also be a DataFrame, long or
        wide; a dict of columns; or a dict by state of tables or of (x, y) pairs.
    state
        The column or label that holds the state. A list of them gives text states such as "60 °C, 30 %". With
        `states`, it can name them: "Temperature (°C)".
    x, y
        A column's heading, its position from 0, or another name of its quantity ("storage modulus"). `y` may
        be a list of channels.
    states
        The state of each sweep in the order read, or one for each table or file. None leaves a sweep out. A
        folder is read in natural order: run2 before run10.
    sheet
        A sheet's name or position, or a list of them. By default, every visible sheet.
    from_log10
        "x", "y" or both in a tuple: those columns hold logarithms. A heading such as "log G" says so by
        itself.
    decimal
        "." or ",", for a file whose numbers all look like 1,250.
    x_kind
        "frequency", "rate", "time" or "other". It sets the sign of aT, which a file without headings cannot
        tell.
    x_scale, y_scale
        "log" or "linear"; `y_scale` may be a dict by channel. By default both are "log", but a phase angle
        beside another channel is linear, and so is a response with a unit that is negative throughout.
    specimen
        The column or label that tells the specimens at one state apart.
    where
        Keeps the sweeps whose labels have all these values: `{"Material": "PS", "Run": [1, 2]}`. The label
        "sweep" picks by the numbers in the survey.
    encoding
        A code page, such as "cp1250" or "gbk". By default it is the one in which most headings and units are
        known.
    time_origin
        "sweep" restarts the clock for each sweep, and "file" keeps the times as written. It is asked for when
        each sweep starts after the last has ended.
    kinds
        What a column measures, where its heading does not say: `{"Response": "relaxation modulus"}`.
    deformation
        "shear" or "tension". By default the names or the file's header tell.
    name
        The sample's name, in place of the one in the file's header.
    header
        The row with the columns' names, counted from 0 without the empty rows, or "none". Together with `x`
        or `y`, it turns off all guessing of the layout, so positions are those in the file.

    Returns
    -------
    Curves
        The measurements, in the units of the first file. **Read its notes**: they list every guess and
        everything set aside, with those that could change the result first.

    Raises
    ------
    DataError
        If the data can be read in two ways. The message shows what varies, and offers arguments that have
        been tried. Also beyond 100 MB, 2 million rows, 5,000 columns or 500 curves.

    Examples
    --------
    >>> from pathlib import Path
    >>> for T, level in ((140, 950), (160, 210)):
    ...     with Path(f"melt_{T}C.csv").open("w") as file:
    ...         print("Frequency (Hz),Storage modulus (Pa)", file=file)
    ...         for f in (0.1, 1, 10):
    ...             print(f, level * f**0.8, sep=",", file=file)
    >>> curves = mc.read("melt_*.csv")
    >>> curves.states, curves.x_kind
    ((140.0, 160.0), 'frequency')
    """
    arguments = {name: value for name, value in locals().items() if name != "source"}
    return Reading(source, **arguments).curves()


def survey(source: Any, **read_arguments: Any) -> pd.DataFrame:
    """List the sweeps that `read` can choose from, and the labels that tell them apart.

    Parameters
    ----------
    source
        As for `read`.
    **read_arguments
        Any keywords of `read`.

    Returns
    -------
    pandas.DataFrame
        A row for each sweep, with `sweep` (its number from 1), `file, folder, sheet, part, x, y, points`, and
        a column for every label. Give labels to `read` as `state`, `specimen` or `where`.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = [(m, T, f, f / T) for m in ("PS", "PC") for T in (140, 160) for f in (0.1, 1, 10)]
    >>> frame = pd.DataFrame(rows, columns=["Material", "T (°C)", "f (Hz)", "G' (Pa)"])
    >>> mc.survey(frame)["Material"].tolist()
    ['PS', 'PS', 'PC', 'PC']
    >>> mc.read(frame, where={"Material": "PC"}).states
    (140.0, 160.0)
    """
    check_keywords("survey", read_arguments, [each.name for each in fields(Request)])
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
