"""Finds ledgers with their periods across the top. Down the side are accounts, lines, years or parts of years."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aoe_engine.importing.blocks.block import Area, Posting, SheetBlock, titles_above
from aoe_engine.importing.blocks.ledgers import (
    OF_ACCOUNTS,
    Listed,
    as_line,
    by_segment,
    class_column,
    is_about_aoe,
    is_subtotal,
    ledger_field,
    names_other_figures,
)
from aoe_engine.importing.blocks.records import is_number
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.meaning.vocabulary import field_named, said, without_foreign_words
from aoe_engine.importing.meaning.words import yearly_named
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import months_to_date, part_of_a_year, read_label

_MOST_LABELS = 6
"""The most columns of labels that can stand before the first period."""


class _Line(NamedTuple):
    row: int
    name: str
    department: str
    segment: str
    is_total: bool


def ledgers_across(sheet: Sheet, taken: Sequence[Area], is_told: bool) -> list[SheetBlock]:
    """Find such ledgers outside the areas that are taken. `is_told` says that the user called the file a ledger."""
    found: list[SheetBlock] = []
    top = 0
    while top < len(sheet.rows) and not sheet.is_sample:
        blocks = [] if any(area.first[0] <= top <= area.last[0] for area in taken) else _ledger(sheet, top, is_told)
        found, top = found + blocks, max([top, *(each.area.last[0] for each in blocks)]) + 1
    return found


def _ledger(sheet: Sheet, top: int, is_told: bool) -> list[SheetBlock]:
    """Return the blocks of the ledger whose periods are in row `top`, if there is one."""
    row = sheet.rows[top]
    left = next((at for at, cell in enumerate(row) if cell is not None), 0)
    by_number = field_named(text_of(sheet.get(top, left))) in ("year", "valuation") and {11.0, 12.0} <= {*row}
    if is_number(sheet.get(top, left)) and not read_label(row[left]):
        return []
    columns = [
        at for at, cell in enumerate(row) if cell is not None and (read_label(cell) or part_of_a_year(cell, by_number))
    ]
    if not (columns and 0 < columns[0] <= left + _MOST_LABELS) or any(
        is_number(row[at]) for at in {*range(len(row))} - {*columns}
    ):
        return []
    side = _side(sheet, top, columns)
    titles = [
        *filter(None, map(text_of, side)),
        *titles_above(sheet, Area((top, min(left, columns[0] - 1)), (top, columns[-1]))),
    ]
    is_aoe, has_accounts = is_about_aoe(titles, sheet), any(ledger_field(cell) in OF_ACCOUNTS for cell in side)
    by_origin = any(field_named(text_of(cell)) == "origin" and "fiscal" not in text_of(cell).lower() for cell in side)
    if by_origin or not (is_told or is_aoe or (is_aoe is None and has_accounts)):
        return []
    lines = list(_lines(sheet, top, columns))
    counted = _down_to_the_total(lines)
    names = [line.name for line in lines if not line.is_total]
    labels = [read_label(row[at]) for at in columns if months_to_date(row[at]) is None]
    is_yearly = len(labels) == len(columns) and all(
        each and (each.kind, each.months) == ("part", 12) for each in labels
    )
    is_plain = is_yearly and len(names) == 1 and yearly_named(names[0]) == "paid_aoe"
    if not names or (not is_told and (is_plain or (not has_accounts and any(map(names_other_figures, names))))):
        return []
    year = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", " ".join([*titles, sheet.name, sheet.file]))
    postings = list(_postings(sheet, top, columns, counted, year[0] if year else "", by_number, has_accounts))
    if any(each.period is None and not each.is_total for _, each in postings):
        return []
    area = Area(
        (top, min(left, columns[0] - 1)), (lines[-1].row, max((each.figure[1] for _, each in postings), default=0))
    )
    whole = SheetBlock(sheet, area, "a ledger with its periods across", titles)
    if (stranger := _unexplained_column(sheet, top, columns, lines)) is not None:
        doubt = f"{sheet.where((top, stranger))}: this column has amounts, but no period, and would be left out."
        whole.doubts.append(("as_is", doubt))
    if below := [line.name for line in lines if line not in counted and not line.is_total]:
        whole.notes.append(f"Left out, as they stand below the total: {', '.join(below[:8])}.")
    return by_segment(whole, postings, bool(is_told or is_aoe), is_across=True)


def _unexplained_column(sheet: Sheet, top: int, columns: list[int], lines: list[_Line]) -> int | None:
    """Find a column of figures among the periods that is no budget, ratio or total."""
    used = _actuals(sheet, top, columns)
    if set(used) - set(columns):  # the columns say which are actual
        return None
    beside = [at for at in (columns[0] - 1, columns[-1] + 1) if _is_nearly_a_period(sheet.get(top, at))]
    for at in (at for at in (*range(columns[0], columns[-1]), *beside) if at not in columns):
        heading = " ".join(text_of(sheet.get(row, at)) for row in (top - 1, top, top + 1))
        is_named = said(heading).any("planned", "derived", "total", "change")
        is_known = is_named or re.search(r"(?i)year|ytd|fy|var", heading)
        if not is_known and any(is_number(sheet.get(line.row, at)) for line in lines):
            return at
    return None


def _is_nearly_a_period(cell: Value) -> bool:
    known = without_foreign_words(text_of(cell))
    return bool(read_label(known) or part_of_a_year(known))


def _down_to_the_total(lines: list[_Line]) -> list[_Line]:
    """Return the lines that count: those down to the total of them all.

    The last total is of all the lines, unless it is named for some: then it is no check on them.
    """
    totals = [line for line in lines if line.is_total]
    if not totals or totals[-1] is lines[-1]:
        return lines
    of_all = [
        line for line in totals if not (said(line.name).unknown or said(line.name).any("account", "line")) and line.name
    ]
    if of_all == totals[-1:] and of_all[0] is not lines[0]:
        return lines[: lines.index(of_all[0]) + 1]
    return [line for line in lines if not line.is_total or line in of_all]


def _side(sheet: Sheet, top: int, columns: list[int]) -> list[Value]:
    """Return the headings of the label columns, which may stand a line lower than the periods."""
    has_two = (
        not any(is_number(sheet.get(top + 1, at)) for at in columns) and sheet.get(top + 1, columns[0]) is not None
    )
    return [sheet.get(top, at) or (sheet.get(top + 1, at) if has_two else None) for at in range(columns[0])]


def _actuals(sheet: Sheet, top: int, columns: list[int]) -> dict[int, int]:
    """Map each column of actual figures to the column of its period. "Budget" may stand above the periods or below."""
    above = [text_of(cell) for cell in sheet.rows[top - 1]] if top and len(sheet.rows[top - 1]) > 1 else []
    found = {}
    for at in columns:
        over = next(filter(None, reversed(above[1 : at + 1])), "")
        spanned = range(at, min((each for each in columns if each > at), default=at + 4))
        actual = [each for each in spanned if text_of(sheet.get(top + 1, each)).lower().startswith("actual")]
        is_planned = said(over).any("planned") and "actual" not in over.lower()
        if actual or not (is_planned or said(text_of(sheet.get(top + 1, at))).any("planned", "derived")):
            found[actual[0] if actual else at] = at
    return found


def _postings(
    sheet: Sheet, top: int, columns: list[int], lines: list[_Line], year: str, by_number: bool, has_accounts: bool
) -> Iterator[Listed]:
    """Yield a posting for each line and period. Its period is `None` if its labels make none, as in a triangle."""
    heads = _actuals(sheet, top, columns)
    share = next((at for at, cell in enumerate(sheet.rows[top]) if ledger_field(cell) == "share"), None)
    named = [line.name for line in lines if not line.is_total]
    count = sum(bool(as_line(name)) for name in named)
    are_lines = count == len(named) or (2 * count >= len(named) and not has_accounts)
    for line in lines:
        down = None if has_accounts else next(filter(read_label, sheet.rows[line.row][: columns[0]]), None)
        part = part_of_a_year(line.name)
        segment = line.segment or (as_line(line.name) if are_lines and not line.is_total else None)
        account = "" if down or part or (segment and not line.segment) else line.name
        for column, at in heads.items():
            when = head = sheet.get(top, at)
            if across := part_of_a_year(head, by_number):
                when = f"{text_of(down) or year} {across}"
            elif part or down:
                when = f"{text_of(head)} {part}" if part else None
            spots = (top, at), (line.row, column)
            of_share = None if share is None else (line.row, share)
            period = when if read_label(when) else None
            yield segment, Posting(period, *spots, account, line.department, 1, of_share, line.is_total)


def _lines(sheet: Sheet, top: int, columns: list[int]) -> Iterator[_Line]:
    """Yield the rows that have figures, down to the next table."""
    side = {at: ledger_field(cell) or field_named(text_of(cell)) for at, cell in enumerate(_side(sheet, top, columns))}
    above: dict[str | None, str] = {}
    empty, section = 0, ""
    of_class = class_column(
        {at: [text_of(sheet.get(row, at)) for row in range(top + 1, top + 200)] for at in side if side[at] != "account"}
    )
    if of_class is not None and len(side) > 1:
        side[of_class] = "department"
    for row in range(top + 1, len(sheet.rows)):
        cells = [sheet.get(row, at) for at in columns]
        empty = 0 if sheet.rows[row] else empty + 1
        has_figures = any(map(is_number, cells))
        heads_another = not has_figures and row > top + 2 and sum(cell is not None for cell in cells) > 1
        if empty > 2 or heads_another or cells[:2] == [sheet.get(top, at) for at in columns[:2]]:
            return
        texts = {at: text for at, kind in side.items() if kind != "share" and (text := text_of(sheet.get(row, at)))}
        keys = {side[at]: text for at, text in texts.items() if side[at] in ("department", "segment")}
        rest = [text for at, text in texts.items() if side[at] not in keys]
        name = " ".join([text for text in rest if not is_number(text)] or rest)
        if not texts or is_subtotal(" ".join(texts.values())):
            if has_figures:
                yield _Line(row, " ".join(texts.values()), "", "", True)
            section = "" if texts or has_figures else section
            continue
        above |= keys
        section = name if not has_figures and all(cell is None for cell in cells) else section
        department = above.get("department", section)
        if has_figures:
            yield _Line(row, name or department, department if name else "", above.get("segment", ""), False)
