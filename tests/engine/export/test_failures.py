"""An export that fails leaves the earlier file whole, and nothing else behind."""

import os

import pytest

from aoe_engine import AoeError, example, export_project
from aoe_engine.export import export_with_progress

EARLIER = b"last year's exhibits"


@pytest.fixture(params=["out.xlsx", "out.pdf"])
def earlier(request, tmp_path):
    path = tmp_path / request.param
    path.write_bytes(EARLIER)
    return path


def files(path):
    return {each.name: each.read_bytes() for each in path.parent.iterdir()}


def test_a_full_disk(earlier, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(AoeError, match="No space left"):
        export_project(example("loss-activity"), earlier)
    assert files(earlier) == {earlier.name: EARLIER}


@pytest.mark.parametrize("share", [0.1, 0.5, 1.0])
def test_cancelling(earlier, share):
    class CancelledError(Exception):
        pass

    def cancel(done):
        if done >= share:
            raise CancelledError

    with pytest.raises(CancelledError):
        export_with_progress(example("loss-activity"), earlier, cancel)
    assert files(earlier) == {earlier.name: EARLIER}


def test_success_replaces_the_file(earlier):
    export_project(example("loss-activity"), earlier)
    [content] = files(earlier).values()
    assert content.startswith({".xlsx": b"PK", ".pdf": b"%PDF"}[earlier.suffix])


@pytest.mark.parametrize(("name", "message"), [("out.docx", r"must end in \.xlsx or \.pdf"), ("no/out.xlsx", "Cannot")])
def test_an_unusable_name(tmp_path, name, message):
    with pytest.raises(AoeError, match=message):
        export_project(example("loss-activity"), tmp_path / name)
    assert list(tmp_path.iterdir()) == []
