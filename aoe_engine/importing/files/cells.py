"""A sheet of raw cells, whatever kind of file it came from."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from aoe_engine.errors import FileError
from aoe_engine.importing.values.cell_values import Unsaved, Value
from aoe_engine.importing.values.numbers import tidy

MOST_CELLS = 1_000_000
"""A sheet with more is only sampled, which is enough for a loss run and refused for anything else."""
MOST_COLUMNS = 2000
SAMPLE_ROWS = 2000


Spot = tuple[int, int]


class DirectFile(NamedTuple):
    """A file that the database can read as it is: Parquet, or UTF-8 text with this delimiter."""

    path: Path
    delimiter: str | None


@dataclass
class SheetDetails:
    """What a sheet has that its cells' values do not show: errors, hidden rows and merged ranges."""

    cells: dict[Spot, Value] = field(default_factory=dict)
    """The cells that hold an error, or a formula with no stored value."""
    hidden_rows: list[int] = field(default_factory=list)
    is_filtered: bool = False
    merged: list[tuple[Spot, Spot]] = field(default_factory=list)
    """The first and the last cell of each merged range."""


@dataclass(eq=False)
class Sheet:
    """One sheet of a workbook, or the whole of a text or Parquet file.

    If the sheet `is_sample`, `rows` has only its first rows, and `every_row` reads them all from the file.
    """

    file: str
    name: str
    rows: list[list[Value]]
    every_row: Callable[[], Iterator[list[Value]]]
    is_sample: bool = False
    separator: str = ""
    ragged: bool = False
    """Whether the cells were told apart by spaces alone, so that an empty one leaves no trace."""
    direct: DirectFile | None = None
    is_hidden: bool = False
    unseen: SheetDetails = field(default_factory=SheetDetails)
    numbered: dict[Spot, int] = field(default_factory=dict)
    """The origins that the file only numbers, counted from 0. Their cells hold stand-in years."""

    @cached_property
    def merged(self) -> dict[Spot, Spot]:
        """Map the first cell of each merged range to its last."""
        return dict(self.unseen.merged)

    def with_cells(self, cells: Mapping[Spot, Value]) -> Sheet:
        """Return a copy of the sheet with some cells replaced or added."""
        if not cells:
            return self
        rows = [list(row) for row in self.rows]
        rows += [[] for _ in range(max(row for row, _ in cells) + 1 - len(rows))]
        for (row, column), value in cells.items():
            rows[row] += [None] * (column + 1 - len(rows[row]))
            rows[row][column] = value
        return replace(self, rows=rows)

    def get(self, row: int, column: int) -> Value:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if 0 <= column < len(cells) else None

    def where(self, spot: Spot | None = None) -> str:
        """Name the file, the sheet and perhaps a cell, for a message."""
        parts = [self.file, *([f"sheet '{self.name}'"] if self.name else [])]
        if spot:
            parts.append(f"cell {cell_name(spot)}" if self.name else f"line {spot[0] + 1}, column {spot[1] + 1}")
        return ", ".join(parts)


def too_wide(where: str) -> FileError:
    limit = f"{MOST_COLUMNS:,}"
    return FileError(f"{where}: a table can have at most {limit} columns, and a cell past column {limit} is in use.")


def first_rows(rows: Iterable[list[Value]], large: bool = False) -> tuple[list[list[Value]], bool]:
    """Return all the rows or, where they are too many, a sample; and whether it is a sample."""
    kept: list[list[Value]] = []
    cells = empty = 0
    for row in islice(rows, SAMPLE_ROWS if large else None):
        if not row:  # formatting alone can make a million of these at the end of a sheet
            empty += 1
            continue
        kept += [*([] for _ in range(empty)), row]
        cells, empty = cells + empty + len(row) + 1, 0
        if cells > MOST_CELLS:
            return kept[:SAMPLE_ROWS], True
    return kept, large


def cleaned(cells: Iterable[object]) -> list[Value]:
    """Tidy a row's text, and cut off its empty end."""
    row = [_value(cell) for cell in cells]
    while row and row[-1] is None:
        row.pop()
    return row


def _value(cell: object) -> Value:
    if isinstance(cell, str):
        return tidy(cell) or None
    if isinstance(cell, dt.datetime):
        return cell.date()
    if cell is None or isinstance(cell, dt.date | Unsaved):
        return cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        if cell != cell:  # NaN
            return None
        return float(cell) if abs(cell) < 2**53 else str(cell)
    return tidy(str(cell)) or None


def column_name(column: int) -> str:
    return (column_name(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)


def column_number(name: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(name.upper()[::-1])) - 1


def cell_name(spot: Spot) -> str:
    return f"{column_name(spot[1])}{spot[0] + 1}"
