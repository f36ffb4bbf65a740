"""The Workspace: every gesture as a method, each one undo step."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import IO, Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.formulas import Formula
from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import Between, LawChoice
from mcwidgets.checks import check_path, check_switch, check_type, check_values
from mcwidgets.choices import (
    Auto,
    CardLaw,
    Deformation,
    FormulaAbbreviation,
    FormulaName,
    LawName,
    ProgramName,
)
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.curves import Range, known_state
from mcwidgets.curves.printing import Printable
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.fitting.finding import Remedy
from mcwidgets.fitting.scaling import kelvin

from . import edits, points
from .analyses import CardChoice, FormulaChoice, LifetimeChoice, PropertiesChoice, SpectrumChoice
from .code.script import as_code
from .history import History
from .leave_out import leave_out
from .meaning import with_meaning
from .observable import Observable
from .run import Run
from .snapshot import Key, Recipe, Snapshot
from .storage import file as storage
from .storage.shifts import read_shifts


class Workspace(Observable, Printable):
    """Your work on one set of curves: shifts, locks, exclusions, the latest Fit and an undo history.

    The Explorer shows a Workspace, and every gesture there is one of these methods and one undo step. It
    needs no browser. Change the attributes through the methods; only `selected`, `shows_a` and `spectrum` can
    be assigned.

    Parameters
    ----------
    curves
        The measurements.
    **options
        Any arguments of `superpose`, including `initial`, `locked` and `progress`.

    Attributes
    ----------
    curves : Curves
        The data, with its exclusions.
    options
        The options of `superpose` that are in force, as attributes such as `options.vertical`.
    values : dict
        The present value of each parameter. A key is `("log10_a", state)`, `("log10_b", state)` or the name
        of a shared parameter.
    locked : dict
        The values that a run must keep, by the same keys.
    hidden : frozenset
        The states whose curves are not drawn.
    fit : Fit or None
        The latest Fit, even if it is out of date. `current_fit` is usually the one you want.
    stale : bool
        Whether the values, locks, points, kinds or options differ from those of `fit`, or its run was
        stopped.
    running : bool
        Whether a run that a widget started is under way.
    unsaved : bool
        Whether anything differs from the start, or from the last `save` or `mark_saved`.
    selected
        The state of the curve that the panels single out. Assigning it is not an undo step.
    shows_a : bool
        Whether the panels show log a in place of log aT. Assigning it is not an undo step.
    spectrum : Spectrum or None
        The spectrum that the panels show. Assigning one of the current Fit chooses its settings, and
        assigning None drops them.
    revision : int
        Grows with each change, after the other attributes. `workspace.observe(handler, "revision")` follows
        them all.

    Notes
    -----
    A call that is refused raises `DataError` and changes nothing. An edit during a run drops the run.

    A Workspace can be copied and pickled with its undo history, but without its observers or a `progress`
    function. To keep work, use `save`.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> workspace.auto().verdict
    'good'
    >>> workspace.move(101, log10_a=1.0)
    >>> workspace.stale
    True
    >>> workspace.undo()
    >>> workspace.stale
    False
    """

    def move(self, state: State, log10_a: float | None = None, log10_b: float | None = None) -> None:
        """Put a curve at these shifts, as dragging it does.

        The reference, a locked value and a shift that is switched off cannot be moved. With
        `vertical="auto"`, only a fit sets b. A viscosity's b follows its a.

        Parameters
        ----------
        state
            The curve's state, such as its temperature.
        log10_a, log10_b
            The horizontal and the vertical shift, in decades from where the curve was measured. None leaves
            that shift as it is.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.move(101, log10_a=0.8)
        >>> workspace.values["log10_a", 101]
        0.8
        """
        state = known_state(self.curves, state)
        shifts = {("log10_a", state): log10_a, ("log10_b", state): log10_b}
        self.set_values({key: value for key, value in shifts.items() if value is not None})

    def set_values(self, values: Mapping[Any, float]) -> None:
        """Set several shifts or shared parameters at once.

        Parameters
        ----------
        values
            The new values, by the keys of `Workspace.values`, such as `{"background": 0.04}`.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.set_values({("log10_a", 101): 0.8, ("log10_a", 104): 1.5})
        >>> workspace.values["log10_a", 104]
        1.5
        """
        check_values("values", values)
        with self.gesture():
            self._step(edits.with_values(self.snapshot(), self.study, values))

    def lock(self, key: Key, value: float | None = None) -> None:
        """Hold a parameter, so that the optimizer cannot move it.

        A lock on b ends `vertical="auto"`, as in `superpose`: at 0 it keeps b = 1, and elsewhere it frees b.

        Parameters
        ----------
        key
            `("log10_a", state)`, `("log10_b", state)` or the name of a shared parameter.
        value
            Where to hold it; by default where it is.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.lock(("log10_a", 101), 0.8)
        >>> workspace.locked
        {('log10_a', 101.0): 0.8}
        """
        with self.gesture():
            key = edits.find_key(self.snapshot(), key)
            held = self.snapshot().values[key] if value is None else value
            if (vertical := edits.vertical_for_locks(self.study, {key: held})) != self.study.options.vertical:
                self.set_options(vertical=vertical)
            self._step(edits.with_lock(self.snapshot(), self.study, key, value))

    def unlock(self, key: Key) -> None:
        """Let a locked parameter move again.

        Parameters
        ----------
        key
            `("log10_a", state)`, `("log10_b", state)` or the name of a shared parameter.
        """
        with self.gesture():
            self._step(edits.without_lock(self.snapshot(), key))

    def exclude(
        self,
        state: State | None,
        x_range: Range | None = None,
        channel: str | None = None,
        *,
        y_range: Range | None = None,
        specimen: State | None = None,
    ) -> None:
        """Leave a curve, a channel, a specimen or some points out of the fit, as `Curves.exclude` does.

        An excluded curve loses its locks. If it was the reference, the nearest curve takes over.

        Parameters
        ----------
        state
            The curve's state, or None for all curves.
        x_range
            `(low, high)` in the units of x, as measured. None leaves an end open.
        channel
            One channel by its name; by default all.
        y_range
            `(low, high)` in the units of y.
        specimen
            One specimen, where several were measured at a state.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.exclude(150)
        >>> workspace.exclude(98, x_range=(None, 3))
        >>> len(workspace.curves.states)
        9
        """
        points.check_specimen(specimen)
        self._use(self.snapshot().curves.exclude(state, x_range, channel, y_range=y_range, specimen=specimen))

    def include(
        self,
        state: State | None = None,
        x_range: Range | None = None,
        channel: str | None = None,
        *,
        y_range: Range | None = None,
        specimen: State | None = None,
    ) -> None:
        """Bring back what was excluded; with no argument, everything.

        A curve comes back where it stood, with all its points. Bringing back a curve leaves a channel that is
        off as it is, and the other way round.

        Parameters
        ----------
        state
            The curve's state, or None for all curves.
        x_range
            `(low, high)` in the units of x, as measured. None leaves an end open.
        channel
            One channel by its name; by default all.
        y_range
            `(low, high)` in the units of y.
        specimen
            One specimen, where several were measured at a state.
        """
        points.check_specimen(specimen)
        self._use(points.included(self.snapshot().curves, state, x_range, channel, y_range, specimen))

    def exclude_points(self, rows: Sequence[int] | np.ndarray) -> None:
        """Leave single points out of the fit.

        Parameters
        ----------
        rows
            Their row numbers in `curves.to_frame()`.
        """
        self._use(points.with_rows(self.snapshot().curves, rows, excluded=True))

    def include_points(self, rows: Sequence[int] | np.ndarray) -> None:
        """Bring single points back into the fit.

        Parameters
        ----------
        rows
            Their row numbers in `curves.to_frame()`.
        """
        self._use(points.with_rows(self.snapshot().curves, rows, excluded=False))

    def hide(self, state: State) -> None:
        """Stop drawing a curve. It stays in the fit and in exports.

        Parameters
        ----------
        state
            The curve's state, such as its temperature.
        """
        with self.gesture():
            now = self.snapshot()
            self._step(replace(now, hidden=now.hidden | {known_state(now.curves, state)}))

    def show(self, state: State) -> None:
        """Draw a hidden curve again.

        Parameters
        ----------
        state
            The curve's state, such as its temperature.
        """
        with self.gesture():
            now = self.snapshot()
            self._step(replace(now, hidden=now.hidden - {known_state(now.curves, state)}))

    def set_reference(self, state: State) -> None:
        """Express all values, locks and the Fit from another state.

        No curve moves relative to the others, and a lock on the new reference passes to the old one. If there
        are locks and the new reference was free, they now tie curves to another state, so the Fit is stale.

        Parameters
        ----------
        state
            A measured state, or one in between.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.move(101, log10_a=0.8)
        >>> workspace.set_reference(101)
        >>> workspace.values["log10_a", 98]
        -0.8
        """
        self.set_options(reference=state)

    def set_options(self, **options: Any) -> None:
        """Change options of `superpose`. A shift that is switched off returns to zero and loses its lock.

        Parameters
        ----------
        **options
            Any of `horizontal`, `vertical`, `transforms`, `reference`, `method`, `noise_floor`, `prior`,
            `monotonic`, `kernel`, `law` and `instrument`. The others stay as they are.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.set_options(vertical=True, instrument=mc.Instrument(state=0.1))
        >>> workspace.options.vertical
        True
        """
        with self.gesture():
            self._step(edits.with_options(self.snapshot(), self.study, options, self._cache))

    def apply(self, remedy: Remedy) -> None:
        """Make the changes to locks, kinds, exclusions and options that a finding proposes.

        It does not fit again, so call `auto` next.

        Parameters
        ----------
        remedy
            The `remedy` of a finding.
        """
        check_type("remedy", remedy, Remedy, "the remedy of a finding that has one")
        options = dict(remedy.options)
        with self.gesture():
            if remedy.unlock:
                options.pop("locked", None)  # the same change, as a script makes it
                self._step(edits.without_blamed_locks(self.snapshot(), remedy.unlock, self._cache))
            if remedy.kinds:
                self.set_kinds(remedy.kinds)
            self._use(replace(remedy, kinds={}).curves(self.snapshot().curves))
            self.set_options(**options)

    def set_curves(self, curves: Curves, **options: Any) -> None:
        """Start over on other data. Undo brings the old work back.

        The chosen law stays, without its range, if the new states are temperatures. The chosen formula is
        dropped with its locked constants, as are the properties, the lifetime, the spectrum and the card,
        since they were of the old sample.

        Parameters
        ----------
        curves
            The new measurements.
        **options
            Arguments of `superpose`. None of the earlier options is kept.
        """
        with self.gesture():
            law, start = self.snapshot().law, edits.begin(curves, options, self._cache)
            self._step(
                replace(start, law=LawChoice(law.name) if law and kelvin(curves) is not None else None)
            )

    def set_kinds(
        self,
        kinds: Mapping[Any, str | None] | None = None,
        units: Mapping[Any, str] | None = None,
        deformation: Deformation | None = None,
    ) -> None:
        """Correct what was measured, as `Curves.with_kinds` does. Values, locks and exclusions stay.

        Another kind or unit makes the Fit stale. Another deformation does not, nor does a kind that is only
        confirmed, unless the verdict doubted it. A change that the chosen law or an option cannot take is
        refused.

        Parameters
        ----------
        kinds
            The kind of each column that you name.
        units
            The unit of each column that you name. It changes the label, and converts no number.
        deformation
            `"shear"` or `"tension"`.
        """
        with self.gesture():
            now = self.snapshot()
            curves = now.curves.with_kinds(kinds, units, deformation)
            self._step(with_meaning(now, self.study, curves, self._cache))

    def set_name(self, text: str) -> None:
        """Name the sample, for the report, the workbook and the downloads. The Fit stays current.

        Parameters
        ----------
        text
            The name.
        """
        with self.gesture():
            now = self.snapshot()
            self._step(with_meaning(now, self.study, replace(now.curves, name=text), self._cache))

    @property
    def name(self) -> str:
        """The sample's name; empty if it has none."""
        return self.snapshot().curves.name

    def set_law(self, name: LawName | None, between: Between | None = None) -> None:
        """Choose the shift law that is shown, saved and exported. The result is `law`.

        This law describes the shifts. To make the fit follow one, use `set_options(law=...)`.

        Parameters
        ----------
        name
            A law that `Fit.shift_law` takes, such as `"wlf"`, or None for no law. WLF, Arrhenius and VFT need
            temperatures as states.
        between
            `(low, high)`, the range of states that it is fitted to. None leaves an end open.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> fit = workspace.auto()
        >>> workspace.set_law("wlf", between=(None, 130))
        >>> list(workspace.law.parameters.index)
        ['C1', 'C2']
        """
        with self.gesture():
            self._step(edits.with_law(self.snapshot(), name, between))

    @property
    def law(self) -> ShiftLaw | None:
        """The chosen law through the present shifts, or None if none is chosen or they allow none.

        Without a current Fit it follows the shifts as they stand, and its `std` is NaN. `snapshot().law` has
        the choice itself, as `name` and `between`.
        """
        return self.snapshot().fitted_law[0]

    def set_lifetime(
        self,
        y: float | None,
        state: State | None = None,
        *,
        law: LawName | Auto | None = "auto",
        channel: str | None = None,
    ) -> None:
        """Ask when the curve at a service state reaches a threshold, as `Fit.lifetime` does.

        The result is `lifetime`. The settings are saved, reported and shown as code, and hold for later fits.
        A lifetime that the current Fit cannot give is refused, and the earlier one stays.

        Parameters
        ----------
        y
            The threshold, in the channel's unit. `set_lifetime(None)` drops the lifetime.
        state
            The service state, such as a temperature.
        law
            The name of the law that gives the shift there, or None for the trend of the shifts. `"auto"` is
            the law that the fit followed, or else the chosen one, or else Arrhenius. The chosen law keeps its
            range.
        channel
            The channel that the threshold is for; by default the first.

        Examples
        --------
        >>> seal = mc.Workspace(mc.datasets.oven_aging().curves)
        >>> fit = seal.auto()
        >>> seal.set_lifetime(50, state=70)
        >>> print(f"{seal.lifetime['value']:.0e} hours")
        2e+04 hours
        """
        with self.gesture():
            now = self.snapshot()
            cleared = y is None and state is None
            choice = None if cleared else LifetimeChoice.checked(now.curves, y, state, law, channel)
            self._step(now := replace(now, lifetime=choice))
            if now.fit is not None and not now.stale and (problem := now.answer("lifetime")[1]):
                raise DataError(problem)

    @property
    def lifetime(self) -> pd.Series | None:
        """`value, lower, upper` of the lifetime that is set, if there is a current Fit and it gives one."""
        return None if self.stale else self.snapshot().answer("lifetime")[0]

    @classmethod
    def from_fit(cls, fit: Fit) -> "Workspace":
        """Make a Workspace that goes on from a Fit.

        Parameters
        ----------
        fit
            A result of `superpose`.

        Returns
        -------
        Workspace
            It has the Fit's curves, options, values and locks, and nothing to undo.
        """
        check_type("fit", fit, Fit, "a Fit, as mc.superpose returns")
        options, recipe = (
            replace(fit.options, reference=fit.reference),
            Recipe(None, fit.locked, fit.reference),
        )
        return cls.from_snapshot(
            Snapshot(fit.curves, options, fit.values, fit.locked, fit=fit, recipe=recipe)
        )

    def set_formula(
        self, name: FormulaName | FormulaAbbreviation | None, locked: Mapping[str, Any] | None = None
    ) -> None:
        """Choose a formula for the master curve, as `Fit.formula` fits it. The result is `formula`.

        It also switches `set_properties` on. A formula that the current Fit cannot give is refused. Another
        reference frees the locked constants that held only at the old one.

        Parameters
        ----------
        name
            The formula's name, or None for no formula. For a function of your own, use `Fit.formula`.
        locked
            Constants to hold, by name. Each is a number, or text with its unit such as `"1 GPa"`.
        """
        with self.gesture():
            now = self.snapshot()
            if name is None:
                self._step(replace(now, formula=None))
                return
            choice = FormulaChoice.checked(now.curves, name, locked)
            self._step(now := replace(now, formula=choice, properties=PropertiesChoice()))
            if now.fit is not None and not now.stale and (problem := now.answer("formula")[1]):
                raise DataError(problem)

    @property
    def formula(self) -> Formula | None:
        """The formula that is set, if there is a current Fit and it gives one."""
        return None if self.stale else self.snapshot().answer("formula")[0]

    def set_properties(self, wanted: bool = True) -> None:
        """Choose whether `Fit.properties` goes into the report, the workbook and the script.

        Parameters
        ----------
        wanted
            False takes them out again.
        """
        check_switch("wanted", wanted)
        with self.gesture():
            self._step(replace(self.snapshot(), properties=PropertiesChoice() if wanted else None))

    def set_spectrum(
        self,
        *,
        solid: bool | None = None,
        terms: int | None = None,
        time_range: tuple[float | None, float | None] | None = None,
        deformation: Deformation | None = None,
    ) -> None:
        """Ask for the relaxation spectrum of each Fit, as `mc.spectrum` gives it.

        The result is `current_spectrum`. Each call replaces all four settings, and `clear_spectrum` drops
        them.

        Parameters
        ----------
        solid
            True for a solid and False for a liquid. By default the data decide.
        terms
            The number of terms; by default as many as the data support.
        time_range
            `(first, last)` in seconds at the reference; by default all that the data cover. Another reference
            drops it.
        deformation
            `"shear"` or `"tension"`; by default that of the curves.
        """
        with self.gesture():
            now = self.snapshot()
            choice = SpectrumChoice.checked(now.curves, solid, terms, time_range, deformation)
            self._step(replace(now, spectrum=choice))

    def set_card(
        self,
        program: ProgramName | None,
        *,
        poisson: float | None = None,
        law: CardLaw | Auto | None = "auto",
        unit: str | None = None,
        bulk: Any = "constant",
    ) -> None:
        """Ask for a material card, as `Spectrum.card` writes it, and so for a spectrum. The result is `card`.

        Parameters
        ----------
        program
            The finite-element program, such as `"abaqus"`, or `"csv"`. None drops the card.
        poisson
            The Poisson ratio.
        law
            `"wlf"`, `"arrhenius"` or None. `"auto"` is the chosen law, if it is one of those two. The chosen
            law keeps its range.
        unit
            The card's unit of stress, such as `"MPa"`; by default as measured.
        bulk
            `"constant"`, `"relaxing"`, or a bulk modulus such as `"2 GPa"`.
        """
        with self.gesture():
            now = self.snapshot()
            if program is None:
                self._step(replace(now, card=None))
            else:
                card = CardChoice.checked(now.curves, program, poisson, law, unit, bulk)
                self._step(replace(now, card=card, spectrum=now.spectrum or SpectrumChoice()))

    @property
    def card(self) -> str | None:
        """The text of the card that is set, if there is a current Fit and it gives one."""
        return None if self.stale else self.snapshot().answer("card")[0]

    def clear_spectrum(self) -> None:
        """Drop the spectrum and its card, with their settings."""
        with self.gesture():
            self._step(replace(self.snapshot(), spectrum=None, card=None))
        self.show_spectrum(None)

    def load_shifts(self, source: str | PathLike[str] | IO[Any], locked: bool = False) -> list[State]:
        """Take the values of an exported table of shifts, to start from or to hold.

        They are converted to this Workspace's reference, which the file must cover. Undetermined shifts, and
        states that the Workspace lacks, are passed over. b is taken where it is fitted, and locked only where
        it is free.

        Parameters
        ----------
        source
            The path of the CSV file, or an open file.
        locked
            Whether to lock the values as well.

        Returns
        -------
        list
            The states whose shifts were taken.
        """
        if not hasattr(source, "read"):
            check_path("source", source)
        check_switch("locked", locked)
        with self.gesture():
            values = read_shifts(source, self.study)
            self._step(edits.with_shifts(self.snapshot(), self.study, values, locked))
        return [state for state in self.curves.states if ("log10_a", state) in values]

    def reset(self) -> None:
        """Drop the Fit, and put every unlocked value back where it was before any fit.

        Locks, exclusions and options stay.
        """
        with self.gesture():
            now = self.snapshot()
            start = replace(now, values=self.study.start_values(), locked={})
            values = edits.with_values(start, self.study, now.locked).values
            self._step(replace(now, values=values, parked={}, fit=None, recipe=None))

    def optimize(self, progress: Any = None) -> Fit:
        """Refine the shifts from where they stand. Locks hold.

        Parameters
        ----------
        progress
            As for `superpose`: True, False, or a function, which may return False to stop the run. By default
            it is what the Workspace was given.

        Returns
        -------
        Fit
            The result, which is also `current_fit`.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> fit = workspace.auto()
        >>> workspace.exclude(150)
        >>> workspace.optimize().verdict
        'good'
        """
        return self._solve(False, progress)

    def auto(self, progress: Any = None) -> Fit:
        """Search for the best shifts, wherever the curves stand. Locks hold.

        If you chose no reference and set no lock, and the first state proves cut off from the rest, the first
        state of the largest linked group becomes the reference, and a finding says so.

        Parameters
        ----------
        progress
            As for `superpose`: True, False, or a function, which may return False to stop the run. By default
            it is what the Workspace was given.

        Returns
        -------
        Fit
            The result, which is also `current_fit`.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.auto().verdict
        'good'
        >>> round(workspace.values["log10_a", 104], 1)
        1.5
        """
        return self._solve(True, progress)

    def leave_out(self, state: State, progress: Any = None) -> pd.DataFrame:
        """Predict a curve from a fit of the others, to test the master curve. The Workspace does not change.

        Parameters
        ----------
        state
            The curve's state, such as its temperature.
        progress
            As for `superpose`: True, False, or a function, which may return False to stop the run. By default
            it is what the Workspace was given.

        Returns
        -------
        pandas.DataFrame
            The columns of `Fit.predict` at the curve's own x, with `measured` and `error`. The error is a
            fraction of the measured value or, on a linear axis, of the curve's range.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> table = workspace.leave_out(107)
        >>> bool(table.error.abs().median() < 0.1)
        True
        """
        return leave_out(
            self.snapshot(), state, self._cache, self._progress if progress is None else progress
        )

    def stop(self) -> None:
        """End a run that a widget started, and keep the values it has reached, without error bars.

        In a script, return False from `progress` instead.
        """
        with self._mutex:
            if self.running:
                with self.gesture():
                    self._step(edits.with_values(self.snapshot(), self.study, self._preview, followers=True))

    def restore(self, snapshot: Snapshot) -> None:
        """Go to a snapshot, as one undo step.

        Parameters
        ----------
        snapshot
            What `snapshot()` returned, here or in another Workspace.
        """
        check_type("snapshot", snapshot, Snapshot, "what workspace.snapshot() returns")
        with self.gesture():
            self._step(edits.checked(snapshot, self._cache))

    @classmethod
    def from_snapshot(cls, snapshot: Snapshot) -> "Workspace":
        """Make a Workspace that starts at a snapshot.

        Parameters
        ----------
        snapshot
            What `snapshot()` returned.

        Returns
        -------
        Workspace
            It has nothing to undo.
        """
        check_type("snapshot", snapshot, Snapshot, "what workspace.snapshot() returns")
        workspace = cls(snapshot.curves, **vars(snapshot.options))
        workspace._travel(History(edits.checked(snapshot, workspace._cache)))
        workspace.mark_saved()
        return workspace

    def save(self, path: str | PathLike[str]) -> None:
        """Write the work to one JSON file, which `load` and later releases can open.

        The file has the data with their kinds and exclusions, the options, values, locks and hidden curves,
        the chosen law, the settings of the analyses, and the Fit. It has no undo history. A kernel, a
        transform of your own and a Background's `shape` are Python code, which is left out with a warning.

        Parameters
        ----------
        path
            Where to write. A file that is there is replaced without asking, whole or not at all.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.move(101, log10_a=0.8)
        >>> workspace.save("work.json")
        >>> mc.Workspace.load("work.json").values["log10_a", 101]
        0.8
        """
        check_path("path", path)
        storage.save(self.snapshot(), path)
        self.mark_saved()

    @classmethod
    def load(cls, path: str | PathLike[str], **options: Any) -> "Workspace":
        """Open saved work, without fitting again. Nothing in the file is run.

        Parameters
        ----------
        path
            A file that `save` or the Explorer wrote.
        **options
            The `kernel` or your own `transforms`, if the work had any, since code is not stored. Their
            classes and names are checked, but not what they compute.

        Returns
        -------
        Workspace
            The work as it was saved, with nothing to undo.

        Raises
        ------
        DataError
            If the file is damaged, or is from a newer release.
        """
        check_path("path", path)
        return cls.from_snapshot(storage.load(path, **options))

    def to_code(self, data: bool = True) -> str:
        """Write a Python script that reproduces the work.

        The script makes `fit`, and `law`, `lifetime`, `formula`, `properties`, `spectrum` and `card` where
        they are set. If the values are not those of a current Fit, it makes `workspace` in place of `fit`.
        Code of your own appears as `my_kernel` and `my_transforms`, for you to define.

        Parameters
        ----------
        data
            Whether the measurements are in the script. If not, it starts from your own variable `curves`.

        Returns
        -------
        str
            The script.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> fit = workspace.auto()
        >>> "mc.superpose(" in workspace.to_code(data=False)
        True
        """
        check_switch("data", data)
        return as_code(self.snapshot(), data)

    def __repr__(self) -> str:
        fit = "no fit" if self.fit is None else "stale fit" if self.stale else f"{self.fit.verdict} fit"
        return (
            f"<Workspace: {len(self.curves.states)} curves, reference {self.curves.label(self.reference)}, "
            f"{len(self.locked)} locked, {fit}>"
        )

    def _solve(self, search: bool, progress: Any) -> Fit:
        run = Run(self.snapshot(), self.study, search, self._progress if progress is None else progress)
        fit = run.solve(run.progress)
        with self.gesture():
            if self.snapshot() is not run.start:
                raise DataError("The workspace was changed during the run, which is dropped. Run it again.")
            self._step(outcome := self._outcome(run, fit))
        return outcome.fit or fit

    def _use(self, curves: Curves) -> None:
        with self.gesture():
            self._step(edits.with_points(self.snapshot(), self.study, curves, self._cache))
