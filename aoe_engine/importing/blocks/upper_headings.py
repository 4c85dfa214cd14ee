"""Reads headings that run over two or three rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

from aoe_engine.importing.blocks.block import View, are_column_numbers
from aoe_engine.importing.meaning.vocabulary import field_named, said
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import is_data

_MOST_ROWS = 3
"""The most rows of headings that can stand above the last one."""
_MEASURES = ("paid", "incurred", "case", "open", "closed", "reported", "ibnr", "premium", "recovery")


def _words_at(view: View, row: int, column: int) -> str:
    cell = view.get(row, column)
    return cell if isinstance(cell, str) and not is_data(cell) and not cell.endswith(":") else ""


def upper_rows(view: View, top: int, left: int, right: int) -> list[int]:
    """Return the rows of headings above `top`, the nearest first.

    A line with words in the first column alone is a title, unless it heads that column.
    """
    found = []
    for row in range(top - 1, max(-1, top - 2 - _MOST_ROWS), -1):
        cells = {at: cell for at in range(left, right + 1) if (cell := view.get(row, at)) is not None}
        if are_column_numbers(list(cells.values()), plain=True):
            found.append(row)
            continue
        numbers = [at for at, cell in cells.items() if re.fullmatch(r"[1-3]?\d", text_of(cell))]
        # The annual statement numbers its columns among the words.
        if len(cells) > len(numbers) + 1 or (numbers and found):
            cells = {at: cell for at, cell in cells.items() if at not in numbers}
        is_title = len(cells) == 1 and (left in cells or len(text_of(*cells.values())) > 60)
        if not cells or is_title or not all(_words_at(view, row, at) for at in cells):
            break
        found.append(row)
    return found


def with_merged_down(view: View, top: int) -> list[Value]:
    """Return a row in which each empty cell above data takes the words over it, as if merged downwards."""
    row = view.rows[top]
    # The first line below may head a group of rows.
    below = next((each for each in view.rows[top + 1 : top + 4] if len(each) > 1), [])
    if view.turned or any(map(is_data, row)) or not any(map(is_data, below)):
        return row
    rows = upper_rows(view, top, 0, max(len(row), len(below)) - 1)
    filled = [*row, *[None] * (len(below) - len(row))]
    for at, cell in enumerate(filled):
        if cell is None and any(view.get(top + down, at) is not None for down in range(1, 30)):
            filled[at] = next(filter(None, (_words_at(view, above, at) for above in rows)), None)
    return filled


def full_headings(view: View, top: int, headings: Mapping[int, str]) -> dict[int, str]:
    """Put before each heading the words in the rows above it.

    Words above a column also stand over those to its right that would not make sense alone.
    """
    own = {
        at: re.sub(r" \([A-Z]{1,3}\)$", "", text) if text != view.get(top, at) else text
        for at, text in headings.items()
    }
    rows = [] if view.turned else upper_rows(view, top, min(own), max(own))
    full = dict(own)
    for level, row in enumerate(rows):
        over, end, repeats = "", -1, Counter(full.values())
        for at in own:
            if here := _words_at(view, row, at):
                over, end = here, view.sheet.merged.get((row, at), (0, -1))[1]
            elif (0 <= end < at) or any(_words_at(view, higher, at) for higher in rows[level + 1 :]):
                over = ""
            if over and _takes(full[at], over, level, bool(here) or at <= end, repeats[full[at]] > 1):
                full[at] = f"{over} {full[at]}"
            elif not here:
                over = ""
    return full


def _takes(own: str, over: str, level: int, is_under: bool, repeats: bool) -> bool:
    """Whether the words `over` a column belong to its `own` heading. `level` is 0 for the row just above."""
    meant = said(own)
    if over in own or repeats:
        return over not in own
    for group in ("fields", "other_fields"):
        if field_named(own, group):
            return bool(is_under and field_named(f"{over} {own}", group))
    if not meant.any(*_MEASURES):
        return True
    is_bare = meant.meanings <= {*_MEASURES, "payment", "outstanding", "gross", "ceded", "bulk"}
    has_subject = said(over).any("dcc", "aoe", "line", "count", "part", "loss") and not said(over).any("with_dcc")
    return (is_bare and has_subject) or (is_under and not level and not said(over).any("with_dcc"))
