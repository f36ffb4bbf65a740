"""Installs this checkout into .venv, with a CPU build of torch. Usage: python install.py [EXTRA]

EXTRA is lab (the default), docs, test or bench. Old versions of Python can run this far enough to say so.
"""

import os
import platform
import subprocess
import sys

OLDEST = (3, 11)
TESTED_TORCH = "torch==2.13.0+cpu"
CPU_INDEX = "https://download.pytorch.org/whl/cpu"
ROOT = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(ROOT, ".venv")
PYTHON = (
    os.path.join(VENV, "Scripts", "python.exe") if os.name == "nt" else os.path.join(VENV, "bin", "python")
)


def succeeds(*command, quiet=False):
    hidden = subprocess.DEVNULL if quiet else None
    try:
        return subprocess.call(command, stdout=hidden, stderr=hidden) == 0
    except OSError:
        return False


def pip(*arguments):
    return succeeds(PYTHON, "-m", "pip", "install", *arguments)


def say(step):
    print("\n==> " + step, flush=True)


def make_environment():
    if succeeds(PYTHON, "-c", "import pip, sys; assert sys.version_info >= " + str(OLDEST), quiet=True):
        return
    if sys.version_info[:2] < OLDEST:
        sys.exit(
            "mcwidgets needs Python 3.11 or later, and this is " + platform.python_version() + ". "
            "Install a newer one, and name it: `make demo PYTHON=python3.12` or `python3.12 install.py`."
        )
    say("Making the environment .venv")
    left_by_a_failed_try = os.path.exists(os.path.join(VENV, "pyvenv.cfg"))
    if not succeeds(sys.executable, "-m", "venv", VENV, *["--clear"] * left_by_a_failed_try):
        sys.exit("Python could not make .venv. On Debian and Ubuntu, install python3-venv and try again.")


def install_torch():
    """Before the rest, so that no other requirement picks its build."""
    if succeeds(PYTHON, "-m", "pip", "show", "torch", quiet=True):
        return
    say("Looking for a CPU build of torch in pip's own sources. It is no fault if there is none.")
    if pip(TESTED_TORCH):
        return
    if sys.platform != "linux":
        say("Installing torch, which is the largest download")
        if not pip("torch"):
            sys.exit("torch could not be installed. It has no build for Intel Macs or a very new Python.")
        return
    say("Installing torch from PyTorch's CPU index, which is the largest download")
    if not pip("torch", "--index-url", CPU_INDEX):
        sys.exit(
            "No CPU build of torch could be had from " + CPU_INDEX + ". Check your connection, or take the "
            "CUDA build of about 3 GB with `.venv/bin/pip install torch`. Then run this again."
        )


def main(extra="lab"):
    make_environment()
    say("Upgrading pip")  # version 23.0 cannot install from PyTorch's index
    pip("--upgrade", "pip")
    install_torch()
    say("Installing mcwidgets and what it needs")
    if not pip("-e", ROOT + "[" + extra + "]"):
        sys.exit("The installation failed, and pip's last lines above say why. It is safe to run this again.")
    say("mcwidgets is installed in .venv")


if __name__ == "__main__":
    main(*sys.argv[1:2])
