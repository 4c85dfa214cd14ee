"""A grid that is worked as in Excel: typing, the clipboard, fill, and clicks on ratios and averages."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.importing.entry import (
    Place,
    has_other_headings,
    is_for_diagonal,
    place_on_diagonal,
    place_rows,
    split_rows,
)
from aoe_gui.document import Document
from aoe_gui.preferences.display import exact_text
from aoe_gui.tables.cell_editor import CellDelegate, CellEditor
from aoe_gui.tables.copying import copied
from aoe_gui.tables.grid_entry import EntryGrid

Key, Modifier = Qt.Key, Qt.KeyboardModifier


class Grid(EntryGrid):
    explain_wanted = Signal()
    menu_wanted = Signal(QPoint)
    """Asks for a context menu at this place on the screen."""

    def __init__(self, table: Table, document: Document, parent: QWidget, room: int) -> None:
        super().__init__(table, document, parent, room)
        self.setItemDelegate(CellDelegate(self))
        self.setEditTriggers(EntryGrid.EditTrigger.NoEditTriggers)
        self.clicked.connect(self._clicked)
        self.doubleClicked.connect(self._double_clicked)
        self.verticalHeader().sectionDoubleClicked.connect(self.act_on_row)

    def copy(self) -> None:
        cells = self.cells.layout.cells
        lines = ("\t".join(exact_text(cells[r][c]) for r, c in row) for row in self._selected())
        QApplication.clipboard().setText("\n".join(lines) + "\n")

    def copy_table(self, as_displayed: bool = False) -> None:
        text = self.cells.display.text if as_displayed else exact_text
        QApplication.clipboard().setMimeData(copied(self.cells.layout, text))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        self._paste(self._place)

    def paste_on_diagonal(self) -> None:
        self._paste(lambda rows: place_on_diagonal(self.cells.layout, rows, 0))

    def _paste(self, place: Callable[[list[list[str]]], dict[Place, str]]) -> None:
        try:
            rows = split_rows(QApplication.clipboard().text())
            texts = place(rows) if rows else {}
        except AoeError as error:
            self._refuse(None, str(error))
        else:
            if texts:
                self.enter(texts, "Paste")

    def _place(self, rows: list[list[str]]) -> dict[Place, str]:
        """Return the text for each cell of a paste. There is none if the importer has read the labels and taken it."""
        layout, selected = self.cells.layout, self._selected()
        if selected and is_for_diagonal(layout, rows, selected[0][0]):
            return place_on_diagonal(layout, rows, selected[0][0][0])
        is_for_importer = not layout.is_side_by_side or has_other_headings(layout, rows)
        if is_for_importer and self._document.takes_paste(self.table.key, QApplication.clipboard().text()):
            return {}
        if not selected:
            return {}
        if len(rows) == len(rows[0]) == 1 and len(selected) * len(selected[0]) > 1:
            return self._inputs({place: rows[0][0] for row in selected for place in row})
        return place_rows(layout, rows, selected[0][0])

    def clear_cells(self) -> None:
        self.enter_in_selection("", "Clear")

    def fill(self, down: bool) -> None:
        """Copy the selection's first row down, or its first column right. A lone one takes its neighbour's."""
        if not (selected := self._selected()):
            return
        (top, left), cells = selected[0][0], self.cells.layout.cells
        if len(selected) == 1:
            top = max(0, top - 1)
        if len(selected[0]) == 1:
            left = max(0, left - 1)
        sources = {(r, c): (top, c) if down else (r, left) for row in selected for r, c in row}
        self.enter(
            self._inputs({to: exact_text(cells[r][c]) for to, (r, c) in sources.items() if to != (r, c)}), "Fill"
        )

    def act(self) -> None:
        """Strike out or restore the current ratio, or select the current average."""
        cell = self.current_cell
        if cell and cell.known and (action := cell.block.action):
            self._attempt(lambda: action.edits(cell.row, cell.column), action.label, {})

    def act_on_row(self, row: int | None = None) -> None:
        """Select a row's average for all ages."""
        cell = next(filter(None, self.cells.layout.cells[self.currentIndex().row() if row is None else row]), None)
        if cell and (action := cell.block.action) and not action.on_single_click:
            self._attempt(
                lambda: action.for_row(cell.row) if action.for_row else action.edits(cell.row, 0), action.label, {}
            )

    def _clicked(self, index: QModelIndex) -> None:
        cell = self.cells.cell(index)
        plain = not QApplication.keyboardModifiers() and len(self.selectedIndexes()) == 1
        if plain and cell and cell.block.action and cell.block.action.on_single_click:
            self.act()

    def _double_clicked(self, index: QModelIndex) -> None:
        cell = self.cells.cell(index)
        if cell and cell.block.action:
            if not cell.block.action.on_single_click:
                self.act()
        elif cell and cell.block.path(cell.row, cell.column):
            self._start_typing("", cell)
        elif cell:
            self.explain_wanted.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        cell, key, modifiers = self.current_cell, event.key(), event.modifiers()
        shift = bool(modifiers & Modifier.ShiftModifier)
        if self.state() == EntryGrid.State.EditingState or key in (Key.Key_Shift, Key.Key_Control, Key.Key_Alt):
            super().keyPressEvent(event)
            return
        self.dismiss_refusal()
        # Windows reports AltGr, which types some currency signs, as Ctrl and Alt together.
        is_command = bool(modifiers & Modifier.ControlModifier) != bool(modifiers & Modifier.AltModifier)
        if key in (Key.Key_Return, Key.Key_Enter):
            self.step_down(-1 if shift else 1)
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.clear_cells()
        elif key == Key.Key_Space:
            if shift:
                self.act_on_row()
            else:
                self.act()
        elif key == Key.Key_F2 or (event.text() and event.text().isprintable() and not is_command):
            if cell and cell.block.path(cell.row, cell.column):
                self._start_typing("" if key == Key.Key_F2 else event.text(), cell)
            elif cell:
                self._refuse(None, f"{cell.title} is calculated. Press Ctrl+E to see from what.")
            else:
                self._refuse(None, "No figure belongs in this cell.")
        else:
            super().keyPressEvent(event)

    def _start_typing(self, text: str, cell: Cell) -> None:
        self.edit(self.currentIndex())
        editor = self.indexWidget(self.currentIndex())
        assert isinstance(editor, CellEditor)
        editor.start_with(text, cell.block.format.percent)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A click puts a refusal away, unless it is the click that ended the refused typing."""
        if not self._refused_by_click:
            self.dismiss_refusal()
        super().mouseReleaseEvent(event)
        self._refused_by_click = False

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        at_cell = self.viewport().mapToGlobal(self.visualRect(self.currentIndex()).center())
        self.menu_wanted.emit(at_cell if by_key else event.globalPos())

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() == Qt.FocusReason.OtherFocusReason and self.currentIndex().isValid():
            self.update(self.currentIndex())  # as after each figure typed, when Qt would draw every cell again
        else:
            super().focusInEvent(event)
        if event.reason() != Qt.FocusReason.MouseFocusReason and (cell := self.current_cell):
            self.cell_chosen.emit(cell)
