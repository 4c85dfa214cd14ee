"""No claimant's data outlasts an import, finished or not. The claimants are made up."""

import datetime as dt
import hashlib
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

import aoe_engine as aoe
from tests.support.loss_runs import write

ROWS = [
    {
        "Claim": f"ZQ{number:05}",
        "Claimant": f"Xavier Quill {number}",
        "Loss Date": dt.date(2020, 5, 17) if number % 50 != 49 else None,
        "Payment Date": dt.date(2021, 2, 23),
        "Paid": 12.5,
    }
    for number in range(400)
]


class CancelledError(Exception):
    pass


def test_the_project_keeps_only_totals(read, either_size, scratch, tmp_path):
    path = write(tmp_path, ROWS)
    project = read(path).result
    aoe.save_project(project, tmp_path / "review.aoe")
    saved = (tmp_path / "review.aoe").read_text("utf-8")
    assert [text for text in ("ZQ0", "Quill", "2020-05-17", str(tmp_path)) if text in saved] == []
    (record,) = aoe.load_project(tmp_path / "review.aoe").imports
    assert (record.file, record.sha256) == (path.name, hashlib.sha256(path.read_bytes()).hexdigest())
    assert [tally.rows for tally in record.reconciliation] == [400, 392, 8]
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("form", ["plain", "unicode", "xlsx"])
def test_cancel_stops_it_at_any_point_and_leaves_no_scratch_file(read, as_large, scratch, tmp_path, form):
    as_large(chunk=200, packet=200)
    path, shares = write(tmp_path, ROWS, form), []
    for allowed in count():
        shares.clear()

        def progress(share, allowed=allowed):
            shares.append(share)
            if len(shares) > allowed:
                raise CancelledError

        try:
            read(path, progress=progress)
        except CancelledError:
            assert len(shares) == allowed + 1
            assert not list(scratch.iterdir())
        else:
            break
    assert allowed >= 5
    assert all(0 <= share <= 1 for share in shares)


STALLS = """
import sys
from pathlib import Path
import aoe_engine as aoe
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.project.imports import Choices

def progress(share):
    if share >= 0.75:
        print("counting", flush=True)
        sys.stdin.read()

Plan([Source(Path(sys.argv[1]))], aoe.new_project(), Choices(valuation_date="2021-12-31")).make(progress)
"""


def test_the_next_import_sweeps_the_rows_of_a_killed_one_and_nothing_else(read, scratch, tmp_path):
    path, others = write(tmp_path, ROWS), [scratch / "aoe-import-starting", scratch / "aoe-notes"]
    for folder, content in zip(others, ("", "locked")):
        folder.mkdir()
        (folder / "in-use").write_text(content)
    with subprocess.Popen(
        [sys.executable, "-c", STALLS, path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=Path(aoe.__file__).parents[1],
        env={**os.environ, "TMPDIR": str(scratch)},
    ) as stalled:
        assert stalled.stdout.readline().strip() == b"counting"
        [rows] = scratch.glob("*/packets")
        read(path)
        assert rows.exists()
        stalled.kill()
    assert rows.exists()
    read(path)
    assert sorted(scratch.iterdir()) == others
