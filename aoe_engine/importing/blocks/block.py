"""A table that was recognised on a sheet, before anything is decided about its figures."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple

from aoe_engine.importing.files.cells import Sheet, Spot, Value, cell_name, text_of
from aoe_engine.importing.meaning.words import field_named
from aoe_engine.importing.values.periods import is_data, read_label


class Area(NamedTuple):
    first: Spot
    last: Spot

    def holds(self, spot: Spot) -> bool:
        return all(low <= at <= high for low, at, high in zip(self.first, spot, self.last))

    def __str__(self) -> str:
        return f"{cell_name(self.first)}:{cell_name(self.last)}"


class Entry(NamedTuple):
    """Where a figure stands, and its labels. In a table by year, `origin` and `time` are both the year."""

    origin: Spot
    time: Spot
    figure: Spot


@dataclass(eq=False)
class Block:
    sheet: Sheet
    area: Area
    layout: str
    """In words, for the user."""
    titles: list[str]
    """The nearest first."""
    entries: list[Entry] = field(default_factory=list)
    prior: list[Entry] = field(default_factory=list)
    """The figures of a row "Prior", which is no origin."""
    by_age: bool = True
    table: str | None = None
    yearly: str = ""
    """For a table by year, which of its fields this column is."""
    segment: str | None = None
    is_diagonal: bool = False
    """Whether it has one figure for each origin, all at a date that the table does not give."""
    adds_up: bool = False
    """Whether several entries for one cell are parts of it, rather than a mistake."""
    fault: str = ""
    """Why it cannot be imported. That matters only if it is chosen."""
    notes: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        """How the user names it."""
        return f"{self.sheet.name}!{self.area}" if self.sheet.name else str(self.area)


class View:
    """A sheet as it is, or turned so that its columns are rows."""

    def __init__(self, sheet: Sheet, turned: bool) -> None:
        self.sheet, self.turned = sheet, turned
        self.rows = sheet.rows
        if turned:
            width = max(map(len, sheet.rows), default=0)
            self.rows = [
                [row[at] if at < len(row) else None for row in sheet.rows[:_MOST_TURNED]] for at in range(width)
            ]

    def get(self, row: int, column: int) -> Value:
        return self.sheet.get(*self.spot(row, column))

    def spot(self, row: int, column: int) -> Spot:
        return (column, row) if self.turned else (row, column)

    def area(self, top: int, left: int, bottom: int, right: int) -> Area:
        return Area(self.spot(top, left), self.spot(bottom, right))


_MOST_TURNED = 3000
_TITLE_ROWS = 8


def titles_above(sheet: Sheet, area: Area) -> list[str]:
    """The words above a table, up to the one before it; then those that head the sheet."""
    (top, left), right = area.first, area.last[1]
    found: list[str] = []
    for row in range(top - 1, max(-1, top - 1 - _TITLE_ROWS), -1):
        # A title may start one column to the left of its table, but that may also be the next table's.
        near = sheet.rows[row][left : right + 1] + sheet.rows[row][max(0, left - 1) : left]
        cells = [cell for cell in near if cell is not None]
        if sum(is_data(cell) for cell in cells) > 1:
            break
        for name, value in permutations(cells) if len(cells) == 2 else ():
            if str(name).lower().endswith((":", " of", " at", " date")):
                cells = [f"{name} {text_of(value)}"]
        found += [cell for cell in cells if isinstance(cell, str) and (not is_data(cell) or read_label(cell))]
    return found


def footnotes(sheet: Sheet) -> list[str]:
    """The lines at the foot of a sheet that speak of all its figures."""
    last = [row for row in sheet.rows[-6:] if sum(cell is not None for cell in row) == 1]
    about_all = re.compile(r"(?i)amounts|figures|values|note|data|source|^\W*(as (of|at)|valued|evaluated|in )")
    return [cell for row in last for cell in row if isinstance(cell, str) and about_all.search(cell)]


def sheet_titles(sheet: Sheet) -> list[str]:
    """The words above a sheet's first table, which speak for all its tables about units and dates."""
    first = next((at for at, row in enumerate(sheet.rows) if sum(map(is_data, row)) > 1), 0)
    # A line of headings is no title: "($000)" in one of them says nothing of the next.
    above = [cell for cell in sheet.rows[first - 1] if isinstance(cell, str)] if first else []
    first -= len(above) > 1 and any(map(field_named, above))
    return titles_above(sheet, Area((first, 0), (first, 50)))
