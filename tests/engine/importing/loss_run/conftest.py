import tempfile
from types import SimpleNamespace

import pytest

import aoe_engine as aoe
from aoe_engine.importing.files import cells, text_files, workbooks
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.loss_run import load, packets, screening
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.project.edits import validated
from aoe_engine.project.imports import Choices


@pytest.fixture
def as_large(monkeypatch):
    """Call it to lower the thresholds, so that a small file is sampled, and goes through several chunks and packets."""

    def lower(sample=40, chunk=150, packet=400):
        monkeypatch.setattr(cells, "MOST_CELLS", 5 * sample)
        monkeypatch.setattr(cells, "SAMPLE_ROWS", sample)
        monkeypatch.setattr(text_files, "_HEAD", 50 * sample)
        monkeypatch.setattr(workbooks, "_SMALL", 0)
        monkeypatch.setattr(workbooks, "MOST_CELLS", 5 * sample)
        monkeypatch.setattr(packets, "_PACKET", packet)
        monkeypatch.setattr(load, "_WORTH_RELOADING", 50)
        for module in (load, screening):
            monkeypatch.setattr(module, "CHUNK", chunk)

    return lower


@pytest.fixture(params=["small", "large"])
def either_size(request, as_large):
    if request.param == "large":
        as_large()


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def read(tmp_path):
    """Reads a file, or a CSV text. Gives the `result`, the first segment's `tables`, and all its `notes`."""

    def run(source, project=None, progress=lambda _share: None, **choices):
        if isinstance(source, str):
            (tmp_path / "run.csv").write_bytes(source.encode())
            source = tmp_path / "run.csv"
        given = validated(Choices, {"valuation_date": "2021-12-31"} | choices)
        plan = Plan([Source(source)], project or aoe.new_project(), given).make(progress)
        result, [row] = plan.applied(), [row for row in plan.rows if row.run]
        tables = {
            name: {origin: list(ages.values()) for origin, ages in table.items()}
            for name, table in result.segments[0].triangles
            if table
        }
        return SimpleNamespace(
            result=result, tables=tables, notes=" ".join(plan.notes), loss_run=row.run, guesses=row.guesses
        )

    return run
