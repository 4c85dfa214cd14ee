"""Turns text that is typed or pasted into a table into edits. Either all of it is taken, or none."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.formats import cost_format, money_format
from aoe_engine.exhibit.layout import Layout, cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.importing.values.arithmetic import worked_out
from aoe_engine.importing.values.numbers import Mark, decimal_marks, is_blank, is_dash, read_number, tidy
from aoe_engine.project.edits import Edit

Place = tuple[int, int]


class EntryError(AoeError):
    """A text that cannot be entered, with the row and column at which it was meant to go."""

    def __init__(self, place: Place, message: str) -> None:
        super().__init__(message)
        self.place = place


def split_rows(text: str) -> list[list[str]]:
    """Split the text that a spreadsheet puts on the clipboard into rows of cells."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error as error:
        raise AoeError(f"The clipboard does not hold a table: {error}.") from error
    while len(rows) > 1 and not any(rows[-1]):
        rows.pop()
    return [row or [""] for row in rows]


def place_rows(layout: Layout, rows: Sequence[Sequence[str]], corner: Place) -> dict[Place, str]:
    """Place pasted cells by their headings and labels, if they bring the table's own, or else from `corner` on."""
    across = _headings(layout)
    down = {_key(label): at for at, label in enumerate(layout.row_labels)}
    named = [_key(text) for text in rows[0][1:] if text.strip()]
    headed = len(rows) > 1 and bool(named) and all(key in across for key in named)
    if headed and len(named) == 1 and named[0].isdigit() and rows[0][0].strip().isdigit():
        headed = False  # two whole numbers are more likely figures than a corner and a heading
    body = [row for row in rows[1:] if any(row)] if headed else rows
    labels = [_key(row[0]) for row in body]
    # One row that starts with a year is a year's figures, except in a triangle, where it may well start with a count.
    one_year = not headed and layout.is_side_by_side and labels[0] in down
    beside = len(rows[0]) > 1 and (len(body) > 1 or one_year or (headed and _key(rows[0][0]) not in across))
    labelled = beside and all(label in down for label in labels)
    if beside and not labelled and _look_like_years(labels):
        stray = next(label for label in labels if label not in down)
        raise EntryError(
            corner, f"The pasted rows are labelled by year, and this table has no {stray}. Check the project's dates."
        )
    placed = {}
    first_figure = 1 if labelled else 0
    for r, row in enumerate(body):
        for c, text in list(enumerate(row))[first_figure:]:
            heading = _key(rows[0][c]) if headed and c < len(rows[0]) else ""
            if headed and heading not in across:
                if text.strip():
                    raise EntryError(corner, f"'{text}' stands under no heading of this table.")
                continue
            to_row = down[labels[r]] if labelled else corner[0] + r
            to_column = across[heading] if headed else corner[1] + c - first_figure
            placed[to_row, to_column] = text
    return placed


def _headings(layout: Layout) -> dict[str, int]:
    """Map each name that a column goes by to the column's position."""
    return {_key(label): at for labels in (layout.column_labels, layout.headings) for at, label in enumerate(labels)}


def has_other_headings(layout: Layout, rows: Sequence[Sequence[str]]) -> bool:
    """Whether pasted rows are headed by words that are not the table's own."""
    words = [text for text in rows[0][1:] if not (is_blank(text) or is_dash(text) or read_number(text).is_number)]
    return len(rows) > 1 and any(_key(text) not in _headings(layout) for text in words)


def latest_diagonal(layout: Layout) -> list[Place]:
    """Return the last cell of each origin if the table is a triangle of inputs, and otherwise nothing."""
    if layout.is_side_by_side or len(layout.blocks) != 1 or not (block := layout.blocks[0]).inputs:
        return []
    ends = [(r, max(c for c, cell in enumerate(row) if cell)) for r, row in enumerate(layout.cells) if any(row)]
    return ends if all(block.axes) and not block.extent.all() and len({c for _, c in ends}) > 1 else []


def is_for_diagonal(layout: Layout, rows: Sequence[Sequence[str]], corner: Place) -> bool:
    """Whether one column is pasted at a cell of the latest diagonal, below which there is no room for it."""
    diagonal = latest_diagonal(layout)
    if corner not in diagonal or len(rows) < 2 or (corner[0] + 1, corner[1]) in diagonal:
        return False
    return all(len(row) == 1 for row in rows) or _labels_of(layout, rows) is not None


def place_on_diagonal(layout: Layout, rows: Sequence[Sequence[str]], first_row: int) -> dict[Place, str]:
    """Place one pasted column on the latest diagonal.

    The figures go by the origins pasted beside them, or else run from `first_row` to the newest origin. The column may
    have a heading.
    """
    if not (diagonal := dict(latest_diagonal(layout))):
        raise AoeError("This table is not a triangle, so it has no latest diagonal.")
    if labelled := _labels_of(layout, rows):
        return {(row, diagonal[row]): text for row, text in labelled.items() if row in diagonal}
    if any(len(row) > 1 for row in rows):
        raise AoeError("A diagonal is one column of figures, alone or beside this table's origins.")
    texts, wanted = [text for [text] in _without_heading(rows)], [row for row in diagonal if row >= first_row]
    if len(texts) != len(wanted):
        raise AoeError(
            f"The column has {len(texts)} figures, and the latest diagonal has {len(wanted)} cells from "
            f"{layout.row_labels[first_row]} on. Copy the origins with it, or start at its first origin."
        )
    return {(row, diagonal[row]): text for row, text in zip(wanted, texts)}


