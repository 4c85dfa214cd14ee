"""Saving when the process dies or the disk fails, and loading what has been mangled."""

import errno
import json
import math
import os
import sys
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

from aoe_engine import AoeError, analyse, load_project, save_project
from aoe_engine.project.storage import project_bytes
from tests.support.cases import count_case
from tests.support.programs import python

FIRST, SECOND, THIRD = (count_case(trend=trend) for trend in (0.01, 0.02, 0.03))

KILLED = """
import os, sys
from aoe_engine import load_project, save_project
project, steps = load_project("third.aoe"), iter(range(int(sys.argv[1]), -1, -1))

def die_in_time(event, arguments):
    if event in ("open", "os.chmod", "os.rename", "os.remove") and ".aoe" in str(arguments[0]) and not next(steps):
        os.kill(os.getpid(), 9)

sys.addaudithook(die_in_time)
save_project(project, "review.aoe")
"""

NO_ROOM = """
import resource, sys
from aoe_engine.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
sys.exit(main(["set", "review.aoe", "trend=9%"]))
"""


@pytest.fixture
def saved(tmp_path):
    for project in (FIRST, SECOND):
        save_project(project, tmp_path / "review.aoe")
    return tmp_path / "review.aoe"


def versions(path):
    return load_project(path), load_project(f"{path}.bak")


def test_the_previous_version_is_kept_and_an_unchanged_save_does_not_push_it_out(saved):
    save_project(SECOND, saved)
    assert versions(saved) == (SECOND, FIRST)
    save_project(THIRD, saved)
    assert versions(saved) == (THIRD, SECOND)


def test_a_process_killed_at_any_step_of_a_save_leaves_whole_files(saved, tmp_path):
    save_project(THIRD, tmp_path / "third.aoe")
    before = {path: path.read_bytes() for path in tmp_path.glob("review.*")}
    stages, seen = [(SECOND, FIRST), (THIRD, FIRST), (THIRD, SECOND)], set()
    for step in range(60):
        for path, content in before.items():
            path.write_bytes(content)
        if python("-c", KILLED, step, folder=tmp_path).returncode == 0:
            break
        seen.add(stages.index(versions(saved)))
    assert seen == {0, 1, 2}
    assert versions(saved) == stages[2]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's file size.")
def test_a_disk_that_fills_in_mid_write_leaves_both_versions(saved, tmp_path):
    done = python("-B", "-c", NO_ROOM, folder=tmp_path)
    assert (done.returncode, done.stderr[:28]) == (1, "aoe: Cannot write review.aoe")
    assert versions(saved) == (SECOND, FIRST)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("call", "number", "reason"),
    [
        ("open", errno.EACCES, "folder is read-only"),
        ("open", errno.EROFS, os.strerror(errno.EROFS)),
        ("replace", errno.EACCES, "open in another program"),
        ("replace", errno.EIO, os.strerror(errno.EIO)),
    ],
)
def test_a_folder_that_refuses_is_named_and_left_as_it_was(saved, monkeypatch, call, number, reason):
    """The refusal is staged, since an administrator may write into any folder."""

    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    with monkeypatch.context() as patch, pytest.raises(AoeError, match=rf"review\.aoe: .*{reason}"):
        patch.setattr("aoe_engine.files.PAUSES", ())
        patch.setattr(Path, call, refuse)
        save_project(THIRD, saved)
    assert versions(saved) == (SECOND, FIRST)
    assert len(list(saved.parent.iterdir())) == 2


def test_a_drive_that_goes_in_mid_save_is_reported(tmp_path, monkeypatch):
    """From then on all fails, the clearing up too. It is staged, since Windows removes no folder that is in use."""

    def gone(*_, **__):
        patch.setattr(Path, "unlink", gone)
        raise OSError(errno.ENODEV, "No such device")

    with monkeypatch.context() as patch, pytest.raises(AoeError, match=r"No such device\. Choose another place"):
        patch.setattr(os, "fsync", gone)
        save_project(FIRST, tmp_path / "review.aoe")


ODD = [None, True, -1, 0, 1, 0.5, 12, 1e15, 1e-300, 10**400, math.inf, "", "x", "2024", "simple 3", "\ud800", [], {}]


def places(node):
    for key, child in list(node.items() if isinstance(node, dict) else enumerate(node)):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def mangled(content, random):
    if random.random() < 0.25:
        start = random.randrange(len(content))
        return content[:start] + random.randbytes(random.randrange(3)) + content[start + random.randrange(40) :]
    tree = json.loads(content)
    node, key = random.choice(list(places(tree)))
    how = random.random()
    if how < 0.15:
        del node[key]
    elif how < 0.3 and isinstance(node, dict):
        node[str(random.choice(ODD))] = node.pop(key)
    elif how < 0.5 and node[key] == {}:
        node[key] = {random.choice(["1", "12", "2024", "x"]): random.choice(ODD)}
    else:
        node[key] = random.choice(ODD)
    return json.dumps(tree).encode()


@pytest.mark.parametrize("seed", range(3))
def test_a_mangled_file_is_refused_or_else_runs_and_saves(tmp_path, seed):
    random, content, path, opened = Random(seed), project_bytes(FIRST), tmp_path / "mangled.aoe", 0
    for _ in range(150):
        path.write_bytes(mangled(content, random))
        project = None
        with suppress(AoeError):
            project = load_project(path)
        if project:
            opened += 1
            json.dumps(analyse(project).summary(), allow_nan=False)
            path.write_bytes(project_bytes(project))
            assert load_project(path) == project
    assert 10 < opened < 140
