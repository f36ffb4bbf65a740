"""Paths, folders and file objects, turned into named bytes."""

import glob
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mcwidgets.curves.columns import frame_from_dict
from mcwidgets.errors import DataError

from .limits import MAX_BYTES, check_bytes
from .notes import Routine

_NEVER_DATA = re.compile(
    r"^[.~]|\.(json|ya?ml|toml|md|rst|py|ipynb|m|r|html?|pdf|png|jpe?g|svg|tiff?|docx?|pptx?|zip|ini|db)$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """One file, or a `frame`. `optional` marks one found in a folder, which may turn out not to be data."""

    name: str
    content: bytes
    folder: str = ""
    optional: bool = False
    frame: pd.DataFrame | None = field(default=None, compare=False)

    @property
    def stem(self) -> str:
        """The name without its extension; the `.5M` of `0.5M` is not one."""
        return re.sub(r"\.[A-Za-z]\w{0,4}$|\.0\d\d$", "", self.name)


def gather(source: Any, notes: list[str]) -> list[Source]:
    """Everything that `source` names, in the order given; a folder's files in natural order."""
    single = (
        isinstance(source, str | bytes | os.PathLike | Mapping)
        or hasattr(source, "read")
        or hasattr(source, "columns")
    )
    items = source if isinstance(source, Iterable) and not single else [source]
    sources: list[Source] = []
    total = 0
    for item in items:
        for found in _open(item, notes):
            total += len(found.content)
            check_bytes(total, f"{found.name}, with the files before it," if sources else found.name)
            sources.append(found)
    if not sources:
        raise DataError("There are no files to read. Give a path, a folder or a list of paths.")
    return sources


def _open(item: Any, notes: list[str]) -> Iterator[Source]:
    if isinstance(item, Source):
        yield item
    elif isinstance(item, pd.DataFrame | Mapping):
        frame = item if isinstance(item, pd.DataFrame) else frame_from_dict(item)
        yield Source("the DataFrame" if frame is item else "the dict", b"", frame=frame)
    elif hasattr(item, "read"):
        yield _from_file_object(item)
    elif isinstance(item, str) and not item.strip():
        raise DataError("The path is empty. Give a file or a folder.")
    elif isinstance(item, str | os.PathLike):
        try:
            yield from _from_path(Path(os.path.expanduser(item)), notes)
        except OSError as error:
            name = str(error.filename or item)[:200]
            raise DataError(f"Cannot read {name}: {error.strerror}. Check the path.") from None
    else:
        raise DataError(
            f"Cannot read this {type(item).__name__}. Give a path, a folder, a list of paths, a file "
            "object or a pandas DataFrame."
        )


def _from_file_object(file: Any) -> Source:
    name = getattr(file, "name", None)
    name = Path(name).name if isinstance(name, str | os.PathLike) else "the data"
    try:
        content = _content(file)
    except (OSError, ValueError) as error:
        raise DataError(f'Cannot read {name}: {error}. Give its path, or open it in mode "rb".') from None
    return Source(name, content)


def _content(file: Any) -> bytes:
    """What is left to read; or all of it, if it was just written or was opened in the wrong encoding."""
    can_rewind = isinstance(file, io.IOBase) and file.seekable()
    try:
        if (content := _read_to_limit(file)) or not can_rewind:
            return content
    except UnicodeError:
        if not can_rewind or not isinstance(file, io.TextIOWrapper):
            raise
        file = file.buffer
    file.seek(0)
    return _read_to_limit(file)


def _read_to_limit(file: Any) -> bytes:
    """In pieces, because asking for the limit at once reserves that much memory."""
    content = bytearray()
    while len(content) <= MAX_BYTES and (piece := file.read(1 << 18)):
        content += piece.encode(errors="replace") if isinstance(piece, str) else piece
    return bytes(content)


def _from_path(path: Path, notes: list[str]) -> Iterator[Source]:
    if re.search(r"[\n\0]", str(path)):
        raise DataError("That is text, not a path. To read text, wrap it in io.StringIO.")
    if path.is_dir():
        files = _files(path.iterdir())
        if all(_NEVER_DATA.search(file.name) for file in files):  # perhaps a folder for each state
            files += _files(path.glob("[!._]*/*"))
        if skipped := [file.name for file in files if _NEVER_DATA.search(file.name)]:
            notes.append(Routine(f"Passed over {', '.join(skipped)}: not data."))
        if len(skipped) == len(files):
            raise DataError(f"The folder {path} holds no data files. Give the folder that has the sweeps.")
        yield from (_load(file, optional=True) for file in files if file.name not in skipped)
    elif not path.exists() and (matches := glob.glob(str(path))):
        yield from (_load(file) for file in sorted(map(Path, matches), key=_natural_order))
    else:
        yield _load(path)


def _files(paths: Iterable[Path]) -> list[Path]:
    return sorted(filter(Path.is_file, paths), key=_natural_order)


def _load(path: Path, optional: bool = False) -> Source:
    check_bytes(path.stat().st_size, path.name)
    with path.open("rb") as file:
        return Source(path.name, _read_to_limit(file), path.absolute().parent.name, optional)


def _natural_order(path: Path) -> list[str | int]:
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]
