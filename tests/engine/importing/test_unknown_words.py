"""An unknown word in any heading of a file that reads rightly gives the same result or a question."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from aoe_engine import new_project
from aoe_engine.cli.arguments import make_parser
from aoe_engine.cli.commands import choices_given
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.questions import open_questions
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.periods import is_data
from tests.support.client_files import CASES

WORDS = ("zorbat", "Quilv", "MEXNU")
HEADINGS_TRIED = 3


class Reworded(Source):
    """A file with the text of one cell changed."""

    def __init__(self, path, sheet, spot, text):
        super().__init__(path)
        self.change = sheet, spot, text

    def sheets(self, guesses):
        name, spot, text = self.change

        def changed(sheet):
            rows = sheet.with_cells({spot: text}).rows
            return replace(sheet, rows=rows, every_row=lambda: iter(rows), direct=None)

        return [changed(each) if each.name == name else each for each in super().sheets(guesses)]


def plan_of(name, reworded=None):
    files, case = CASES[name]
    options = make_parser().parse_args(["import", "review.aoe", *map(str, files), *case.get("flags", [])])
    sources = [reworded if reworded and reworded.path == path else Source(path) for path in files]
    return Plan(sources, new_project(), choices_given(options)).make()


def headings(plan):
    """List the titles and headings of the blocks that are taken, by their files, sheets and cells."""
    found = {}
    for row in (row for row in plan.rows if row.is_taken and row.sheet and not row.sheet.is_sample):
        texts = {*(row.block.titles if row.block else row.records.titles)}
        texts |= {*row.records.headings.values()} if row.records else set()
        sheet = next(each for each in row.file.sheets if each.name == row.sheet.name)
        (top, _), (bottom, _) = row.areas[0]
        for at in range(max(0, top - 8), min(bottom + 1, len(sheet.rows))):
            for column, cell in enumerate(sheet.rows[at]):
                if (cell in texts or at == top) and any(map(str.isalpha, text_of(cell))) and not is_data(cell):
                    found[row.file.source.path, sheet.name, (at, column)] = cell
    return found


def figures(project):
    """All that an import gave, but for the names of its segments and accounts, in which a new word is no misreading."""
    names = {"__all__": {"name", "imported_as"}}
    pooled = Counter()
    for account in project.pool.categories.values():
        pooled.update({key: paid * account.aoe_share for key, paid in (account.paid | account.paid_by_period).items()})
    rest = project.model_dump(exclude={"imports": True, "segments": names, "pool": {"categories"}})
    return rest, {key: round(paid, 2) for key, paid in pooled.items()}


def misreadings(name, most, seed=0):
    dice, plan = random.Random(f"{name} {seed}"), plan_of(name)
    if not plan.result:
        return
    found = list(headings(plan).items())
    for (path, sheet, spot), text in dice.sample(found, min(most, len(found))):
        parts = text.split(" ")
        parts.insert(dice.randint(0, len(parts)), dice.choice(WORDS))
        other = plan_of(name, Reworded(path, sheet, spot, " ".join(parts)))
        if other.result and figures(other.result) != figures(plan.result):
            yield f"'{' '.join(parts)}' is read otherwise"
        elif not other.result and not any(each.key for each in open_questions(other)):
            yield f"'{' '.join(parts)}' is refused with no question: {open_questions(other)[0].text}"


@pytest.mark.parametrize("name", [name for name, (_, case) in CASES.items() if "--column" not in case.get("flags", [])])
def test_an_unknown_word_gives_the_same_result_or_a_question(name):
    assert not list(misreadings(name, HEADINGS_TRIED))
