"""Reads one line of a fee schedule."""

from __future__ import annotations

import re

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.blocks.fee_schedules import fee_named
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.tables.figures import Figures, scaled
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, FeeTerms
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.project.model import Project

_COVER = re.compile(r"(?i)\b(?:first|after|beyond|over) (\d\d?) (month|year)")


def read_fees(block: SheetBlock, figures: Figures, project: Project, guesses: Guesses) -> FeeTerms:
    """Read the fees, which are in whole units, and the years that the first one covers, if a heading gives them."""
    sheet, values = block.sheet, dict[str, float]()
    for entry in (each for each in block.entries if each.figure in figures):
        heading = text_of(sheet.get(*entry.time))
        if (kind := str(fee_named(heading))) in values:
            raise AoeError(f"{sheet.where(entry.time)}: '{heading}' is a second fee of its kind. Type the fees in.")
        values[kind] = scaled(figures[entry.figure] or 0.0, 1 / project.units)
        if cover := _COVER.search(heading):
            values["covered_years"] = int(cover[1]) / (12 if cover[2].lower() == "month" else 1)
    guesses.note("The fees are taken to be the latest year's, and the trend raises them from the next year on.")
    return FeeTerms(block.segment or WHOLE_COMPANY, f"{sheet.where()}, {block.area}", values)
