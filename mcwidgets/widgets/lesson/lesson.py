"""Shift by hand, reveal, compare, try again."""

import re
from typing import Any

import ipywidgets as widgets

from mcwidgets.teaching import Comparison, Practice, exercise, exercise_names
from mcwidgets.teaching.exercises import ExerciseName
from mcwidgets.teaching.practice import Source
from mcwidgets.widgets.panels.legend import Legend
from mcwidgets.widgets.panels.table import ShiftTable
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.jobs import spawn
from mcwidgets.widgets.parts.kernel.guard import Guard
from mcwidgets.widgets.parts.kernel.live import Pacer
from mcwidgets.widgets.parts.panel import Panel, bar, set_choices, set_class, set_visible
from mcwidgets.widgets.parts.shift_names import ShownShift, shown_shift
from mcwidgets.widgets.parts.text import Text, number
from mcwidgets.workspace.snapshot import SHIFTS

from .board import Board, JointMeters
from .results import Results
from .style import LessonStyle

_REVEAL_FRAMES = 8
_HAND_IN = "Hand in your shifts and see the optimizer's"
_LOOK = "Drag a curve first. Until you do, this shows the answer and counts no attempt."
_MISFIT = "The misfit is the typical gap between two curves: make each small, one after the other."


class Lesson(Panel):
    """A lesson in which a student shifts curves by hand, and is scored against the optimizer.

    The student drags the curves, guided by misfit meters and hints. Reveal compares their shifts with the
    optimizer's and the truth, and until then no answer is sent to the page. Every button is a method of
    `practice`. `close()` closes every widget in the lesson.

    Parameters
    ----------
    exercise
        One of `mc.teaching.exercise_names()`, an Exercise, or your own Curves or an Example. By default it is
        the first built-in one.
    seed
        The sample number, which sets the material and the noise of a built-in exercise.
    student
        The name that goes into the downloaded attempts.
    **options
        Options of `superpose`. With your own curves, also `title`, `task`, `hints` and `moral`, as for
        `Exercise.from_curves`.

    Attributes
    ----------
    practice : Practice
        The exercise, the attempts and their scores.
    workspace : Workspace
        The curves as they stand. Set its `shows_a` to True to show log a in place of log aT.

    Examples
    --------
    >>> lesson = mc.Lesson("noisy", seed=7, student="Ada")
    >>> lesson.practice.exercise.title
    'Noisy data'
    >>> lesson.close()
    """

    def __init__(self, exercise: Source = None, *, seed: int = 1, student: str = "", **options: Any) -> None:
        practice = self.practice = Practice(exercise, seed=seed, student=student, **options)
        workspace = practice.workspace
        super().__init__(workspace)
        self.add_class("mcw-lesson")
        self._revealing, self._pacer = False, Pacer()
        self.guard, self._revealed, self._downloaded = Guard(), 0, 0

        self.chooser = self.bind(widgets.Dropdown(description="Exercise"), self._choose)
        self.seed = widgets.IntText(description="Sample no.", tooltip="Each number is another material")
        self.bind(self.seed, lambda seed: practice.open(practice.exercise.name, seed=seed))
        self.student = widgets.Text(description="Your name", placeholder="for the download")
        self.bind(self.student, lambda name: practice.set_trait("student", name))
        self.download = Download("Download attempts", self._attempts_file)

        self.hint = self.button("Hint", "Show the next hint", practice.hint)
        self.undo = self.button("Undo", "Take back the last move", practice.undo)
        self.restart = self.button("Start over", "Put the curves back", practice.try_again)
        self.reveal = self.button("Reveal", _LOOK, self._reveal)
        self.again = self.button("Try again", "Hide the answer; your attempts are kept", practice.try_again)
        self.next = self.button("Next exercise", "Your attempts are kept", self._go_on)
        self.again.button_style = "primary"

        self.task, self.hints = Text("mcw-task"), Text("mcw-advice")
        self.master = Board(practice)
        self.table = ShiftTable(workspace, show_fit=False, tools=False)
        self.results = Results()
        self._how_to_read = Text("mcw-hint")
        self._by_hand = widgets.VBox([JointMeters(practice), self.table, self._how_to_read])
        self._legend = Legend(workspace)
        side = [self._by_hand, self.hints, self._legend, self.results.score]
        practice.observe(self._on_change)
        self.assemble(
            "",
            LessonStyle(),
            self.guard,
            self._pacer,
            bar(self.chooser, self.seed, self.student, self.download).add_class("mcw-lesson-top"),
            self.task,
            bar(self.reveal, self.again, self.next, self.hint, self.undo, self.restart).add_class(
                "mcw-buttons"
            ),
            widgets.Box([self.master, widgets.VBox(side)]).add_class("mcw-lesson-desk"),
            self.results,
        )

    def refresh(self) -> None:
        practice, now = self.practice, self.practice.exercise
        if self.changed("exercise", now):
            self._describe()
            self.master.frame()
        self.student.value, self.seed.value = practice.student, now.seed or 0
        revealed = practice.revealed
        self.hints.text = "" if revealed else "\n\n".join(practice.hints)
        for control in (self.reveal, self.hint, self.undo, self.restart, self._by_hand):
            set_visible(control, not revealed)
        for control in (self.again, self._legend):
            set_visible(control, revealed)
        set_visible(self.next, revealed and self._following_exercise() is not None)
        for control in (self.reveal, self.restart, self.chooser, self.seed):
            control.disabled = self._revealing
        self.reveal.button_style = "primary" if practice.moved else ""
        self.reveal.tooltip = _HAND_IN if practice.moved else _LOOK
        self.hint.disabled = self._revealing or len(practice.hints) == len(now.hints)
        self.undo.disabled = self._revealing or not practice.can_undo
        shown = {shift: shown_shift(self.workspace, shift) for shift in SHIFTS}
        self._how_to_read.text = _how_to_read(shown["log10_a"])
        if self.changed("results", practice.comparison, self.workspace.shows_a):
            self.results.show(practice.comparison, shown)
            self._revealed = len(practice.attempts)
            self.download.disabled = not self._revealed
        self.master.heading.text = _board_title(practice.comparison)
        concluded = revealed and bool(now.moral)
        self.task.text = practice.comparison.moral if concluded else now.task
        set_class(self.task, "mcw-moral", concluded)
        self._tell_unsaved()

    def close(self) -> None:
        """Stop following the Practice, and close every part."""
        if getattr(self, "_following", False):
            self.practice.unobserve(self._on_change)
        super().close()

    def _tell_unsaved(self) -> None:
        self.guard.unsaved = self.practice.can_undo or self._revealed > self._downloaded

    def _describe(self) -> None:
        now = self.practice.exercise
        built_in = now.seed is not None
        if built_in:
            titles = [(f"{i}. {exercise(name).title}", name) for i, name in enumerate(exercise_names(), 1)]
            set_choices(self.chooser, titles, now.name)
        else:
            set_choices(self.chooser, [(now.title, now.name)])
        set_visible(self.seed, built_in)

    def _choose(self, name: ExerciseName | None) -> None:
        self.practice.open(name, seed=self.practice.exercise.seed)

    def _go_on(self) -> None:
        if following := self._following_exercise():  # a double click arrives twice
            self._choose(following)

    def _following_exercise(self) -> ExerciseName | None:
        now, names = self.practice.exercise, exercise_names()
        if now.seed is None or not self.practice.revealed or now.name not in names[:-1]:
            return None
        return names[names.index(now.name) + 1]

    def _reveal(self) -> None:
        if self._revealing:
            return
        self._revealing = spawn(self._animate())
        if self._revealing:
            self.redraw()
        else:
            self.practice.reveal()

    async def _animate(self) -> None:
        with self.reporting():
            try:
                for _ in self.practice.reveal_gradually(_REVEAL_FRAMES):
                    await self._pacer.frame_done()
            finally:
                self._revealing = False
                self.redraw()

    def _attempts_file(self) -> tuple[str, bytes]:
        # A class's files end up in one folder, so their names should differ.
        practice, self._downloaded = self.practice, self._revealed
        self._tell_unsaved()
        words = re.findall(r"\w+", practice.student[:40] or str(practice.exercise.seed or ""))
        return "-".join(["attempts", *words]) + ".csv", practice.to_csv().encode("utf-8-sig")


def _how_to_read(shift: ShownShift) -> str:
    step = f"{shift.name} = {number(shift.sign, '.0f')}"
    return f"{step} moves a curve to the right by a decade, a factor of 10. {_MISFIT}"


def _board_title(comparison: Comparison | None) -> str:
    if comparison is None:
        return "Drag the curves together"
    if comparison.fit.undetermined:
        return "One of many master curves that fit about equally well"
    return "The optimizer's master curve"
