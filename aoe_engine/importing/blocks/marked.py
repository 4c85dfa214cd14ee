"""Figures whose labels the user supplies: a range marked by hand, and origins that are only numbered."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, BlockEntry, SheetBlock, View, is_figure, titles_above
from aoe_engine.importing.blocks.records import Records, headings_of
from aoe_engine.importing.files.cells import Sheet, Spot, column_name, column_number
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import field_named, field_suggested
from aoe_engine.importing.meaning.words import is_total, table_named
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.numbers import has_digit
from aoe_engine.importing.values.periods import is_data, read_age, read_label

_MOST_ORIGINS = 100
_STAND_IN = 2001
"""The year that the first of some numbered origins has until the user gives the true one."""


def _range_at(sheets: Sequence[Sheet], place: str) -> tuple[Sheet, Area]:
    """Find a range such as Data!B5:F9, and cut it off at the sheet's edges."""
    name, _, corners = place.rpartition("!")
    match = re.fullmatch(r"([A-Za-z]{1,3})([1-9]\d*):([A-Za-z]{1,3})([1-9]\d*)", corners.replace("$", ""))
    named = [sheet for sheet in sheets if sheet.name == name.strip("'") or (not name and len(sheets) == 1)]
    if not match or not named:
        raise AoeError(f"{sheets[0].file} has no range '{place}'. Write it as {f'{sheets[0].name}!'.lstrip('!')}B5:F9.")
    sheet, rows = named[0], sorted((int(match[2]) - 1, int(match[4]) - 1))
    columns = sorted(map(column_number, (match[1], match[3])))
    last = min(rows[1], len(sheet.rows) - 1), min(columns[1], max(map(len, sheet.rows), default=0) - 1)
    return sheet, Area((rows[0], columns[0]), (max(last[0], rows[0]), max(last[1], columns[0])))


def marked_block(sheets: Sequence[Sheet], place: str) -> SheetBlock:
    sheet, area = _range_at(sheets, place)
    entries = [BlockEntry(spot, spot, spot) for spot in area.spots]
    return SheetBlock(sheet, area, "marked by hand", titles_above(sheet, area), entries, is_marked=True)


def marked_list(sheets: Sequence[Sheet], place: str) -> Records:
    """Make records of a range, and of the rows that follow it with no gap. Its first row may be of headings."""
    sheet, ((top, left), (bottom, right)) = _range_at(sheets, place)
    columns = range(left, right + 1)
    while any(sheet.get(bottom + 1, at) is not None for at in columns):
        bottom += 1
    heads = [sheet.get(top, at) for at in range(right + 1)]
    if any(map(is_data, heads[left:])):
        top, heads = top - 1, []
    if not (rows := [at for at in range(top + 1, min(bottom + 1, len(sheet.rows))) if sheet.rows[at]]):
        raise AoeError(f"{sheet.file} has no rows of a list at {place}.")
    return Records(View(sheet, False), top, headings_of(heads, columns), rows)


def grown(sheets: Sequence[Sheet], place: str) -> str:
    """Widen a range that was marked in an earlier file by the rows and columns that a later period adds."""
    sheet, ((top, left), (bottom, right)) = _range_at(sheets, place)

    def is_more(figure: Spot, label: Spot) -> bool:
        name = text_of(sheet.get(*label))
        return is_figure(sheet.get(*figure)) and not (is_total(name) or table_named(name))

    while bottom > top and is_more((bottom + 1, left), (bottom + 1, left - 1)):
        bottom += 1
    while right > left and is_more((top, right + 1), (top - 1, right + 1)):
        right += 1
    return Area((top, left), (bottom, right)).on(sheet)


def years_offered(count: int, last_year: int) -> dict[int, str]:
    """Make the answers to the question of which of so many years is the first, given the project's last year."""
    lasts = range(last_year, last_year - 4, -1) if count <= _MOST_ORIGINS else ()
    return {last - count + 1: f"{last - count + 1} to {last}" for last in lasts}


