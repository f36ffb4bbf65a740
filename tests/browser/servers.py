"""Voila and JupyterLab on the loopback interface, with all their files in one folder."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

QUIET_LAB = {"@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False}}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(command, folder, port, timeout=120):
    """Runs `python -m <command>` in `folder`, and yields its address once it listens on `port`."""
    private = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = {
        **os.environ,
        **{name: str(folder / f".{name.lower()}") for name in private},
        "PATH": os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]]),
        "OMP_NUM_THREADS": "1",
    }
    log = folder / "server.log"
    with log.open("w") as output:
        server = psutil.Popen(
            [sys.executable, "-m", *command],
            cwd=folder,
            env=environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + timeout
        while not _listening(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        with suppress(psutil.NoSuchProcess):
            family = [server, *server.children(recursive=True)]
            server.terminate()
            for straggler in psutil.wait_procs(family, timeout=5)[1]:
                straggler.kill()


def with_token(folder, timeout=10):
    """The address that `mcwidgets app`, serving from this folder, has printed."""
    deadline = time.monotonic() + timeout
    while not (found := re.search(r"http://\S+token=\w+(?=\s)", (folder / "server.log").read_text())):
        assert time.monotonic() < deadline, "The app printed no address with a token."
        time.sleep(0.05)
    return found[0]


def voila(folder):
    """Serves the folder's notebooks at `/voila/render/<name>`."""
    port = free_port()
    return serve(
        ["voila", str(folder), "--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}"], folder, port
    )


def jupyterlab(folder, token):
    """Serves the folder's notebooks at `/lab/tree/<name>?token=<token>`."""
    for name, values in QUIET_LAB.items():
        path = folder / ".jupyter_config_dir/lab/user-settings" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    port = free_port()
    flags = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"),
        f"--IdentityProvider.token={token}",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
        "--LanguageServerManager.autodetect=False",
    ]
    return serve(["jupyterlab", *flags], folder, port)


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
