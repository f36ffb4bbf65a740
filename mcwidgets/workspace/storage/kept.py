"""The file that an Explorer's `keep=` names."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from mcwidgets.curves import Curves
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.workspace.snapshot import Snapshot

from . import file as storage
from .identity import fingerprint

_newest: "WeakValueDictionary[Path, KeptFile]" = WeakValueDictionary()


class KeptFile:
    """Replaces nothing but the work that it has itself read or written, and only by work on the same curves.

    Of several on one path, as after a cell is run twice, the one that last called `claim` writes.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not isinstance(path, str | os.PathLike):
            raise DataError(f'keep={path!r} cannot be used. Give the path of a file, such as "work.json".')
        self.path = Path(os.path.realpath(os.path.expanduser(path)))  # a later change of folder is no matter
        self.holder: object = None
        self._data: str | None = None
        self._digest = _digest(b"")

    def read(self, curves: Curves | None, options: Mapping[str, Any]) -> Snapshot | None:
        """The file's work, if it is on these curves or none are given. Options that are code complete it."""
        content, saved = self._content(), None
        if content:
            try:
                saved = storage.from_bytes_with(content, self.path.name, options)
            except DataError as error:
                advice = str(error).replace("mc.Workspace.load(path,", "mc.Explorer(…,")
                raise DataError(
                    f"{advice} The file is untouched. To start anew, give keep= another path."
                ) from None
        else:
            self._check_folder()
        self._data = fingerprint(saved.curves) if saved else None
        if curves and not self._suits(curves):
            return None
        self._digest = _digest(content)
        return saved

    def claim(self, holder: object, curves: Curves) -> None:
        """Take the file over for the work of this Workspace, unless it holds other curves."""
        self.holder = holder
        if self._suits(curves):
            _newest[self.path] = self

    def release(self) -> None:
        if _newest.get(self.path) is self:
            del _newest[self.path]

    def written(self, curves: Curves) -> datetime:
        """When work on these curves was last saved here."""
        with suppress(OSError):
            if self._data == fingerprint(curves):
                return datetime.fromtimestamp(self.path.stat().st_mtime)
        return datetime.min

    def check(self, snapshot: Snapshot) -> None:
        """Raises if the file is not for this work."""
        if not self._suits(snapshot.curves):
            raise DataError("That file holds other curves, and is left as it is. Give keep= another path.")
        if _newest.get(self.path, self).holder is not self.holder:
            raise DataError("A newer Explorer has taken that file over. Go on in that one.")

    def write(self, snapshot: Snapshot) -> None:
        self.check(snapshot)
        content, found = storage.to_bytes(snapshot), self._content()
        if found != content:
            if found and _digest(found) != self._digest:
                raise DataError(
                    "That file was changed from elsewhere, and is left as it is. "
                    "Save this work under another name, or run the cell again to go on from the file."
                )
            write_atomically(self.path, content)
        self._digest, self._data = _digest(content), fingerprint(snapshot.curves)

    def _suits(self, curves: Curves) -> bool:
        return self._data in (None, fingerprint(curves))

    def _content(self) -> bytes:
        if os.path.exists(self.path) and not os.path.isfile(self.path):
            raise DataError(f'{self.path} is not a file. Give keep= a file\'s path, such as "work.json".')
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return b""
        except OSError as error:
            raise DataError(f"Cannot read {self.path}: {error.strerror}. Give keep= another path.") from None

    def _check_folder(self) -> None:
        try:
            tempfile.TemporaryFile(dir=self.path.parent).close()
        except OSError as error:
            raise DataError(
                f"Cannot write in {self.path.parent}: {error.strerror}. Give keep= a path in another folder."
            ) from None


def _digest(content: bytes) -> bytes:
    return sha256(content).digest()
