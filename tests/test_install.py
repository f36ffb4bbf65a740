"""install.py, with the commands that it would run written down instead."""

import sys

import pytest

import install


@pytest.fixture
def machine(monkeypatch, tmp_path):
    """Runs the script where the commands with one of these words fail, and gives all that it ran."""
    monkeypatch.setattr(install, "VENV", str(tmp_path))

    def run(*failing, system="linux"):
        def succeeds(*command, quiet=False):
            run.commands.append(" ".join(command[1:]))
            return not any(word in run.commands[-1] for word in failing)

        with monkeypatch.context() as patch:
            patch.setattr(install, "succeeds", succeeds)
            patch.setattr(sys, "platform", system)
            install.main()
        return [each.split("install ", 1)[1] for each in run.commands if "pip install" in each]

    run.commands = []
    return run


@pytest.mark.parametrize(
    ("failing", "system", "tried"),
    [
        ((), "linux", []),
        (("show",), "linux", ["torch==2.13.0+cpu"]),
        (("show", "+cpu"), "linux", ["torch==2.13.0+cpu", f"torch --index-url {install.CPU_INDEX}"]),
        (("show", "+cpu"), "darwin", ["torch==2.13.0+cpu", "torch"]),
        (("show", "+cpu"), "win32", ["torch==2.13.0+cpu", "torch"]),
    ],
)
def test_pip_is_upgraded_and_then_a_cpu_build_is_sought(machine, failing, system, tried):
    assert machine(*failing, system=system) == ["--upgrade pip", *tried, f"-e {install.ROOT}[lab]"]


def test_cuda_is_never_fetched_unasked(machine):
    with pytest.raises(SystemExit, match="CUDA build"):
        machine("show", "cpu")
    assert "--index-url" in machine.commands[-1]


def test_an_old_python_is_refused_before_anything_is_made(machine, monkeypatch):
    monkeypatch.setattr(install, "OLDEST", (99, 0))
    with pytest.raises(SystemExit, match="or later"):
        machine("version_info")
    assert len(machine.commands) == 1


def test_only_an_environment_that_a_failed_try_left_is_cleared(machine, tmp_path):
    machine("version_info")
    assert machine.commands[1] == f"-m venv {tmp_path}"
    (tmp_path / "pyvenv.cfg").touch()
    machine("version_info")
    assert f"-m venv {tmp_path} --clear" in machine.commands
