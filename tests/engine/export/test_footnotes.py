"""Footnotes say where a figure comes from, and nothing that misleads."""

import re

import pytest

from aoe_engine.export.binder import homes
from aoe_engine.export.footnotes import footnotes


def notes(book, key):
    return next(
        footnotes(book.binder, sheet, homes(book.binder.sections)) for sheet in book.sheets if sheet.table.key == key
    )


@pytest.mark.parametrize(
    ("key", "note"),
    [
        ("transaction_count.reserve", r"\(3\) = \(1\) \+ \(2\)\."),
        ("results.summary", r"\(1\) to \(\d\): from Exhibit \d+, Sheet 3\."),
        ("data.calendar", r"\(\d\) = previous \(\d\)\."),
        ("data.calendar", r"\(2\) = sum of Reported counts \[[\d.]+\] − the same at the evaluation before\."),
        ("expected_paid.data", r"\(1\) = sum of Expected payments \[[\d.]+\]\."),
        ("kittel.ratio_selection", r"Selected ratio = Average ratio \(weighted, all\)\."),
        ("reported_counts.ratios", r"Link ratio = Reported counts \[[\d.]+\] ÷ previous reported counts \[[\d.]+\]\."),
        ("results.by_origin", r"\(1\): the methods' own splits, mixed by their weights in the selection\."),
    ],
)
def test_wording(exported, key, note):
    found = notes(exported("all-methods"), key)
    assert any(re.fullmatch(note, each) for each in found), found


@pytest.mark.parametrize("name", ["all-methods", "selections", "mid-year, year-ends", "quarterly", "pool"])
def test_every_reference_leads_to_a_sheet_and_no_figure_is_taken_from_itself(exported, name):
    book = exported(name)
    sheets = {(str(sheet.exhibit), str(sheet.number)) for sheet in book.sheets}
    text = "\n".join(" ".join(lines) for plan in book.sections for lines in plan.notes.values())
    text = re.sub(" +", " ", text)
    references = re.findall(r"\[(\d+)\.(\d+)\]", text) + re.findall(r"Exhibit (\d+), Sheet (\d+)", text)
    assert references
    assert set(references) <= sheets
    assert re.findall(r"(?:= |\()([A-Z][\w ]+ \[[\d.]+\]) − \1", text) == []