def _without_heading(rows: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
    top = rows[0][-1]
    is_heading = any(map(str.isalpha, top)) and not (is_blank(top) or read_number(top).is_number)
    return rows[1:] if is_heading and worked_out(top, ".") is None else rows


def _labels_of(layout: Layout, rows: Sequence[Sequence[str]]) -> dict[int, str] | None:
    """Map the table's rows to the figures pasted beside their labels; `None` unless every row is such a pair."""
    down, body = {_key(label): at for at, label in enumerate(layout.row_labels)}, _without_heading(rows)
    if not body or any(len(row) != 2 or _key(row[0]) not in down for row in body):
        return None
    found = {down[_key(label)]: text for label, text in body}
    return found if len(found) == len(body) else None


def _key(label: str) -> str:
    return tidy(label).casefold().replace("_", " ")


def _look_like_years(labels: Sequence[str]) -> bool:
    if not all(re.fullmatch(r"(19|20|21)\d\d", label) for label in labels):
        return False
    return {int(later) - int(earlier) for earlier, later in pairwise(labels)} in ({1}, {-1}, set())


def edits_for(layout: Layout, texts: Mapping[Place, str], usual_mark: Mark, units: int = 1) -> list[Edit]:
    """Turn the texts for a table's cells into edits, or raise `EntryError` at the first that cannot be taken.

    `usual_mark` is the user's own decimal mark, which settles a text such as 1.234 when no other text does.
    """
    proofs = decimal_marks(texts.values())
    if len(proofs) > 1:
        raise EntryError(next(iter(texts)), f"'{proofs['.']}' and '{proofs[',']}' have different decimal marks.")
    cells = {(r, c): layout.cells[r][c] for r, c in texts if r < len(layout.cells) and c < len(layout.cells[r])}
    values: dict[Place, float | None] = {}
    in_points, is_table = set(), len(set(texts.values())) > 1
    for place, text in texts.items():
        cell = cells.get(place)
        values[place] = None if _is_gap(text, is_table) else _value(place, text, cell, proofs, usual_mark, units)
        if cell and cell.block.format.percent and values[place] and "%" not in text:
            in_points.add(place)
    # In cells of percentages, 85 beside 0.5 means that both are points; 0.85 beside 0.5 that both are fractions.
    if any(abs(values[place] or 0) > 1.5 for place in in_points):
        values |= {place: round((values[place] or 0) / 100, 15) for place in in_points}
    touched = dict.fromkeys(cell.block for cell in cells.values() if cell and cell.block.path(cell.row, cell.column))
    edits: list[Edit] = [edit for block in touched if block.inputs for edit in block.inputs.first]
    for place, value in values.items():
        cell = cells.get(place)
        if cell and (path := cell.block.path(cell.row, cell.column)):
            edits.append((path, value))
        elif cell and value is not None and cell.block.format.text(value) != cell_text(cell):
            raise EntryError(place, f"{cell.title} is calculated, so '{texts[place]}' cannot go there.")
        elif not cell and value:
            raise EntryError(
                place,
                f"'{texts[place]}' would fall outside the table, or after the valuation date. Check the first cell "
                "selected, and the project's dates.",
            )
    return edits


def _is_gap(text: str, in_table: bool) -> bool:
    """Whether a text means that the figure is not known.

    In a pasted table "x" or "?" marks a gap. Alone it is a slip of the hand, and must not erase a figure.
    """
    said = tidy(text).lower()
    return is_blank(text) and said != "nan" if in_table else said in ("", "n/a")


def _value(
    place: Place, text: str, cell: Cell | None, proofs: Mapping[Mark, str], usual_mark: Mark, units: int
) -> float:
    if is_dash(text):
        return 0.0
    reading = read_number(text)
    # No factor or percentage is in the thousands, whatever the user's own mark.
    as_shown = cell and "." in text and (cell.block.format.decimals >= 3 or cell.block.format.percent)
    mark = next(iter(proofs), "." if as_shown else usual_mark)
    is_amount = cell and cell.block.format in (money_format(units), cost_format(units))
    value = reading.value(mark) if reading.is_number else worked_out(text, mark, units if is_amount else 1)
    if value is None:
        cause = "cannot be worked out. Use numbers, + − * / and brackets" if text[:1] == "=" else "is not a number"
        prefix = f"{cell.title}: " if cell else ""
        raise EntryError(place, f"{prefix}'{text.strip()[:40]}' {cause}.")
    return value
