"""The start page of a hosted copy: lessons, examples, and the visitor's own data."""

import os
import secrets
from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import Any
from urllib.parse import parse_qs

import ipywidgets as widgets

from mcwidgets import datasets, teaching
from mcwidgets.curves import Curves
from mcwidgets.datasets.catalog import ExampleName
from mcwidgets.errors import DataError
from mcwidgets.teaching.exercises import ExerciseName

from .lesson.class_page import ClassPage
from .lesson.lesson import Lesson
from .lesson.style import LessonStyle
from .parts.kernel.closing import Whole
from .parts.kernel.loading import Loader
from .parts.panel import bar, set_visible
from .parts.runtime import Runtime
from .parts.text import Text, plain

_GELS = ("gel", "hydrogel")
_MEASURED: dict[ExampleName, str] = {
    "polystyrene": "Polystyrene creep (measured)",
    "emulsion": "Castor oil emulsion (measured)",
    "laponite": "Aging Laponite (measured)",
    "hydrogel": "Peptide hydrogel (measured)",
}


class App(Whole):
    """The start page of a hosted copy, with the lessons, the examples and an upload of one's own data.

    Work on each page is kept while the visitor looks at others. No path on the server can be reached, and no
    recovery copies are kept. Its buttons call `open_start()`, `open_lesson(name)`, `open_expert()`,
    `open_class()`, `open_example(name)` and `open_own_data()`.

    Parameters
    ----------
    query
        The part of the address after the question mark; by default the one that Voila was opened with.
        `"lesson=noisy"` opens that exercise, `"example=melt"` that example, and `"class"` the plot of a
        class's attempts. Each visitor gets a random sample number, unless it has a seed, as in
        `"lesson=clean&seed=7"`.

    Attributes
    ----------
    lesson : Lesson or None
        The lesson, once one has been opened.

    Examples
    --------
    >>> app = mc.widgets.App("lesson=noisy&seed=7")
    >>> app.lesson.practice.exercise.seed
    7
    >>> app.close()
    """

    def __init__(self, query: str | None = None) -> None:
        super().__init__()
        self.add_class("mcw-panel").add_class("mcw-app")
        self.lesson: Lesson | None = None
        self._seed = 1 + secrets.randbelow(9999)
        self._pages: dict[str, widgets.Widget] = {}
        self.error, self._status = Text("mcw-error"), Text("mcw-hint")
        self._back = bar(self._button("← Start page", self.open_start))
        self._frame = [Runtime.serving(self), LessonStyle(), self._back, self.error, self._status]
        self._try(partial(self._follow_link, os.environ.get("QUERY_STRING", "") if query is None else query))
        if not self._pages:
            self.open_start()

    def open_start(self) -> None:
        """Show the start page."""
        self._show("start", self._start_page)

    def open_lesson(self, name: ExerciseName) -> None:
        """Show the lesson at an exercise. Earlier attempts are kept.

        Parameters
        ----------
        name
            One of `mc.teaching.exercise_names()`.
        """
        if self.lesson is None:
            self.lesson = Lesson(name, seed=self._seed)
        elif (now := self.lesson.practice.exercise).name != name:
            self.lesson.practice.open(name, seed=now.seed)
        self._show("lesson", lambda: self.lesson)

    def open_expert(self) -> None:
        """Show Plazek's shifts beside the optimizer's."""
        self._show("expert", _expert_page)

    def open_class(self) -> None:
        """Show the page that plots a class's attempts."""
        self._show("class", _class_page)

    def open_example(self, name: ExampleName) -> None:
        """Show an example in an Explorer, or its stand-in if it cannot be had.

        Parameters
        ----------
        name
            One of `mc.datasets.names()`.
        """
        self._show(f"example {name}", partial(_example_page, name))

    def open_own_data(self) -> None:
        """Show an Explorer that opens on the import panel."""
        self._show("own data", _explorer)

    def _follow_link(self, query: str) -> None:
        asked: dict[str, Any] = {name: values[0] for name, values in parse_qs(query).items()}
        if "seed" in asked:
            if not (asked["seed"].isdecimal() and len(asked["seed"]) < 10):
                raise DataError(f"seed={asked['seed']} in this link is not a whole number of up to 9 digits.")
            self._seed = int(asked["seed"])
        if "lesson" in asked:
            self.open_lesson(asked["lesson"])
        elif "example" in asked:
            self.open_example(asked["example"])
        elif "class" in parse_qs(query, keep_blank_values=True):
            self.open_class()

    def _show(self, name: str, build: Callable[[], widgets.Widget]) -> None:
        if name not in self._pages:
            self._pages[name] = build()
        set_visible(self._back, name != "start")
        self.children = [*self._frame, self._pages[name]]

    def _try(self, action: Callable[[], None]) -> None:
        self.error.text, self._status.text = "", "Opening…"
        try:
            action()
        except DataError as error:
            self.error.text = str(error)
        except Exception:  # the server's log gets the cause; the visitor must not be left waiting
            self.error.text = "This page could not be opened. The server's log says why."
            raise
        finally:
            self._status.text = ""

    def _button(self, label: str, action: Callable[[], None]) -> widgets.Button:
        button = widgets.Button(description=label, tooltip=label)
        button.on_click(lambda _: self._try(action))
        return button

    def _start_page(self) -> widgets.Widget:
        def cards(choices: dict[str, Callable[[], None]]) -> widgets.Box:
            return widgets.Box([self._button(*choice) for choice in choices.items()]).add_class("mcw-cards")

        lessons = {
            f"{number}. {teaching.exercise(name).title}": partial(self.open_lesson, name)
            for number, name in enumerate(teaching.exercise_names(), 1)
        }
        titles = {name: datasets.load(name).title for name in datasets.generated_names()} | _MEASURED
        return widgets.VBox(
            [
                _intro(
                    "h1",
                    "Master curves",
                    "Curves measured at several temperatures, ages or concentrations can often be slid onto "
                    "one master curve. Slide them by hand or let an optimizer do it, and see how far "
                    "to trust each.",
                ),
                _intro("h2", "Lessons", "New here? Start with the first. Each takes about three minutes."),
                cards({**lessons, "The expert against the machine": self.open_expert}),
                _intro("h2", "Examples", "All the tools, on generated curves and on published measurements."),
                cards({title: partial(self.open_example, name) for name, title in titles.items()}),
                _intro(
                    "h2",
                    "Your own data",
                    "Files are uploaded to the computer that runs this page. "
                    "Your work is lost when you close or reload it, so download what you want to keep.",
                ),
                cards({"Open your own files": self.open_own_data}),
                _intro(
                    "h2", "For teachers", "See the whole class's errors, from the files that they hand in."
                ),
                cards({"Plot a class's attempts": self.open_class}),
                Loader(),
            ]
        )


