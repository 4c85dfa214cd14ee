"""Saves that meet other writers, files held for a moment, and the death of the program."""

import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import pytest

from aoe_engine import AoeError, files, load_project, locks, save_project
from aoe_engine.locks import Holder, Lock, beside
from aoe_engine.project import storage
from tests.support.cases import count_case
from tests.support.programs import ROOT, python

FIRST, SECOND, THIRD = (count_case(trend=trend) for trend in (0.01, 0.02, 0.03))
KILLED = """
import os, aoe_engine as aoe
os.fsync = lambda _: os._exit(9)
aoe.save_project(aoe.example("ohlsson"), "review.aoe")
"""
# Each waits between reading and writing, which is where an edit would be lost.
SLOW_SET = """
import sys, time, aoe_engine as aoe
from aoe_engine.cli import main
load = aoe.load_project
aoe.load_project = lambda path: (load(path), time.sleep(0.7))[0]
print(flush=True), input()
sys.exit(main(["set", "review.aoe", sys.argv[1]]))
"""


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "PAUSES", (0,) * len(files.PAUSES))
    for project in (FIRST, SECOND):
        save_project(project, tmp_path / "review.aoe")
    return tmp_path / "review.aoe"


def names(path):
    return sorted(each.name for each in path.parent.iterdir())


def versions(path):
    return load_project(path), load_project(f"{path}.bak")


def hold(monkeypatch, name, times):
    """As a virus scanner does."""
    replace, refusals = Path.replace, iter(range(times))

    def refusing(draft, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_commands_at_the_same_time_keep_each_others_edits(saved):
    pipe, environment = subprocess.PIPE, {**os.environ, "PYTHONPATH": str(ROOT)}
    setting = {"cwd": saved.parent, "env": environment, "stdin": pipe, "stdout": pipe, "stderr": pipe}
    edits = ("client=Acme", "currency=EUR", "trend=0.07")
    running = [subprocess.Popen([sys.executable, "-c", SLOW_SET, edit], **setting) for edit in edits]
    for process in running:
        process.stdout.readline()
    for process in running:
        process.stdin.write(b"\n")
        process.stdin.flush()
    assert [(process.communicate(timeout=200)[1], process.returncode) for process in running] == [(b"", 0)] * 3
    project = load_project(saved)
    assert (project.client, project.currency, project.segments[0].trend) == ("Acme", "EUR", 0.07)
    assert names(saved) == ["review.aoe", "review.aoe.bak"]


def test_a_writer_that_never_finishes_is_not_waited_for_for_ever(saved, monkeypatch):
    monkeypatch.setattr(locks, "PATIENCE", 0)
    other = Lock(beside(saved, "writing"))
    assert other.take() is None
    with pytest.raises(AoeError, match="another program is still changing it"):
        save_project(THIRD, saved)
    other.release()
    assert versions(saved) == (SECOND, FIRST)


def test_a_file_that_is_held_for_a_moment_is_saved(saved, monkeypatch):
    hold(monkeypatch, "review.aoe", 3)
    hold(monkeypatch, "review.aoe.bak", 3)
    save_project(THIRD, saved)
    assert versions(saved) == (THIRD, SECOND)


def test_a_file_that_stays_held_keeps_its_backup(saved, monkeypatch):
    hold(monkeypatch, "review.aoe", 1000)
    with pytest.raises(AoeError, match="open in another program"):
        save_project(THIRD, saved)
    assert versions(saved) == (SECOND, FIRST)
    assert names(saved) == ["review.aoe", "review.aoe.bak"]


def test_a_backup_that_stays_held_does_not_stop_the_save(saved, monkeypatch):
    hold(monkeypatch, "review.aoe.bak", 1000)
    save_project(THIRD, saved)
    assert versions(saved) == (THIRD, FIRST)


def test_the_next_save_clears_what_a_killed_one_left(saved):
    assert python("-c", KILLED, folder=saved.parent).returncode == 9
    assert versions(saved) == (SECOND, FIRST) and len(names(saved)) > 2
    of_the_first_release = saved.with_name(f".aoe-{'0' * 32}.tmp")
    of_the_first_release.touch()
    os.utime(of_the_first_release, (time.time() - 86400,) * 2)
    save_project(THIRD, saved)
    assert names(saved) == ["review.aoe", "review.aoe.bak"]


def test_what_is_saved_can_be_opened(saved, monkeypatch):
    size = saved.stat().st_size
    monkeypatch.setattr(storage, "LARGEST_FILE", size - 1)
    save_project(THIRD, saved)
    assert load_project(saved) == THIRD
    before = saved.read_bytes()
    monkeypatch.setattr(storage, "LARGEST_FILE", len(before) - 1)
    with pytest.raises(AoeError, match="cannot be opened again"):
        save_project(FIRST, saved)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("machine", "minutes", "holder"),
    [("LAPTOP-7", 1, Holder("analyst", "LAPTOP-7")), ("LAPTOP-7", 30, None), (platform.node(), 0, None)],
)
def test_a_lock_left_behind_names_its_holder_and_clears(tmp_path, machine, minutes, holder):
    lock = Lock(tmp_path / ".review.aoe.lock")
    lock.path.write_text(f"4711\nAOE Workbench\n{machine}\nanalyst\n")
    os.utime(lock.path, (time.time() - 60 * minutes,) * 2)
    assert lock.take() == holder
    lock.release()
    assert lock.path.exists() == bool(holder)


def test_a_lock_is_hidden(saved):
    lock = Lock(beside(saved, "lock"))
    lock.take()
    is_hidden = lock.path.stat().st_file_attributes & 2 if sys.platform == "win32" else lock.path.name[0] == "."
    lock.release()
    assert is_hidden
