"""Completes labels that take more than their own cell: a year with its month beside it, or an origin further up."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import compress, count, groupby, pairwise

from aoe_engine.importing.blocks.block import View, is_figure
from aoe_engine.importing.blocks.headings import could_be_headings
from aoe_engine.importing.files.cells import Sheet, Spot
from aoe_engine.importing.meaning.vocabulary import field_named, said, words
from aoe_engine.importing.meaning.words import is_total, measures_in
from aoe_engine.importing.values.cell_values import Value, text_of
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
_NUMBERS_OF_MONTHS = set(range(1, 13))
_REACH = 50  # the labels stand near an edge of the sheet


def with_whole_labels(sheet: Sheet) -> Sheet:
    """Return the sheet with each such label written out whole, as 2024 Q1 is in both of its cells."""
    labels: dict[Spot, Value] = {}
    for view in (View(sheet, False), View(sheet, True)):
        for column in range(min(_REACH, max(map(len, view.rows), default=0))):
            found = _labels(view, column, column - 1) if column else {}
            labels |= found or ({} if view.turned else _labels(view, column, column + 1))
    return sheet.with_cells(labels | _by_line_number(sheet) | _origins_above(sheet) | _dated_headings(sheet))


def _by_line_number(sheet: Sheet) -> dict[Spot, Value]:
    """Label the lower half of the annual statement's Part 1, which has only the numbers of the upper half's lines."""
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
    """Join headings such as "Open claims" over "at 12/31/2024", where each dated column has words of its own."""
    found: dict[Spot, Value] = {}
    for top, (above, row) in enumerate(pairwise(sheet.rows), 1):
        if len(row) < 3 or not above or is_data(above[-1]) or is_data(row[0]):
            continue
        dated = [at for at, cell in enumerate(row[:_REACH]) if not is_figure(cell) and _is_a_date(cell)]
        are_named = dated and all(measures_in(text_of(sheet.get(top - 1, at))) for at in dated)
        if are_named and len({row[at] for at in dated}) < sum(cell is not None for cell in row[1:]):
            found |= {(top, at): f"{sheet.get(top - 1, at)} {text_of(row[at])}" for at in dated}
    return found


def _is_a_date(cell: Value) -> bool:
    label = read_label(cell)
    return bool(label and label.dates)


def _origins_above(sheet: Sheet) -> dict[Spot, Value]:
    """Fill in the origins of a grid that names each once, over rows such as Indemnity, Medical and Expense."""
    found: dict[Spot, Value] = {}
    for top, row in enumerate(sheet.rows):
        for at in range(min(3, len(row) - 3)):
            if sheet.get(top + 2, at) is None and not is_data(row[at]) and could_be_headings(row[at + 2 : at + 4]):
                found |= dict(_origins_under(sheet, top, at))
    return found


def _origins_under(sheet: Sheet, top: int, column: int) -> Iterator[tuple[Spot, Value]]:
    origin, of_the_first = None, set[Value]()
    for row in range(top + 1, len(sheet.rows)):
        cell, name = sheet.get(row, column), sheet.get(row, column + 1)
        origin = cell or origin
        if not read_label(origin) or is_data(name):
            return
        if origin == sheet.get(top + 1, column):
            of_the_first.add(name)
        if cell is None and name is not None and name in of_the_first and sheet.rows[row - 1]:
            yield (row, column), origin


def _labels(view: View, column: int, years: int) -> dict[Spot, str]:
    """Join the months, quarters or halves in one column to the years in the column `years`."""
    labels: dict[Spot, str] = {}
    cells = [row[column] if column < len(row) else None for row in view.rows]
    rows_of_parts = compress(count(), map(_is_part, cells))
    # Rows that follow one another all stand at the same distance from their place in the list.
    for _, group in groupby(enumerate(rows_of_parts), lambda each: each[1] - each[0]):
        rows = [row for _, row in group]
        if len(rows) < 2 or (rows[-1] + 1 < len(cells) and isinstance(cells[rows[-1] + 1], float)):
            continue
        heading, beside = (_known_part(text_of(view.get(rows[0] - 1, at))) for at in (column, years))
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


def _known_part(heading: str) -> str:
    """Return a heading without a word that keeps it from naming a month or a year, if one does."""
    parts = words(heading).split()
    shorter = (" ".join(parts[:at] + parts[at + 1 :]) for at, word in enumerate(parts) if said(word).unknown)
    names_a_time = (text for text in (" ".join(parts), *shorter) if _HEADING.fullmatch(text) or field_named(text))
    return next(names_a_time, heading)


def _has_more_time(view: View, top: int, column: int) -> bool:
    """Whether another heading gives the age, so that "Month" is a part of the origin. Or none does, as in a ledger."""
    others = [text_of(cell) for at, cell in enumerate(view.rows[top]) if at != column]
    return any(field_named(text) in ("age", "valuation") or "fisc" in text.lower() for text in others)


def _is_part(cell: Value) -> bool:
    """Whether a cell could be a month, a quarter or a half without its year."""
    if isinstance(cell, str):
        return len(cell) < 3 if cell.isdigit() else len(cell) < 12 and _names_a_part(cell)
    return cell in _NUMBERS_OF_MONTHS


@lru_cache(maxsize=1024)
def _names_a_part(text: str) -> bool:
    return bool(part_of_a_year(text) or re.fullmatch(r"[Hh]\d", text))