def _intro(tag: str, heading: str, *paragraphs: str) -> widgets.HTML:
    text = "".join(f"<p>{plain(paragraph)}</p>" for paragraph in paragraphs)
    return widgets.HTML(f"<{tag}>{plain(heading)}</{tag}>{text}").add_class("mcw-intro")


def _explorer(curves: Curves | None = None, **options: Any) -> widgets.Widget:
    from .explorer import Explorer  # slow to import, and a lesson does not need it

    return Explorer(curves, hosted=True, **options)


def _example_page(name: ExampleName) -> widgets.Widget:
    example = datasets.load_or_stand_in(name)
    # A stand-in's second paragraph is about the server's folders, which are not a visitor's business.
    description = example.description.split("\n\n")[0]
    advice = "Open the Transition tab to find the gel point." if name in _GELS else "Press Optimize to begin."
    intro = _intro("h2", example.title, f"{description} {advice}")
    return widgets.VBox([intro, _explorer(example.curves, **example.options)])


def _class_page() -> widgets.Widget:
    story = (
        "Each student presses Download attempts at the end of a lesson, and sends you the file. "
        "The plot shows everyone's errors beside the optimizer's error bars, with no names."
    )
    return widgets.VBox([_intro("h2", "A class's attempts", story), ClassPage()])


def _expert_page() -> widgets.Widget:
    comparison, picture = teaching.expert_against_machine(), BytesIO()
    comparison.plot().savefig(picture, format="png", dpi=150)
    story = "In 1965 Plazek shifted his polystyrene creep curves by hand. Does the optimizer agree with him?"
    intro = _intro("h2", "The expert against the machine", story, *comparison.summary)
    return widgets.VBox([intro, widgets.Image(value=picture.getvalue())])
