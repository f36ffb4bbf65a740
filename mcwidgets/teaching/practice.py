"""One student's way through the exercises: shift by hand, reveal, try again."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from mcwidgets.checks import check_path, check_type
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.datasets import Example
from mcwidgets.errors import DataError
from mcwidgets.workspace import Workspace

from . import exercises, records
from .comparison import Comparison
from .exercises import Exercise, ExerciseName

Source = ExerciseName | Exercise | Curves | Example | None
_STILL = 1e-9  # decades; a curve that was put back differs from its start only by rounding


class Practice(traitlets.HasTraits):
    """One student's way through the exercises: a lesson without its widget.

    The student moves curves in `workspace`. Nothing is optimized before `reveal`.

    Parameters
    ----------
    exercise
        The name of a built-in exercise, an Exercise, or your own Curves or an Example. By default it is the
        first built-in one.
    seed
        The sample number, which sets the material and the noise of a built-in exercise.
    student
        The name that goes into the table of attempts.
    **options
        Options of `superpose`. With your own curves, also `title`, `task`, `hints` and `moral`, as for
        `Exercise.from_curves`.

    Attributes
    ----------
    workspace : Workspace
        The curves as the student has placed them.
    exercise : Exercise
        The exercise that is open.
    hints : tuple of str
        The hints shown so far.
    comparison : Comparison or None
        The result of `reveal`, or None while the answer is hidden.
    student : str
        The student's name, which can be assigned.

    Examples
    --------
    >>> practice = mc.teaching.Practice("clean", seed=7, student="Ada")
    >>> practice.workspace.move(118, log10_a=0.9)
    >>> comparison = practice.reveal()
    >>> comparison.title
    'Attempt 1'
    >>> practice.try_again()
    >>> practice.revealed
    False
    """

    exercise = traitlets.Any(read_only=True)
    hints = traitlets.Tuple(read_only=True)
    comparison = traitlets.Any(read_only=True)
    student = traitlets.Unicode()

    def __init__(self, exercise: Source = None, *, seed: int = 1, student: str = "", **options: Any) -> None:
        check_type("student", student, str, "the name as text")
        super().__init__(student=student)
        first = _as_exercise(exercise, seed, options)
        self.workspace = Workspace(first.example.curves, **first.options)
        self._attempts: list[Comparison] = []
        self.open(first)

    @property
    def revealed(self) -> bool:
        """Whether the answer is shown."""
        return self.comparison is not None

    @property
    def can_undo(self) -> bool:
        """Whether there is a move to take back. Undo stops at the start of this attempt."""
        return not self.revealed and self.workspace.can_undo and self.workspace.snapshot() is not self._start

    @property
    def moved(self) -> bool:
        """Whether any curve stands elsewhere than at the start of this attempt."""
        return _differ(self.workspace.values, self._start.values)

    @property
    def misfits(self) -> dict[tuple[State, State], float]:
        """The gap between each two neighbours as they stand, by their pair of states. 0.03 means 3%."""
        return self.workspace.study.gaps(self.workspace.values)

    @property
    def attempts(self) -> pd.DataFrame:
        """Every attempt that counts, at every exercise, with the columns of `read_attempts`."""
        return records.tabulate(self._attempts, self.student)

    def open(self, exercise: Source = None, *, seed: int = 1, **options: Any) -> None:
        """Go to an exercise. The attempts made so far are kept.

        Parameters
        ----------
        exercise
            The name of a built-in exercise, an Exercise, or your own Curves or an Example. By default it is
            the first built-in one.
        seed
            The sample number, which sets the material and the noise of a built-in exercise.
        **options
            Options of `superpose`. With your own curves, also `title`, `task`, `hints` and `moral`, as for
            `Exercise.from_curves`.
        """
        chosen = _as_exercise(exercise, seed, options)
        self.workspace.set_curves(chosen.example.curves, **chosen.options)
        self._start, self._study = self.workspace.snapshot(), self.workspace.study
        self._round = object()
        with self.hold_trait_notifications():
            self.set_trait("hints", self.hints if chosen is self.exercise else ())
            self.set_trait("exercise", chosen)
            self.set_trait("comparison", None)

    def hint(self) -> str:
        """Show the next hint.

        Returns
        -------
        str
            That hint. After the last one, it is the last again.
        """
        self.set_trait("hints", self.exercise.hints[: len(self.hints) + 1])
        return self.hints[-1] if self.hints else ""

    def undo(self) -> None:
        """Take back the last move of this attempt, if there is one."""
        if self.can_undo:
            self.workspace.undo()

    def reveal(self) -> Comparison:
        """Move the curves to the optimum, and score the attempt. It counts if a curve was moved.

        Returns
        -------
        Comparison
            The student's shifts beside the optimizer's and the truth.
        """
        for _ in self.reveal_gradually(frames=0):
            pass
        return self.comparison

    def reveal_gradually(self, frames: int) -> Iterator[None]:
        """Do what `reveal` does, in steps for an animation. The result is then `comparison`.

        Parameters
        ----------
        frames
            The number of steps on the way to the optimum.

        Yields
        ------
        None
            Once after each step.
        """
        if not isinstance(frames, int | np.integer) or frames < 0:
            raise DataError(f"frames={frames!r} cannot be used. Give a whole number, 0 or more.")
        if self.revealed:
            return
        by_hand, study, start, this_round = self._by_hand(), self._study, self._start, self._round
        fit = study.solve(locked=start.locked, progress=False)
        earlier = tuple(attempt for attempt in self._attempts if _same(attempt.exercise, self.exercise))
        comparison = Comparison(
            exercise=self.exercise,
            by_hand=by_hand,
            fit=fit,
            misfit_by_hand=study.misfit(by_hand),
            misfit_automatic=study.misfit(fit.values),
            hints=len(self.hints),
            earlier=earlier,
            counted=_differ(by_hand, start.values),
            joints_closed=sum(study.closed_joints(by_hand).values()),
        )
        if comparison.counted:
            self._attempts.append(comparison)
        optimum, free = fit.values, [key for key in study.keys if key not in start.locked]
        for part in np.arange(1, frames + 1) / (frames + 1):
            between = {key: (1 - part) * by_hand[key] + part * optimum[key] for key in free}
            self.workspace.restore(replace(start, values={**start.values, **between}))
            yield
            if self._round is not this_round:  # another attempt has begun meanwhile
                return
        self.workspace.restore(replace(start, values=optimum, fit=fit))
        self.set_trait("comparison", comparison)

    def try_again(self) -> None:
        """Hide the answer and put the curves back."""
        self.open(self.exercise)

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """Write the attempts as CSV, for the teacher's `read_attempts`.

        Parameters
        ----------
        path
            The file to write, if any.

        Returns
        -------
        str
            The same text.
        """
        if path is not None:
            check_path("path", path)
        return records.write(self.attempts, path)

    def _by_hand(self) -> dict[Any, float]:
        now, reference = self.workspace.snapshot(), self._study.reference
        if now.values.keys() != self._start.values.keys():
            raise DataError("The workspace no longer holds this exercise's curves. Undo that, or try again.")
        return dict(self.workspace.study.rebase(now.values, reference))


def _as_exercise(source: Source, seed: int, options: dict[str, Any]) -> Exercise:
    if source is None or isinstance(source, str):
        source = exercises.exercise(source or exercises.exercise_names()[0], seed)
    if not isinstance(source, Exercise):
        return Exercise.from_curves(source, **options)
    if not options:
        return source
    return replace(source, example=replace(source.example, options={**source.example.options, **options}))


def _differ(values: Mapping[Any, float], start: Mapping[Any, float]) -> bool:
    return any(abs(values.get(key, value) - value) > _STILL for key, value in start.items())


def _same(one: Exercise, other: Exercise) -> bool:
    """Whether attempts at the two can be compared; a built-in exercise may have been opened anew."""
    first, second = ((each.name, each.seed, each.example.options) for each in (one, other))
    return one is other or (one.seed is not None and first == second)
