"""Exhibits and workings that share a worksheet."""

import re

import pytest
from xlsxwriter.utility import xl_cell_to_rowcol

from aoe_engine import set_values
from tests.engine.export.mutual import MUTUALS
from tests.engine.export.test_workbook import parts
from tests.support.export_projects import project
from tests.support.spreadsheets import Exported, Values


@pytest.fixture
def book(exported):
    return exported("the mutual, decided", "standard")


def worksheet_named(book, words):
    return next(name for name in Values(book.content).sheets if name.endswith(words))


def widths(root):
    return [
        int(float(each.get("width")))
        for each in root.iter("col")
        for _ in range(int(each.get("min")), int(each.get("max")) + 1)
    ]


@pytest.mark.parametrize("name", MUTUALS)
def test_the_mutuals_standard_workbook_has_under_fifty_worksheets(exported, name):
    book = exported(name, "standard")
    assert len(book.binder.project.segments) == 3
    assert len(Values(book.content).sheets) < 50


@pytest.mark.parametrize(("name", "size"), [("the mutual, decided", "standard"), ("awkward names", "brief")])
def test_every_link_leads_to_the_title_that_it_names(exported, name, size):
    book = exported(name, size)
    sheets, linked = Values(book.content).sheets, []
    for worksheet, root in parts(book).items():
        for link in root.iter("hyperlink"):
            row = sheets[worksheet][xl_cell_to_rowcol(link.get("ref"))[0]]
            target, top = re.fullmatch(r"'(.*)'!A(\d+)(?::A\d+)?", link.get("location")).groups()
            title = f"{row[0]}: {row[2]}" if worksheet == "Index" else row[0]
            assert sheets[target][int(top) - 1][0] == title
            linked.append((worksheet, target, title))
    titles = [
        (name, row[0])
        for name, rows in Values(book.content).printed.items()
        for row in rows
        if re.match(r"(Exhibit|Working) \d+: ", row[0])
    ]
    from_the_index = [(target, title) for worksheet, target, title in linked if worksheet == "Index"]
    assert from_the_index == list(dict.fromkeys(titles))
    shared = [(name, title) for name, title in from_the_index if re.match(r"W?\d+-\d+ ", name)]
    assert shared
    assert [(target, title) for worksheet, target, title in linked if worksheet == target] == shared


def test_a_worksheets_name_gives_the_numbers_that_are_on_it(book):
    for name, rows in list(Values(book.content).printed.items())[1:]:
        first, last = re.match(r"W?(\d+)(?:-(\d+))? ", name).groups()
        numbers = {int(found[1]) for row in rows if (found := re.match(r"\w+ (\d+), Sheet 1: ", row[0]))}
        assert numbers == set(range(int(first), int(last or first) + 1))


def test_large_amounts_do_not_widen_the_tables_of_counts(book):
    claims, losses = (widths(parts(book)[worksheet_named(book, each)]) for each in ("AL Claims", "AL Data and losses"))
    assert min(claims[1:]) == 10
    assert set(losses[1:]) == {12}


def test_each_exhibit_on_a_shared_worksheet_starts_a_page(book):
    name = worksheet_named(book, "AL Counts and work")
    rows = Values(book.content).sheets[name]
    titles = {row[0]: at for at, row in enumerate(rows) if re.match(r"Exhibit \d+: ", row[0])}
    assert len(titles) == 6
    assert set(list(titles.values())[1:]) <= {int(each.get("id")) for each in parts(book)[name].iter("brk")}


def test_no_page_break_parts_a_working_from_its_title(book):
    name = worksheet_named(book, "AL Methods")
    rows, breaks = Values(book.content).sheets[name], [int(each.get("id")) for each in parts(book)[name].iter("brk")]
    assert breaks
    assert all(re.match(r"Working \d+(, Sheet (?!1:)\d+)?: ", rows[at][0]) for at in breaks)


def test_a_long_run_off_does_not_spread_the_narrow_working_over_several_pages():
    values = {"late_claims.rule": "yearly_share", "late_claims.closing_share": 0.1, "late_claims.final_age": 40}
    book = Exported(set_values(project(), values), size="brief")
    across = {each.section.exhibit.key: plan.pages_across for plan in book.plans for each in plan.sections}
    assert across["run_off"] > 1
    assert across["open_share"] == across["comparison"] == 1
