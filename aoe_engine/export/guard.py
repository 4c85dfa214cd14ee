"""The formula with which a workbook notices that it has been changed in a way that its formulas cannot follow."""

from __future__ import annotations

from aoe_engine.exhibit.terms import Number
from aoe_engine.export.formulas import Place, Speller
from aoe_engine.export.placement import Plan


def still_fits(plan: Plan, speller: Speller) -> str:
    """The condition under which a worksheet's formulas still fit its inputs."""
    known = [cell for cell in plan.places if cell.known]
    conditions = [f"(COUNT({speller.area(*plan.area)})={len(known)})"]
    for sheet in plan.tops:
        filled = {plan.places[cell]: cell.known for cell in sheet.layout.places()}
        if len(filled) > 1 and any(block.inputs for block in sheet.table.blocks):
            conditions.append(_same_cells_filled(speller, plan.name, filled))
    pinned = [cell for cell in known if cell.block.pinned[cell.row, cell.column]]
    conditions += [f"({speller.spell(cell)}={speller.spell(Number(cell.value))})" for cell in pinned]
    return "*".join(conditions)


def _same_cells_filled(speller: Speller, worksheet: str, filled: dict[Place, bool]) -> str:
    """A sum over the positions of a table's numbers. Unlike their count, it changes if one goes and another comes."""
    rows, columns = [place.row for place in filled], [place.column for place in filled]
    first, last = Place(worksheet, min(rows), min(columns)), Place(worksheet, max(rows), max(columns))
    area, corner = speller.area(first, last), speller.area(first)
    position = f"1000*(ROW({area})-ROW({corner}))+COLUMN({area})-COLUMN({corner})"
    total = sum(1000 * (at.row - first.row) + at.column - first.column for at, known in filled.items() if known)
    return f"(SUMPRODUCT(ISNUMBER({area})*({position}))={total})"
