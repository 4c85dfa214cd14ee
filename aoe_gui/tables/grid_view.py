"""A table drawn at its full size, with its marks and selection."""

from __future__ import annotations

from functools import cache
from itertools import product

from PySide6.QtCore import QItemSelection, QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QSizePolicy, QTableView, QWidget

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.notes import notes_on
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Address, Cell
from aoe_gui.preferences.display import Display
from aoe_gui.tables.grid_model import GridModel, Index
from aoe_gui.tables.grid_painting import CellPainter, GridHeader, Look, appearance
from aoe_gui.tables.grid_sizes import sizes_for, widest_figure
from aoe_gui.widgets.text import plain_label

_MOST_ROWS = 42  # past these, the grid scrolls by itself


class GridView(QTableView):
    cell_chosen = Signal(object)
    selection_changed = Signal()

    def __init__(self, table: Table, display: Display, parent: QWidget, room: int) -> None:
        """The grid is given its parent and its `room` across from the start, so that it is styled and measured once."""
        super().__init__(parent)
        self.cells = GridModel(table, display, self)
        self.marked = ""
        self.refused: tuple[int, int] | None = None
        self._headers = across, down = [GridHeader(way, self, self.cells) for way in Qt.Orientation]
        self.setHorizontalHeader(across)
        self.setVerticalHeader(down)
        self._own_widths: dict[str, int] = {}
        """The widths of the columns that the user has dragged, by their heading."""
        self._room, self._is_resizing = room, False
        across.sectionResized.connect(self._dragged)
        across.sectionHandleDoubleClicked.connect(self._restore_width)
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
        self._drawn: dict[tuple[int, int], Look | None] = {}
        self._noted: set[Cell | None] = set()
        self._appearances: dict[Block, object] = {}
        self._widest: dict[object, str] = {}
        """The widest figure of each block, by the block's appearance."""
        self._take_table(None)

    @property
    def table(self) -> Table:
        return self.cells.layout.table

    @property
    def current_cell(self) -> Cell | None:
        return self.cells.cell(self.currentIndex())

    def show_table(self, table: Table) -> None:
        row, column = self.currentIndex().row(), self.currentIndex().column()
        before = self.cells.layout
        if (reshaped := self.cells.show_table(table)) and row >= 0:
            self.setCurrentIndex(
                self.cells.index(min(row, self.cells.shape[0] - 1), min(column, self.cells.shape[1] - 1))
            )
        self._take_table(None if reshaped or before.rules != self.cells.layout.rules else before)

    def _take_table(self, before: Layout | None) -> None:
        """Measure and draw the model's table.

        `before` is what was shown, if it had the same rows and columns. Then only what has changed is drawn.
        """
        self.setAccessibleName(self.table.title)
        self.refuse_cell(None)
        self.remarks, old = notes_on(self.table), {} if self._noted else self._appearances
        self._noted = {each.cell for each in self.remarks}
        self._appearances = {each: appearance(each) for each in filter(None, [*self.table.all_blocks, self.table.echo])}
        if not before:
            self._measured = None
        self._fit()
        self._painter = CellPainter(self._sizes.font, self._sizes.padding)
        drawn, self._drawn = self._drawn, {}
        if not before or (in_sight := self.viewport().visibleRegion().boundingRect()).isEmpty():
            self.viewport().update()
            return
        is_alike = cache(lambda was, now: not self._noted and old.get(was) == self._appearances[now])
        for place in product(*self._places_in(in_sight)):
            was, now = before.cells[place[0]][place[1]], self.cells.layout.cells[place[0]][place[1]]
            is_same = place in drawn and was and now and was[1:] == now[1:] and is_alike(was.block, now.block)
            self._drawn[place] = look = drawn[place] if is_same else self._look_at(*place)
            if place not in drawn or drawn[place] != look:
                self._draw_again(place, look)

    def _draw_again(self, place: tuple[int, int], look: Look | None) -> None:
        self._drawn[place] = look
        self.viewport().update(self.visualRect(self.cells.index(*place)).adjusted(-1, -1, 0, 0))

    def _places_in(self, area: QRect) -> tuple[range, range]:
        return (
            _span(self.rowAt(area.top()), self.rowAt(area.bottom()), self.cells.shape[0]),
            _span(self.columnAt(area.left()), self.columnAt(area.right()), self.cells.shape[1]),
        )

    def _look_at(self, row: int, column: int) -> Look | None:
        cell = self.cells.layout.cells[row][column]
        return cell and self._painter.look_of(
            cell, self.cells.display.text(cell), cell.block.key == self.marked, cell in self._noted
        )

    def mark(self, block: str) -> None:
        """Mark the cells of the block with this name, as those that the walkthrough asks the user to decide."""
        if block != self.marked:
            self.marked = block
            self.viewport().update()

    def refuse_cell(self, place: tuple[int, int] | None) -> None:
        if place != self.refused:
            self.refused = place
            self.viewport().update()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if self.hasFocus() and (cell := self.cells.cell(current)):
            self.cell_chosen.emit(cell)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self.selection_changed.emit()

    @property
    def selected_cells(self) -> list[Cell]:
        return [cell for index in self.selectedIndexes() if (cell := self.cells.cell(index))]

    def place_of(self, address: Address) -> tuple[int, int] | None:
        return next((place for cell, place in self.cells.layout.places().items() if cell.address == address), None)

    def fit_into(self, room: int) -> None:
        if room != self._room:
            self._room = room
            self._fit()

    def _fit(self) -> None:
        layout, display = self.cells.layout, self.cells.display
        known = self._widest
        widest = {block: known.get(each) or widest_figure(block, display) for block, each in self._appearances.items()}
        self._widest = {self._appearances[block]: text for block, text in widest.items()}
        measured = (layout.row_labels, self.cells.headings, [*widest.values()], self._room)
        if measured != self._measured:
            self._measured, self._sizes = measured, sizes_for(layout, widest, self.font(), display.zoom, self._room)
            self._painter = CellPainter(self._sizes.font, self._sizes.padding)
            self._resize()

    def _resize(self) -> None:
        sizes, rows = self._sizes, self.cells.shape[0]
        widths = [self._own_widths.get(heading, width) for heading, width in zip(self.cells.headings, sizes.columns)]
        self._is_resizing = True
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        self._is_resizing = False
        for header in self._headers:
            header.lettering, header.padding = sizes.font, sizes.padding
        self.verticalHeader().setDefaultSectionSize(sizes.row)
        self.verticalHeader().setFixedWidth(sizes.labels)
        self.horizontalHeader().setFixedHeight(sizes.head)
        self._corner.setFont(sizes.font)
        self._corner.setText(self.cells.layout.corner)
        self._corner.setGeometry(0, 0, sizes.labels, sizes.head)
        scrolls = rows > _MOST_ROWS
        self.setVerticalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOn if scrolls else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        )
        bar = self.verticalScrollBar().sizeHint().width() if scrolls else 0
        self._size = QSize(sizes.labels + sum(widths) + bar, sizes.head + sizes.row * min(rows, _MOST_ROWS))
        self.updateGeometries()
        self.updateGeometry()
        self._make_room_for_bar()
        self.viewport().update()

    def _dragged(self, column: int, _old: int, width: int) -> None:
        if not self._is_resizing and QApplication.mouseButtons():
            self._own_widths[self.cells.headings[column]] = width
            self._resize()

    def _restore_width(self, column: int) -> None:
        self._own_widths.pop(self.cells.headings[column], None)
        self._resize()

    def sizeHintForColumn(self, column: int) -> int:
        return self._sizes.columns[column]

    def _make_room_for_bar(self) -> None:
        narrow = self.width() < self._size.width()
        self.setHorizontalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOn if narrow else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        )
        bar = self.horizontalScrollBar().sizeHint().height() if narrow else 0
        self.setFixedHeight(self._size.height() + bar)

    def sizeHint(self) -> QSize:
        return self._size

    def minimumSizeHint(self) -> QSize:
        return QSize(min(200, self._size.width()), self._size.height())

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        """A cell at the edge has its line drawn inside it, so the picture cannot just be moved."""
        super().scrollContentsBy(dx, dy)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room_for_bar()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the cells in sight in one pass. Qt's own painting would ask the model several questions for each."""
        layout, artist = self.cells.layout, self._painter
        rows, columns = self._places_in(event.rect())
        across = [(column, self.columnViewportPosition(column), self.columnWidth(column)) for column in columns]
        with QPainter(self.viewport()) as painter:
            for row in rows:
                top, height = self.rowViewportPosition(row), self.rowHeight(row)
                for column, left, width in across:
                    look = self._look_at(row, column)
                    if self._drawn.setdefault((row, column), look) != look:  # perhaps only a part of it is drawn now
                        self._draw_again((row, column), look)
                    if look:
                        artist.paint(painter, QRect(left, top, width, height), look)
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
