"""A teacher drops the class's files, and sees everyone's errors."""

from collections.abc import Sequence
from io import BytesIO

import ipywidgets as widgets
import pandas as pd

from mcwidgets.io.reading.sources import Source
from mcwidgets.teaching import plot_class, records
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.panel import bar, reporting, set_visible
from mcwidgets.widgets.parts.text import Text
from mcwidgets.widgets.parts.upload import Upload

_HINT = "or drop them here: the CSV files that the students downloaded. You can add more later."


class ClassPage(widgets.VBox):
    """`plot_class` for uploaded files. `attempts` is as from `read_attempts`."""

    def __init__(self) -> None:
        self._files: list[tuple[str, bytes]] = []
        self.upload = Upload("Upload the class's files…", self.add, _HINT)
        self.error, self.summary, self.notes = Text("mcw-error"), Text("mcw-title"), Text("mcw-advice")
        self.image = widgets.Image()
        self.save_plot = Download("Download the plot", lambda: ("class.png", bytes(self.image.value)))
        self.save_table = Download("Download the table", self._table_file)
        self.restart = widgets.Button(description="Start over", tooltip="Forget these files")
        self.restart.on_click(lambda _: self.clear())
        self._head = bar(self.summary, self.save_plot, self.save_table, self.restart)
        super().__init__([self.upload.add_class("mcw-zone"), self.error, self._head, self.notes, self.image])
        self.add_class("mcw-class")
        self.clear()

    def add(self, files: Sequence[Source]) -> None:
        """Plot these along with those already there. If that fails, the plot stays as it was."""
        self.error.text = ""
        with reporting(self.error):
            every = list(dict.fromkeys([*self._files, *((file.name, file.content) for file in files)]))
            attempts, notes = records.collect(every)
            picture = BytesIO()
            plot_class(attempts).savefig(picture, format="png", dpi=150)
            self._files, self.attempts, self.image.value = every, attempts, picture.getvalue()
            students = attempts.student.nunique()
            count = len(attempts.drop_duplicates(["student", "exercise", "seed", "attempt"]))
            self.summary.text = (
                f"{students} student{'s' * (students != 1)}, {count} attempt{'s' * (count != 1)}"
            )
            self.notes.text = "\n".join(notes)
            self._show(True)

    def clear(self) -> None:
        self._files = []
        self.attempts = pd.DataFrame(columns=records.COLUMNS)
        self.error.text = self.notes.text = ""
        self._show(False)

    def _show(self, visible: bool) -> None:
        for part in (self._head, self.image):
            set_visible(part, visible)

    def _table_file(self) -> tuple[str, bytes]:
        return "class.csv", records.write(self.attempts, None).encode("utf-8-sig")
