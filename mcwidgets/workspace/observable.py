"""The machinery under a Workspace: its traits, undo steps, previews and runs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from threading import RLock
from typing import Any

import traitlets

from mcwidgets.checks import check_values
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fit import Fit
from mcwidgets.running.study import GPCache, Study

from . import edits
from .by_hand import placed_by_hand
from .history import History
from .run import Run
from .shown_spectrum import SpectrumTrait
from .snapshot import Key, Snapshot, Values, same_values

_SPECTRUM = SpectrumTrait()


class Observable(traitlets.HasTraits):
    """Publishes the present Snapshot of a History as traits."""

    curves = traitlets.Any(read_only=True)
    options = traitlets.Any(read_only=True)
    values: "traitlets.Dict[Key, float]" = traitlets.Dict(read_only=True)
    locked: "traitlets.Dict[Key, float]" = traitlets.Dict(read_only=True)
    hidden = traitlets.Any(frozenset(), read_only=True)
    fit = traitlets.Any(read_only=True)
    stale = traitlets.Bool(read_only=True)
    running = traitlets.Bool(read_only=True)
    unsaved = traitlets.Bool(read_only=True)
    selected = traitlets.Any()
    shows_a = traitlets.Bool()
    spectrum = _SPECTRUM
    revision = traitlets.Int(read_only=True)

    def __init__(self, curves: Curves, **options: Any) -> None:
        super().__init__()
        self._progress = options.pop("progress", None)
        self._cache = GPCache()
        self._mutex = RLock()  # JupyterLab runs widget callbacks and cells in different threads
        self._study: Study | None = None
        self._preview: Values = {}
        self._run: Run | None = None
        self._depth = 0
        self._history = History(edits.begin(curves, options, self._cache))
        self._saved = self._published = self._history.now
        self._publish()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the same history, but no observers and no run. A `progress` callback is left behind."""
        progress = None if callable(self._progress) else self._progress
        return _revived, (type(self), self._history, self._saved, self.selected, progress)

    @property
    def study(self) -> Study:
        """For panels, the GPs, shifted points and losses of the current curves and options."""
        now, study = self._history.now, self._study
        if study is None or study.curves is not now.curves or study.options is not now.options:
            study = self._study = Study(now.curves, now.options, self._cache)
        return study

    @property
    def reference(self) -> State:
        """The state that the shifts are measured from, where a = b = 1."""
        return self.options.reference

    @property
    def current_fit(self) -> Fit | None:
        """The latest Fit, or None if there is none or it is stale."""
        return None if self.stale else self.fit

    @property
    def current_spectrum(self) -> Any:
        """The spectrum of the current Fit, or None if none is set or the Fit is stale."""
        spectrum = self.spectrum
        return spectrum if spectrum is not None and spectrum.fit is self.current_fit is not None else None

    def show_spectrum(self, spectrum: Any) -> None:
        """For panels: show a spectrum without choosing its settings. It is no undo step.

        Parameters
        ----------
        spectrum
            One that was fitted with the present settings, or None.
        """
        _SPECTRUM.show(self, spectrum)

    @property
    def previewing(self) -> bool:
        """Whether `values` are in passing: in mid-drag, or an iterate of a run."""
        return bool(self._preview)

    @property
    def dragged(self) -> bool:
        """Whether free values were placed by hand, so that a run should refine them rather than search."""
        return placed_by_hand(self.snapshot(), self.study)

    @property
    def can_undo(self) -> bool:
        """Whether there is a step to take back."""
        return bool(self._history.past)

    @property
    def can_redo(self) -> bool:
        """Whether there is an undone step to make again."""
        return bool(self._history.future)

    def preview(self, values: Mapping[Any, float]) -> None:
        """For panels: show values in passing, as in mid-drag. The next gesture drops them.

        Parameters
        ----------
        values
            As for `set_values`. An empty dict ends the preview.
        """
        if values:
            check_values("values", values)
        with self._mutex:
            self._preview = edits.with_values(self.snapshot(), self.study, values).values if values else {}
            self._publish()

    def undo(self) -> None:
        """Take back the last gesture; 500 are kept. During a run, it drops only the run.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> workspace.move(101, log10_a=0.8)
        >>> workspace.undo()
        >>> workspace.values["log10_a", 101] == 0
        True
        """
        self._travel(self._history if self.running else self._history.back())

    def redo(self) -> None:
        """Make the last undone gesture again."""
        self._travel(self._history.forward())

    @contextmanager
    def gesture(self) -> Iterator[None]:
        """Make all the calls in a `with` block one undo step, or nothing if one raises. It abandons a run.

        Yields
        ------
        None
            The block runs here.

        Examples
        --------
        >>> workspace = mc.Workspace(mc.datasets.creep().curves)
        >>> with workspace.gesture():
        ...     workspace.exclude(150)
        ...     workspace.set_options(vertical=True)
        >>> workspace.undo()
        >>> workspace.can_undo
        False
        """
        with self._mutex:
            before = self._history
            self._depth += 1
            try:
                yield
                after = self._history.now
            finally:
                self._depth -= 1
                self._history = before
            if self._depth:
                self._step(after)
            else:
                self._travel(before.then(after))

    def snapshot(self) -> Snapshot:
        """Take the whole present state, to `restore` later.

        Returns
        -------
        Snapshot
            The state, frozen, without any preview.
        """
        return self._history.now

    def mark_saved(self) -> None:
        """Tell that the present state is kept somewhere, so that `unsaved` is False until it changes."""
        self._saved = self.snapshot()
        self.set_trait("unsaved", False)

    def begin_run(self, search: bool, amends: bool = False) -> Run:
        """For panels: begin a run that another thread solves. Any gesture abandons it.

        Parameters
        ----------
        search
            True to search as `auto` does, and False to refine as `optimize` does.
        amends
            Whether it shares its undo step with the gesture before it.

        Returns
        -------
        Run
            What `advance_run` and `end_run` take.
        """
        with self._mutex:
            run = self._run = Run(self.snapshot(), self.study, search, self._progress, amends)
            self._preview = {}
            self._publish()
            return run

    def advance_run(self, run: Run, values: Mapping[Any, float] | None = None) -> bool:
        """For panels: show how far a run has come.

        Parameters
        ----------
        run
            From `begin_run`.
        values
            The values to preview, if any.

        Returns
        -------
        bool
            Whether the run is still wanted.
        """
        with self._mutex:
            if self._run is run and values:
                iterate = edits.with_values(
                    self.snapshot(), self.study, run.adjustable(values), followers=True
                )
                self._preview = iterate.values
                self._publish()
            return self._run is run

    def end_run(self, run: Run, fit: Fit | None) -> None:
        """For panels: take over a run's Fit, unless the run was abandoned.

        Parameters
        ----------
        run
            From `begin_run`.
        fit
            Its result, or None to go back to where it began.
        """
        with self._mutex:
            if self._run is run and run.amends and fit is not None:
                self._travel(replace(self._history, now=self._outcome(run, fit)))
            elif self._run is run:
                with self.gesture():
                    self._step(run.start if fit is None else self._outcome(run, fit))

    def _outcome(self, run: Run, fit: Fit) -> Snapshot:
        return edits.with_best_reference(run.outcome(fit), run.study, self._cache)

    def _step(self, snapshot: Snapshot) -> None:
        self._history = replace(self._history, now=snapshot)

    def _travel(self, history: History) -> None:
        with self._mutex:
            self._history, self._preview, self._run = history, {}, None
            self._publish()

    def _publish(self) -> None:
        now = self.snapshot()
        values = {**now.values, **self._preview}
        traits = {
            "curves": now.curves,
            "options": now.options,
            "values": values,
            "locked": dict(now.locked),
            "hidden": now.hidden,
            "fit": now.fit,
            "stale": now.stale or (now.fit is not None and not same_values(values, now.values)),
            "running": self._run is not None,
            "unsaved": not now.same_as(self._saved),
        }
        before, self._published = self._published, now
        _SPECTRUM.follow(self, before, now)
        with self.hold_trait_notifications():  # observers must never see half a change
            for name, value in traits.items():
                self.set_trait(name, value)
            if self.selected not in now.curves.states:
                self.selected = next(state for state in now.curves.states if state != self.reference)
        self.set_trait("revision", self.revision + 1)

    @traitlets.observe("spectrum", "shows_a")
    def _on_spectrum(self, _: Any) -> None:
        self.set_trait("revision", self.revision + 1)

    @traitlets.validate("selected")
    def _valid_selection(self, proposal: Any) -> State:
        return edits.find_key(self.snapshot(), ("log10_a", proposal["value"]))[1]


def _revived(
    kind: type[Observable], history: History, saved: Snapshot, selected: State, progress: Any
) -> Observable:
    workspace = kind(history.now.curves, **vars(history.now.options), progress=progress)
    workspace._saved = saved
    workspace._travel(history)
    workspace.selected = selected
    return workspace
