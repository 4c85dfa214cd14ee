"""Where Enter, Tab and Ctrl with an arrow lead in a grid: to where they would in Excel."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableView, QWidget

from aoe_engine.exhibit.table import Table
from aoe_gui.preferences.display import Display
from aoe_gui.tables.grid_model import Index
from aoe_gui.tables.grid_view import GridView

Move = QTableView.CursorAction
_ARROWS = {Move.MoveUp: (-1, 0), Move.MoveDown: (1, 0), Move.MoveLeft: (0, -1), Move.MoveRight: (0, 1)}
_CTRL_SHIFT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class MovingGrid(GridView):
    def __init__(self, table: Table, display: Display, parent: QWidget, room: int) -> None:
        self._tabbed_from: tuple[int, int] | None = None
        super().__init__(table, display, parent, room)
        self.setTabKeyNavigation(False)

    def go(self, row: int, column: int) -> bool:
        """Make a cell the current one, if the grid has it."""
        target = self.cells.index(row, column)
        if target.isValid():
            self.selectionModel().setCurrentIndex(target, self.selectionModel().SelectionFlag.ClearAndSelect)
        return target.isValid()

    def step(self, rows: int, columns: int) -> bool:
        return self.go(self.currentIndex().row() + rows, self.currentIndex().column() + columns)

    def step_along(self, way: int) -> bool:
        """Move as Tab does: along the row, and on to the next. Return whether there was a cell to go to."""
        here, start = (self.currentIndex().row(), self.currentIndex().column()), self._tabbed_from
        moved = self.step(0, way) or self.step(way, -way * (self.cells.shape[1] - 1))
        self._tabbed_from = start if start and start[0] == here[0] else here
        return moved

    def step_down(self, way: int, typed: bool = False) -> None:
        """Move as Enter does: down, and after a run of Tabs back under the cell where the run began."""
        start, self._tabbed_from = self._tabbed_from, None
        # If Tab has already run on into the next row, Enter finishes the old row unless the new one was typed in.
        if start and way > 0 and (start[0] == self.currentIndex().row() or not typed):
            self.go(start[0] + 1, start[1])
        else:
            self.step(way, 0)

    def currentChanged(self, current: Index, previous: Index) -> None:
        self._tabbed_from = None
        super().currentChanged(current, previous)

    def focusNextPrevChild(self, next: bool) -> bool:
        """From the last cell, Tab leaves the grid. Qt also calls this to take the focus from a grid that it hides."""
        if self.hasFocus() and self.isVisible() and self.step_along(1 if next else -1):
            return True
        return super().focusNextPrevChild(next)

    def moveCursor(self, cursorAction: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if cursorAction in _ARROWS and modifiers & Qt.KeyboardModifier.ControlModifier:
            return self._edge(*_ARROWS[cursorAction])
        return super().moveCursor(cursorAction, modifiers)

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> QItemSelectionModel.SelectionFlag:
        """Shift extends the selection with Ctrl too."""
        if isinstance(event, QKeyEvent) and event.modifiers() & _CTRL_SHIFT == _CTRL_SHIFT:
            return QItemSelectionModel.SelectionFlag.SelectCurrent
        return super().selectionCommand(index, event)

    def _edge(self, rows: int, columns: int) -> QModelIndex:
        """Return where Ctrl with an arrow leads: the end of this run of figures, the start of the next, or the edge."""

        def after(index: QModelIndex) -> QModelIndex:
            return self.cells.index(index.row() + rows, index.column() + columns)

        def filled(index: QModelIndex) -> bool:
            return bool((cell := self.cells.cell(index)) and cell.known)

        index = self.currentIndex()
        in_run = filled(index) and filled(after(index))
        while after(index).isValid() and (filled(after(index)) or not in_run):
            index = after(index)
            if filled(index) and not in_run:
                break
        return index
