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
    """Curves, current values, locks, the latest Fit and an undo history. It takes `superpose`'s options.

    The traits are read-only, but for `selected` and `spectrum`: change them through the methods. `revision`
    changes last, once for each change of the others, and is the one to observe in order to redraw.
    """

    def move(self, state: State, log10_a: float | None = None, log10_b: float | None = None) -> None:
        """Put a curve at these absolute shifts."""
        state = known_state(self.curves, state)
        shifts = {("log10_a", state): log10_a, ("log10_b", state): log10_b}
        self.set_values({key: value for key, value in shifts.items() if value is not None})

    def set_values(self, values: Mapping[Any, float]) -> None:
        """Set any parameters, by key: `set_values({"background": 0.04})`."""
        with self.gesture():
            self._step(edits.with_values(self.snapshot(), self.study, values))

    def lock(self, key: Key, value: float | None = None) -> None:
        """Hold a parameter where it is, or at `value`. A lock on b ends `vertical="auto"`."""
        with self.gesture():
            key = edits.find_key(self.snapshot(), key)
            held = self.snapshot().values[key] if value is None else value
            if (vertical := edits.vertical_for_locks(self.study, {key: held})) != self.study.options.vertical:
                self.set_options(vertical=vertical)
            self._step(edits.with_lock(self.snapshot(), self.study, key, value))

    def unlock(self, key: Key) -> None:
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
        """Leave out a curve, a channel, a specimen or some points, as `Curves.exclude` does."""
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

        Bringing back a curve leaves a channel that is off as it is, and the other way round.
        """
        self._use(points.included(self.snapshot().curves, state, x_range, channel, y_range, specimen))

    def exclude_points(self, rows: Sequence[int] | np.ndarray) -> None:
        """Leave out single points, given by their rows in `curves.to_frame()`."""
        self._use(points.with_rows(self.snapshot().curves, rows, excluded=True))

    def include_points(self, rows: Sequence[int] | np.ndarray) -> None:
        self._use(points.with_rows(self.snapshot().curves, rows, excluded=False))

    def hide(self, state: State) -> None:
        """Stop drawing a curve. It stays in the fit."""
        with self.gesture():
            now = self.snapshot()
            self._step(replace(now, hidden=now.hidden | {known_state(now.curves, state)}))

    def show(self, state: State) -> None:
        with self.gesture():
            now = self.snapshot()
            self._step(replace(now, hidden=now.hidden - {known_state(now.curves, state)}))

    def set_reference(self, state: State) -> None:
        """Express all values, locks and the Fit from another state, measured or in between."""
        self.set_options(reference=state)

    def set_options(self, **options: Any) -> None:
        """Change `superpose` options. A shift that is switched off returns to zero and loses its lock."""
        with self.gesture():
            self._step(edits.with_options(self.snapshot(), self.study, options, self._cache))

    def apply(self, remedy: Remedy) -> None:
        """Make the changes that a finding's remedy lists: to locks, kinds, exclusions and options."""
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
        """Start over on other data, with these options alone. Undo brings the old work back.

        The chosen law stays, without its range, if the new states are temperatures. The lifetime, the
        spectrum and the card were of the old sample, and go.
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
        deformation: str | None = None,
    ) -> None:
        """Correct what was measured, as `Curves.with_kinds` does. Values, locks and exclusions stay.

        Another kind or unit makes the Fit stale; another deformation does not.
        """
        with self.gesture():
            now = self.snapshot()
            curves = now.curves.with_kinds(kinds, units, deformation)
            self._step(with_meaning(now, self.study, curves, self._cache))

    def set_name(self, text: str) -> None:
        """Name the sample, for the report and the workbook. The Fit stays current."""
        with self.gesture():
            now = self.snapshot()
            self._step(with_meaning(now, self.study, replace(now.curves, name=text), self._cache))

    @property
    def name(self) -> str:
        """The sample's name; empty if it has none."""
        return self.snapshot().curves.name

    def set_law(self, name: str | None, between: Between | None = None) -> None:
        """Choose the shift law that is shown, saved and exported, over a range of states; None for none."""
        with self.gesture():
            self._step(edits.with_law(self.snapshot(), name, between))

    @property
    def law(self) -> ShiftLaw | None:
        """The chosen law through the present shifts, if there is one and they allow it."""
        return self.snapshot().fitted_law[0]

    def set_lifetime(
        self,
        y: float | None,
        state: State | None = None,
        *,
        law: str | None = "auto",
        channel: str | None = None,
    ) -> None:
        """Ask for the x at which the curve at `state` reaches `y`, as `Fit.lifetime` does; None for none.

        `law="auto"` is the law that the fit followed, or else the chosen one, or else Arrhenius. The chosen
        law keeps its range. A lifetime that the current Fit cannot give is refused.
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
        """A Workspace that goes on from a Fit."""
        options, recipe = (
            replace(fit.options, reference=fit.reference),
            Recipe(None, fit.locked, fit.reference),
        )
        return cls.from_snapshot(
            Snapshot(fit.curves, options, fit.values, fit.locked, fit=fit, recipe=recipe)
        )

    def set_formula(self, name: str | None, locked: Mapping[str, Any] | None = None) -> None:
        """Ask for `Fit.formula` by its name, and with it for the properties; None for no formula."""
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
        """Whether `Fit.properties` goes into the report, the workbook and the script."""
        with self.gesture():
            self._step(replace(self.snapshot(), properties=PropertiesChoice() if wanted else None))

    def set_spectrum(
        self,
        *,
        solid: bool | None = None,
        terms: int | None = None,
        time_range: tuple[float | None, float | None] | None = None,
        deformation: str | None = None,
    ) -> None:
        """Ask for `mc.spectrum` with these arguments alone. `current_spectrum` is then that of each Fit."""
        with self.gesture():
            now = self.snapshot()
            choice = SpectrumChoice.checked(now.curves, solid, terms, time_range, deformation)
            self._step(replace(now, spectrum=choice))

    def set_card(
        self,
        program: str | None,
        *,
        poisson: float | None = None,
        law: str | None = "auto",
        unit: str | None = None,
        bulk: Any = "constant",
    ) -> None:
        """Ask for `Spectrum.card` with these arguments, and so for a spectrum; None for no card.

        `law="auto"` is the chosen law, if a card can hold it.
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
        """Take the values of an exported `shifts.csv`, and lock them if asked. Gives the states it had."""
        with self.gesture():
            values = read_shifts(source, self.study)
            self._step(edits.with_shifts(self.snapshot(), self.study, values, locked))
        return [state for state in self.curves.states if ("log10_a", state) in values]

    def reset(self) -> None:
        """Return every unlocked value to where it is before any fit. Locks, exclusions and options stay."""
        with self.gesture():
            now = self.snapshot()
            start = replace(now, values=self.study.start_values(), locked={})
            values = edits.with_values(start, self.study, now.locked).values
            self._step(replace(now, values=values, parked={}, fit=None, recipe=None))

    def optimize(self, progress: Any = None) -> Fit:
        """Refine from the current values. Locks hold."""
        return self._solve(False, progress)

    def auto(self, progress: Any = None) -> Fit:
        """Search globally, whatever the current values. Locks hold."""
        return self._solve(True, progress)

    def leave_out(self, state: State, progress: Any = None) -> pd.DataFrame:
        """Predict a curve from a fit of the others, changing nothing here.

        The columns are those of `Fit.predict`, at the curve's own x, and `measured` and relative `error`.
        """
        return leave_out(
            self.snapshot(), state, self._cache, self._progress if progress is None else progress
        )

    def stop(self) -> None:
        """End a run that a widget started, and keep the values it has reached."""
        with self._mutex:
            if self.running:
                with self.gesture():
                    self._step(edits.with_values(self.snapshot(), self.study, self._preview, followers=True))

    def restore(self, snapshot: Snapshot) -> None:
        """Go to a snapshot, as one undo step."""
        with self.gesture():
            self._step(edits.checked(snapshot, self._cache))

    @classmethod
    def from_snapshot(cls, snapshot: Snapshot) -> "Workspace":
        """A Workspace that starts at a snapshot, with nothing to undo."""
        workspace = cls(snapshot.curves, **vars(snapshot.options))
        workspace._travel(History(edits.checked(snapshot, workspace._cache)))
        workspace.mark_saved()
        return workspace

    def save(self, path: str | PathLike[str]) -> None:
        """Write the data, options, values, locks, analyses and Fit to one file."""
        storage.save(self.snapshot(), path)
        self.mark_saved()

    @classmethod
    def load(cls, path: str | PathLike[str], **options: Any) -> "Workspace":
        """Code is not stored: give a kernel, or transforms of your own, again as `options`."""
        return cls.from_snapshot(storage.load(path, **options))

    def to_code(self, data: bool = True) -> str:
        """A script that reproduces the work."""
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
