"""What a student is asked to do, and what each exercise is meant to show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from mcwidgets.checks import check_type
from mcwidgets.curves import Curves
from mcwidgets.curves.printing import Printable
from mcwidgets.datasets import Example
from mcwidgets.errors import DataError

from .materials import Material, critical_gel, entangled, polydisperse

ExerciseName = Literal["clean", "noisy", "little-overlap", "vertical", "straight-lines", "no-superposition"]

_ONE_AT_A_TIME = (
    "The reference curve stays put. Bring its nearest neighbour onto it first, then the next curve onto that."
)
_FINE_TUNE = "Finish with the arrow buttons, and stop where a curve's misfit with the one before is lowest."


@dataclass(frozen=True, eq=False)
class Exercise(Printable):
    """What a student is asked to do, with the curves, the hints and the point of it.

    `exercise` gives a built-in one, and `from_curves` makes one of your own.

    Attributes
    ----------
    name : str
        What it is called in the students' files.
    title : str
        What it is called on the page.
    task : str
        The text shown at the start.
    hints : tuple of str
        The hints, shown one by one on request.
    moral : str
        The text shown after Reveal.
    example : Example
        The curves and, if it is known, the truth.
    seed : int or None
        The sample number of a built-in exercise.
    moral_if_off : str
        Shown after a poor attempt, in place of a moral that is only true of a good one.

    Examples
    --------
    >>> exercise = mc.teaching.exercise("noisy")
    >>> exercise.task
    'Another melt, measured with 15% noise. Build the master curve again.'
    """

    name: str
    title: str
    task: str
    hints: tuple[str, ...]
    moral: str
    example: Example
    seed: int | None = None
    moral_if_off: str = ""

    @property
    def options(self) -> dict[str, Any]:
        """The options of `superpose`. The optimizer may move only what the student can."""
        return {"vertical": False, **self.example.options}

    @classmethod
    def from_curves(
        cls,
        curves: Curves | Example,
        *,
        title: str | None = None,
        task: str = "Drag the curves until they form one smooth master curve, then press Reveal.",
        hints: Sequence[str] = (_ONE_AT_A_TIME, _FINE_TUNE),
        moral: str = "",
        **options: Any,
    ) -> "Exercise":
        """Make an exercise of your own curves, or of an example.

        Where the truth is not known, students are scored against the optimizer alone.

        Parameters
        ----------
        curves
            The Curves or the Example to shift.
        title
            The exercise's name, on the page and in the students' files.
        task
            The text shown at the start.
        hints
            The hints, shown one by one on request.
        moral
            The text shown after Reveal.
        **options
            Options of `superpose`. `vertical` is False unless you or the example set it.

        Returns
        -------
        Exercise
            What `mc.Lesson` and `Practice` take.

        Examples
        --------
        >>> curves = mc.datasets.melt().curves
        >>> mc.teaching.Exercise.from_curves(curves, title="Our melt", reference=155).options
        {'vertical': False, 'reference': 155}
        """
        if not isinstance(curves, Curves | Example):
            raise DataError(
                f"An exercise needs Curves, not a {type(curves).__name__}. "
                "Make them with mc.read or mc.Curves.from_frame."
            )
        for name, text in (("title", title), ("task", task), ("moral", moral)):
            check_type(name, text, str | None, "text")
        check_type("hints", hints, Iterable, "a list of sentences, which may be empty")
        hints = (hints,) if isinstance(hints, str) else tuple(hints)
        for hint in hints:
            check_type("hints", hint, str, "each hint as text")
        example = curves if isinstance(curves, Example) else Example("Shift these curves", "", curves)
        example = replace(example, options={**example.options, **options})
        title = title or example.title
        return cls(title, title, task, hints, moral, example)


# name: material, title, task, hints, moral
_EXERCISES: dict[ExerciseName, tuple[Material, str, str, tuple[str, ...], str]] = {
    "clean": (
        Material(entangled, noise=0.01),
        "A clean melt",
        "A polymer melt relaxes faster when it is hot, so a short hot test shows what a cool sample would do "
        "much later. Drag each hotter curve to the right until all five form one smooth master curve.",
        (
            _ONE_AT_A_TIME,
            "Where two curves reach the same height, they should lie on each other.",
            _FINE_TUNE,
        ),
        "On clean data the eye does well. But your shifts came without an error bar, so you could not have "
        "known how well. Try again, and see whether you land in the same place.",
    ),
    "noisy": (
        Material(polydisperse, noise=0.15),
        "Noisy data",
        "Another melt, measured with 15% noise. Build the master curve again.",
        (
            "Match the clouds of points, not single points: the end points are as noisy as the rest.",
            "The misfit cannot reach zero here. Look for its lowest value.",
        ),
        "Noise widens the error bars, and many positions look equally good. The optimizer misses the truth "
        "too, but it tells you by how much it may miss.",
    ),
    "little-overlap": (
        Material(polydisperse, noise=0.03, first_time=4, points=12),
        "Little overlap",
        "These tests were cut short, so neighbouring curves share only a few points. Join them end to end.",
        (
            "Start each curve at the height where its neighbour ends, then look for a kink at the joint.",
            "Correct an early joint, and every curve beyond it has to move as well.",
        ),
        "Each joint rests on a few points, and its error is handed on to every curve beyond it. That is why "
        "the error bars grow away from the reference, and why longer tests pay off.",
    ),
    "vertical": (
        Material(entangled, noise=0.01, softens=True),
        "Vertical shifts",
        "This polymer also softens on heating, so sliding sideways is not enough. Drag each curve to the "
        "right (which lowers log aT) and upward (which raises log bT).",
        (
            "Heights no longer tell you where a curve belongs. Match the bends instead.",
            "If two curves cross instead of merging, move one further along the other: sideways and up.",
        ),
        "A move sideways can be traded for a move upward almost unseen, so aT and bT are uncertain together. "
        "Only the bends pin them down. Free a vertical shift only where the physics calls for one.",
    ),
    "straight-lines": (
        Material(critical_gel, noise=0.02, softens=True),
        "Straight lines",
        "A material at its gel point relaxes as a power law. Superpose the curves; you may move them "
        "sideways (log aT) and upward (log bT).",
        (
            "Try it once by moving only sideways, and once by moving only upward.",
            "Slide a curve along its neighbour. Does their misfit notice?",
        ),
        "A straight line slides along itself, so endless pairs of aT and bT fit equally well. Your master "
        "curve may have looked perfect and still be far from the truth. The right answer is “undetermined”.",
    ),
    "no-superposition": (
        Material(polydisperse, noise=0.01, blend=True),
        "A polymer blend",
        "A blend of two polymers, measured with 1% noise. Make the best master curve you can.",
        (
            "Line up the right-hand ends of two curves. Now look at their left-hand ends.",
            "With 1% noise, a true master curve would have a misfit under 2%. How low can you get?",
        ),
        "The two polymers respond differently to temperature, so the curves change shape and no master curve "
        "exists. Shifting always returns numbers: read the verdict before you use them.",
    ),
}
_MORALS_IF_OFF = {
    "clean": "These curves can be made to meet within their noise, and yours were still apart. Try again, "
    "one joint at a time, until no move lowers its misfit. The optimizer says how well it knows each shift.",
}


def exercise_names() -> list[ExerciseName]:
    """List the built-in exercises, in the order to teach them.

    Returns
    -------
    list of str
        Names for `exercise` and `mc.Lesson`.

    Examples
    --------
    >>> mc.teaching.exercise_names()
    ['clean', 'noisy', 'little-overlap', 'vertical', 'straight-lines', 'no-superposition']
    """
    return list(_EXERCISES)


def exercise(name: ExerciseName = "clean", seed: int = 1) -> Exercise:
    """Get a built-in exercise. Each has generated relaxation curves at five temperatures.

    - `"clean"`: The eye does well, but does not repeat itself, and gives no error bar.
    - `"noisy"`: Noise widens the error bars, and they still hold the truth.
    - `"little-overlap"`: Errors add up along the chain of curves.
    - `"vertical"`: A second free shift makes the first less certain.
    - `"straight-lines"`: A master curve that looks perfect can be wrong, so "undetermined" is an answer.
    - `"no-superposition"`: Shifting always returns numbers, so read the verdict.

    Parameters
    ----------
    name
        One of the names above.
    seed
        The sample number. Each gives another material, with other true shifts and noise.

    Returns
    -------
    Exercise
        What `mc.Lesson` and `Practice` take.

    Examples
    --------
    >>> mc.teaching.exercise("no-superposition", seed=7).title
    'A polymer blend'
    """
    if not isinstance(name, str) or name not in _EXERCISES:
        raise DataError(f"There is no exercise {name!r}. Use one of: {', '.join(_EXERCISES)}.")
    material, title, task, hints, moral = _EXERCISES[name]
    example = material.measured(seed, exercise_names().index(name))
    return Exercise(name, title, task, hints, moral, example, seed, _MORALS_IF_OFF.get(name, ""))
