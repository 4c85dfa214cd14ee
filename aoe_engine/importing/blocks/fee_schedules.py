"""Finds an administrator's schedule of fees: a row for each type of claim, and a column for each kind of fee."""

from __future__ import annotations

import re
from collections.abc import Iterator

from aoe_engine.importing.blocks.block import Area, BlockEntry, SheetBlock, titles_above
from aoe_engine.importing.blocks.records import is_number
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.meaning.vocabulary import vocabulary, words
from aoe_engine.importing.meaning.words import is_total
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import is_data

FEES = "fees"
_FIRST_ROWS = 60
_MOST_EMPTY_ROWS = 2


def fee_named(cell: Value) -> str | None:
    """Return the kind of fee that a cell names, as the project calls it."""
    text = words(cell) if isinstance(cell, str) else ""
    return next((kind for kind, pattern in vocabulary()["fees"].items() if text and re.search(pattern, text)), None)


def _lines(sheet: Sheet, top: int, fees: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the place of each line's name, down to the next table. A total is no line. An empty row ends nothing."""
    empty_rows = 0
    for row, cells in enumerate(sheet.rows[top + 1 :], top + 1):
        filled = [at for at, cell in enumerate(cells) if cell is not None]
        has_figures = any(map(is_number, cells))
        if empty_rows > _MOST_EMPTY_ROWS or (empty_rows and len(filled) > 1 and not has_figures):
            return
        empty_rows = 0 if has_figures else empty_rows + (not filled)
        name = next((at for at in filled if at not in fees and not is_data(cells[at])), None)
        if has_figures and name is not None and not is_total(text_of(cells[name])):
            yield row, name


def fee_schedules(sheet: Sheet) -> Iterator[SheetBlock]:
    """Yield a block for each type of claim, and one for a flat fee. An entry's `time` names its fee."""
    for top, headings in enumerate(sheet.rows[:_FIRST_ROWS]):
        kinds = {at: kind for at, cell in enumerate(headings) if (kind := fee_named(cell))}
        if "report" not in kinds.values() or any(map(is_data, headings)):
            continue
        for row, left in _lines(sheet, top, list(kinds)):
            cells = sheet.rows[row]
            name, is_flat = (row, left), fee_named(cells[left]) == "flat"
            figures = [at for at, cell in enumerate(cells) if is_number(cell)][:1] if is_flat else list(kinds)
            yield SheetBlock(
                sheet,
                Area((row, min(left, *figures)), (row, max(left, *figures))),
                "a line of a fee schedule",
                titles_above(sheet, Area((top, min(left, *kinds)), (top, max(left, *kinds)))),
                [BlockEntry(name, name if is_flat else (top, at), (row, at)) for at in figures],
                table=FEES,
                segment=None if is_flat else text_of(cells[left]),
            )
