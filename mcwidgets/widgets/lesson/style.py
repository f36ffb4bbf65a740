"""The look of the lesson and the start page."""

from mcwidgets.widgets.parts.script import Stylesheet, static


class LessonStyle(Stylesheet):
    _css = static("lesson.css")
