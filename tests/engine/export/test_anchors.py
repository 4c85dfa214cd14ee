"""A formula can be filled to its like neighbours, as Excel would move it."""

import re

import pytest
from openpyxl.formula.translate import Translator
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.engine.export.test_workbook import contents
from tests.support.spreadsheets import Values

REFERENCE = re.compile(r"\$?[A-Z]{1,3}\$?\d+")


def survival(book):
    """Of neighbours in one block whose formulas differ only in their references, the share that a fill gives."""
    formulas, alike, kept = contents(book)[0], 0, 0
    for place, cell in book.cells.items():
        for beside in (place._replace(row=place.row + 1), place._replace(column=place.column + 1)):
            own, other = formulas.get(place), formulas.get(beside)
            is_neighbour = own and other and beside in book.cells and book.cells[beside].block is cell.block
            if is_neighbour and REFERENCE.sub("@", own) == REFERENCE.sub("@", other):
                start, end = (xl_rowcol_to_cell(each.row, each.column) for each in (place, beside))
                moved = Translator(f"={own}", start).translate_formula(end)
                alike, kept = alike + 1, kept + (moved.replace("$", "") == f"={other}".replace("$", ""))
    return kept / alike


@pytest.mark.parametrize("name", ["transaction-count", "all-methods"])
def test_most_formulas_survive_a_fill(exported, name):
    """The rest step along a diagonal, or sum a range that shrinks with the triangle, which no $ can do."""
    assert survival(exported(name)) >= 0.75


@pytest.mark.parametrize("size", ["standard", "full"])
@pytest.mark.parametrize("name", ["all-methods", "awkward names"])
def test_sheet_names_are_whole_words_and_differ_in_more_than_their_number(exported, name, size):
    book = exported(name, size)
    names = [plan.name for plan in book.plans if not plan.name.startswith("W")]
    assert len({each.partition(" ")[2].casefold() for each in names}) == len(names)
    assert set(names) <= set(Values(book.content).sheets)
    if name == "all-methods":
        known = set(re.findall(r"[\w-]+", " ".join(Values(book.content).texts).lower()))
        assert {word for each in names for word in each.lower().split()[2:]} <= {*known, "tornado"}


def test_a_worksheet_has_one_rule_for_the_errors_to_ignore(exported):
    rules = [len(root.findall(".//ignoredError")) for root in exported("loss-activity").xml("worksheets")]
    assert max(rules) == 1
