"""Every case of `tests/data/imports/`, through the command line."""

import csv
import io
import json
import re
from itertools import islice, product

import pytest

from aoe_engine.cli import main
from tests.support.client_files import CASES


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


def expected(case):
    def rows(text):
        return ((label.strip(), *cells.split()) for label, cells in (row.split(":") for row in text.split(";") if row))

    return {key: figures(rows(text)) for key, text in case["expect"].items()}


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_read_rightly_or_asked_about(name, tmp_path, capsys):
    files, case = CASES[name]

    def imported(project, *flags):
        status = main(["import", str(tmp_path / project), *map(str, files), *case.get("flags", []), *flags])
        return status, "".join(capsys.readouterr())

    def tables(project):
        return {key: shown(str(tmp_path / project), key, capsys) for key in case["expect"]}

    status, said = imported("review.aoe")
    if not status:
        assert re.search(case.get("says", ""), said, re.IGNORECASE)
        assert tables("review.aoe") == expected(case)
        return
    assert (case.get("may_ask") or case.get("asks")) and "Settle it with --" in said, said
    questions = json.loads(imported("review.aoe", "--plan", "--json")[1])["questions"]
    assert 1 <= len(questions) <= 3 and all(question["answers"] for question in questions), said
    results = []
    for number, answers in enumerate(islice(product(*(question["answers"] for question in questions)), 12)):
        status, said = imported(f"{number}.aoe", *(flag for answer in answers for flag in answer["flags"]))
        assert not status or (number and "Settle it with --" in said), said
        results += [] if status else [tables(f"{number}.aoe")]
    if case.get("asks") and any(case["expect"].values()):
        assert expected(case) in results
