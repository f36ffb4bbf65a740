"""The export panel: downloads, saved work, and the code that reproduces it."""

import os
from functools import cached_property, partial
from io import BytesIO
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from mcwidgets.io.exporting.exporter import IMAGE_FORMATS
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.io.reading.sources import Source
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.panel import Panel, bar, columns, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text, plain
from mcwidgets.widgets.parts.upload import Upload
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.code.script import as_code
from mcwidgets.workspace.storage import file as storage

from .actions import SAVED_WORK, SCRIPT, made

_TABLE, _FIGURE = ("csv", "xlsx"), tuple(IMAGE_FORMATS)
MENU = {
    "Workbook with everything": ("results", ("xlsx",)),
    "Report": ("report", ("html",)),
    "Shift factors": ("shifts", _TABLE + _FIGURE),
    "Shift law": ("law", _TABLE),
    "Shared parameters": ("shared", _TABLE),
    "Master curve": ("master_curve", _TABLE + _FIGURE),
    "Master curve, a column per channel": ("master_table", _TABLE),
    "Smooth fit and band": ("smooth_fit", _TABLE),
    "Data as measured": ("data", _TABLE + _FIGURE),
}
_UNFITTED = (
    "These values are not those of a fit. Exports have them without error bars, marked “not fitted”. "
    "Optimize to get error bars, a verdict and the smooth fit."
)


class ExportPanel(Panel):
    """A menu of every table and figure to download, with saved work and the work as code.

    Each file is made when it is asked for, as `mc.export`, `Workspace.save` or `Workspace.to_code` would make
    it then. An uploaded table of shifts goes to `Workspace.load_shifts`. *Save there* writes to a path, and
    asks before it replaces a file that is not saved work.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.
    allow_paths
        False is for a server that others use. The panel then writes nothing to its disk.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.ExportPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace, allow_paths: bool = True) -> None:
        super().__init__(workspace)
        self.add_class("mcw-files")
        self.menu = widgets.Dropdown(tooltip="What to download, and in which format").add_class("mcw-menu")
        self.download = Download("Download", lambda: self._made(self.menu.value))
        self.status, self.warning, self.saved = (Text("mcw-hint") for _ in range(3))
        self.code = widgets.HTML().add_class("mcw-code")
        self.upload = Upload("Load work…", partial(self.act, self._load), accept=".json")
        save = Download("Save work", partial(made, workspace, SAVED_WORK), "Download all of this work")
        self.load_shifts = Upload("Load shifts…", partial(self.act, self._load_shifts), accept=".csv")
        self.as_locked = widgets.Checkbox(description="and lock them", indent=False)
        self.x_label, self.y_label = (
            widgets.Text(description=f"{axis} label", placeholder="automatic") for axis in "xy"
        )
        self.smooth = widgets.Checkbox(True, description="smooth curve", indent=False)
        look = bar(self.x_label, self.y_label, self.smooth).add_class("mcw-look")
        script = Download(
            "Download a script", partial(made, workspace, SCRIPT), "It repeats this work in Python"
        )
        self.path = widgets.Text(placeholder="or a path, such as work.json").add_class("mcw-wide")
        # Not merely left out of sight: a page can send a click to any widget that exists.
        to_path, question = self._path_controls() if allow_paths else ([], [])
        left = [Text("mcw-title", "Download"), bar(self.menu, self.download), self.status]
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
        at_hand = {"smooth_fit": fitted, "shared": now.options.transforms, "law": now.law}
        choices = [
            (f"{title} ({extension.upper()})", f"{content}.{extension}")
            for title, (content, extensions) in MENU.items()
            for extension in extensions
            if at_hand.get(content, True)
        ]
        set_choices(self.menu, choices)
        self.warning.text, self.saved.text = storage.code_warning(now), ""
        code = plain(as_code(now, data=False))
        self.code.value = f"<details><summary>Show the code</summary><pre>{code}</pre></details>"

    @cached_property
    def downloads(self) -> dict[str, Download]:
        """A button for each file, by its name, for those who lay out a page of their own."""
        names = [f"{content}.{kind}" for content, kinds in MENU.values() for kind in kinds]
        return {name: Download(name, partial(self._made, name)) for name in (*names, SAVED_WORK, SCRIPT)}

    def _made(self, name: str) -> tuple[str, str | bytes]:
        return made(self.workspace, name, **self.look())

    def look(self) -> dict[str, Any]:
        """What the user has chosen for the master curve's figure."""
        labels = {"x_label": self.x_label.value or None, "y_label": self.y_label.value or None}
        return labels | {"smooth": self.smooth.value}

    def _load_shifts(self, files: list[Source]) -> None:
        states = self.workspace.load_shifts(BytesIO(files[0].content), self.as_locked.value)
        count = f"{len(states)} of the {len(self.workspace.curves.states)} curves"
        self.saved.text = f"{files[0].name} gave the shifts of {count}."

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
