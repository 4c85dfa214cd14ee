"""The formulas with which a workbook notices that it has been changed in a way that its formulas cannot follow."""

from __future__ import annotations

from collections.abc import Iterator

from aoe_engine.exhibit.terms import Number
from aoe_engine.export.formulas import Place, Speller
from aoe_engine.export.placement import SectionPlan


def conditions(plan: SectionPlan, speller: Speller) -> Iterator[tuple[str, str]]:
    """The conditions under which a section's formulas still fit its inputs, each in words and as a formula."""
    count = sum(cell.known for cells in plan.cells.values() for cell in cells.values())
    yield "It has as many figures as it had", f"COUNT({speller.area(*plan.area)})={count}"
    for sheet, cells in plan.cells.items():
        if len(cells) > 1 and any(block.inputs for block in sheet.layout.blocks):
            for what, formula in _same_cells_filled(speller, {at: each.known for at, each in cells.items()}):
                yield f"The figures of Sheet {sheet.number} are in the same {what}", formula
    for cell in (cell for cell in plan.places if cell.known and cell.block.pinned[cell.row, cell.column]):
        yield f"{cell.title} is as it was", f"{speller.spell(cell)}={speller.spell(Number(cell.value))}"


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
