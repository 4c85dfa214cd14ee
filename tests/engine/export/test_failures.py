"""An export that fails leaves the earlier file whole, and nothing else behind."""

import os
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from pypdf import PdfReader

from aoe_engine import AoeError, example, export_project
from aoe_engine.export import export_with_progress, typesetting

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
        export_project(example("transaction-count"), tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_scratch_file_that_cannot_be_deleted_does_not_discard_the_export(earlier, monkeypatch):
    unlink = Path.unlink

    def held(path, missing_ok=False):
        if path.exists():
            raise PermissionError(13, "Access is denied")
        unlink(path, missing_ok)

    monkeypatch.setattr(Path, "unlink", held)
    export_project(example("loss-activity"), earlier, size="brief")
    assert earlier.read_bytes().startswith((b"PK", b"%PDF"))


def test_a_typesetter_that_aborts_leaves_no_figures_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(typesetting, "_command", lambda: [sys.executable, "-c", "import os; os._exit(134)"])
    with pytest.raises(AoeError, match="run out of memory"):
        export_project(example("loss-activity"), tmp_path / "out.pdf")
    assert list(tmp_path.iterdir()) == []


def test_the_typesetter_never_gets_more_than_a_batch_and_no_page_is_lost(tmp_path, monkeypatch):
    """Its memory grows with what it is given."""
    job, sizes = typesetting._job, []

    def counted(template, content, **options):
        sheets = [sheet for each in content["sections"] for band in each.get("bands", []) for sheet in band]
        sizes.append(sum(len(row["cells"]) for sheet in sheets for part in sheet["parts"] for row in part["rows"]))
        return job(template, content, **options)

    def figures(name):
        sizes.clear()
        export_project(example("transaction-count"), tmp_path / name)
        text = " ".join(page.extract_text() for page in PdfReader(tmp_path / name).pages)
        return Counter(re.findall(r"\d{1,3}(?:,\d{3})+", text)), sum(sizes), max(sizes)

    monkeypatch.setattr(typesetting, "_job", counted)
    whole, cells, largest = figures("whole.pdf")
    monkeypatch.setattr("aoe_engine.export.report._BATCH", 1000)
    cut, cut_cells, cut_largest = figures("cut.pdf")
    assert cut_largest <= 1000 < largest
    assert (cut, cut_cells) == (whole, cells)
