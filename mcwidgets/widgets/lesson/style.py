"""The look of the lesson and the start page."""

from mcwidgets.widgets.parts.script import Drawn, static


class LessonStyle(Drawn):
    _css = static("lesson.css")

    def __init__(self) -> None:
        super().__init__(layout={"display": "none"})