def with_labels(block: SheetBlock, guesses: Guesses, last_year: int) -> SheetBlock:
    """Give a marked range its labels, in cells beyond the edge of a copy of the sheet.

    The years run on from the first, and the ages from 12, but for the rows and columns that the user has labelled.
    """
    sheet, ((top, left), (bottom, right)) = block.sheet, block.area
    where = f"{sheet.where()}, {block.area}"
    if block.yearly and top != bottom and left != right:
        raise AoeError(f"{where}: figures by year take one row or one column.")
    across = "" if block.yearly else guesses.settle("across", "ages")
    is_turned = across == "origins" or (bool(block.yearly) and top == bottom)
    rows, columns = [str(at + 1) for at in range(top, bottom + 1)], [*map(column_name, range(left, right + 1))]
    origins, times = (columns, rows) if is_turned else (rows, columns)
    labels = {name.upper(): label for name, label in guesses.choices.labels.items()}
    first = last_year - len(origins) + 1
    if not set(origins) <= set(labels):
        beside = read_label(sheet.get(top - 1, left) if is_turned else sheet.get(top, left - 1))
        guess = beside.year if beside and (beside.kind, beside.months) == ("part", 12) else None
        doubt = f"{where}: nothing says which year comes first."
        first = guesses.settle("first_year", guess, doubt, years_offered(len(origins), last_year))
    usual = {name: first + step for step, name in enumerate(origins)}
    for step, name in enumerate([] if block.yearly else times, 1):
        usual[name] = first + len(origins) - 1 - len(times) + step if across == "year-ends" else 12 * step
    labels = {name: labels.get(name, str(label)) for name, label in usual.items()}
    for name, label in labels.items():
        guesses.show(f"labels.{name}", label, {}, f"{'Row' if name.isdigit() else 'Column'} {name} is")
    spots = {name: (len(sheet.rows) + 1, at) for at, name in enumerate(labels)}
    entries = []
    for row, column in block.area.spots:
        names = [str(row + 1), column_name(column)]
        origin, time = reversed(names) if is_turned else names
        if labels[origin] and (block.yearly or labels[time]):
            entries.append(BlockEntry(spots[origin], spots[origin if block.yearly else time], (row, column)))
    if not entries:
        raise AoeError(f"{where}: all of its rows or columns are left out.")
    labelled = sheet.with_cells({spots[name]: label for name, label in labels.items()})
    by_age = not block.yearly and bool(read_age(labelled.get(*entries[0].time)))
    is_diagonal = across == "year-ends" and left == right
    return replace(block, sheet=labelled, entries=entries, by_age=by_age, is_diagonal=is_diagonal)


def with_stand_in_years(sheet: Sheet) -> Sheet:
    """Put years in place of origins that count from 0 or 1, so that their table can be recognised."""
    found: dict[Spot, int] = {}
    view = View(sheet, False)
    for top, row in enumerate(sheet.rows):
        for column, cell in enumerate(row[:20]):
            if (
                isinstance(cell, str)
                and not has_digit(cell)
                and field_suggested(cell) in ("origin", "year")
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
        if not view.rows[row] and field_named(text_of(view.get(top, column + 1))) == "age":
            continue  # a row of a long table that was not chosen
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


def with_years(block: SheetBlock, guesses: Guesses, last_year: int) -> SheetBlock:
    """Replace a block's stand-in years with the true ones, from the first year that the user gives."""
    sheet = block.sheet
    if not (numbers := {sheet.numbered[entry.origin] for entry in block.entries if entry.origin in sheet.numbered}):
        return block
    doubt = f"{sheet.where()}, {block.area}: the origins are numbered, and not named."
    first = guesses.settle("first_year", None, doubt, years_offered(max(numbers) + 1, last_year))
    return replace(block, sheet=sheet.with_cells({spot: float(first + at) for spot, at in sheet.numbered.items()}))
