"""Whichever input is changed in the workbook, it agrees with the engine or it says to export again."""

import random
from typing import NamedTuple

import pytest

from aoe_engine import AoeError, Project
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.edits import apply_edits
from tests.support.spreadsheets import Exported, disagreements, libreoffice, recalculate

SEED = 1
WORKBOOKS = {
    ("transaction-count", "full"): 4,
    ("older insurer", "full"): 4,
    ("selections", "standard"): 4,
    ("pool", "standard"): 4,
    ("mid-year, year-ends", "standard"): 4,
    ("shares and levels", "standard"): 4,
}
"""How many edits each workbook gets. Every other one is slight."""
SLIGHT, LARGE = (0.98, 1.02), (0, 0.3, 0.7, 1.4, 3)


class Edited(NamedTuple):
    """A figure typed into a workbook, and the project with the same figure typed into it."""

    book: Exported
    cell: Cell
    value: float
    is_slight: bool
    project: Project

    @property
    def words(self):
        return f"{self.cell.block.table.key}, {self.cell.title}: from {self.cell.value} to {self.value}"


def path_in(project, cell):
    """Where a figure typed into a cell goes in the project, if it goes anywhere."""
    owner, path = cell.block.table.exhibit.owner, cell.block.path(cell.row, cell.column)
    if path and owner is not project:
        return next((("segments", at, *path) for at, each in enumerate(project.segments) if each is owner), None)
    return path


def random_edit(book, chance, is_slight):
    """Pick a kind of input first, or nearly every edit would fall in a triangle. Formulas that take input count too."""
    project, by_block = book.binder.project, {}
    for cell in book.places:
        if cell.known and path_in(project, cell):
            by_block.setdefault(cell.block, []).append(cell)
    while True:
        cell = chance.choice(chance.choice(list(by_block.values())))
        value = cell.value * chance.choice(SLIGHT if is_slight else LARGE)
        if not (cell.value or is_slight):
            value = 0.5
        if value != cell.value:
            try:
                return Edited(book, cell, value, is_slight, apply_edits(project, [(path_in(project, cell), value)]))
            except AoeError:
                pass  # the engine takes no such figure, and so has none to agree with


@pytest.fixture(scope="module")
def outcomes(exported, tmp_path_factory):
    """Each edit, with what LibreOffice makes of it."""
    libreoffice()
    edits = []
    for (name, size), count in WORKBOOKS.items():
        chance = random.Random(f"{SEED} {name}")
        edits += [random_edit(exported(name, size), chance, at % 2 == 0) for at in range(count)]
    files = {at: each.book.without_results({each.book.places[each.cell]: each.value}) for at, each in enumerate(edits)}
    return list(zip(edits, recalculate(files, tmp_path_factory.mktemp("edits")).values()))


def differences(edit, values):
    """How the edited workbook differs from a new export of the edited project: in its figures, and in their number."""
    after = Exported(edit.project, size=edit.book.binder.options.size)
    wrong = disagreements(values, edit.book, after, only_shared=True)
    if edit.book.binder.answer and not after.binder.answer:
        wrong.append("The engine gives no reserve.")
    return wrong[:3], len(after.places) - len(edit.book.places)


def test_the_workbook_agrees_with_the_engine_or_warns(outcomes):
    silent = {edit.words: differences(edit, values)[0] for edit, values in outcomes if values.warnings == {""}}
    assert len(silent) > len(outcomes) / 2
    assert {words: wrong for words, wrong in silent.items() if wrong} == {}


def test_a_slight_edit_warns_only_where_a_new_export_would_differ(outcomes):
    warned = [(edit, values) for edit, values in outcomes if edit.is_slight and values.warnings != {""}]
    assert [edit.words for edit, values in warned if not any(differences(edit, values))] == []
