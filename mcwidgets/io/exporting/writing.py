"""Files that are written whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from mcwidgets.errors import DataError


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """A failure leaves any earlier file at `path` as it was."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror}. Choose another folder or name.") from None
