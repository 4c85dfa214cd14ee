"""Labels that take more than their own cell: a year with its month beside it, or an origin named further up."""

from __future__ import annotations

import re
from itertools import groupby

from aoe_engine.importing.blocks.block import View, is_figure
from aoe_engine.importing.blocks.headings import fits
from aoe_engine.importing.files.cells import Sheet, Spot, Value, text_of
from aoe_engine.importing.meaning.vocabulary import field_named, words
from aoe_engine.importing.meaning.words import is_total, measures_in
from aoe_engine.importing.values.periods import is_data, is_prior, part_of_a_year, read_label

_LETTERS = {
    "quarter": "Q",
    "qtr": "Q",
    "half": "H",
    "half year": "H",
    "month": "M",
    "mo": "M",
    "mth": "M",
    "prd": "M",
    "period": "M",
    "per": "M",
}
_HEADING = re.compile(
    r"(?:(?:accident|acc|origin|policy|report|loss|cal|calendar|val|valuation|eval|evaluation|fisc|fiscal|post|posting"
    rf"|acct|acctg|accounting|gl|paid|pay|payment|trans|txn) )?({'|'.join(_LETTERS)})(?: (?:no|nbr|num|number))?"
)
_REACH = 50  # the labels stand near an edge of the sheet


def with_whole_labels(sheet: Sheet) -> Sheet:
    """The sheet with the whole label, such as 2024 Q1, in both cells."""
    labels: dict[Spot, Value] = {}
    for view in (View(sheet, False), View(sheet, True)):
        for column in range(min(_REACH, max(map(len, view.rows), default=0))):
            found = _labels(view, column, column - 1) if column else {}
            labels |= found or ({} if view.turned else _labels(view, column, column + 1))
    return sheet.with_cells(labels | _by_line_number(sheet) | _origins_above(sheet) | _dated_headings(sheet))


def _by_line_number(sheet: Sheet) -> dict[Spot, Value]:
    """The lower half of the annual statement's Part 1 has only the numbers of the upper half's lines."""
    named: dict[str, Value] = {}
    found: dict[Spot, Value] = {}
    for at, row in enumerate(sheet.rows):
        if row and isinstance(row[0], str) and (match := re.fullmatch(r"(\d\d?)\.(.*)", row[0])):
            if read_label(row[0]) or is_prior(row[0]) or is_total(match[2]):
                named[match[1]] = row[0]
            elif not match[2].strip(". …") and match[1] in named:
                found[at, 0] = named[match[1]]
    return found


def _dated_headings(sheet: Sheet) -> dict[Spot, Value]:
    """Where "Open claims" stands over "at 12/31/2024", between the headings of other columns."""
    found: dict[Spot, Value] = {}
    for top, row in enumerate(sheet.rows):
        if top and len(row) > 2 and not is_data(row[0]) and not is_prior(row[0]):
            for at, cell in enumerate(row):
                over, beside = sheet.get(top - 1, at), (sheet.get(top, at - 1), sheet.get(top, at + 1))
                is_alone = not any(map(is_data, beside)) and any(
                    isinstance(each, str) for each in row[1:] if not is_data(each)
                )
                if isinstance(over, str) and (label := read_label(cell)) and label.dates and not is_figure(cell):
                    found |= {(top, at): f"{over} {text_of(cell)}"} if is_alone and measures_in(over) else {}
    return found


def _origins_above(sheet: Sheet) -> dict[Spot, Value]:
    """In a grid whose origins are named once each, over rows such as Indemnity, Medical and Expense."""
    found: dict[Spot, Value] = {}
    for top, row in enumerate(sheet.rows):
        for at in (at for at in range(min(3, len(row) - 3)) if fits(row[at + 2 : at + 4]) and not is_data(row[at])):
            origin, first = None, set[Value]()
            for down in range(top + 1, len(sheet.rows)):
                cell, name = sheet.get(down, at), sheet.get(down, at + 1)
                if (cell is not None and not read_label(cell)) or is_data(name) or (origin or cell) is None:
                    break
                origin = cell or origin
                first |= {name} if origin == sheet.get(top + 1, at) else set()
                if cell is None and name is not None and name in first and sheet.rows[down - 1]:
                    found[down, at] = origin
    return found


def _labels(view: View, column: int, years: int) -> dict[Spot, str]:
    labels: dict[Spot, str] = {}
    cells = [row[column] if column < len(row) else None for row in view.rows]
    for are_parts, group in groupby(range(len(cells)), lambda row: _is_part(cells[row])):
        rows = list(group)
        if not are_parts or len(rows) < 2 or (rows[-1] + 1 < len(cells) and isinstance(cells[rows[-1] + 1], float)):
            continue
        heading, beside = (text_of(view.get(rows[0] - 1, at)) for at in (column, years))
        unit = _HEADING.fullmatch(words(heading))
        is_named_year = bool(re.search(r"\b(year|yr|[acfp]y)$", words(beside)))
        is_lag = field_named(heading) in ("age", "valuation") and field_named(beside) not in ("valuation", "year")
        is_lag &= not (
            field_named(beside) == "origin"
            and unit
            and unit[0] in _LETTERS
            and _has_more_time(view, rows[0] - 1, column)
        )
        if is_lag or (years > column and not (unit and is_named_year)):
            continue
        year = 0
        found: dict[Spot, str] = {}
        for row in rows:
            if (cell := view.get(row, years)) is not None:
                label = read_label(cell)
                year = label.year if label and label.kind == "part" and label.months == 12 else 0
            part = part_of_a_year(cells[row]) or text_of(cells[row])
            text = f"{year} {_LETTERS[unit[1]] if unit and part.isdigit() else ''}{part}"
            if not year or (part.isdigit() and not unit) or not read_label(text):
                break
            found |= {view.spot(row, at): text for at in (years, column)}
        else:
            labels |= found
    return labels


def _has_more_time(view: View, top: int, column: int) -> bool:
    """Whether another heading gives the age, so that "Month" is a part of the origin. Or none does, as in a ledger."""
    others = [text_of(cell) for at, cell in enumerate(view.rows[top]) if at != column]
    return any(field_named(text) in ("age", "valuation") or "fisc" in text.lower() for text in others)


def _is_part(cell: Value) -> bool:
    if isinstance(cell, str):
        return len(cell) < 12 and bool(part_of_a_year(cell) or re.fullmatch(r"[Hh]\d|\d\d?", cell))
    return isinstance(cell, float) and cell in range(1, 13)
