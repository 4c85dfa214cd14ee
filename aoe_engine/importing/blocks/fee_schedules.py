"""Finds an administrator's schedule of fees: a row for each type of claim, and a column for each kind of fee."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from aoe_engine.importing.blocks.block import Area, BlockEntry, SheetBlock, titles_above
from aoe_engine.importing.blocks.records import is_number
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.meaning.vocabulary import vocabulary, words
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import is_data

FEES = "fees"
_FIRST_ROWS = 60


def fee_named(cell: Value) -> str | None:
    """Return the kind of fee that a cell names, as the project calls it."""
    text = words(cell) if isinstance(cell, str) else ""
    return next((kind for kind, pattern in vocabulary()["fees"].items() if text and re.search(pattern, text)), None)


def fee_schedules(sheet: Sheet) -> Iterator[SheetBlock]:
    """Yield a block for each type of claim, and one for a flat fee. An entry's `time` names its fee."""
    for top, headings in enumerate(sheet.rows[:_FIRST_ROWS]):
        kinds = {at: kind for at, cell in enumerate(headings) if (kind := fee_named(cell))}
        if "report" not in kinds.values() or any(map(is_data, headings)):
            continue
        for row, cells in enumerate(takewhile(bool, sheet.rows[top + 1 :]), top + 1):
            left = next(at for at, cell in enumerate(cells) if cell is not None)
            if left >= min(kinds) or is_data(cells[left]) or not any(map(is_number, cells)):
                continue
            name, is_flat = (row, left), fee_named(cells[left]) == "flat"
            figures = [at for at, cell in enumerate(cells) if is_number(cell)][:1] if is_flat else list(kinds)
            yield SheetBlock(
                sheet,
                Area(name, (row, max(figures))),
                "a line of a fee schedule",
                titles_above(sheet, Area((top, left), (top, max(kinds)))),
                [BlockEntry(name, name if is_flat else (top, at), (row, at)) for at in figures],
                table=FEES,
                segment=None if is_flat else text_of(cells[left]),
            )
