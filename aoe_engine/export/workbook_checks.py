"""The formulas with which a workbook notices that it has been changed in a way that its formulas cannot follow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Number, Term
from aoe_engine.export.choices import Condition
from aoe_engine.export.formulas import Place, Speller
from aoe_engine.export.placement import SectionPlan
from aoe_engine.export.steps import Steps


class Checks:
    """Spells the conditions under which the formulas still fit the inputs, each in words and as a formula."""

    def __init__(self, of_blocks: Mapping[Block, Sequence[Condition]], speller: Speller, steps: Steps) -> None:
        self._of_blocks, self._speller, self._steps = of_blocks, speller, steps
        self._given: set[Term] = set()

    def of(self, plan: SectionPlan) -> list[tuple[str, str]]:
        return [*_same_figures(plan, self._speller), *self._same_choices(plan)]

    def _same_choices(self, plan: SectionPlan) -> Iterator[tuple[str, str]]:
        """Checks that the engine would choose the same formulas. One that several blocks share is given once."""
        speller = self._speller
        for block in dict.fromkeys(cell.block for cell in plan.places):
            for row, column in np.argwhere(block.pinned & block.known).tolist():
                if (cell := Cell(block, row, column)) in plan.places:
                    yield f"{cell.title} is as it was", f"{speller.spell(cell)}={speller.spell(Number(cell.value))}"
            for words, test in self._of_blocks[block]:
                if test not in self._given:
                    self._given.add(test)
                    yield words, self._steps.spell(speller, test, f"Check of {plan.section.name}")


def _same_figures(plan: SectionPlan, speller: Speller) -> Iterator[tuple[str, str]]:
    """Checks that no cell has been filled or emptied."""
    count = sum(cell.known for cells in plan.cells.values() for cell in cells.values())
    yield "It has as many figures as it had", f"COUNT({speller.area(*plan.area)})={count}"
    for sheet, cells in plan.cells.items():
        if len(cells) > 1 and any(block.inputs for block in sheet.layout.blocks):
            for what, formula in _same_cells_filled(speller, {at: each.known for at, each in cells.items()}):
                yield f"The figures of Sheet {sheet.number} are in the same {what}", formula


def _same_cells_filled(speller: Speller, filled: dict[Place, bool]) -> Iterator[tuple[str, str]]:
    """Checks on the sums of the row and column positions of a table's numbers.

    Unlike a count of the numbers, the sums change if one cell is emptied and another is filled.
    """
    rows, columns = [place.row for place in filled], [place.column for place in filled]
    worksheet = next(iter(filled)).worksheet
    first, last = Place(worksheet, min(rows), min(columns)), Place(worksheet, max(rows), max(columns))
    area, corner = speller.area(first, last), speller.area(first)
    for name, places in (("ROW", rows), ("COLUMN", columns)):
        if max(places) > min(places):
            total = sum(at - min(places) for at, known in zip(places, filled.values()) if known)
            yield f"{name.lower()}s", f"SUMPRODUCT(ISNUMBER({area})*({name}({area})-{name}({corner})))={total}"
