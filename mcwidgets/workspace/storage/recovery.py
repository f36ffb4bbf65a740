"""Copies of work in progress, in a folder that only its owner can enter."""

import json
import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_data_dir

from mcwidgets.curves import Curves
from mcwidgets.errors import DataError
from mcwidgets.io.exporting.writing import write_atomically
from mcwidgets.workspace.snapshot import Snapshot

from . import file as storage
from .identity import fingerprint

MOST_OF_ONE = 5  # copies of one data set; a cell that is run again and again must not push out the others'
MOST_KEPT = 100  # in all, which is some 10 MB of usual data
_PRIVATE = 0o700


def usual_folder() -> Path:
    return Path(jupyter_data_dir(), "mcwidgets", "recovery")


class Recovery:
    """Writes to files of its own, one for each data set, so that no page and no data overwrite another's.

    The folder is made when the first copy is written.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self.begin()

    def begin(self) -> None:
        """Leave the copies written so far as they are. They now count as earlier ones."""
        self._token = secrets.token_hex(8)

    def earlier(self, curves: Curves | None = None) -> dict[Path, datetime]:
        """The copies of these curves or of any, newest first, and when each was written."""
        self._check_owner()
        times = {}
        for path in self.folder.glob(f"{_stem(curves) if curves else 'recovery'}-*.json"):
            with suppress(OSError):  # another page has just removed it
                if not path.stem.endswith(self._token):
                    times[path] = datetime.fromtimestamp(path.stat().st_mtime)
        return dict(sorted(times.items(), key=lambda item: item[1], reverse=True))

    def twins(self, snapshot: Snapshot) -> list[Path]:
        """The earlier copies that hold just this work."""
        paths, twins = self.earlier(snapshot.curves), []
        content = storage.to_bytes(snapshot) if paths else b""
        for path in paths:
            with suppress(OSError):
                twins += [path] * (path.stat().st_size == len(content) and path.read_bytes() == content)
        return twins

    def keep(self, snapshot: Snapshot) -> None:
        self._check_owner()
        try:
            self.folder.mkdir(_PRIVATE, parents=True, exist_ok=True)
            self.folder.chmod(_PRIVATE)
        except OSError as error:
            raise DataError(f"Cannot write in {self.folder}: {error.strerror}.") from None
        own = self.folder / f"{_stem(snapshot.curves)}-{self._token}.json"
        is_new = not own.exists()
        write_atomically(own, storage.to_bytes(snapshot))
        if is_new:
            self.discard(*self.twins(snapshot))
            self.discard(*list(self.earlier(snapshot.curves))[MOST_OF_ONE - 1 :])
            self.discard(*list(self.earlier())[MOST_KEPT - 1 :])

    def load(self, path: Path, options: Mapping[str, Any]) -> Snapshot:
        """Those of the options that are code complete the copy."""
        try:
            content = path.read_bytes()
        except OSError as error:
            raise DataError(f"Cannot read this copy: {error.strerror}. Choose another.") from None
        try:
            return storage.from_bytes_with(content, "this copy", options)
        except DataError as error:
            raise DataError(str(error).replace("load(path,", f"load({str(path)!r},")) from None

    def discard(self, *paths: Path) -> None:
        for path in paths:
            with suppress(OSError):
                path.unlink()

    def _check_owner(self) -> None:
        with suppress(OSError):
            if hasattr(os, "getuid") and self.folder.stat().st_uid != os.getuid():
                raise DataError(f"{self.folder} belongs to another user.")


def title(path: Path) -> str:
    """What a copy is of. It is not loaded for that, since there may be many."""
    try:
        curves = json.loads(path.read_bytes())["curves"]
        parts = [curves.get("name"), ", ".join(curves["channels"]), f"{len(curves['states'])} curves"]
        return " · ".join(filter(None, parts))
    except (AttributeError, LookupError, OSError, RecursionError, TypeError, ValueError):
        return "a copy that cannot be read"


def _stem(curves: Curves) -> str:
    return f"recovery-{fingerprint(curves)}"
