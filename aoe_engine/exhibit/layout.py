"""A table laid out as rows and columns of cells."""

from __future__ import annotations

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.table import Columns, Rows, Table
from aoe_engine.exhibit.terms import Cell


class Layout:
    """With `compact`, as for print, blocks, rows of columns and first columns that hold nothing are left out."""

    def __init__(self, table: Table, compact: bool = False) -> None:
        self.table = table
        self.blocks = [block for block in table.blocks if not compact or block.has_values]
        self.corner = ""
        self.row_labels: list[str] = []
        self.column_labels: list[str] = []
        self.cells: list[list[Cell | None]] = []
        self.numbers: dict[str, str] = {}
        """By block name, the "(3)" that footnotes refer to."""
        self.rules: set[int] = set()
        """The rows that have a line above them."""
        if isinstance(table, Columns):
            self._side_by_side(table, compact)
        elif isinstance(table, Rows):
            self._stacked(table)
            if compact and not any(block.inputs or block.action for block in self.blocks):
                self._skip_empty_start()

    def _side_by_side(self, table: Columns, compact: bool) -> None:
        self.corner = table.rows.title
        self._number()
        self.column_labels = [block.name for block in self.blocks]
        for row, label in enumerate(table.rows.labels):
            if not compact or any(block.known[row, 0] and block.extent[row, 0] for block in self.blocks):
                self.row_labels.append(label)
                self.cells.append([_cell(block, row, 0) for block in self.blocks])
        margins = [table.totals.get(block.name) for block in self.blocks]
        if any(margins):
            self.rules.add(len(self.cells))
            self.row_labels.append("Total")
            self.cells.append([Cell(margin) if margin else None for margin in margins])

    def _stacked(self, table: Rows) -> None:
        labels = list(table.columns.labels) if table.columns else [""]
        lead = table.lead
        self.column_labels = ([lead.name] if lead else []) + labels + ["Total"] * bool(table.totals)
        titles = [axis.title for axis in (lead or self.blocks[0]).axes if axis] if self.blocks else []
        self.corner = " / ".join(titles)
        if not any(block.axes[0] for block in self.blocks) and len(self.blocks) > 1:
            self._number()
        for index, block in enumerate(self.blocks):
            if index and (block.strong or block.axes[0] or self.blocks[index - 1].axes[0]):
                self.rules.add(len(self.cells))
            margin = table.totals.get(block.name)
            name = f"{self.numbers.get(block.name, '')} {block.name}".strip()
            for row, label in enumerate(block.axes[0].labels if block.axes[0] else [name]):
                self.row_labels.append(label)
                self.cells.append([_cell(block, row, column) for column in range(len(labels))])
                if lead:
                    self.cells[-1].insert(0, Cell(lead, row) if block.axes[0] else None)
                if table.totals:
                    self.cells[-1].append(Cell(margin, row) if margin else None)

    def _skip_empty_start(self) -> None:
        filled = [any(cell and cell.known for cell in column) for column in zip(*self.cells)]
        first = filled.index(True) if any(filled) else 0
        self.column_labels = self.column_labels[first:]
        self.cells = [row[first:] for row in self.cells]

    def _number(self) -> None:
        self.numbers = {block.name: f"({number})" for number, block in enumerate(self.blocks, 1)}

    @property
    def headings(self) -> list[str]:
        """The column labels, each numbered column with its number on a line below."""
        if isinstance(self.table, Columns):
            return [f"{label}\n{self.numbers[label]}" for label in self.column_labels]
        return self.column_labels

    def is_strong(self, row: int) -> bool:
        """Whether a row is a total or a result."""
        if isinstance(self.table, Columns):
            return row in self.rules
        return any(self.cells[row]) and all(cell.block.strong for cell in self.cells[row] if cell)

    def places(self) -> dict[Cell, tuple[int, int]]:
        return {cell: (r, c) for r, row in enumerate(self.cells) for c, cell in enumerate(row) if cell}


def _cell(block: Block, row: int, column: int) -> Cell | None:
    return Cell(block, row, column) if block.extent[row, column] else None


def cell_format(cell: Cell) -> Format:
    """A typed value shows up to two more decimals than its block, if it has them. A prior selection does not."""
    format = cell.block.format
    if not cell.block.typed[cell.row, cell.column] or format.divisor > 1:
        return format
    if "prior" in (cell.block.path(cell.row, cell.column) or ()):
        return format
    decimals = format.text(cell.value, extra=2).removesuffix("%").partition(".")[2]
    return format._replace(decimals=len(decimals))


def cell_text(cell: Cell) -> str:
    return cell_format(cell).text(cell.value)
