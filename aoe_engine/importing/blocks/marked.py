"""Figures whose labels the user supplies: a range marked by hand, and origins that are only numbered."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, BlockEntry, SheetBlock, View, titles_above
from aoe_engine.importing.files.cells import Sheet, Spot, column_number
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import field_named
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.numbers import has_digit
from aoe_engine.importing.values.periods import read_label

_STAND_IN = 2001
"""The year that the first of some numbered origins has until the user gives the true one."""
_MOST_ORIGINS = 100


def marked_block(sheets: Sequence[Sheet], place: str) -> SheetBlock:
    """Make a block of the range that the user marked, such as Data!B5:F9."""
    name, _, corners = place.rpartition("!")
    match = re.fullmatch(r"([A-Za-z]{1,3})([1-9]\d*):([A-Za-z]{1,3})([1-9]\d*)", corners.replace("$", ""))
    named = [sheet for sheet in sheets if sheet.name == name.strip("'") or (not name and len(sheets) == 1)]
    if not match or not named:
        raise AoeError(f"{sheets[0].file} has no range '{place}'. Write it as {f'{sheets[0].name}!'.lstrip('!')}B5:F9.")
    sheet, rows = named[0], sorted((int(match[2]) - 1, int(match[4]) - 1))
    columns = sorted(map(column_number, (match[1], match[3])))
    last = min(rows[1], len(sheet.rows) - 1), min(columns[1], max(map(len, sheet.rows), default=0) - 1)
    area = Area((rows[0], columns[0]), (max(last[0], rows[0]), max(last[1], columns[0])))
    entries = [BlockEntry(spot, spot, spot) for spot in area.spots]
    return SheetBlock(sheet, area, "marked by hand", titles_above(sheet, area), entries, is_marked=True)


def with_labels(block: SheetBlock, guesses: Guesses) -> SheetBlock:
    """Give a marked range its labels, in cells beyond the edge of a copy of the sheet.

    A triangle has its origins down and its ages or year-ends across. Figures by year may run either way.
    """
    sheet, ((top, left), (bottom, right)) = block.sheet, block.area
    is_row = bool(block.yearly) and top == bottom
    if block.yearly and not is_row and left != right:
        raise AoeError(f"{sheet.where()}, {block.area}: figures by year take one row or one column.")
    beside = read_label(sheet.get(top - 1, left) if is_row else sheet.get(top, left - 1))
    guess = beside.year if beside and (beside.kind, beside.months) == ("part", 12) else None
    first = guesses.settle("first_year", guess, f"{sheet.where()}, {block.area}: nothing says which year comes first.")
    across = "" if block.yearly else guesses.settle("across", "ages")
    below, beyond = len(sheet.rows) + 1, max(map(len, sheet.rows)) + 1
    labels: dict[Spot, Value] = {}
    entries = []
    for row, column in block.area.spots:
        step, last = column - left, first + bottom - top
        origin = (below + 1, column) if is_row else (row, beyond)
        time = below, column
        labels[origin] = float(first + (step if is_row else row - top))
        labels[time] = float(12 * (step + 1) if across == "ages" else last - (right - column))
        entries.append(BlockEntry(origin, origin if block.yearly else time, (row, column)))
    is_diagonal = across == "year-ends" and left == right
    return replace(
        block, sheet=sheet.with_cells(labels), entries=entries, by_age=across == "ages", is_diagonal=is_diagonal
    )


def with_stand_in_years(sheet: Sheet) -> Sheet:
    """Put years in place of origins that count from 0 or 1, so that their table can be recognised."""
    found: dict[Spot, int] = {}
    view = View(sheet, False)
    for top, row in enumerate(sheet.rows):
        for column, cell in enumerate(row[:20]):
            if (
                isinstance(cell, str)
                and not has_digit(cell)
                and field_named(cell) in ("origin", "year")
                and cell.lower() != "period"
            ):
                found |= _numbers_under(view, top, column)
    if not found:
        return sheet
    return replace(
        sheet.with_cells({spot: float(_STAND_IN + number) for spot, number in found.items()}), numbered=found
    )


def _numbers_under(view: View, top: int, column: int) -> dict[Spot, int]:
    """Return the numbered origins under a heading, counted from 0, if that is what the column holds."""
    numbers: dict[Spot, int] = {}
    for row in range(top + 1, len(view.rows)):
        if not (match := re.fullmatch(r"(?i)(?:ay|year|yr)? ?(\d\d?)", text_of(view.get(row, column)))):
            break
        numbers[row, column] = int(match[1])
    distinct = sorted(set(numbers.values()))
    are_row_numbers = sum(bool(read_label(view.get(row, column + 1))) for row, _ in numbers) > 0.6 * len(numbers)
    counts_up = len(distinct) > 1 and distinct[0] <= 1 and distinct == list(range(distinct[0], distinct[-1] + 1))
    is_by_origin = field_named(text_of(view.get(top, column))) == "origin" or not are_row_numbers
    if not counts_up or not is_by_origin or (are_row_numbers and view.get(top, column + 1) is None):
        return {}
    return {spot: number - distinct[0] for spot, number in numbers.items()}


def with_years(block: SheetBlock, guesses: Guesses) -> SheetBlock:
    """Replace a block's stand-in years with the true ones, from the first year that the user gives."""
    sheet = block.sheet
    if not any(entry.origin in sheet.numbered for entry in block.entries):
        return block
    first = guesses.settle(
        "first_year", None, f"{sheet.where()}, {block.area}: the origins are numbered, and not named."
    )
    return replace(block, sheet=sheet.with_cells({spot: float(first + at) for spot, at in sheet.numbered.items()}))
