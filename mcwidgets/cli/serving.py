"""The Explorer served by Voila, to this computer alone.

There are two notebooks: the owner's, and a guest's whose Explorer has no way to a path. `server` picks one.
"""

import json
import os
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mcwidgets.errors import DataError

_GUEST_NOTE = (
    "Opened without the token, so this page cannot reach this computer's folders. "
    "For that, use the whole address that the terminal shows."
)


def serve(start: str, port: int | None, browser: bool, private: bool = False) -> None:
    """Serves an Explorer on what the expression `start` makes from `mc`, until interrupted."""
    if port:
        _check_port(port)
    # jsonschema imports this if it can, which would double the time to start. Jupyter's schemas have no IRI.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from mcwidgets.workspace.storage.recovery import usual_folder

    from .access import GUEST, OWNER
    from .server import run

    copies = str(usual_folder())
    with tempfile.TemporaryDirectory(prefix="mcwidgets-") as name:
        folder = Path(name)
        owner = f"explorer = mc.Explorer({start})\nexplorer.keep_recovery_copies({copies!r})\nexplorer"
        _write_page(folder, OWNER, owner)
        _write_page(folder, GUEST, f"mc.Explorer({start}, hosted=True)", _GUEST_NOTE)
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, (name, os.environ.get("JUPYTER_PATH"))))
        run(folder / "pages" / f"{GUEST}.ipynb", port, browser, private)


@contextmanager
def no_imports_from_here() -> Iterator[None]:
    """`python -m` looks for modules in the current folder first, and that is often the data's."""
    before = sys.path[:]
    sys.path[:] = [entry for entry in before if os.path.realpath(entry) != os.path.realpath(os.curdir)]
    try:
        yield
    finally:
        sys.path[:] = before


def _check_port(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise DataError(
            f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Give another --port."
        ) from None


def _write_page(folder: Path, name: str, code: str, note: str = "") -> None:
    """A notebook and its kernel, both of this name."""
    import nbformat

    # Matplotlib comes first, as it obeys a matplotlibrc in the folder where it is imported.
    opening = f"import os\nimport matplotlib\nimport mcwidgets as mc\nos.chdir({os.getcwd()!r})\n"
    cells = [nbformat.v4.new_code_cell(opening + code)]
    cells += [nbformat.v4.new_markdown_cell(note)] if note else []
    kernel = {"name": name, "display_name": name, "language": "python"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel, "title": "mcwidgets"})
    (folder / "pages").mkdir(exist_ok=True)
    nbformat.write(notebook, folder / "pages" / f"{name}.ipynb")
    _write_kernel(folder / "kernels" / name)


def _write_kernel(folder: Path) -> None:
    """A kernel of this very Python: the user's `python3` kernel may be one without mcwidgets."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    command += ["--InteractiveShellApp.ignore_cwd=True"]  # or it imports modules from the data's folder
    folder.mkdir(parents=True)
    spec = {"argv": command, "display_name": folder.name, "language": "python"}
    (folder / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
