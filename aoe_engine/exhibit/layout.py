"""A table laid out as rows and columns of cells."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Literal

from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.extract import TOTAL, Extract
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.table import Columns, Rows, Table
from aoe_engine.exhibit.terms import Cell, make

Reader = Literal["window", "print", "formulas", "script"]
"""Whom a table is laid out for, which decides what is left out.

The window leaves out what is idle, unless it takes input. Print leaves out all that is idle or empty, and formulas only
what is empty. A script gets everything.
"""


class Layout:
    """The labels and cells of a table as one reader sees it. `only` limits it to some of the table's blocks."""

    def __init__(self, table: Table, reader: Reader = "window", only: Collection[Block] | None = None) -> None:
        self.table, self._reader = table, reader
        self._is_compact = reader in ("print", "formulas")
        self.blocks = [block for block in table.blocks if (only is None or block in only) and self._shows(block)]
        self.corner = ""
        self._places: dict[Cell, tuple[int, int]] | None = None
        self.row_labels: list[str] = []
        self.column_labels: list[str] = []
        self.cells: list[list[Cell | None]] = []
        self.numbers: dict[Block, list[str]] = {}
        """The "(3)" that footnotes refer to. An extract may have a block in several columns."""
        self.rules: set[int] = set()
        """The rows that have a line above them."""
        self.is_side_by_side = isinstance(table, Columns) or (isinstance(table, Extract) and not table.lying)
        if isinstance(table, Extract):
            self._extract(table)
        elif isinstance(table, Columns):
            self._side_by_side(table)
        elif isinstance(table, Rows):
            self._stacked(table)
            if self._is_compact and not any(block.inputs or block.action for block in self.blocks):
                self._skip_empty_start()

    def _shows(self, block: Block) -> bool:
        if self._reader == "window":
            return not block.idle or bool(block.inputs)
        if self._reader == "script":
            return True
        return block.has_values and not (block.idle and self._reader == "print")

    def _labels(self, axis: Axis) -> Sequence[str]:
        return axis.released if axis.released and self._reader == "script" else axis.labels

    def _side_by_side(self, table: Columns) -> None:
        """Lay out a table in which each block is a column, with the totals in a last row."""
        self.corner = table.rows.title
        self._number(self.blocks)
        self.column_labels = [block.name for block in self.blocks]
        hides_idle = self._reader == "print" or (self._reader == "window" and not any(b.inputs for b in self.blocks))
        columns = [_cells(block) for block in self.blocks]
        for row, label in enumerate(self._labels(table.rows)):
            cells = [column[row][0] for column in columns]
            is_idle = hides_idle and any(row in block.idle_rows for block in self.blocks)
            if not is_idle and (not self._is_compact or any(cell and cell.known for cell in cells)):
                self.row_labels.append(label)
                self.cells.append(cells)
        margins = [block.total for block in self.blocks]
        if any(margins):
            self.rules.add(len(self.cells))
            self.row_labels.append(TOTAL)
            self.cells.append([Cell(margin) if margin else None for margin in margins])

    def _stacked(self, table: Rows) -> None:
        """Lay out a table whose blocks stand one below another, with the totals in a last column."""
        labels = list(self._labels(table.columns)) if table.columns else [""]
        lead, has_totals = table.lead, any(block.total for block in self.blocks)
        self.column_labels = ([lead.name] if lead else []) + labels + ([TOTAL] if has_totals else [])
        titles = [axis.title for axis in (lead or self.blocks[0]).axes if axis] if self.blocks else []
        self.corner = " / ".join(titles)
        if not any(block.axes[0] for block in self.blocks) and len(self.blocks) > 1:
            self._number(self.blocks)
        blocks = [*self.blocks, *([table.echo] if table.echo and self._reader == "window" else [])]
        for index, block in enumerate(blocks):
            if index and (block.strong or block.axes[0] or blocks[index - 1].axes[0]):
                self.rules.add(len(self.cells))
            margin, name = block.total, " ".join([*self.numbers.get(block, ()), block.name])
            cells = _cells(block)
            for row, label in enumerate(self._labels(block.axes[0]) if block.axes[0] else [name]):
                self.row_labels.append("Selected" if block is table.echo else label)
                self.cells.append(cells[row][: len(labels)])
                if lead:
                    self.cells[-1].insert(0, Cell(lead, row) if block.axes[0] else None)
                if has_totals:
                    self.cells[-1].append(Cell(margin, row) if margin else None)

    def _extract(self, table: Extract) -> None:
        excerpts = [each for each in table.excerpts if each.block in self.blocks]
        labels = table.labels
        if self._is_compact:
            excerpts = [each for each in excerpts if any(cell.known for cell in each.cells.values())]
            known = {label for each in excerpts for label, cell in each.cells.items() if cell.known}
            labels = [label for label in labels if label in known]
        self.blocks, self.corner = list(dict.fromkeys(each.block for each in excerpts)), table.corner
        headings = [each.heading for each in excerpts]
        lines = [[each.cells.get(label) for label in labels] for each in excerpts]
        if not table.lying or len(self.blocks) == len(excerpts) > 1:
            self._number([each.block for each in excerpts])
        if table.lying:
            numbers = [number for each in self.numbers.values() for number in each] or [""] * len(excerpts)
            self.row_labels = [f"{number} {heading}".strip() for number, heading in zip(numbers, headings)]
            self.column_labels, self.cells = list(labels), lines
            self.rules = {
                at
                for at, (above, block) in enumerate(pairwise(each.block for each in excerpts), 1)
                if above is not block and (block.strong or not self.numbers)
            }
        else:
            self.row_labels, self.column_labels = list(labels), headings
            self.cells = [list(row) for row in zip(*lines)]
            self.rules = {at for at, label in enumerate(labels) if label in table.results}

    def _skip_empty_start(self) -> None:
        """Drop the columns before the first that has a value."""
        filled = [any(cell and cell.known for cell in column) for column in zip(*self.cells)]
        first = filled.index(True) if any(filled) else 0
        self.column_labels = self.column_labels[first:]
        self.cells = [row[first:] for row in self.cells]

    def _number(self, blocks: Sequence[Block]) -> None:
        for number, block in enumerate(blocks, 1):
            self.numbers.setdefault(block, []).append(f"({number})")

    @property
    def headings(self) -> list[str]:
        """The column labels, each numbered column with its number on a line below."""
        if self.is_side_by_side:
            return [f"{label}\n({number})" for number, label in enumerate(self.column_labels, 1)]
        return self.column_labels

    def is_strong(self, row: int) -> bool:
        """Whether a row is a total or a result."""
        if self.is_side_by_side:
            return row in self.rules
        return any(self.cells[row]) and all(cell.block.strong for cell in self.cells[row] if cell)

    def places(self) -> dict[Cell, tuple[int, int]]:
        """The row and column at which each cell is laid out."""
        if self._places is None:
            self._places = {cell: (r, c) for r, row in enumerate(self.cells) for c, cell in enumerate(row) if cell}
        return self._places


def _cells(block: Block) -> list[list[Cell | None]]:
    """A block's cells row by row, with None outside its extent."""
    return [
        [make(Cell, (block, row, column)) if holds else None for column, holds in enumerate(extent)]
        for row, extent in enumerate(block.extent.tolist())
    ]


def cell_format(cell: Cell) -> Format:
    """The format of one cell. A typed value shows up to two more decimals than its block, if it has them.

    A selection carried from a prior review does not.
    """
    format = cell.block.format
    if not cell.block.is_entered(cell.row, cell.column) or format.divisor > 1 or cell.block.is_carried:
        return format
    decimals = format.text(cell.value, extra=2).removesuffix("%").partition(".")[2]
    return format._replace(decimals=len(decimals))


def cell_text(cell: Cell) -> str:
    return cell_format(cell).text(cell.value)
