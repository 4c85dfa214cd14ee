"""Periods whose year stands in one cell and whose quarter, half or month stands in the next."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import groupby

from aoe_engine.importing.blocks.block import View
from aoe_engine.importing.files.cells import Sheet, Spot, Value, text_of
from aoe_engine.importing.meaning.words import field_named, words
from aoe_engine.importing.values.dates import MONTH_OF_NAME
from aoe_engine.importing.values.periods import read_label

_LETTERS = {"quarter": "Q", "qtr": "Q", "half": "H", "half year": "H", "month": "M"}
_HEADING = re.compile(rf"(?:(?:accident|acc|origin|policy|report|loss|calendar|valuation) )?({'|'.join(_LETTERS)})")
_REACH = 50  # the labels stand near an edge of the sheet


def with_whole_labels(sheet: Sheet) -> Sheet:
    """The sheet with the whole label, such as 2024 Q1, in both cells."""
    labels: dict[Spot, str] = {}
    for view in (View(sheet, False), View(sheet, True)):
        for column in range(1, min(_REACH, max(map(len, view.rows), default=0))):
            labels |= _labels(view, column)
    if not labels:
        return sheet
    rows = [list(row) for row in sheet.rows]
    for (row, column), label in labels.items():
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = label
    return replace(sheet, rows=rows)


def _labels(view: View, column: int) -> dict[Spot, str]:
    labels: dict[Spot, str] = {}
    cells = [row[column] if column < len(row) else None for row in view.rows]
    for are_parts, group in groupby(range(len(cells)), lambda row: _is_part(cells[row])):
        rows = list(group)
        if not are_parts or len(rows) < 2 or (rows[-1] + 1 < len(cells) and isinstance(cells[rows[-1] + 1], float)):
            continue
        heading, beside = (text_of(view.get(rows[0] - 1, at)) for at in (column, column - 1))
        unit = _HEADING.fullmatch(words(heading))
        if field_named(heading) in ("age", "valuation") and field_named(beside) != "valuation":
            continue
        year = 0
        found: dict[Spot, str] = {}
        for row in rows:
            if (cell := view.get(row, column - 1)) is not None:
                label = read_label(cell)
                year = label.year if label and label.kind == "part" and label.months == 12 else 0
            part = text_of(cells[row])
            text = f"{year} {_LETTERS[unit[1]] if unit and part.isdigit() else ''}{part}"
            if not year or (part.isdigit() and not unit) or not read_label(text):
                break
            found |= {view.spot(row, at): text for at in (column - 1, column)}
        else:
            labels |= found
    return labels


def _is_part(cell: Value) -> bool:
    if isinstance(cell, str):
        return len(cell) < 10 and (cell.lower() in MONTH_OF_NAME or bool(re.fullmatch(r"[QqHh]\d|\d\d?", cell)))
    return isinstance(cell, float) and cell in range(1, 13)
