"""A table drawn at its full size, with its marks and selection."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QTableView

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.notes import notes_on
from aoe_engine.exhibit.table import Columns, Table
from aoe_engine.exhibit.terms import Cell
from aoe_gui.widgets.grid_model import GridModel, Index
from aoe_gui.widgets.grid_painting import HEADING_FLAGS, PADDING, CellPainter, Header
from aoe_gui.widgets.text import plain_label

_MOST_ROWS = 42  # past these, the grid scrolls by itself


class GridView(QTableView):
    cell_chosen = Signal(object)

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.cells = GridModel(table, self)
        self.marked = ""
        """The name of a block whose cells the walkthrough asks the user to decide."""
        self.refused: tuple[int, int] | None = None
        self.setHorizontalHeader(Header(Qt.Orientation.Horizontal, self, self.cells))
        self.setVerticalHeader(Header(Qt.Orientation.Vertical, self, self.cells))
        self.setModel(self.cells)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._corner = plain_label(role="corner")
        self._corner.setParent(self)
        self._corner.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        self._corner.setContentsMargins(4, 0, 0, 3)
        self._size = QSize()
        self._measured: object = None
        self.show_table(table)

    @property
    def table(self) -> Table:
        return self.cells.layout.table

    @property
    def current_cell(self) -> Cell | None:
        return self.cells.cell(self.currentIndex())

    def show_table(self, table: Table) -> None:
        row, column = self.currentIndex().row(), self.currentIndex().column()
        if self.cells.show_table(table) and row >= 0:
            self.setCurrentIndex(
                self.cells.index(min(row, self.cells.shape[0] - 1), min(column, self.cells.shape[1] - 1))
            )
        self.setAccessibleName(table.title)
        self.refused = None
        self._painter = CellPainter(self.font())
        self.remarks = notes_on(table)
        self._noted = {each.cell for each in self.remarks}
        self._fit()
        self.viewport().update()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if self.hasFocus() and (cell := self.cells.cell(current)):
            self.cell_chosen.emit(cell)

    def _fit(self) -> None:
        layout, (rows, columns) = self.cells.layout, self.cells.shape
        widest = {
            block.name: _widest(block_cells) for block in self.table.all_blocks if (block_cells := _extremes(block))
        }
        measured = (layout.row_labels, self.cells.headings, widest)
        if measured == self._measured:
            return
        self._measured = measured
        bold = QFont(self.font())
        bold.setBold(True)
        plain, strong = self.fontMetrics(), QFontMetrics(bold)
        digit, line = plain.horizontalAdvance("0"), plain.height()
        side_by_side = isinstance(self.table, Columns)
        widths = []
        for column, heading in enumerate(self.cells.headings):
            blocks = {cell.block for row in layout.cells if (cell := row[column])}
            figures = [
                (strong if block.strong else plain).horizontalAdvance(widest.get(block.name, "")) for block in blocks
            ]
            words = [plain.horizontalAdvance(word) for word in heading.split()]
            least = digit * (9 if columns == 1 else 7 if side_by_side else 5)
            widths.append(max(least, *figures, *words, min(sum(words) // 2 + 2 * digit, 16 * digit)) + 2 * PADDING)
            self.setColumnWidth(column, widths[-1])
        labels = [
            (strong if layout.is_strong(row) else plain).horizontalAdvance(text)
            for row, text in enumerate(layout.row_labels)
        ]
        corner = max((plain.horizontalAdvance(part) for part in layout.corner.split(" / ")), default=0) + 2 * digit
        label_width = min(44 * digit, max(corner, *labels)) + 14
        boxes = [(width - PADDING - 2, text) for width, text in zip(widths, self.cells.headings)]
        boxes.append((label_width - 4, layout.corner))
        heights = [plain.boundingRect(QRect(0, 0, width, 0), HEADING_FLAGS, text).height() for width, text in boxes]
        head = max(heights) + 7 if any(self.cells.headings) else 0
        self.verticalHeader().setDefaultSectionSize(line + 6)
        self.verticalHeader().setFixedWidth(label_width)
        self.horizontalHeader().setFixedHeight(head)
        self._corner.setText(layout.corner)
        self._corner.setGeometry(0, 0, label_width, head)
        scrolls = rows > _MOST_ROWS
        self.setVerticalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOn if scrolls else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        )
        bar = self.verticalScrollBar().sizeHint().width() * scrolls
        self._size = QSize(label_width + sum(widths) + bar, head + (line + 6) * min(rows, _MOST_ROWS))
        self.updateGeometries()
        self.updateGeometry()
        self._make_room_for_bar()

    def _make_room_for_bar(self) -> None:
        narrow = self.width() < self._size.width()
        self.setHorizontalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOn if narrow else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        )
        self.setFixedHeight(self._size.height() + self.horizontalScrollBar().sizeHint().height() * narrow)

    def sizeHint(self) -> QSize:
        return self._size

    def minimumSizeHint(self) -> QSize:
        return QSize(min(200, self._size.width()), self._size.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room_for_bar()

    def paintEvent(self, event: QPaintEvent) -> None:
        """One pass over the cells in sight: Qt's own painting asks the model several questions for each."""
        area, layout, artist = event.rect(), self.cells.layout, self._painter
        rows = _span(self.rowAt(area.top()), self.rowAt(area.bottom()), self.cells.shape[0])
        columns = _span(self.columnAt(area.left()), self.columnAt(area.right()), self.cells.shape[1])
        across = [(column, self.columnViewportPosition(column), self.columnWidth(column)) for column in columns]
        with QPainter(self.viewport()) as painter:
            for row in rows:
                top, height = self.rowViewportPosition(row), self.rowHeight(row)
                for column, left, width in across:
                    cell, box = layout.cells[row][column], QRect(left, top, width, height)
                    if cell and cell.block.name == self.marked:
                        artist.mark(painter, box)
                    artist.paint(painter, box, cell)
                    if cell and self._noted and cell in self._noted:
                        artist.noted(painter, box)
                if row in layout.rules:
                    artist.rule(painter, top, self.viewport().width())
            for selected in self.selectionModel().selection().toList():
                box = self.visualRect(selected.topLeft()) | self.visualRect(selected.bottomRight())
                if selected.width() * selected.height() > 1:
                    artist.shade(painter, box)
            if self.selectionModel().hasSelection() or self.hasFocus():
                artist.frame(painter, self.visualRect(self.currentIndex()), "accent", dashed=not self.hasFocus())
            if self.refused:
                artist.frame(painter, self.visualRect(self.cells.index(*self.refused)), "warning")


def _span(first: int, last: int, count: int) -> range:
    return range(max(first, 0), count if last < 0 else last + 1)


def _widest(cells: list[Cell]) -> str:
    """As many characters as the longest figure has, so that columns keep their width while digits change."""
    text = max(map(cell_text, cells), key=len) + " !" * bool(cells[0].block.flags)
    return "".join("0" if letter.isdigit() else letter for letter in text)


def _extremes(block: Block) -> list[Cell]:
    """The cells that may have the longest text: the highest, the lowest, and typed ones with more decimals."""
    if not block.has_values:
        return []
    unrounded = block.typed & (block.value != np.round(block.value, block.format.decimals + 2 * block.format.percent))
    flat = [np.nanargmax(block.value), np.nanargmin(block.value), *np.flatnonzero(unrounded)[:50]]
    return [Cell(block, *divmod(int(place), block.shape[1])) for place in flat]
