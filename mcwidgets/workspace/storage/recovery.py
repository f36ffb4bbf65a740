"""Copies of work in progress, in a folder that only its owner can enter."""

import os
import secrets
import threading
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from mcwidgets.errors import DataError
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.workspace.snapshot import Snapshot

from . import file as storage

MOST_KEPT = 10
_PAUSE = 0.3  # seconds; a burst of nudges is written once
_PRIVATE = 0o700


class Recovery:
    """Each instance writes one file of its own, so that two pages never overwrite each other's work.

    `problem` says why the last copy could not be written, if it could not.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder, self.problem = _private_folder(Path(folder).expanduser()), ""
        self._own = self.folder / f"recovery-{secrets.token_hex(8)}.json"
        self._waiting: Snapshot | None = None
        self._writing = threading.Lock()

    def earlier(self) -> dict[Path, datetime]:
        """The copies that others have left, newest first, and when each was written."""
        times = {}
        for path in self.folder.glob("recovery-*.json"):
            with suppress(OSError):  # another page has just removed it
                times[path] = datetime.fromtimestamp(path.stat().st_mtime)
        times.pop(self._own, None)
        return dict(sorted(times.items(), key=lambda item: item[1], reverse=True))

    def keep(self, snapshot: Snapshot) -> None:
        """Write this soon, off the caller's thread."""
        self._waiting = snapshot
        threading.Timer(_PAUSE, self._write, [snapshot]).start()

    def take_over(self, path: Path) -> Snapshot:
        """The work in an earlier copy, which becomes this one's own."""
        snapshot = storage.load(path)
        with self._writing, suppress(OSError):
            if not self._own.exists():
                path.replace(self._own)
        return snapshot

    def discard(self, path: Path) -> None:
        path.unlink(missing_ok=True)

    def _write(self, snapshot: Snapshot) -> None:
        with self._writing:
            if snapshot is not self._waiting:
                return
            try:
                write_atomically(self._own, storage.to_bytes(snapshot))
            except DataError as error:
                self.problem = f"No recovery copy is being kept, so save your work. {error}"
                return
            self.problem = ""
            for path in list(self.earlier())[MOST_KEPT - 1 :]:
                self.discard(path)


def _private_folder(folder: Path) -> Path:
    try:
        folder.mkdir(_PRIVATE, parents=True, exist_ok=True)
        if hasattr(os, "getuid") and folder.stat().st_uid != os.getuid():
            raise DataError(f"No recovery copy is kept, as {folder} belongs to another user. Save your work.")
        folder.chmod(_PRIVATE)
    except OSError as error:
        raise DataError(f"No recovery copy is kept in {folder}: {error.strerror}. Save your work.") from None
    return folder
