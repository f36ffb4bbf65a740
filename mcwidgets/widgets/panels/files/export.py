"""The export panel: downloads, saved work, and the code that reproduces it."""

import os
from collections.abc import Callable
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from mcwidgets.io.exporting.exporter import IMAGE_FORMATS, render
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.io.reading.sources import Source
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.panel import Panel, bar, columns, set_visible
from mcwidgets.widgets.parts.text import Text, plain
from mcwidgets.widgets.parts.upload import Upload
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.code.script import as_code
from mcwidgets.workspace.storage import file as storage

_ROWS = {
    "Shift factors": ("shifts", ("csv", "xlsx", *IMAGE_FORMATS)),
    "Shift law": ("law", ("csv", "xlsx")),
    "Shared parameters": ("shared", ("csv", "xlsx")),
    "Master curve": ("master_curve", ("csv", "xlsx", *IMAGE_FORMATS)),
    "Master curve, a column per channel": ("master_table", ("csv", "xlsx")),
    "Smooth fit and band": ("smooth_fit", ("csv", "xlsx")),
    "Data as measured": ("data", ("csv", "xlsx", *IMAGE_FORMATS)),
}
_UNFITTED = (
    "These values are not those of a fit. Exports have them without error bars, marked “not fitted”. "
    "Optimize to get error bars, a verdict and the smooth fit."
)


class ExportPanel(Panel):
    """Each file is made when its button is pressed, from the Workspace as it is then.

    `allow_paths=False` is for a server that others use: the panel then writes nothing to its disk.
    """

    def __init__(self, workspace: Workspace, allow_paths: bool = True) -> None:
        super().__init__(workspace)
        self.add_class("mcw-files")
        self.downloads: dict[str, Download] = {}
        self._rows = {
            content: self._row(title, *(self._export(kind.upper(), content, kind) for kind in extensions))
            for title, (content, extensions) in _ROWS.items()
        }
        everything = self._row(
            "Everything", self._export("Workbook", None, "xlsx"), self._export("Report", None, "html")
        )
        self.status, self.warning, self.saved = (Text("mcw-hint") for _ in range(3))
        self.code = widgets.HTML().add_class("mcw-code")
        self.upload = Upload("Load work…", partial(self.act, self._load), accept=".json")
        save = self._download("Save work", "workspace.json", self._saved_work)
        self.load_shifts = Upload("Load shifts…", partial(self.act, self._load_shifts), accept=".csv")
        self.as_locked = widgets.Checkbox(description="and lock them", indent=False)
        self.x_label, self.y_label = (
            widgets.Text(description=f"{axis} label", placeholder="automatic") for axis in "xy"
        )
        self.smooth = widgets.Checkbox(True, description="smooth curve", indent=False)
        look = bar(self.x_label, self.y_label, self.smooth).add_class("mcw-look")
        script = self._download(
            "Download with the data", "master_curve.py", lambda: as_code(workspace.snapshot())
        )
        self.path = widgets.Text(placeholder="or a path, such as work.json").add_class("mcw-wide")
        # Not merely left out of sight: a page can send a click to any widget that exists.
        to_path, question = self._path_controls() if allow_paths else ([], [])
        left = [Text("mcw-title", "Download"), self.status, *self._rows.values(), everything]
        left += [Text("mcw-title", "The master curve's figure"), look]
        right = [
            Text("mcw-title", "Keep your work"),
            bar(save, self.upload, *to_path),
            *question,
            bar(self.load_shifts, self.as_locked),
            self.warning,
            self.saved,
            bar(Text("mcw-title", "As code"), script).add_class("mcw-head"),
            self.code,
        ]
        self.assemble("", columns(*(widgets.VBox(side).add_class("mcw-stack") for side in (left, right))))

    def refresh(self) -> None:
        now = self.workspace.snapshot()
        if not self.changed("snapshot", now):  # a drag or a run in progress changes nothing here
            return
        fitted = now.fit is not None and not now.stale
        self.status.text = "" if fitted else _UNFITTED
        for extension in _ROWS["Smooth fit and band"][1]:
            self.downloads[f"smooth_fit.{extension}"].disabled = not fitted
        self._rows["shared"].layout.display = None if now.options.transforms else "none"
        self._rows["law"].layout.display = None if now.law else "none"
        self.warning.text, self.saved.text = storage.code_warning(now), ""
        self.code.value = f"<pre>{plain(as_code(now, data=False))}</pre>"

    def _row(self, title: str, *buttons: Download) -> widgets.Box:
        return bar(Text("mcw-label", title), bar(*buttons)).add_class("mcw-row")

    def _export(self, label: str, content: str | None, extension: str) -> Download:
        name = f"{content or ('report' if extension == 'html' else 'results')}.{extension}"
        return self._download(label, name, partial(self._render, content, extension))

    def _render(self, content: str | None, extension: str) -> bytes:
        look: dict[str, Any] = {"x_label": self.x_label.value or None, "y_label": self.y_label.value or None}
        look = look | {"smooth": self.smooth.value} if content in ("master_curve", None) else {}
        return render(self.workspace, extension, content, **look)

    def _saved_work(self) -> bytes:
        content = storage.to_bytes(self.workspace.snapshot())
        self.workspace.mark_saved()
        return content

    def _load_shifts(self, files: list[Source]) -> None:
        states = self.workspace.load_shifts(BytesIO(files[0].content), self.as_locked.value)
        count = f"{len(states)} of the {len(self.workspace.curves.states)} curves"
        self.saved.text = f"{files[0].name} gave the shifts of {count}."

    def _download(self, label: str, name: str, make: Callable[[], str | bytes]) -> Download:
        self.downloads[name] = Download(label, lambda: (name, make()), f"Download {name}")
        return self.downloads[name]

    def _load(self, files: list[Source]) -> None:
        self.workspace.restore(storage.from_bytes(files[0].content, files[0].name))
        self.workspace.mark_saved()
        self.saved.text = f"Loaded {files[0].name}. Undo brings the earlier work back."

    def _path_controls(self) -> tuple[list[widgets.Widget], list[widgets.Widget]]:
        """The path with its button, and the question that is asked before another file is replaced."""
        self._asked_about: Path | None = None
        self.question = Text("mcw-error")
        replace = self.button("Replace it", "What the file holds now is lost", self._replace)
        self._asking = bar(self.question, replace, self.button("Keep it", "Save nothing", self._ask))
        self._ask()
        self.path.observe(lambda _: self._ask(), "value")
        save = self.button("Save there", "Save on the computer that runs Python", self._save)
        return [self.path, save], [self._asking]

    def _ask(self, path: Path | None = None) -> None:
        """Ask whether to replace this file; without one, withdraw the question."""
        self._asked_about = path
        self.question.text = f"{path} exists, and is not saved work." if path else ""
        set_visible(self._asking, path is not None)

    def _save(self) -> None:
        path = Path(self.path.value.strip().strip('"') or "workspace.json")
        if path.suffix.lower() != ".json":  # so that a slip cannot overwrite the measurements
            path = Path(f"{path}.json")
        path, self.saved.text = Path(os.path.expanduser(path)).absolute(), ""
        if storage.is_other_file(path):
            self._ask(path)
        else:
            self._write(path)

    def _replace(self) -> None:
        if self._asked_about is not None:
            self._write(self._asked_about)

    def _write(self, path: Path) -> None:
        self._ask()
        write_atomically(path, storage.to_bytes(self.workspace.snapshot()))
        self.workspace.mark_saved()
        self.saved.text = f"Saved to {path}."
