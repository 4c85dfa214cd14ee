"""Every case of `tests/data/imports/`, through the command line."""

import csv
import io
import re
import tomllib

import pytest

from aoe_engine.cli import main
from tests.support.client_files import IMPORTS

CASES = [
    pytest.param(path.parent, case, id=f"{path.parent.name}/{case['files'][0]}")
    for path in sorted(IMPORTS.rglob("expected.toml"))
    for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
]


def figures(rows):
    """By their labels, without the unknown cells at the end."""
    found = {}
    for label, *cells in rows:
        known = {at: round(float(cell), 4) for at, cell in enumerate(cells) if cell not in ("", "_")}
        found |= {label: known} if known else {}
    return found


def shown(project, key, capsys):
    segment, _, name = key.rpartition("/")
    table, _, column = {"paid_aoe": "calendar.paid_aoe", "pool": "pool.paid_aoe"}.get(name, name).partition(".")
    status = main(["show", project, table, *(["--segment", segment] if segment else [])])
    assert column or not status
    head, *rows = list(csv.reader(io.StringIO(capsys.readouterr().out))) or [[]]
    if column:
        return figures((row[0], row[head.index(column)]) for row in rows if column in head)
    return figures(row for row in rows if row[0][:1].isdigit())


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_a_case_is_read_rightly_or_asked_about(folder, case, tmp_path, capsys):
    project = str(tmp_path / "review.aoe")
    status = main(["import", project, *(str(folder / name) for name in case["files"]), *case.get("flags", [])])
    said = "".join(capsys.readouterr())
    if status:
        assert case.get("may_ask") and "Settle it with --" in said, said
        return
    assert re.search(case.get("says", ""), said, re.IGNORECASE)
    for key, text in case["expect"].items():
        rows = (row.split(":") for row in text.split(";") if row)
        assert shown(project, key, capsys) == figures((label.strip(), *cells.split()) for label, cells in rows), key
