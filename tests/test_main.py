"""Setting up from a checkout, and what is said when a window cannot open."""

import ctypes
import runpy
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

import aoe_engine
import aoe_gui
import main
from tests.support.programs import ROOT, python

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Other systems always have a display.")
OPEN = "import sys, aoe_gui; sys.exit(aoe_gui.main([]))"


class Machine:
    """Stands in for venv and pip, and records what was asked of it."""

    def __init__(self):
        self.steps, self.online = [], True

    def call(self, command, **_):
        step = next((module for module in ("venv", "pip") if module in command), "start")
        self.steps.append(step)
        if step == "venv":
            main.PYTHON.parent.mkdir(parents=True)
            main.PYTHON.touch()
        if step == "pip":
            self.installed = command
        if step == "start":
            self.started = command
        return 1 if step == "pip" and not self.online else 0

    def run(self, *arguments):
        """Run main.py, and return the steps that it took."""
        self.steps = []
        assert main.main(list(arguments)) == 0
        return self.steps


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    monkeypatch.setattr(main, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(main, "PYTHON", tmp_path / ".venv" / "bin" / "python")
    monkeypatch.setattr(main, "PINS", shutil.copy(main.PINS, tmp_path / "pins.txt"))
    monkeypatch.setattr(subprocess, "call", machine.call)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, 0))
    return machine


def test_only_the_first_run_installs_and_it_says_so(machine, capsys):
    assert machine.run() == ["venv", "pip", "start"]
    assert str(main.PINS) in machine.installed
    assert "pytest" not in machine.installed
    assert "Setting up" in capsys.readouterr().err
    machine.online = False
    assert machine.run() == ["start"]


def test_the_tests_packages_and_new_pins_are_each_installed_once(machine):
    machine.run()
    assert machine.run("--test") == ["pip", "start"]
    assert "pytest-qt" in machine.installed
    assert machine.run("--test") == machine.run() == ["start"]
    main.PINS.write_text("numpy==2.0.0\n")
    assert machine.run() == ["pip", "start"]


def test_the_tests_run_on_every_core_and_the_users_options_come_last(machine, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(main.ENVIRONMENT))
    machine.run("--test", "-n", "0", "tests/gui")
    assert " ".join(machine.started[1:]) == "-m pytest --numprocesses auto --dist loadfile -n 0 tests/gui"


def test_a_set_up_that_failed_is_tried_again(machine):
    machine.online = False
    with pytest.raises(SystemExit, match="Check the network"):
        machine.run()
    machine.online = True
    assert machine.run() == ["pip", "start"]


def test_every_pin_is_exact_and_names_no_host():
    for line in (ROOT / ".constraints.txt").read_text().splitlines():
        assert "==" in line.partition(";")[0]
        assert "/" not in line


@on_linux
def test_no_display_gets_a_remedy(tmp_path):
    done = python("-c", OPEN, folder=tmp_path, QT_QPA_PLATFORM=None, DISPLAY=None, WAYLAND_DISPLAY=None)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "no display" in done.stderr
    assert "desktop session" in done.stderr


@on_linux
def test_a_system_library_that_does_not_load_gets_a_remedy(tmp_path):
    (tmp_path / "libEGL.so.1").touch()
    done = python("-c", OPEN, folder=tmp_path, LD_LIBRARY_PATH=str(tmp_path))
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "libEGL" in done.stderr
    assert "apt-get install" in done.stderr


def test_the_windows_program_gives_its_version(capsys):
    assert aoe_gui.main(["--version"]) == 0
    assert capsys.readouterr().out == f"{aoe_engine.__version__}\n"


@pytest.mark.parametrize(
    ("name", "program"), [("AOE.EXE", "aoe"), ("Aoe", "aoe"), ("AOE-Workbench.exe", "aoe-workbench")]
)
def test_the_offline_programs_know_their_names_in_any_capitals(monkeypatch, capsys, name, program):
    monkeypatch.setattr(sys, "executable", name)
    monkeypatch.setattr(sys, "argv", [name, "--help"])
    with pytest.raises(SystemExit):
        runpy.run_path(str(ROOT / ".packaging" / "start.py"))
    assert capsys.readouterr().out.startswith(f"usage: {program} [")


def test_on_windows_a_failure_to_start_is_shown_in_a_box_with_a_remedy_for_windows(monkeypatch):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, *_: shown.append(text))
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
        patch.setitem(sys.modules, "PySide6.QtWidgets", None)
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stderr", None)
        assert aoe_gui.main([]) == 1
    [text] = shown
    assert "unpack all of that" in text and "apt-get" not in text
