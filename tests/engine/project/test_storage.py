import errno
import json
import os

import pytest

from aoe_engine import AoeError, load_project, save_project, set_values
from aoe_engine.project.changes import save_scenario
from aoe_engine.project.storage import VERSION
from tests.support.cases import count_case
from tests.support.thin_data import random_project


@pytest.fixture
def saved(tmp_path):
    save_project(count_case(), tmp_path / "review.aoe")
    return tmp_path / "review.aoe"


@pytest.mark.parametrize("seed", range(8))
def test_a_project_comes_back_as_it_was_saved(tmp_path, seed):
    project = save_scenario(set_values(random_project(seed), {"client": "Försäkring 保険"}), "Base")
    save_project(project, tmp_path / "review.aoe")
    assert load_project(tmp_path / "review.aoe") == project


def test_a_failed_save_leaves_the_earlier_file_whole(saved, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(AoeError, match="No space left"):
        save_project(count_case(trend=0.5), saved)
    assert load_project(saved) == count_case()
    assert list(saved.parent.iterdir()) == [saved]


def test_a_missing_file_or_folder_is_named(tmp_path):
    with pytest.raises(AoeError, match=r"Cannot read .*absent"):
        load_project(tmp_path / "absent.aoe")
    with pytest.raises(AoeError, match=r"Cannot write .*absent"):
        save_project(count_case(), tmp_path / "absent" / "review.aoe")


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda content: b"", "damaged"),
        (lambda content: content[: len(content) // 2], "from line"),
        (lambda content: b"\x80\x81" + content, "not text"),
        (lambda content: b"[1, 2]", "format's name"),
        (lambda content: content.replace(b'"version"', b'"edition"'), "format version"),
        (lambda content: content.replace(b"26760.0", b"NaN"), r"segments\.0\.calendar\.paid_aoe\.2024"),
        (lambda content: content.replace(b'"currency"', b'"client"'), "stands twice"),
        (lambda content: content.replace(b'"currency"', b'"coin"'), "no such setting"),
        (lambda content: json.dumps({**json.loads(content), "version": VERSION + 1}).encode(), "newer version"),
    ],
)
def test_a_file_that_cannot_be_opened_gets_a_reason_and_is_left_untouched(saved, damage, reason):
    content = damage(saved.read_bytes())
    saved.write_bytes(content)
    with pytest.raises(AoeError, match=reason):
        load_project(saved)
    assert saved.read_bytes() == content
    assert list(saved.parent.iterdir()) == [saved]
