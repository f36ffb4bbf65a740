"""One widget served by Voila, to this computer alone."""

import json
import os
import socket
import sys
import tempfile
from pathlib import Path
from typing import Any

from mcwidgets.errors import DataError

_IDLE_SECONDS = 300  # after which the kernel of a closed page is shut down
_KERNEL = "mcwidgets"


def serve(expression: str, port: int | None, browser: bool) -> None:
    """Serves the Explorer that `expression` makes from `mc`, until interrupted. Each page has a kernel."""
    if port:
        _check_port(port)
    from traitlets.config import Config
    from voila.app import Voila

    with tempfile.TemporaryDirectory(prefix="mcwidgets-") as name:
        folder = Path(name)
        notebook = _write_notebook(folder / "page", expression)
        _write_kernel(folder / "kernels" / _KERNEL)
        os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, (name, os.environ.get("JUPYTER_PATH"))))
        config = Config()
        config.MappingKernelManager.cull_idle_timeout = _IDLE_SECONDS
        config.MappingKernelManager.cull_interval = 60
        # Refusing other Host headers keeps web pages from reaching this one through their own DNS.
        config.Voila.tornado_settings = {"allow_remote_access": False}
        config.VoilaConfiguration.prelaunch_hook = _set_xsrf_cookie
        flags = ["--Voila.ip=127.0.0.1", f"--Voila.open_browser={browser}"]
        flags += [f"--port={port}", "--Voila.port_retries=0"] if port else []
        app = Voila.instance(config=config)
        app.initialize([str(notebook), *flags])
        app.start()


def _set_xsrf_cookie(request: Any, **_: Any) -> None:
    """Without the cookie, a page that closes is refused when it asks to shut its kernel down."""
    request.xsrf_token  # noqa: B018


def _check_port(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise DataError(
            f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Give another --port."
        ) from None


def _write_notebook(folder: Path, expression: str) -> Path:
    import nbformat
    from jupyter_core.paths import jupyter_data_dir

    copies = os.path.join(jupyter_data_dir(), "mcwidgets", "recovery")
    lines = ["import os", "import mcwidgets as mc", f"os.chdir({os.getcwd()!r})", f"explorer = {expression}"]
    code = "\n".join([*lines, f"explorer.keep_recovery_copies({copies!r})", "explorer"])
    kernel = {"name": _KERNEL, "display_name": _KERNEL, "language": "python"}
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(code)], metadata={"kernelspec": kernel, "title": "mcwidgets"}
    )
    folder.mkdir()
    nbformat.write(notebook, folder / "mcwidgets.ipynb")
    return folder / "mcwidgets.ipynb"


def _write_kernel(folder: Path) -> None:
    """A kernel of this very Python: the user's `python3` kernel may be one without mcwidgets."""
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    folder.mkdir(parents=True)
    spec = {"argv": command, "display_name": _KERNEL, "language": "python"}
    (folder / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
