"""The import panel: upload, paste, a path or an example."""

import io
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mcwidgets import datasets
from mcwidgets.datasets.catalog import ExampleName
from mcwidgets.errors import DataError
from mcwidgets.io.reading.sources import Source, gather
from mcwidgets.widgets.parts.panel import bar, columns, reporting, set_visible
from mcwidgets.widgets.parts.runtime import Runtime
from mcwidgets.widgets.parts.text import Text
from mcwidgets.widgets.parts.upload import Upload
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.storage import file as storage

from .comparing import Comparing
from .preview import Preview

_FORMATS = "or drop them here: CSV, text or Excel, as the instrument wrote them, or saved work"
_PASTE = "Or paste cells from a spreadsheet here"


class ImportPanel(widgets.VBox):
    """Take data from an upload, pasted cells, a path or an example, and show how they were understood.

    What the user corrects in the preview becomes the arguments of `mc.read`. Its gestures are these methods:

    - `read(source, **arguments)` previews what `mc.read` gives. Saved work is opened at once.
    - `add(source)` previews more files along with those, and `remove(name)` takes one out.
    - `accept()` goes on with the curves in the preview.
    - `compare()` fits each sample in the files, as `mc.compare` does, and shows them side by side.
    - `open_example(name)` goes on with one of `mc.datasets.names()`.

    Parameters
    ----------
    on_load
        A function that is given a new Workspace on the chosen data.
    allow_paths
        False is for a server that others use. The panel then reads nothing from its disk.

    Attributes
    ----------
    preview
        The preview. Its `curves` are what was read, and its `to_code()` gives the calls that read them.

    Examples
    --------
    >>> loaded = []
    >>> panel = mc.widgets.ImportPanel(loaded.append)
    >>> panel.open_example("creep")
    >>> loaded
    [<Workspace: 10 curves, reference 98 °C, 0 locked, no fit>]
    """

    def __init__(self, on_load: Callable[[Workspace], Any], allow_paths: bool = True) -> None:
        super().__init__()
        self.add_class("mcw-panel").add_class("mcw-files")
        self._on_load, self._allow_paths = on_load, allow_paths
        self._files: list[Source] = []  # to which an upload adds
        self.error = Text("mcw-error")
        self.preview = Preview(
            lambda: self._act(self.accept),
            lambda name: self._act(self.remove, name),
            lambda: self._act(self.compare),
        )
        self.comparing: Comparing | None = None
        set_visible(self.preview, False)
        self.upload = Upload("Upload files…", lambda files: self._act(self.add, files), _FORMATS)
        self.paste = widgets.Textarea(placeholder=_PASTE)
        self.paste.observe(lambda change: self._act(self._read_pasted, change["new"]), "value")
        self.path = widgets.Text(description="Path", placeholder="a file, a folder, or sweeps/*.txt")
        self.path.continuous_update = False
        self.path.observe(lambda _: self._act(self._read_path), "value")
        choices = [(f"{name} (generated)", name) for name in datasets.generated_names()]
        choices += [(f"{name} (measured; a download)", name) for name in datasets.paper_names()]
        self.example = widgets.Dropdown(description="Example", options=choices)
        rows = [
            bar(self.example, self._button("Open example", lambda: self.open_example(self.example.value)))
        ]
        if allow_paths:
            rows.insert(0, bar(self.path.add_class("mcw-wide"), self._button("Read", self._read_path)))
        self.children = [
            Runtime.serving(self),
            Text("mcw-title", "Open your data"),
            columns(self.upload.add_class("mcw-zone"), self.paste),
            columns(*rows),
            self.error,
            self.preview,
        ]

    def read(self, source: Any, **arguments: Any) -> None:
        """Preview what `mc.read` gives. Saved work is opened at once.

        Parameters
        ----------
        source
            The files, as for `mc.read`.
        **arguments
            The other arguments of `mc.read`.
        """
        self._show([])
        if files := self._data_files(source):
            self._show(files, **arguments)

    def add(self, source: Any) -> None:
        """Preview more files along with those already there. One of the same name is replaced.

        Parameters
        ----------
        source
            The files, as for `mc.read`.
        """
        if files := self._data_files(source):
            names = {file.name for file in files}
            self._show_instead([*(old for old in self._files if old.name not in names), *files])

    def remove(self, name: str) -> None:
        """Take a file out of the preview.

        Parameters
        ----------
        name
            The file's name.
        """
        if name not in (names := [file.name for file in self.preview.files]):
            raise DataError(f"There is no file {name!r} here. Use one of: {', '.join(names)}.")
        self._show_instead([file for file in self.preview.files if file.name != name])

    def _show(self, files: list[Source], **arguments: Any) -> None:
        self.preview.show(files, **arguments)
        self._hold(files)

    def _show_instead(self, files: list[Source]) -> None:
        """The choices last, unless these files are the first."""
        show = self.preview.show_instead if self._files else self.preview.show
        self._hold(files)
        show(files)

    def _hold(self, files: list[Source]) -> None:
        self._files = files
        self.remove_class("mcw-in-comparison")
        set_visible(self.preview, bool(files))
        (self.add_class if files else self.remove_class)("mcw-previewing")

    def _data_files(self, source: Any) -> list[Source]:
        """The files in `source`; none if it is saved work, which is opened."""
        items = source if isinstance(source, list) else [source]
        if not self._allow_paths and not all(
            isinstance(one, Source) or hasattr(one, "read") for one in items
        ):
            raise DataError("Paths cannot be read here. Upload the file instead.")
        files = gather(source, [])
        if len(files) == 1 and (files[0].name.lower().endswith(".json") or files[0].content[:1] == b"{"):
            self._on_load(Workspace.from_snapshot(storage.from_bytes(files[0].content, files[0].name)))
            return []
        return files

    def accept(self) -> None:
        """Go on with the curves in the preview, and the reference chosen there."""
        if self.preview.curves is None:
            raise DataError("There are no curves to use yet. Open a file first.")
        if not self.preview.is_usable:
            raise DataError(self.preview.error.text)
        self._on_load(Workspace(self.preview.curves, reference=self.preview.reference.value))
        self._files = []

    def compare(self) -> None:
        """Fit each sample in the preview's files, as `mc.compare` does, and show them side by side."""
        if self.preview.sample_label is None:
            raise DataError("These files do not hold several samples that one label tells apart.")
        if self.comparing is None:
            self.comparing = Comparing(self._on_load, lambda: self.remove_class("mcw-in-comparison"))
            self.children = [*self.children, self.comparing]
        self.add_class("mcw-in-comparison")
        self.comparing.start(self.preview.files, self.preview.sample_label, self.preview.arguments)

    def open_example(self, name: ExampleName) -> None:
        """Go on with an example and its options.

        Parameters
        ----------
        name
            One of `mc.datasets.names()`.
        """
        example = datasets.load(name)
        self._on_load(Workspace(example.curves, **example.options))

    def _read_pasted(self, text: str) -> None:
        if text.strip():
            pasted = io.StringIO(text)
            pasted.name = "pasted cells"
            self.read(pasted)

    def _read_path(self) -> None:
        if path := self.path.value.strip().strip('"'):  # Windows copies a path with quotes
            self.read(path)

    def _button(self, label: str, gesture: Callable[[], Any]) -> widgets.Button:
        button = widgets.Button(description=label)
        button.on_click(lambda _: self._act(gesture))
        return button

    def _act(self, gesture: Callable[..., Any], *arguments: Any) -> None:
        self.error.text = ""
        with reporting(self.error):
            gesture(*arguments)
