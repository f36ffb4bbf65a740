"""What a student is asked to do, and what each exercise is meant to show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.curves.printing import Printable
from mcwidgets.datasets import Example
from mcwidgets.errors import DataError

from .materials import Material, critical_gel, entangled, polydisperse

_ONE_AT_A_TIME = (
    "The reference curve stays put. Bring its nearest neighbour onto it first, then the next curve onto that."
)
_FINE_TUNE = "Finish with the arrow buttons, and stop where a curve's misfit with the one before is lowest."


@dataclass(frozen=True, eq=False)
class Exercise(Printable):
    """`task` is shown at the start, `hints` one by one on request, and `moral` after Reveal.

    `moral_if_off` takes the place of a moral that is only true of a good attempt.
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
        """Those of `superpose`. The optimizer may move only what the student can."""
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
        """An exercise on a teacher's own curves, or on an example. `options` are those of `superpose`."""
        if not isinstance(curves, Curves | Example):
            raise DataError(
                f"An exercise needs Curves, not a {type(curves).__name__}. "
                "Make them with mc.read or mc.Curves.from_frame."
            )
        example = curves if isinstance(curves, Example) else Example("Shift these curves", "", curves)
        example = replace(example, options={**example.options, **options})
        title = title or example.title
        return cls(title, title, task, (hints,) if isinstance(hints, str) else tuple(hints), moral, example)


# name: material, title, task, hints, moral
_EXERCISES = {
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


def exercise_names() -> list[str]:
    """The built-in exercises, in the order to teach them."""
    return list(_EXERCISES)


def exercise(name: str = "clean", seed: int = 1) -> Exercise:
    """A built-in exercise. Each seed gives another material, with other true shifts."""
    if name not in _EXERCISES:
        raise DataError(f"There is no exercise {name!r}. Use one of: {', '.join(_EXERCISES)}.")
    material, title, task, hints, moral = _EXERCISES[name]
    example = material.measured(seed, exercise_names().index(name))
    return Exercise(name, title, task, hints, moral, example, seed, _MORALS_IF_OFF.get(name, ""))
